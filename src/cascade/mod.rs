//! Simulated diffusion: how many cascades a set of sensors detects, and how soon.

mod batch;
mod blocks;
mod coins;
mod detection;
mod independent;
mod out_edges;
mod simulation;
#[cfg(test)]
mod tests;
mod walk;
mod watch;

pub use detection::Detection;
pub use simulation::{CascadeModel, CascadeOptions, cascades};
