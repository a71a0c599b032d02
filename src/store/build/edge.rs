//! Edges that a program gives directly.

use crate::error::{Error, Result};
use crate::input::{EdgeSink, MAX_LABEL_BYTES, ReadOptions, ReadSummary};
use crate::resources::Resources;

/// An edge for [`Store::build_from_edges`](crate::Store::build_from_edges).
///
/// It is made from a tuple of two labels and perhaps an `f64` weight. The labels are both `&str`,
/// `String` or `u64`; a number is the same node as its decimal text.
#[derive(Debug, Clone, PartialEq)]
pub struct Edge {
    ends: Ends,
    weight: Option<f64>,
}

#[derive(Debug, Clone, PartialEq)]
enum Ends {
    Numbers([u64; 2]),
    Text([String; 2]),
}

macro_rules! edges_from_tuples {
    ($($label:ty => $ends:ident),*) => {$(
        impl From<($label, $label)> for Edge {
            fn from((source, target): ($label, $label)) -> Self {
                Self { ends: Ends::$ends([source, target].map(Into::into)), weight: None }
            }
        }

        impl From<($label, $label, f64)> for Edge {
            fn from((source, target, weight): ($label, $label, f64)) -> Self {
                Self { weight: Some(weight), ..(source, target).into() }
            }
        }
    )*};
}

edges_from_tuples!(&str => Text, String => Text, u64 => Numbers);

impl Edge {
    /// Says what is wrong with the edge, if anything.
    fn fault(&self, weighted: bool) -> Option<(String, &'static str)> {
        if let Ends::Text(labels) = &self.ends
            && let Some(label) = labels.iter().find(|label| !(1..=MAX_LABEL_BYTES).contains(&label.len()))
        {
            let cause =
                format!("has a label of {} bytes, where 1 to {MAX_LABEL_BYTES} are allowed", label.len());
            return Some((cause, "rename the node"));
        }
        let all_or_none = "give a weight to every edge or to none";
        match self.weight {
            None if weighted => Some(("has no weight".into(), all_or_none)),
            Some(_) if !weighted => Some(("has a weight, and the first has none".into(), all_or_none)),
            Some(weight) if !(0.0..=f64::MAX).contains(&weight) => {
                Some((format!("has the weight {weight}"), "give finite weights of 0 or more"))
            }
            _ => None,
        }
    }

    fn reverse(&mut self) {
        match &mut self.ends {
            Ends::Numbers(ends) => ends.reverse(),
            Ends::Text(ends) => ends.reverse(),
        }
    }

    fn is_loop(&self) -> bool {
        match &self.ends {
            Ends::Numbers([source, target]) => source == target,
            Ends::Text([source, target]) => source == target,
        }
    }

    fn put(&self, sink: &mut dyn EdgeSink) -> Result<()> {
        match &self.ends {
            Ends::Numbers(ends) => {
                sink.numeric_edges(&[*ends], self.weight.as_ref().map(std::slice::from_ref))
            }
            Ends::Text([source, target]) => sink.edge(source, target, self.weight),
        }
    }
}

/// Puts the edges into `sink` by the rules that hold for the rows of a file.
pub(super) fn feed(
    edges: impl IntoIterator<Item = impl Into<Edge>>,
    options: &ReadOptions,
    resources: &Resources,
    sink: &mut dyn EdgeSink,
) -> Result<ReadSummary> {
    let (mut summary, mut weighted, mut dropped) = (ReadSummary::default(), options.weighted, 0u64);
    for (number, edge) in (1u64..).zip(edges) {
        resources.check_cancelled()?;
        let mut edge: Edge = edge.into();
        edge.weight = edge.weight.filter(|_| options.weighted != Some(false));
        if let Some((cause, remedy)) = edge.fault(*weighted.get_or_insert(edge.weight.is_some())) {
            return Err(Error::invalid(format!("edge {number} {cause}"), remedy));
        }
        if edge.weight == Some(0.0) {
            dropped += 1;
            continue;
        }
        if options.reverse {
            edge.reverse();
        }
        edge.put(sink)?;
        if options.directed == Some(false) && !edge.is_loop() {
            summary.mirrored = true;
            edge.reverse();
            edge.put(sink)?;
        }
    }
    if dropped > 0 {
        summary.notes.push(format!("edges dropped for a weight of 0: {dropped}"));
        resources.note(&summary.notes[0]);
    }
    Ok(summary)
}
