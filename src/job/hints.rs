//! Notes for a user whose question, though sound, is probably not the one they mean.

use crate::error::Result;
use crate::model::{Model, count_site_wide};
use crate::problem::{Budget, Instance, Problem};
use crate::resources::pieces;
use crate::select::Pick;
use crate::store::{Node, OutWeights};

/// A link is negligible beside edges that weigh this many times as much.
const HEAVY_EDGE: f64 = 10.0;
const NODES_AT_ONCE: usize = 1 << 16;
/// The first picks that are looked at, each at the cost of one shard.
const LEADING_PICKS: usize = 5;

/// The edge that the typical unit of weight lies on, by its node's mean, is what a new link competes with.
pub(super) fn note_negligible_link(instance: &Instance, problem: &Problem) -> Result<()> {
    let Instance { store, resources, .. } = instance;
    if !store.info().weighted || !problem.has_default_strength() || problem.related {
        return Ok(());
    }
    let mut weight = 0.0;
    let mut heavy_weight = 0.0;
    for nodes in pieces(0..store.nodes(), NODES_AT_ONCE) {
        let out_weights = OutWeights::load(store, resources, &nodes)?;
        for (node, &degree) in
            nodes.clone().zip(out_weights.degrees(&nodes)).filter(|(_, degree)| **degree > 0)
        {
            let out = out_weights.of(node);
            weight += out;
            heavy_weight += if out >= HEAVY_EDGE * f64::from(degree) { out } else { 0.0 };
        }
    }
    if heavy_weight > weight / 2.0 {
        resources.note(
            "beside these weights a new link of weight 1 is negligible, most of all on busy nodes; \
             if they are click counts, give --link-share 0.1",
        );
    }
    Ok(())
}

pub(super) fn note_few_related(model: &Model, problem: &Problem, budget: Budget) {
    let instance = &model.instance;
    let found = instance.candidates;
    let (kind, remedy) = if model.needs_shared_words() {
        ("close enough to the target in wording", "")
    } else if problem.related {
        ("related to the target", "; --like names more nodes to start from")
    } else {
        ("relevant", "")
    };
    let text = match budget {
        _ if found == 0 => format!("no candidate is {kind}, so there are no picks{remedy}"),
        Budget::Count(count) if count > found => {
            format!(
                "only {found} of the candidates are {kind}, so there are fewer picks than -k {count}{remedy}"
            )
        }
        _ => return,
    };
    instance.resources.note(&text);
}

pub(super) fn note_site_wide_picks(model: &Model, picks: &[Pick]) -> Result<()> {
    if model.instance.target.is_none() {
        return Ok(());
    }
    let mut leading: Vec<Node> = picks.iter().take(LEADING_PICKS).map(|pick| pick.node).collect();
    leading.sort_unstable();
    if count_site_wide(&model.store, &model.resources, &leading)? > 0 {
        model.resources.note(
            "the best picks include site-wide pages, which suit every target alike; --related picks pages on its topic",
        );
    }
    Ok(())
}
