//! Greedy in stages, so that only a shortlist of candidates is ever in memory.
//!
//! Each stage surveys all nodes under the picks so far, and picks from the shortlist for as long as
//! no node outside it can win. One stage is usual.

use super::picks::{Pick, Picks};
use crate::error::Result;
use crate::problem::{Budget, Instance, Links, Question, Returns, Survey};
use crate::resources::Journal;

/// A method's part in a stage.
pub(super) trait Picker {
    /// The survey that it needs. The default suits the methods that estimate.
    fn question<'q>(&'q self, steps: usize, links: Links<'q>, affordable: f64) -> Question<'q> {
        // The first pilot finds out about returns more cheaply than the bounds can.
        let returns = if links.picks.is_empty() { Returns::OneStep } else { Returns::TwoSteps };
        Question { links, affordable, returns, size: Survey::longest(steps), profiles: true, known: None }
    }

    /// Picks from the shortlist. `None` means that nothing is left to gain.
    fn pick(
        &mut self,
        survey: &Survey,
        picks: &Picks<'_>,
        journal: &mut dyn Journal,
    ) -> Result<Option<Vec<Pick>>>;
}

/// Spends the budget. Returns the picks, and the first survey, which serves the certificate.
pub(super) fn pick_in_stages<'a>(
    instance: &'a Instance,
    budget: Budget,
    mut picker: impl Picker,
    journal: &mut dyn Journal,
) -> Result<(Picks<'a>, Survey)> {
    let mut picks = Picks::new(instance, budget);
    let mut stage = |picks: &mut Picks<'_>| -> Result<(Survey, bool)> {
        let question = picker.question(instance.steps, Links::picked(&picks.nodes), picks.purse.left());
        let mut survey = Survey::take(instance, question, journal)?;
        let more = if survey.entries.is_empty() { None } else { picker.pick(&survey, picks, journal)? };
        survey.drop_profiles(instance)?;
        more.iter().try_for_each(|more| picks.extend(more))?;
        Ok((survey, more.is_some() && picks.can_grow()))
    };
    let (first, mut goes_on) = stage(&mut picks)?;
    while goes_on {
        goes_on = stage(&mut picks)?.1;
    }
    Ok((picks.closed(), first))
}
