//! Finds the part of the graph that holds a node.

use crate::engine::rows::Part;

/// Cells for each part. The more there are, the rarer one that holds a border.
const CELLS_PER_PART: usize = 64;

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

    /// The part of `node`, and its offset there.
    #[inline(always)]
    pub(super) fn locate(&self, node: u32) -> (usize, usize) {
        let mut part = self.first_parts[(node >> self.cell_bits) as usize] as usize;
        while node >= self.starts[part + 1] {
            part += 1;
        }
        (part, (node - self.starts[part]) as usize)
    }
}
