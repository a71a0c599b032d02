//! Independent-cascade diffusion, a step at a time for all cascades of a batch.
//!
//! The frontier is an external sort of (node, cascade), so each step is one pass over the rows. No
//! record is kept of the nodes that were active before. A node that is reached again finds the same
//! edges live, and only repeats later what it has already done; first arrivals are as if it had had
//! one chance. The repeats never outnumber the entries that such a record would hold.

use super::batch::Batch;
use super::out_edges::OutEdges;
use super::watch::{Visit, Watch};
use crate::error::Result;
use crate::resources::sort::{Sorter, pack, unpack};
use crate::resources::{Share, Stage};
use crate::store::Node;

/// A frontier averages about one entry a cascade, and a sorter needs a few times what it holds.
const SORT_BYTES_PER_CASCADE: usize = 128;

pub(super) fn spread(batch: &Batch<'_>, watch: &mut Watch<'_>, stage: &Stage) -> Result<()> {
    let &Batch { resources, starts, steps, .. } = batch;
    let mut out_edges = OutEdges::new(batch)?;
    let sort_bytes = resources.share(Share::FRONTIER).min(starts.len() * SORT_BYTES_PER_CASCADE);
    let mut frontier = Sorter::new(resources, sort_bytes)?;
    for (cascade, &node) in (0..).zip(starts) {
        frontier.push(pack(node.0, cascade))?;
    }
    let mut shown = 0;
    let mut spreading = Vec::new();
    for step in 0..=steps {
        let mut next = Sorter::new(resources, sort_bytes)?;
        let mut previous = None;
        frontier.drain(|entries| {
            resources.check_cancelled()?;
            let by_node = entries.chunk_by(|&a, &b| node_of(a) == node_of(b));
            let most = out_edges.most_cascades();
            for entries in by_node.flat_map(|entries| entries.chunks(most)) {
                let node = node_of(entries[0]);
                for &entry in entries {
                    let cascade = unpack(entry).1;
                    if previous.replace(entry) != Some(entry) && !watch.is_settled(cascade) {
                        watch.visit(Visit { node, cascade, step })?;
                        if step < steps {
                            spreading.push(cascade);
                        }
                    }
                }
                if !spreading.is_empty() {
                    out_edges.follow(node, spreading.drain(..), |reached, cascade| {
                        if reached == node { Ok(()) } else { next.push(pack(reached.0, cascade)) }
                    })?;
                }
            }
            Ok(())
        })?;
        frontier = next;
        let steps_done = if frontier.len() == 0 { steps } else { step };
        let done = starts.len() as u64 * u64::from(steps_done) / u64::from(steps);
        stage.advance(done - shown);
        shown = done;
        if frontier.len() == 0 {
            break;
        }
    }
    Ok(())
}

fn node_of(entry: u64) -> Node {
    Node(unpack(entry).0)
}
