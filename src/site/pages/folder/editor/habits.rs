//! How a site and a page spell their links. Each link votes for every form that would spell it so.

use std::collections::HashMap;

use super::Surveyed;
use super::spelling::{Ends, Form, Syntax};
use crate::error::Result;
use crate::site::account::{Entry, PageLink};
use crate::site::address::{composed, unescape};
use crate::site::pages::markup::Markup;

/// About how many pages show a site's habits, and how many links a page's.
const SAMPLE_PAGES: usize = 100;
const SAMPLE_LINKS: u32 = 100;
/// The whole site counts as much as this many of a page's own links.
const SITE_WEIGHT: u64 = 3;

#[derive(Default)]
pub(super) struct Habits {
    links: u32,
    by_syntax: HashMap<Syntax, u32>,
    by_form: HashMap<Form, u32>,
}

impl Habits {
    pub(super) fn of_site(site: &Surveyed, markup: Markup) -> Result<Self> {
        let can_vote = |entry: &Entry| {
            entry.head().is_some_and(|head| {
                head.is_markdown == (markup == Markup::Markdown) && head.links[0] < head.links[1]
            })
        };
        let mut voters: usize = 0;
        for entry in site.survey.entries() {
            voters += usize::from(can_vote(&entry?));
        }
        let stride = voters.div_ceil(SAMPLE_PAGES).max(1);
        let mut habits = Self::default();
        for entry in
            site.survey.entries().filter(|entry| entry.as_ref().map_or(true, can_vote)).step_by(stride)
        {
            habits.count(site, &entry?)?;
        }
        Ok(habits)
    }

    pub(super) fn of_page(site: &Surveyed, page: &Entry) -> Result<Self> {
        let mut habits = Self::default();
        habits.count(site, page)?;
        Ok(habits)
    }

    fn count(&mut self, site: &Surveyed, page: &Entry) -> Result<()> {
        let Some(head) = page.head() else { return Ok(()) };
        let enough = self.links + SAMPLE_LINKS;
        let mut links = site.survey.links_of(head);
        while self.links < enough
            && let Some(PageLink { link, is_repeat, .. }) = links.next()?
        {
            if is_repeat || link.is_embed() || (link.is_by_name() && !head.is_markdown) {
                continue;
            }
            let Some(target) = site.end_of(page, link)?.filter(|end| end.head().is_some()) else { continue };
            let (syntax, written) = match link.is_by_name() {
                true => (Syntax::Wikilink, link.to.into()),
                false => (head.link_tag.map_or(Syntax::Address, Syntax::Tag), unescape(link.to)),
            };
            let written = composed(written.strip_prefix("./").unwrap_or(&written));
            // A note is found in any letter case.
            let is_written = |path: String| match link.is_by_name() {
                true => composed(&path).to_lowercase() == written.to_lowercase(),
                false => composed(&path) == written,
            };
            let ends = Ends::new(&site.locator, page, &target);
            for form in Form::all(syntax).filter(|form| form.path(&ends).is_some_and(is_written)) {
                *self.by_form.entry(form).or_default() += 1;
            }
            *self.by_syntax.entry(syntax).or_default() += 1;
            self.links += 1;
        }
        Ok(())
    }

    /// The forms for a page of this site, the most usual first. A plain address is always among them.
    pub(super) fn forms_for(&self, page: &Self) -> Vec<Form> {
        let score = |on_page: Option<&u32>, on_site: Option<&u32>| {
            let [on_page, on_site] = [on_page, on_site].map(|votes| u64::from(*votes.unwrap_or(&0)));
            on_page * u64::from(self.links.max(1)) + on_site * SITE_WEIGHT
        };
        let of_syntax = |syntax: &Syntax| score(page.by_syntax.get(syntax), self.by_syntax.get(syntax));
        let in_use = Syntax::all().filter(|syntax| *syntax == Syntax::Address || of_syntax(syntax) > 0);
        let mut forms: Vec<Form> = in_use.flat_map(Form::all).collect();
        forms.sort_by_cached_key(|form| {
            std::cmp::Reverse([
                of_syntax(&form.syntax),
                score(page.by_form.get(form), self.by_form.get(form)),
            ])
        });
        forms
    }
}
