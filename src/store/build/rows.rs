//! Writes the out-neighbour shards and the per-node sections, from the sorted edges.

use super::dense::{Ranks, rank};
use super::draft::Draft;
use super::edge_sorter::{EdgeSorter, ends_of, words_per_edge};
use super::numbering::Numbered;
use super::streams::Appender;
use super::weights::{RowSums, WeightMerger, WideWeights};
use crate::error::Result;
use crate::resources::Resources;
use crate::store::kind::Kind;
use crate::store::layout::{Layout, Node};

/// No id is `u32::MAX`, so no edge has this key.
const NO_KEY: u64 = u64::MAX;
/// More threads than this only wait for each other at the file.
const MOST_PARTS: usize = 4;

/// What writing the rows found.
#[derive(Default)]
pub(super) struct Rows {
    pub edges: u64,
    pub merged: u64,
    pub dead_ends: u64,
    pub self_loops: u64,
    /// The first node whose weights add up to infinity.
    pub overflowed: Option<Node>,
    pub weights: Option<WideWeights>,
    /// The start, the end, and between them starts of groups that share the work out evenly.
    pub cuts: Vec<Cut>,
}

/// The counts of all that comes before the row of a node.
pub(super) struct Cut {
    pub node: usize,
    pub edges: u64,
    /// With the self-loops of dead ends.
    pub into_interval: Vec<u64>,
}

pub(super) fn write(graph: Numbered, layout: Layout, draft: &mut Draft) -> Result<Rows> {
    let resources = &draft.resources().clone();
    let mut writer = RowWriter::new(layout, &graph.edges, draft)?;
    match &graph.ranks {
        &Ranks::From(first) => writer.add_all(resources, graph.edges, |id| id - first)?,
        Ranks::Counted(words) => writer.add_all(resources, graph.edges, |id| rank(words, id))?,
    }
    writer.finish(draft)
}

struct RowWriter {
    layout: Layout,
    degrees: Appender<u32>,
    loop_chances: Appender<f32>,
    offsets: Appender<u64>,
    targets: Appender<u32>,
    weights: Option<WeightMerger>,
    /// The node whose row is open, and where that starts.
    node: usize,
    row_start: u64,
    has_loop: bool,
    last_key: u64,
    into_interval: Vec<u64>,
    edges_a_part: u64,
    rows: Rows,
}

impl RowWriter {
    fn new(layout: Layout, edges: &EdgeSorter, draft: &Draft) -> Result<Self> {
        let resources = draft.resources();
        let mut writer = Self {
            layout,
            targets: draft.appender(Kind::OutTargets)?,
            degrees: draft.appender(Kind::Degrees)?,
            loop_chances: draft.appender(Kind::LoopChances)?,
            offsets: draft.appender(Kind::OutOffsets)?,
            weights: edges.is_weighted().then(|| WeightMerger::new(resources)).transpose()?,
            node: 0,
            row_start: 0,
            has_loop: false,
            last_key: NO_KEY,
            into_interval: vec![0; layout.intervals()],
            edges_a_part: edges.len() / resources.threads().min(MOST_PARTS) as u64 + 1,
            rows: Rows::default(),
        };
        writer.offsets.push(0)?;
        writer.cut();
        Ok(writer)
    }

    fn add_all(
        &mut self,
        resources: &Resources,
        edges: EdgeSorter,
        node_of: impl Fn(u32) -> u32,
    ) -> Result<()> {
        let stage = resources.stage("writing out-neighbours", Some(edges.len()));
        let weighted = edges.is_weighted();
        edges.drain(|words| {
            resources.check_cancelled()?;
            if weighted {
                self.add::<2>(words.as_chunks().0, &node_of)?;
            } else {
                self.add::<1>(words.as_chunks().0, &node_of)?;
            }
            stage.advance((words.len() / words_per_edge(weighted)) as u64);
            Ok(())
        })
    }

    fn add<const WORDS: usize>(
        &mut self,
        edges: &[[u64; WORDS]],
        node_of: impl Fn(u32) -> u32,
    ) -> Result<()> {
        for edge in edges {
            let last_key = std::mem::replace(&mut self.last_key, edge[0]);
            let [source, target] = ends_of(edge[0]);
            let is_repeat = edge[0] == last_key;
            if is_repeat {
                self.rows.merged += 1;
            } else {
                if source != ends_of(last_key)[0] {
                    self.end_rows_before(node_of(source) as usize)?;
                }
                self.has_loop |= source == target;
                let target = node_of(target);
                self.into_interval[(target >> self.layout.interval_bits) as usize] += 1;
                self.targets.push(target)?;
            }
            if let (Some(&weight), Some(weights)) = (edge.get(1), &mut self.weights) {
                weights.add(f64::from_bits(weight), is_repeat, source == target)?;
            }
        }
        Ok(())
    }

    fn end_rows_before(&mut self, end: usize) -> Result<()> {
        while self.node < end {
            let row_end = self.targets.position();
            let degree = (row_end - std::mem::replace(&mut self.row_start, row_end)) as u32;
            let has_loop = std::mem::take(&mut self.has_loop);
            let RowSums { loop_weight, total } = match &mut self.weights {
                Some(weights) => weights.end_row()?,
                None => RowSums { loop_weight: f64::from(u8::from(has_loop)), total: f64::from(degree) },
            };
            if total == f64::INFINITY {
                self.rows.overflowed.get_or_insert(Node(self.node as u32));
            }
            let is_dead_end = u8::from(degree == 0);
            self.degrees.push(degree)?;
            self.offsets.push(row_end)?;
            self.loop_chances.push(if has_loop {
                rounded_down(loop_weight / total)
            } else {
                is_dead_end.into()
            })?;
            self.into_interval[self.node >> self.layout.interval_bits] += u64::from(is_dead_end);
            self.rows.dead_ends += u64::from(is_dead_end);
            self.rows.self_loops += u64::from(has_loop);
            self.node += 1;
            if self.node.trailing_zeros() >= self.layout.group_bits
                && self.node < self.layout.nodes
                && row_end >= self.edges_a_part * self.rows.cuts.len() as u64
            {
                self.cut();
            }
        }
        Ok(())
    }

    fn cut(&mut self) {
        let into_interval = self.into_interval.clone();
        self.rows.cuts.push(Cut { node: self.node, edges: self.row_start, into_interval });
    }

    fn finish(mut self, draft: &mut Draft) -> Result<Rows> {
        self.end_rows_before(self.layout.nodes)?;
        self.cut();
        self.rows.edges = self.row_start;
        draft.keep(self.degrees)?;
        draft.keep(self.loop_chances)?;
        draft.keep(self.offsets)?;
        draft.keep(self.targets)?;
        self.rows.weights = self.weights.map(WeightMerger::finish).transpose()?;
        Ok(self.rows)
    }
}

/// The greatest `f32` that is at most `value`.
fn rounded_down(value: f64) -> f32 {
    let nearest = value as f32;
    if f64::from(nearest) > value { nearest.next_down() } else { nearest }
}
