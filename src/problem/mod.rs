//! The question as it was asked, checked against the graph: target, objective, costs and candidates.

mod budget;
mod cost_sum;
mod identity;
mod instance;
mod lookup;
mod matching;
mod pairs;
mod patterns;
mod prepare;
mod role;
mod roles;
mod score;
mod setters;
mod spec;
mod tables;
mod unmatched;

pub use budget::Budget;
pub(crate) use cost_sum::CostSum;
pub(crate) use identity::{LATER_OPTIONS, digest, identity_of_pages};
pub(crate) use instance::Instance;
pub(crate) use lookup::Lookup;
pub(crate) use matching::{Match, Matcher};
pub(crate) use pairs::GivenPair;
pub use pairs::NodePairs;
pub(crate) use patterns::exempt_targets;
pub(crate) use role::Role;
pub use score::Score;
pub(crate) use spec::Strength;
pub use spec::{NodeList, NodeValues, Objective, Problem, RelatedBy};
