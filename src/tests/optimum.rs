//! The worth of the best plan, as a min-cost flow by one shortest path at a time.

use std::collections::BTreeMap;

use crate::plan::PlanOptions;

const START: usize = 0;
const END: usize = 1;
/// Worths become whole numbers up to this, so that sums are exact.
const UNITS: f64 = 1e15;

/// Arcs come in pairs, each the reverse of the other.
struct Arc {
    from: usize,
    to: usize,
    room: u32,
    gain: i128,
}

/// `offers` are sources, targets and worths.
pub(super) fn optimum(offers: impl Iterator<Item = (usize, usize, f64)>, options: &PlanOptions) -> f64 {
    let offers: Vec<_> = offers.collect();
    let unit = offers.iter().map(|offer| offer.2).fold(0.0, f64::max) / UNITS;
    let mut forward = BTreeMap::new();
    for (source, target, worth) in offers {
        let source = 2 * source + 2;
        let target = 2 * target + 3;
        forward.insert((START, source), (options.per_source, 0));
        forward.insert((source, target), (1, (worth / unit) as i128));
        forward.insert((target, END), (options.per_target, 0));
    }
    let mut arcs = Vec::new();
    for ((from, to), (room, gain)) in forward {
        arcs.extend([Arc { from, to, room, gain }, Arc { from: to, to: from, room: 0, gain: -gain }]);
    }
    let gains = std::iter::from_fn(|| augment(&mut arcs));
    gains.take(options.total.unwrap_or(u64::MAX) as usize).sum::<i128>() as f64 * unit
}

/// Sends one more link along the best path, if that gains anything.
fn augment(arcs: &mut [Arc]) -> Option<i128> {
    let mut best = vec![None; arcs.iter().map(|arc| arc.to).max()? + 1];
    let mut last_arc = vec![0; best.len()];
    best[START] = Some(0);
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for (index, arc) in arcs.iter().enumerate().filter(|(_, arc)| arc.room > 0) {
            let gain = best[arc.from].map(|gain| gain + arc.gain);
            if gain > best[arc.to] {
                best[arc.to] = gain;
                last_arc[arc.to] = index;
                has_changed = true;
            }
        }
    }
    let gain = best[END].filter(|&gain| gain > 0)?;
    let mut node = END;
    while node != START {
        arcs[last_arc[node]].room -= 1;
        arcs[last_arc[node] ^ 1].room += 1;
        node = arcs[last_arc[node]].from;
    }
    Some(gain)
}
