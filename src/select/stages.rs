//! Greedy in stages, so that only a shortlist of candidates is ever in memory.
//!
//! Each stage surveys all nodes under the picks so far, and picks from the shortlist for as long as
//! no node outside it can win. One stage is usual.

use super::picks::{Pick, Picks, require_room_for_picks};
use crate::error::Result;
use crate::model::{KnownGains, Model, Returns, Survey, SurveyScope};
use crate::resources::Journal;

/// A method's part in the stages.
pub(super) trait Picker {
    /// The returns and the length of shortlist that it needs of the next survey.
    fn wants(&self, stage: usize) -> (Returns, usize);

    /// Picks from the shortlist. `None` means that nothing is left to gain.
    fn pick(&mut self, stage: Stage<'_>, journal: &mut dyn Journal) -> Result<Option<Vec<Pick>>>;
}

/// What a stage has to go by.
pub(super) struct Stage<'a> {
    /// From 0.
    pub number: usize,
    pub survey: &'a Survey,
    pub picks: &'a Picks<'a>,
    /// What it learns here lets later shortlists reach past the candidates whose bounds are loose.
    pub known: &'a mut KnownGains,
}

/// Spends what `picks` has left. Returns the first survey, whose bounds are all certain.
pub(super) fn pick_in_stages(
    model: &Model,
    picks: &mut Picks<'_>,
    picker: &mut impl Picker,
    journal: &mut dyn Journal,
) -> Result<Survey> {
    let mut known = KnownGains::default();
    let mut stage = |number: usize| -> Result<(Survey, bool)> {
        let ((returns, shortlist_len), affordable) = (picker.wants(number), picks.remaining.left());
        let scope = SurveyScope { picks: &picks.nodes, affordable, returns, shortlist_len, known: &known };
        let survey = Survey::take(model, scope, journal)?;
        if survey.shortlist.is_empty() {
            return Ok((survey, false));
        }
        if number == 0 && !picks.remaining.buys_useless_links() {
            require_room_for_picks(&model.resources, survey.links_within(affordable))?;
        }
        let more = picker.pick(Stage { number, survey: &survey, picks, known: &mut known }, journal)?;
        let Some(more) = more else { return Ok((survey, false)) };
        picks.extend(&more)?;
        Ok((survey, picks.can_grow()))
    };
    let (first, mut goes_on) = stage(0)?;
    for number in 1.. {
        if !goes_on {
            break;
        }
        goes_on = stage(number)?.1;
    }
    Ok(first)
}
