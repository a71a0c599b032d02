//! The problem: target, objective, costs and candidates; exact scores, bounds and the certificate.

mod bounds;
mod certificate;
mod exact_sum;
mod history;
mod instance;
mod knapsack;
mod leaders;
mod links;
mod local;
mod lookup;
mod matching;
mod onward;
mod per_node;
mod score;
mod spec;
mod survey;
mod tables;
mod unmatched;

pub(crate) use certificate::Certificate;
pub(crate) use history::History;
pub(crate) use instance::{Instance, Role};
pub(crate) use leaders::Leaders;
pub(crate) use links::Links;
pub(crate) use lookup::Lookup;
pub(crate) use per_node::Reach;
pub(crate) use score::LANES;
pub use spec::{Budget, NodeList, NodeValues, Objective, Problem, Score};
pub(crate) use survey::{Entry, KnownGains, Question, Returns, Survey};
