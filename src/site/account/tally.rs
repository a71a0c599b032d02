//! Counts of what a site's reading left out, each with its first few cases.

use std::collections::{BTreeMap, BTreeSet};

use crate::files::{Notes, counted};

const MOST_NAMED: usize = 3;

/// What is counted, in the order of the notes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::site) enum Remark {
    TooLarge,
    Unreadable,
    OutsideFolder,
    NoOriginal,
    GuessedEncoding,
    Blank,
    Redirects,
    Draft,
    Noindex,
    Duplicate,
    ListPage,
    NotCrawled,
    Nofollow,
    Embedded,
    Outside,
    Missing,
    Loop,
    ToItself,
    FromRedirect,
    ToFailed,
    ToMoved,
}

impl Remark {
    /// The thing that is counted, and the rest of the note.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::TooLarge => ("page", "skipped as past the limit on size"),
            Self::Unreadable => ("file", "skipped as unreadable"),
            Self::OutsideFolder => {
                ("symbolic link", "not followed, for leading out of the folder or nowhere")
            }
            Self::NoOriginal => ("page", "skipped as revisiting a capture that is not in the files"),
            Self::GuessedEncoding => {
                ("page", "read as windows-1252, which is a guess; --encoding names another")
            }
            Self::Blank => ("page", "without text or links; any that scripts would add are not seen"),
            Self::Redirects => ("page", "read as redirecting by refresh"),
            Self::Draft => ("page", "left out of the advice as draft"),
            Self::Noindex => ("page", "left out of the advice as noindex"),
            Self::Duplicate => ("page", "left out of the advice for naming another page as canonical"),
            Self::ListPage => ("page", "left out of the advice as page 2 or later of a list"),
            Self::NotCrawled => ("page", "linked but not crawled, or without links, so visits end there"),
            Self::Nofollow => ("link", "dropped as nofollow"),
            Self::Embedded => ("link", "dropped as to an image, script or the like"),
            Self::Outside => ("link", "dropped for leaving the site"),
            Self::Missing => ("link", "dropped as to pages that do not exist"),
            Self::Loop => ("link", "dropped for a redirect loop"),
            Self::ToItself => ("link", "dropped as from a page to itself"),
            Self::FromRedirect => ("link", "dropped as from a page that redirects"),
            Self::ToFailed => ("link", "kept to pages that do not exist, fail or are blocked"),
            Self::ToMoved => ("link", "kept to redirects whose end is not in the crawl"),
        }
    }
}

#[derive(Default)]
pub(in crate::site) struct Tallies(BTreeMap<Remark, Tally>);

#[derive(Default)]
struct Tally {
    count: u64,
    /// The first in byte order, so that no note depends on the order of the input.
    cases: BTreeSet<String>,
}

impl Tallies {
    pub(in crate::site) fn add(&mut self, remark: Remark, count: u64) {
        self.0.entry(remark).or_default().count += count;
    }

    /// Counts one case, which the note may name.
    pub(in crate::site) fn add_case(&mut self, remark: Remark, case: String) {
        self.add(remark, 1);
        self.name(remark, case);
    }

    pub(super) fn name(&mut self, remark: Remark, case: String) {
        let cases = &mut self.0.entry(remark).or_default().cases;
        cases.insert(case);
        if cases.len() > MOST_NAMED {
            cases.pop_last();
        }
    }

    pub(super) fn tell(self, notes: &mut Notes) {
        for (remark, Tally { count, cases }) in self.0.into_iter().filter(|(_, tally)| tally.count > 0) {
            let (noun, rest) = remark.words();
            let cases = Vec::from_iter(cases).join(", ");
            let cases = if cases.is_empty() { cases } else { format!(" (first: {cases})") };
            notes.conclude(format!("{} {rest}{cases}", counted(count, noun)));
        }
    }
}

/// A label in quotes. Unlike a cell, a long one is told from others by its end.
pub(in crate::site) fn quoted(label: &str) -> String {
    const LONGEST: usize = 100;
    match label.char_indices().rev().nth(LONGEST) {
        Some((cut, _)) => format!("...{:?}", &label[cut..]),
        None => format!("{label:?}"),
    }
}
