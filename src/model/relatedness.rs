//! Relevance for one target, from its [neighbourhood](super::neighbourhood) and its [wording](super::wording).

use bytemuck::Pod;

use super::closeness::relevance;
use super::languages::Languages;
use super::neighbourhood::Neighbourhood;
use super::wording::Wording;
use crate::error::{Error, Result};
use crate::problem::{Instance, Role};
use crate::resources::{Column, StepKey};
use crate::words::{Evidence, Judge};

/// What a model knows of why a source suits its target.
#[derive(Default)]
pub(super) struct Relatedness {
    pub neighbourhood: Option<Neighbourhood>,
    pub wording: Option<Wording>,
    /// Stands for the relevance of all nodes, if it was worked out.
    pub key: Option<StepKey>,
}

impl Relatedness {
    /// If the instance asks for it, multiplies its relevance by relatedness, in which the best candidate has 1.
    pub(super) fn apply(instance: &mut Instance) -> Result<Self> {
        let mut relatedness = if instance.related { Self::work_out(instance)? } else { Self::default() };
        if instance.needs_anchors
            && !instance.by_words
            && let Some(words) = instance.store.words()
        {
            relatedness.wording = Some(Wording::for_anchors(instance, words)?);
        }
        Ok(relatedness)
    }

    fn work_out(instance: &mut Instance) -> Result<Self> {
        let Instance { store, resources, .. } = &*instance;
        let _stage = resources.stage("finding related nodes", None);
        let words = store.words().filter(|_| instance.by_words);
        let profile = words.map(|words| Wording::profile(instance, words)).transpose()?;
        let has_links = instance.target.is_some() || !instance.like.is_empty();
        let (neighbourhood, closeness) =
            has_links.then(|| Neighbourhood::find(instance)).transpose()?.unzip();
        let has_ties = neighbourhood.as_ref().is_some_and(|neighbourhood| !neighbourhood.is_empty);
        let has_words = profile.as_ref().is_some_and(|profile| profile.has_text() || !profile.is_empty());
        if !(has_ties || has_words) {
            return Err(nothing_to_go_by(instance));
        }
        let mut closeness = closeness.map_or_else(|| Column::new(resources, store.nodes()), Ok)?;
        let languages = Languages::of(store, resources)?;
        clear_foreign(instance, languages.as_ref(), &mut closeness)?;
        let mut wording = None;
        if let Some((words, profile)) = words.zip(profile) {
            let (compared, mut evidence) = Wording::compare(instance, words, profile)?;
            clear_foreign(instance, languages.as_ref(), &mut evidence)?;
            let judge =
                if instance.like.is_empty() { compared.judge } else { compared.judge.heeding_likes() };
            let menus =
                neighbourhood.as_ref().filter(|_| !judge.has_text()).map(|found| &found.ties.site_wide);
            blend(instance, &judge, &mut evidence, menus, &mut closeness)?;
            wording = Some(compared);
        }

        let best = best_candidate(instance, &closeness, |closeness| closeness)?;
        let mut key = StepKey::new("relatedness");
        instance.multiply_relevance(closeness, |values| {
            for value in values.iter_mut() {
                *value = relevance(*value, best);
            }
            key = key.with(values);
        })?;
        Ok(Self { neighbourhood, wording, key: Some(key) })
    }
}

fn nothing_to_go_by(instance: &Instance) -> Error {
    let cause = match &instance.draft {
        Some(_) => "--related has nothing to go by: the draft shares no telling word with any page",
        None => {
            "--related has nothing to go by: the target has no links in or out, apart from those to site-wide pages"
        }
    };
    Error::invalid(cause, "name some nodes that it resembles with --like, or give scores with --relevance")
}

fn clear_foreign<T: Pod>(
    instance: &Instance,
    languages: Option<&Languages>,
    values: &mut Column<T>,
) -> Result<()> {
    languages.map_or(Ok(()), |languages| languages.clear_foreign(instance, values))
}

/// Brings the words into each closeness. Any `menus` flags the nodes that are left out.
fn blend(
    instance: &Instance,
    judge: &Judge,
    evidence: &mut Column<Evidence>,
    menus: Option<&Column<u8>>,
    closeness: &mut Column<f64>,
) -> Result<()> {
    if let Some(menus) = menus {
        let mut flags = Vec::new();
        evidence.edit(|first, evidence| {
            let flags = menus.view(first..first + evidence.len(), &mut flags)?;
            for (evidence, _) in evidence.iter_mut().zip(flags).filter(|(_, flag)| **flag != 0) {
                *evidence = Evidence::default();
            }
            Ok(())
        })?;
    }
    let best_closeness = best_candidate(instance, closeness, |closeness| closeness)?;
    let best_merit = best_candidate(instance, evidence, |evidence| judge.merit(evidence))?;
    let mut buffer = Vec::new();
    closeness.edit(|first, values| {
        let evidence = evidence.view(first..first + values.len(), &mut buffer)?;
        for (value, &evidence) in values.iter_mut().zip(evidence) {
            *value = judge.closeness(evidence, best_merit, relevance(*value, best_closeness));
        }
        Ok(())
    })
}

/// The greatest score of a candidate. Keeping a link must not change what it, or any other, is worth.
fn best_candidate<T: Pod>(instance: &Instance, values: &Column<T>, score: impl Fn(T) -> f64) -> Result<f64> {
    let mut best = 0.0_f64;
    values.scan(|first, values| {
        let roles = instance.roles_before_linking(first..first + values.len())?;
        let of_candidates = values.iter().zip(roles).filter(|(_, role)| role & Role::CANDIDATE != 0);
        best = of_candidates.fold(best, |best, (&value, _)| best.max(score(value)));
        Ok(())
    })?;
    Ok(best)
}
