//! Finds the part of the graph that holds a node.

use super::parts::Part;

/// With more cells for each part, fewer of them span two parts.
const CELLS_PER_PART: usize = 128;

pub(super) struct Router {
    cell_bits: u32,
    /// The part of each cell's first node.
    first_parts: Vec<u32>,
    /// The first node of each part, and then the number of nodes.
    starts: Vec<u32>,
}

impl Router {
    pub(super) fn new(parts: &[Part]) -> Self {
        let nodes = parts[parts.len() - 1].nodes.end;
        let starts: Vec<u32> =
            parts.iter().map(|part| part.nodes.start).chain([nodes]).map(|node| node as u32).collect();
        let cell_bits =
            (nodes / (parts.len() * CELLS_PER_PART).min(1 << 15)).next_power_of_two().trailing_zeros();
        let part_of = |node: usize| starts.partition_point(|&start| start as usize <= node) as u32 - 1;
        Self { cell_bits, first_parts: (0..nodes).step_by(1 << cell_bits).map(part_of).collect(), starts }
    }

    /// A function from a node to its part and its offset there.
    #[inline(always)]
    pub(super) fn locator(&self) -> impl Fn(u32) -> (usize, usize) {
        let cell_bits = self.cell_bits;
        let first_parts = &self.first_parts[..];
        let starts = &self.starts[..];
        move |node| {
            let mut part = first_parts[(node >> cell_bits) as usize] as usize;
            while node >= starts[part + 1] {
                part += 1;
            }
            (part, (node - starts[part]) as usize)
        }
    }
}
