//! Start weights, costs and relevance, from their tables into per-node columns.

use super::lookup::{Found, Lookup};
use super::role::Role;
use super::spec::{NodeValues, Strength};
use crate::error::Result;
use crate::input::Quantity;
use crate::resources::Column;
use crate::store::Node;

const START_WEIGHT: Quantity = Quantity::new(
    &["weight", "visits", "views", "pageviews", "sessions", "traffic", "clicks"],
    "--start-column",
)
.adding_up();
const COST: Quantity = Quantity::new(&["cost", "costs", "price"], "--cost-column");
pub(super) const RELEVANCE: Quantity =
    Quantity::new(&["relevance", "similarity", "score"], "--relevance-column");

/// The chance of starting at each node, and the number of equal chances with the same variance.
pub(super) fn start_chances(
    lookup: &Lookup<'_>,
    table: &NodeValues,
    target: Option<Node>,
) -> Result<(Column<f64>, f64)> {
    let mut start = Column::<f64>::new(lookup.resources, lookup.store.nodes())?;
    let refuse = |weight: f64| {
        (!(0.0..=1e100).contains(&weight))
            .then(|| (format!("has the start weight {weight}"), "give 0 to 1e100"))
    };
    let mut repeats = 0;
    lookup.table(table, &START_WEIGHT, refuse, |rows| {
        start.edit_sorted(
            rows,
            |row| row.node.index(),
            |row, weight| {
                repeats += u64::from(*weight > 0.0);
                *weight += row.value;
                Ok(())
            },
        )
    })?;
    if repeats > 0 {
        lookup.resources.note(&format!("--start-weights: added up {repeats} repeated rows"));
    }
    if let Some(target) = target {
        start.write(target.index(), &[0.0])?;
    }
    let mut total = 0.0;
    let mut squares = 0.0;
    start.scan(|_, weights| {
        total += weights.iter().sum::<f64>();
        Ok(())
    })?;
    if total == 0.0 {
        let cause = "no node but the target has a start weight above 0".into();
        return Err(lookup.bad_row(table, None, cause, "give some other node a positive weight"));
    }
    start.edit(|_, weights| {
        weights.iter_mut().for_each(|weight| *weight /= total);
        squares += weights.iter().map(|chance| chance * chance).sum::<f64>();
        Ok(())
    })?;
    Ok((start, 1.0 / squares))
}

/// The cost of each node.
pub(super) fn costs(lookup: &Lookup<'_>, table: &NodeValues) -> Result<Column<f64>> {
    let refuse = |cost: f64| {
        let remedy = "a cost must be positive, from 1e-100 to 1e100; put links that are free in --keep";
        (!(1e-100..=1e100).contains(&cost)).then(|| (format!("costs {cost}"), remedy))
    };
    let mut costs = one_value_each(lookup, table, &COST, "costs", refuse)?;
    costs.edit(|_, costs| {
        costs.iter_mut().filter(|cost| cost.is_nan()).for_each(|cost| *cost = 1.0);
        Ok(())
    })?;
    Ok(costs)
}

/// The relevance of each node. Those that have none are marked as unfit, and unlisted ones get 1 in
/// case they link all the same.
pub(super) fn relevance(
    lookup: &Lookup<'_>,
    table: &NodeValues,
    strength: Strength,
    roles: &mut Column<u8>,
) -> Result<Column<f64>> {
    let refuse = |score: f64| match strength {
        _ if !(score >= 0.0 && score.is_finite()) => Some((
            format!("has the relevance {score}"),
            "give a finite number, 0 or more; 0 rules a node out",
        )),
        Strength::Share(share) if share * score > 1.0 => Some((
            format!(
                "has the relevance {score}, so its link would take {share} × {score} of its clicks, which is more than all"
            ),
            "scale the scores down, or lower --link-share",
        )),
        _ => None,
    };
    let mut scores = one_value_each(lookup, table, &RELEVANCE, "has the relevance", refuse)?;
    let mut buffer = Vec::new();
    scores.edit(|first, scores| {
        roles.edit_range(first..first + scores.len(), &mut buffer, |roles| {
            for (score, role) in scores.iter_mut().zip(roles) {
                *role |= if *score > 0.0 { 0 } else { Role::UNFIT };
                *score = if score.is_nan() { 1.0 } else { score.abs() };
            }
            Ok(())
        })
    })?;
    Ok(scores)
}

/// A table in which rows for one node must agree. Unlisted nodes get NaN.
pub(super) fn one_value_each(
    lookup: &Lookup<'_>,
    table: &NodeValues,
    quantity: &Quantity,
    verb: &str,
    refuse: impl Fn(f64) -> Option<(String, &'static str)>,
) -> Result<Column<f64>> {
    let mut values = Column::filled(lookup.resources, lookup.store.nodes(), f64::NAN)?;
    let set = |&Found { node, value, line }: &Found, slot: &mut f64| {
        let earlier = std::mem::replace(slot, value);
        if earlier.is_nan() || earlier == value {
            return Ok(());
        }
        let label = lookup.store.label(lookup.resources, node)?;
        let cause = format!("{label:?} {verb} {value} here and {earlier} in an earlier row");
        Err(lookup.bad_row(table, line, cause, "keep one row for each node"))
    };
    lookup.table(table, quantity, refuse, |rows| values.edit_sorted(rows, |row| row.node.index(), set))?;
    Ok(values)
}
