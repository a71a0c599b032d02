//! Gathers what the user should know about the reading, in bounded space.

use std::path::Path;

use super::place::{Numbering, Place, counted};

/// A folder may have thousands of parts, each with a different remark.
const MOST_REMARKS: usize = 20;

#[derive(Default)]
pub(crate) struct Notes {
    /// How the rows of the current file are numbered.
    pub numbering: Numbering,
    remarks: Vec<Remark>,
    /// The remarks that did not fit.
    unsaid: u64,
    tallies: Vec<Tally>,
    conclusions: Vec<String>,
}

struct Remark {
    text: String,
    /// The first file that it applies to, and how many others it does.
    path: String,
    more: u64,
}

struct Tally {
    kind: &'static str,
    count: u64,
    first: String,
}

impl Notes {
    /// Says something about a file. The same remark on several files makes one note.
    pub(crate) fn remark(&mut self, path: &Path, text: impl Into<String>) {
        let text = text.into();
        if let Some(remark) = self.remarks.iter_mut().find(|remark| remark.text == text) {
            remark.more += 1;
        } else if self.remarks.len() < MOST_REMARKS {
            self.remarks.push(Remark { text, path: path.display().to_string(), more: 0 });
        } else {
            self.unsaid += 1;
        }
    }

    /// Counts a row, for the note "3 rows `kind`".
    pub(crate) fn count(&mut self, kind: &'static str, place: Option<Place<'_>>) {
        let numbering = self.numbering;
        self.count_with(kind, || {
            place.map(|place| format!("{}, {}", place.path.display(), numbering.call(place.line)))
        });
    }

    /// Counts a row, and describes it if it is the first of its kind.
    pub(crate) fn count_with(&mut self, kind: &'static str, describe: impl FnOnce() -> Option<String>) {
        match self.tallies.iter_mut().find(|tally| tally.kind == kind) {
            Some(tally) => tally.count += 1,
            None => {
                let first = describe().map(|first| format!(" (first: {first})")).unwrap_or_default();
                self.tallies.push(Tally { kind, count: 1, first });
            }
        }
    }

    /// Says something about the whole input. There are only a few such sentences.
    pub(crate) fn conclude(&mut self, sentence: String) {
        self.conclusions.push(sentence);
    }

    /// The counts, a sentence each.
    pub(crate) fn tallies(&self) -> impl Iterator<Item = String> {
        self.tallies
            .iter()
            .map(|Tally { kind, count, first }| format!("{} {kind}{first}", counted(*count, "row")))
            .chain(self.conclusions.iter().cloned())
    }

    pub(crate) fn sentences(&self) -> Vec<String> {
        let remarks = self.remarks.iter().map(|Remark { text, path, more }| match more {
            0 => format!("{path}: {text}"),
            _ => format!("{path} and {}: {text}", counted(*more, "more file")),
        });
        let unsaid =
            (self.unsaid > 0).then(|| format!("{} on other files left out", counted(self.unsaid, "note")));
        remarks.chain(unsaid).chain(self.tallies()).collect()
    }
}
