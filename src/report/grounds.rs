//! What ties a link's source to its target, and the sentence that the link goes in.

use super::text::harmless;
use super::width::{LINE, cut_at_end, cut_at_start, shortened, width, wrapped};
use crate::plan::PlannedLink;
use crate::select::Source;
use crate::site::text::Spot;

/// In the terminal a sentence takes about two lines at most, and its anchor at most this much of them.
const WIDEST_SENTENCE: usize = 165;
const WIDEST_ANCHOR: usize = 80;

/// The fields that the links of `optimize` and of `plan` have in common.
#[derive(Clone, Copy)]
pub(super) struct Grounds<'a> {
    pub anchor: Option<&'a str>,
    pub excerpt: Option<&'a str>,
    pub shared_words: &'a [String],
    neighbour: Option<&'a str>,
    spot: Option<Spot>,
}

/// A sentence in three harmless parts. If it has no anchor, all of it is `before`.
pub(super) struct Sentence {
    pub before: String,
    pub anchor: String,
    pub after: String,
}

impl<'a> Grounds<'a> {
    pub(super) fn of_pick(source: &'a Source) -> Self {
        Self {
            anchor: source.anchor.as_deref(),
            excerpt: source.excerpt.as_deref(),
            shared_words: &source.shared_words,
            neighbour: source.shared_neighbour.as_deref(),
            spot: source.spot,
        }
    }

    pub(super) fn of_link(link: &'a PlannedLink) -> Self {
        Self {
            anchor: link.anchor.as_deref(),
            excerpt: link.excerpt.as_deref(),
            shared_words: &link.shared_words,
            neighbour: link.shared_neighbour.as_deref(),
            spot: link.spot,
        }
    }

    /// The clauses of a reason that name the ties.
    pub(super) fn clauses(&self, is_related: bool) -> Vec<String> {
        let mut clauses = Vec::new();
        if let Some(anchor) = self.anchor {
            clauses.push(format!("mentions the target as \"{anchor}\""));
        }
        if !self.shared_words.is_empty() {
            clauses.push(format!("words in common: {}", self.shared_words.join(", ")));
        }
        if let Some(neighbour) = self.neighbour {
            clauses.push(format!("tied to the target through {neighbour}"));
        }
        if is_related && self.is_bare() {
            clauses.push("tied to the target directly".into());
        }
        clauses
    }

    /// Whether no word and no neighbour ties the two. A related source is then itself a neighbour of the target.
    pub(super) fn is_bare(&self) -> bool {
        self.anchor.is_none() && self.shared_words.is_empty() && self.neighbour.is_none()
    }

    /// The shared words, harmless, unless there are none or an anchor says more.
    pub(super) fn words_in_common(&self) -> Option<String> {
        let are_telling = self.anchor.is_none() && !self.shared_words.is_empty();
        are_telling.then(|| harmless(&self.shared_words.join(", ")).into())
    }

    /// The shared neighbour, unless a sentence says more.
    pub(super) fn telling_neighbour(&self) -> Option<&'a str> {
        self.neighbour.filter(|_| self.excerpt.is_none())
    }

    pub(super) fn sentence(&self) -> Option<Sentence> {
        let excerpt = self.excerpt?;
        let anchor = self.anchor.unwrap_or_default();
        let (before, rest) = excerpt.split_at(self.anchor_start().unwrap_or(excerpt.len()));
        let (anchor, after) = rest.split_at(anchor.len().min(rest.len()));
        Some(Sentence {
            before: harmless(before).into(),
            anchor: harmless(anchor).into(),
            after: harmless(after).into(),
        })
    }

    /// By the spot, or else the first mention.
    fn anchor_start(&self) -> Option<usize> {
        let anchor = self.anchor?;
        let excerpt = self.excerpt?;
        let has_anchor = |&start: &usize| excerpt.get(start..).is_some_and(|rest| rest.starts_with(anchor));
        self.spot
            .map(|spot| spot.start_in_excerpt as usize)
            .filter(has_anchor)
            .or_else(|| excerpt.find(anchor))
    }

    /// The lines that go below the link in the terminal.
    pub(super) fn lines(&self, indent: usize) -> String {
        let line = |text: String| wrapped(&cut_at_end(&text, LINE - indent), indent);
        let words = self.words_in_common().map(|words| format!("Words in common: {words}"));
        match self.sentence() {
            Some(sentence) if !sentence.anchor.is_empty() => wrapped(&sentence.marked(), indent),
            Some(Sentence { before, .. }) => {
                line(format!("No words to link yet. {}", words.unwrap_or_default()).trim_end().into())
                    + &wrapped(&cut_at_end(&format!("Closest sentence: {before}"), WIDEST_SENTENCE), indent)
            }
            None => words.map(line).unwrap_or_default(),
        }
    }
}

impl Sentence {
    /// With `[[` and `]]` around the anchor, and as much of each side as there is room for.
    fn marked(&self) -> String {
        let anchor = format!("[[{}]]", shortened(&self.anchor, WIDEST_ANCHOR));
        let room = WIDEST_SENTENCE - width(&anchor);
        let before = cut_at_start(&self.before, (room / 2).max(room.saturating_sub(width(&self.after))));
        let after = cut_at_end(&self.after, room - width(&before));
        [before, anchor, after].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_anchor_is_marked_at_its_spot_if_that_is_known() {
        let excerpt = Some("Roll the tea, then dry the tea.");
        let found = Grounds { anchor: Some("tea"), excerpt, shared_words: &[], neighbour: None, spot: None };
        assert_eq!(found.lines(0), "Roll the [[tea]], then dry the tea.\n");
        let known = Grounds { spot: Some(Spot { line: 0, start: 27, start_in_excerpt: 27 }), ..found };
        assert_eq!(known.lines(0), "Roll the tea, then dry the [[tea]].\n");
    }
}
