//! What is buried, and links for many targets at once.
//!
//! Walks do not stop at a target here. A node's *visits* are its expected arrivals by a link in one
//! walk, so one pass measures every node. A link is *worth* the clicks that it would get today, which
//! makes choosing links under caps a b-matching.

mod audit;
mod depth;
mod given;
mod limits;
mod matching;
mod options;
mod outcome;
mod pairs;
mod placements;
mod planner;
mod ranking;
mod related;
mod shortlist;
#[cfg(feature = "cli")]
mod spread;
mod steps;
mod traffic;
mod worded;
mod worth;

pub use audit::{Audit, AuditedNode, audit};
#[cfg(test)]
pub(crate) use limits::Limits;
pub use options::{AuditOptions, PlanOptions, Targets};
#[cfg(feature = "cli")]
pub(crate) use outcome::TargetOutcome;
pub use outcome::{Change, Plan, PlannedLink, PlannedTarget, Shortfall};
pub(crate) use planner::Planner;
