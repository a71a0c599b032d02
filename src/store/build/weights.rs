//! Writes the weights of the rows and their totals, once it is known which types hold them.

use super::draft::Draft;
use super::streams::{Appender, Output, Scan, stream_len};
use crate::error::Result;
use crate::resources::Resources;
use crate::store::kind::Kind;
use crate::store::manifest::WeightTypes;
use crate::store::narrow::{Narrowest, Number, with_type};
use crate::store::paged::Digester;
use crate::store::weights::EDGES_A_SUM;

/// The weights of the edges and the totals of the nodes, as `f64` in scratch files.
pub(super) struct WideWeights {
    pub edges: Output,
    pub totals: Output,
    pub types: WeightTypes,
}

/// The weights of one node's out-edges.
pub(super) struct RowSums {
    /// It means nothing unless the row has a self-loop.
    pub loop_weight: f64,
    pub total: f64,
}

/// Adds up repeated edges, and rows. An edge is written only when the next shows that it has no
/// more repeats.
pub(super) struct WeightMerger {
    edges: Appender<f64>,
    totals: Appender<f64>,
    narrowest_edge: Narrowest,
    narrowest_total: Narrowest,
    pending: f64,
    is_loop: bool,
    total: f64,
    loop_weight: f64,
}

impl WeightMerger {
    pub(super) fn new(resources: &Resources) -> Result<Self> {
        let scratch = |kind| Appender::new(Output::scratch(resources, kind)?, 0, stream_len(resources));
        Ok(Self {
            edges: scratch(Kind::OutWeights)?,
            totals: scratch(Kind::OutTotals)?,
            narrowest_edge: Narrowest::default(),
            narrowest_total: Narrowest::default(),
            pending: 0.0,
            is_loop: false,
            total: 0.0,
            loop_weight: 0.0,
        })
    }

    #[inline]
    pub(super) fn add(&mut self, weight: f64, is_repeat: bool, is_loop: bool) -> Result<()> {
        if !is_repeat {
            self.end_edge()?;
        }
        self.pending += weight;
        self.is_loop = is_loop;
        Ok(())
    }

    pub(super) fn end_row(&mut self) -> Result<RowSums> {
        self.end_edge()?;
        let total = std::mem::take(&mut self.total);
        let stored = if total == 0.0 { 1.0 } else { total };
        self.narrowest_total.see(stored);
        self.totals.push(stored)?;
        Ok(RowSums { loop_weight: self.loop_weight, total })
    }

    pub(super) fn finish(self) -> Result<WideWeights> {
        let [edges, totals] = [self.narrowest_edge, self.narrowest_total].map(|seen| seen.number_type());
        let types = WeightTypes { edges, totals };
        Ok(WideWeights { edges: self.edges.finish()?, totals: self.totals.finish()?, types })
    }

    #[inline]
    fn end_edge(&mut self) -> Result<()> {
        let weight = std::mem::take(&mut self.pending);
        if weight == 0.0 {
            return Ok(());
        }
        self.total += weight;
        if self.is_loop {
            self.loop_weight = weight;
        }
        self.narrowest_edge.see(weight);
        self.edges.push(weight)
    }
}

/// Returns the digests that the totals and the running sums of the chances have as sections of `f64`.
/// The fingerprint takes those, so that it does not depend on how the weights are stored.
pub(super) fn write(
    wide: &WideWeights,
    nodes: u64,
    edges: u64,
    draft: &mut Draft,
) -> Result<[(Kind, String); 2]> {
    let totals = with_type!(wide.types.totals, T => write_totals::<T>(wide, nodes, draft))?;
    let cumulative = if wide.types.is_normalised() {
        let mut cumulative = draft.appender(Kind::OutCumulative)?;
        let digest = scan_rows(wide, nodes, edges, draft, |_, _, chances| cumulative.push(chances))?;
        draft.keep(cumulative)?;
        digest
    } else {
        with_type!(wide.types.edges, T => write_narrow::<T>(wide, nodes, edges, draft))?
    };
    Ok([(Kind::OutTotals, totals), (Kind::OutCumulative, cumulative)])
}

fn write_totals<T: Number>(wide: &WideWeights, nodes: u64, draft: &mut Draft) -> Result<String> {
    let mut totals = Scan::new(&wide.totals, 0..nodes, stream_len(draft.resources()))?;
    let mut section = draft.appender(Kind::OutTotals)?;
    let mut digester = Digester::default();
    for _ in 0..nodes {
        let total = totals.next()?;
        digester.push(total);
        section.push(T::narrowed(total))?;
    }
    draft.keep(section)?;
    Ok(digester.finish())
}

fn write_narrow<T: Number>(wide: &WideWeights, nodes: u64, edges: u64, draft: &mut Draft) -> Result<String> {
    let mut weights = draft.appender(Kind::OutWeights)?;
    let mut sums = draft.appender(Kind::OutSums)?;
    let digest = scan_rows(wide, nodes, edges, draft, |weight, earlier, _| {
        if weights.position().is_multiple_of(EDGES_A_SUM) {
            sums.push(earlier)?;
        }
        weights.push(T::narrowed(weight))
    })?;
    draft.keep(weights)?;
    draft.keep(sums)?;
    Ok(digest)
}

/// Shows each edge's weight, the sum of the earlier weights of its row, and the sum of the chances up
/// to its own. Returns the digest of the last.
fn scan_rows(
    wide: &WideWeights,
    nodes: u64,
    edges: u64,
    draft: &Draft,
    mut visit: impl FnMut(f64, f64, f64) -> Result<()>,
) -> Result<String> {
    let resources = draft.resources();
    let mut digester = Digester::default();
    let stage = resources.stage("writing weights", Some(nodes));
    let len = stream_len(resources);
    let mut degrees = Scan::<u32>::new(draft.written(Kind::Degrees), 0..nodes, len)?;
    let mut totals = Scan::<f64>::new(&wide.totals, 0..nodes, len)?;
    let mut weights = Scan::<f64>::new(&wide.edges, 0..edges, len)?;
    let mut nodes_left = nodes;
    while nodes_left > 0 {
        let degrees = degrees.take(len)?;
        for &degree in degrees {
            let total = totals.next()?;
            let mut earlier = 0.0;
            for _ in 0..degree {
                let weight = weights.next()?;
                // The total was added up in the same order, so the row ends at exactly 1.
                let chances = (earlier + weight) / total;
                digester.push(chances);
                visit(weight, earlier, chances)?;
                earlier += weight;
            }
        }
        stage.advance(degrees.len() as u64);
        nodes_left -= degrees.len() as u64;
    }
    Ok(digester.finish())
}
