//! Start weights and costs, from their tables into per-node columns.

use super::lookup::{Found, Lookup};
use super::spec::NodeValues;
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
    target.iter().try_for_each(|target| start.write(target.index(), &[0.0]))?;
    let (mut total, mut squares) = (0.0, 0.0);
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

/// The cost of each node, and the least among those whose `roles` have the bit `candidate`.
pub(super) fn costs(
    lookup: &Lookup<'_>,
    table: &NodeValues,
    roles: &Column<u8>,
    candidate: u8,
) -> Result<(Column<f64>, f64)> {
    let mut costs = Column::<f64>::new(lookup.resources, lookup.store.nodes())?;
    let refuse = |cost: f64| {
        let remedy = "a cost must be positive, from 1e-100 to 1e100; put links that are free in --keep";
        (!(1e-100..=1e100).contains(&cost)).then(|| (format!("costs {cost}"), remedy))
    };
    lookup.table(table, &COST, refuse, |rows| {
        costs.edit_sorted(
            rows,
            |row| row.node.index(),
            |&Found { node, value, line }, cost| {
                let earlier = std::mem::replace(cost, value);
                if earlier == 0.0 || earlier == value {
                    return Ok(());
                }
                let label = lookup.store.label(lookup.resources, node)?;
                let cause = format!("{label:?} costs {value} here and {earlier} in an earlier row");
                Err(lookup.bad_row(table, line, cause, "keep one row for each node"))
            },
        )
    })?;
    let (mut cheapest, mut spare) = (f64::INFINITY, Vec::new());
    costs.edit(|first, costs| {
        let roles = roles.view(first..first + costs.len(), &mut spare)?;
        for (cost, role) in costs.iter_mut().zip(roles) {
            *cost = if *cost == 0.0 { 1.0 } else { *cost };
            cheapest = if role & candidate == 0 { cheapest } else { cheapest.min(*cost) };
        }
        Ok(())
    })?;
    Ok((costs, cheapest))
}
