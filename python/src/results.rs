//! The library's results as JSON, with the fields of the Python's classes.

use findable::{Audit, Detection, Evaluation, Plan, Result, Solution};
use serde::Serialize;
use serde_json::{Value, json};

/// Python cannot be interrupted while it parses one text, so long lists are cut into pieces.
const PIECE_ROWS: usize = 4096;

/// An object of a result's single fields, and its lists of rows.
pub(crate) type Encoded = (String, Vec<Vec<String>>);

/// JSON arrays that together hold a list.
#[derive(Default)]
struct Rows {
    pieces: Vec<String>,
    open: Vec<Value>,
}

impl Rows {
    fn push(&mut self, row: impl Serialize) -> Result<()> {
        self.open.push(json!(row));
        if self.open.len() == PIECE_ROWS {
            self.close_piece();
        }
        Ok(())
    }

    fn close_piece(&mut self) {
        self.pieces.push(Value::Array(std::mem::take(&mut self.open)).to_string());
    }

    fn of(fill: impl FnOnce(&mut Self) -> Result<()>) -> Result<Vec<String>> {
        let mut rows = Self::default();
        fill(&mut rows)?;
        rows.close_piece();
        Ok(rows.pieces)
    }

    fn of_all(all: &[impl Serialize]) -> Result<Vec<String>> {
        Self::of(|rows| all.iter().try_for_each(|row| rows.push(row)))
    }
}

pub(crate) fn solution(solution: &Solution) -> Result<Encoded> {
    let fields = json!({
        "source_gains": solution.source_gains,
        "before": solution.before,
        "after": solution.after,
        "gain": solution.gain,
        "upper_bound": solution.upper_bound,
        "certificate": {
            "share": solution.certified_share(),
            "failure_probability": solution.failure_probability,
        },
        "candidates": solution.candidates,
        "stats": solution.stats,
    });
    Ok((fields.to_string(), vec![Rows::of_all(&solution.sources)?]))
}

pub(crate) fn evaluation(evaluation: &Evaluation, per_node: bool) -> Result<Encoded> {
    let fields = json!({
        "before": evaluation.before,
        "after": evaluation.after,
        "gain": evaluation.gain,
        "cost": evaluation.cost,
        "exact": evaluation.sampling.is_none(),
        "stats": evaluation.stats,
    });
    let sources = Rows::of(|rows| evaluation.for_each_source(|source| rows.push(source)))?;
    let list_nodes = |rows: &mut Rows| {
        evaluation.for_each_node(|one| {
            rows.push(
                json!({"node": one.node, "probability": one.probability, "hitting_time": one.hitting_time}),
            )
        })
    };
    let nodes = if per_node { Rows::of(list_nodes)? } else { Vec::new() };
    Ok((fields.to_string(), vec![sources, nodes]))
}

pub(crate) fn audit(audit: &Audit, count: Option<u64>) -> Result<Encoded> {
    let fields = json!({
        "node_count": audit.node_count,
        "orphans": audit.orphans,
        "top_share": audit.top_share,
        "stats": audit.stats,
    });
    Ok((fields.to_string(), vec![Rows::of(|rows| audit.for_each_node(count, |node| rows.push(node)))?]))
}

pub(crate) fn plan(plan: &Plan) -> Result<Encoded> {
    let fields = json!({"value": plan.value, "upper_bound": plan.upper_bound, "stats": plan.stats});
    let links = Rows::of(|rows| plan.for_each_link(|link| rows.push(link)))?;
    let targets = Rows::of(|rows| plan.for_each_target(|target| rows.push(target)))?;
    Ok((fields.to_string(), vec![links, targets, Rows::of_all(&plan.losers)?]))
}

pub(crate) fn detections(detections: &[Detection]) -> Result<Encoded> {
    Ok((json!({}).to_string(), vec![Rows::of_all(detections)?]))
}
