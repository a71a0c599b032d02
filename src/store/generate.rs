//! Seeded synthetic graphs of any size, written in constant memory.
//!
//! Edges are numbered row by row, and a formula gives where each row starts, so any edge can be
//! made without the others. A row's targets come from separate strata, so that none repeats. Edges
//! and nodes are then shuffled by multiplying their numbers modulo their count.

use std::io::Write;
use std::path::Path;

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::error::{Error, Result};
use crate::files::MAX_NODES;
use crate::resources::{KIB, Resources};

const ROWS_A_WRITE: u64 = 8192;
/// Edge numbers pass through `f64`, which holds them exactly up to here.
const MAX_EDGES: u64 = 1 << 48;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum GraphModel {
    /// Like followers: heavy tails of in-degree and out-degree, and no dead end.
    PowerLaw,
    /// Like patents: nodes cite only older nodes, and the oldest 45% cite none.
    Citation,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct GraphShape {
    pub model: GraphModel,
    pub nodes: u64,
    pub edges: u64,
    pub weighted: bool,
}

/// Writes exactly `shape.edges` distinct edges, which name every node from 0, as tab-separated text.
pub(crate) fn generate(
    shape: &GraphShape,
    seed: u64,
    out: &mut dyn Write,
    resources: &Resources,
) -> Result<()> {
    let rows = RowLayout::new(shape)?;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let nodes = Shuffle::new(shape.nodes, &mut random);
    let edges = Shuffle::new(shape.edges, &mut random);
    let stage = resources.stage("generating", Some(shape.edges));
    let mut text = Vec::with_capacity(256 * KIB);
    let mut digits = itoa::Buffer::new();
    let mut edge = edges.shift;
    let mut left = shape.edges;
    let mut pairs = Vec::new();
    while left > 0 {
        resources.check_cancelled()?;
        let count = left.min(ROWS_A_WRITE);
        pairs.extend((0..count).map(|_| {
            edge = edges.after(edge);
            rows.edge(edge, random.random()).map(|node| nodes.place(node) as u32)
        }));
        for [source, target] in pairs.drain(..) {
            text.extend_from_slice(digits.format(source).as_bytes());
            text.push(b'\t');
            text.extend_from_slice(digits.format(target).as_bytes());
            if shape.weighted {
                // 1 half of the time, 2 a sixth, and so on up to 100.
                text.push(b'\t');
                text.extend_from_slice(digits.format(1000 / random.random_range(10..=1000u32)).as_bytes());
            }
            text.push(b'\n');
        }
        out.write_all(&text).map_err(Error::io("write", Path::new("the graph")))?;
        text.clear();
        left -= count;
        stage.advance(count);
    }
    out.flush().map_err(Error::io("write", Path::new("the graph")))
}

/// Row `r` starts at edge `even * r + spread * sqrt(r / rows)`, rounded down.
struct RowLayout {
    model: GraphModel,
    nodes: u64,
    /// The dead ends, which come before the nodes that have rows.
    old: u64,
    rows: u64,
    even: u64,
    spread: f64,
}

/// The edges of one row.
struct RowExtent {
    row: u64,
    start: u64,
    len: u64,
}

impl RowLayout {
    fn new(&GraphShape { model, nodes, edges, .. }: &GraphShape) -> Result<Self> {
        if !(2..=MAX_NODES).contains(&nodes) {
            let remedy = format!("ask for 2 to {MAX_NODES}");
            return Err(Error::invalid(format!("a graph of {nodes} nodes cannot be generated"), remedy));
        }
        let (old, longest) = match model {
            GraphModel::PowerLaw => (0, nodes - 1),
            GraphModel::Citation => ((nodes * 9 / 20).max(1), (nodes * 9 / 20).max(1)),
        };
        let rows = nodes - old;
        let most = (rows * longest).min(MAX_EDGES);
        if !(rows..=most).contains(&edges) {
            let cause = format!("{edges} edges do not suit {nodes} nodes in this model");
            return Err(Error::invalid(cause, format!("ask for {rows} to {most} edges")));
        }
        // The first row is the longest. In a dense graph it fits only if the rows are more even.
        let mut layout = Self { model, nodes, old, rows, even: (edges / rows / 4).max(1), spread: 0.0 };
        loop {
            layout.spread = (edges - layout.even * rows) as f64;
            if layout.is_level() || layout.start(1) + 2 <= longest {
                return Ok(layout);
            }
            layout.even += 1;
        }
    }

    fn start(&self, row: u64) -> u64 {
        let share = row as f64 / self.rows as f64;
        // With less than one extra edge a row, they are dealt out evenly, so that even a complete graph fits.
        let extra = if self.is_level() {
            (self.spread as u64 * row / self.rows) as f64
        } else {
            self.spread * share.sqrt()
        };
        self.even * row + extra as u64
    }

    fn is_level(&self) -> bool {
        self.spread < self.rows as f64
    }

    fn row_of(&self, edge: u64) -> RowExtent {
        let linear = (self.even * self.rows) as f64;
        let edge_at = edge as f64;
        let share = if self.is_level() {
            edge_at / (linear + self.spread)
        } else {
            let root =
                2.0 * edge_at / (self.spread + (self.spread * self.spread + 4.0 * linear * edge_at).sqrt());
            root * root
        };
        let mut row = ((share * self.rows as f64) as u64).min(self.rows - 1);
        loop {
            match (self.start(row), self.start(row + 1)) {
                (start, _) if edge < start => row -= 1,
                (_, end) if edge >= end => row += 1,
                (start, end) => return RowExtent { row, start, len: end - start },
            }
        }
    }

    /// The source and target of an edge, given a number in `[0, 1)`.
    fn edge(&self, edge: u64, chance: f64) -> [u64; 2] {
        let RowExtent { row, start, len } = self.row_of(edge);
        let source = self.old + row;
        let index = edge - start;
        // The `index`th of `len` distinct nodes below `end` other than `skipped`, the lowest likeliest.
        let pick = |index: u64, len: u64, end: u64, skipped: u64, skew: fn(f64) -> f64| {
            let slack = end - 1 - len;
            let node =
                index + slack.min((skew((index as f64 + chance) / len as f64) * (slack + 1) as f64) as u64);
            node + u64::from(node >= skipped)
        };
        let target = match self.model {
            GraphModel::PowerLaw => pick(index, len, self.nodes, source, |share| share * share * share),
            // Between them, the first edges of the rows cite every old node.
            GraphModel::Citation if index == 0 => row % self.old,
            GraphModel::Citation => {
                pick(index - 1, len - 1, source, row % self.old, |share| share * share.sqrt())
            }
        };
        [source, target]
    }
}

/// The permutation `x -> (x * step + shift) % len`.
struct Shuffle {
    len: u64,
    step: u64,
    shift: u64,
}

impl Shuffle {
    fn new(len: u64, random: &mut impl Rng) -> Self {
        let mut step = (len as f64 * random.random_range(0.55..0.7)) as u64;
        while greatest_common_divisor(step, len) != 1 {
            step += 1;
        }
        Self { len, step, shift: random.random_range(0..len) }
    }

    /// Only for a length within 32 bits.
    fn place(&self, index: u64) -> u64 {
        (index * self.step + self.shift) % self.len
    }

    fn after(&self, place: u64) -> u64 {
        let next = place + self.step;
        if next >= self.len { next - self.len } else { next }
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
