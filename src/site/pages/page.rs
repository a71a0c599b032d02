//! A page as its parser leaves it: its title, its text, its links and what it says about itself.

use super::links::Links;
use crate::site::account::Head;
use crate::site::address::name_of;
use crate::site::prose::{Prose, push_single_spaced};
use crate::site::text::{LONGEST_TEXT, LONGEST_TITLE};

pub(super) struct Page {
    /// The title that it declares, or else its first top heading.
    pub title: Prose,
    /// What a visitor reads, without menus, headers, footers and asides.
    pub text: Prose,
    pub links: Links,
    /// The links that are marked `nofollow`, which `links` leaves out.
    pub unfollowed: u64,
    /// Whether the page marks all its links so.
    pub is_nofollow: bool,
    pub head: Head,
}

impl Page {
    pub(super) fn new() -> Self {
        Self {
            title: Prose::up_to(LONGEST_TITLE),
            text: Prose::up_to(LONGEST_TEXT),
            links: Links::default(),
            unfollowed: 0,
            is_nofollow: false,
            head: Head::default(),
        }
    }

    /// A note without a title goes by the name of its file, which `path` ends with.
    pub(super) fn title_or_name(&self, path: &str) -> String {
        if !(self.title.is_empty() && self.head.is_markdown) {
            return self.title.as_str().into();
        }
        let name = name_of(path);
        let mut title = Prose::up_to(LONGEST_TITLE);
        title.push(name.rsplit_once('.').map_or(name, |(stem, _)| stem).as_bytes());
        title.as_str().into()
    }

    /// As many of its other names as fit, one a line. An alias that is a path is no name.
    pub(super) fn aliases(&self) -> String {
        let mut lines = String::new();
        for alias in self.head.aliases.iter().filter(|alias| !alias.starts_with('/')) {
            let start = lines.len();
            push_single_spaced(&mut lines, alias);
            if lines.len() > LONGEST_TITLE {
                lines.truncate(start);
            } else if lines.len() > start {
                lines.push('\n');
            }
        }
        lines.pop();
        lines
    }

    /// Heeds a list of rules for robots, such as `noindex, follow`.
    pub(super) fn heed_robots(&mut self, rules: &str) {
        // A rule with a value, as in `max-image-preview: none`, is about something else.
        let words =
            || rules.split([',', ';']).filter(|rule| !rule.contains(':')).flat_map(str::split_whitespace);
        let says = |rule: &str| {
            words().any(|word| word.eq_ignore_ascii_case(rule) || word.eq_ignore_ascii_case("none"))
        };
        self.head.is_noindex |= says("noindex");
        self.is_nofollow |= says("nofollow");
    }
}
