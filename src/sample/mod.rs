//! The coverage sample, from which `guided`, `refine` and `walk` pick, and the certificate is made.
//!
//! Flip every coin in advance. A walk is then the set of [`Pool`] members whose link would catch it,
//! each with the worth that it would win, and the gain of some members is the sum over walks of the
//! best among them. Walks are split by the time of their *first* winning coin, with all of the pool
//! linked:
//!
//! - Before the depth `D`, one pass gives that mass exactly, as [`FirstWins`]. *Early* walks start
//!   from it, and only find out who else would have caught them.
//! - Otherwise they stand somewhere at time `D`, and *late* walks start from every node, weighted by
//!   the mass there.
//!
//! `walk` has depth 0, `refine` a small one, and `guided` the whole length. A [`Sample`] keeps each
//! member's gain alone, and only those walks that several members share. [`Coverage`] reads those as
//! postings lists.

mod coverage;
mod draw;
mod early;
mod entry;
mod first_wins;
mod late;
mod outcome;
mod pool;
mod shared;
mod tally;

pub(crate) use coverage::Coverage;
pub(crate) use draw::{Draw, WalkCounts};
pub(crate) use entry::{Entry, FULL};
pub(crate) use first_wins::FirstWins;
pub(crate) use late::launch_everywhere;
pub(crate) use outcome::Sample;
pub(crate) use pool::Pool;
use tally::Tally;

use crate::error::{Error, Result};
use crate::model::Model;
use crate::resources::Journal;

/// This many would take days. The limit also leaves room for the hop in the 64-bit counter behind a walk's
/// randomness.
pub(crate) const MOST_WALKS: u64 = 1 << 44;

impl Sample {
    pub(crate) fn draw(
        model: &Model,
        pool: &Pool,
        first_wins: FirstWins,
        draw: Draw<'_>,
        journal: &mut dyn Journal,
    ) -> Result<Self> {
        if draw.early_walks > MOST_WALKS {
            return Err(Error::invalid("--walks asks for more than 2^44 walks in all", "give fewer"));
        }
        let early_worth = first_wins.total() / draw.early_walks.max(1) as f64;
        let late_worth =
            draw.late_walks.map_or(0.0, |counts| counts.heaviest() * model.rule.worth(first_wins.depth));
        let mut tally = Tally::new(model, pool, &first_wins, early_worth.max(late_worth))?;
        if tally.walk_worth > 0.0 {
            let marks = model.walk_marks(draw.links, &pool.nodes)?;
            early::walk(&mut tally, &first_wins, &marks, draw)?;
            late::walk(&mut tally, first_wins, &marks, draw, journal)?;
        }
        tally.finish()
    }

    /// For members that hardly compete: each gains its first wins, as far as its bound allows.
    pub(crate) fn without_walks(model: &Model, pool: &Pool, first_wins: &FirstWins) -> Result<Self> {
        let mut tally = Tally::new(model, pool, first_wins, 0.0)?;
        for (alone, member) in tally.alone.iter_mut().zip(&pool.members) {
            *alone = alone.min(member.bound);
        }
        tally.finish()
    }
}
