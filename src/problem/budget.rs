//! How many links can be had.

use super::spec::Problem;
use crate::error::{Error, Result};

/// How many links can be had.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Budget {
    /// Exactly this many. It does not go with [`Problem::costs`].
    Count(u64),
    /// As many as this sum of [`Problem::costs`] pays for.
    Cost(f64),
}

impl Budget {
    /// Checks all that can be checked without the graph.
    pub(crate) fn check(self, problem: &Problem) -> Result<()> {
        match self {
            Self::Count(0) => Err(Error::invalid("-k is 0", "ask for at least one link")),
            Self::Count(_) if problem.costs.is_some() => {
                Err(Error::invalid("-k counts links and ignores --costs", "give --budget in place of -k"))
            }
            Self::Cost(cost) if !(cost > 0.0 && cost <= 1e200) => {
                Err(Error::invalid(format!("--budget {cost} buys nothing"), "give a positive, finite number"))
            }
            _ => Ok(()),
        }
    }

    /// The budget as a sum of costs.
    pub(crate) fn amount(self) -> f64 {
        match self {
            Self::Count(count) => count as f64,
            Self::Cost(cost) => cost,
        }
    }
}
