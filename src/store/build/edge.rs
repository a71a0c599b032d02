//! Edges that a program gives directly.

use super::writer::GraphWriter;
use crate::error::Result;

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

impl GraphWriter<'_> {
    /// Writes the edges. Only those that are kept name nodes.
    pub(crate) fn edges(&mut self, edges: impl IntoIterator<Item = impl Into<Edge>>) -> Result<()> {
        self.keeps_dropped_ends = false;
        edges.into_iter().map(Into::into).try_for_each(|Edge { ends, weight }| match ends {
            Ends::Numbers(ends) => self.numeric_edge(ends, weight),
            Ends::Text([source, target]) => self.edge([&source, &target], weight),
        })
    }
}
