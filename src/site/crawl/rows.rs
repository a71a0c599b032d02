//! What each row of a crawl shows about its two addresses.

use super::crawlers::Kind;
use super::link_row::LinkRow;
use crate::error::Result;
use crate::files::{MAX_LABEL_BYTES, Notes, Place, check_label, shown};
use crate::site::account::{Fact, Link, LinkKind, Remark, State, Version};
use crate::site::address::{is_address, is_embedded, is_uneditable, joined, normalised};
use crate::site::prose::push_single_spaced;
use crate::site::text::LONGEST_ANCHOR;
use crate::site::web::{Mention, Site};

impl Site {
    /// Learns from every row, and keeps a followed hyperlink if `weigh` wants it and gives its weight.
    pub(crate) fn add(
        &mut self,
        place: Place<'_>,
        row: LinkRow<'_>,
        notes: &mut Notes,
        weigh: impl FnOnce(&mut Notes) -> Result<Option<f64>>,
    ) -> Result<()> {
        let LinkRow { source, destination, kind, unknown_kind, statuses, words, followed } = row;
        check_label(place, source, "source")?;
        if let Some(word) = unknown_kind {
            notes.count_with("dropped as of a kind not known to be a hyperlink", || Some(shown(word)));
            return Ok(());
        }
        // Crawlers also read the head of an outside page, so its hreflang or canonical row shows nothing.
        if kind == Kind::Hyperlink || (kind == Kind::MayEmbed && !is_embedded(source)) {
            self.learn_source(source)?;
            self.learn_status(source, statuses[0])?;
        } else if kind == Kind::MayEmbed {
            self.mention(source, Mention::Linked)?;
        }
        let Some(destination) = destination else {
            notes.count("dropped for having no destination", None);
            return Ok(());
        };
        if !matches!(kind, Kind::Hyperlink | Kind::Href | Kind::MayEmbed | Kind::Redirect) {
            return self.learn_from_head(kind, [source, destination], statuses[1], notes);
        }
        if !(is_address(destination) || kind == Kind::Redirect || destination.is_empty()) {
            self.account.tallies.add(Remark::Outside, 1);
            return Ok(());
        }
        check_label(place, destination, "destination")?;
        self.mention(destination, Mention::Linked)?;
        self.learn_status(destination, statuses[1])?;
        let is_same = || joined(source, destination).is_some_and(|to| to == normalised(source));
        match kind {
            Kind::Redirect | Kind::Href if is_same() => notes.count("read as a redirect", None),
            Kind::Redirect => {
                notes.count("read as a redirect", None);
                self.learn(source, &Fact::Is(State::Redirect(destination.into()), Version::default()))?;
            }
            Kind::Href => {
                notes.count(
                    "with the anchor \"Redirect\" read as one, unless on a page with other links",
                    None,
                );
                let weight = if followed { weigh(&mut Notes::default())? } else { None };
                let weight = weight.filter(|&weight| weight > 0.0);
                self.learn(source, &Fact::MayRedirect { to: destination.into(), weight })?;
            }
            _ if !followed => self.account.tallies.add(Remark::Nofollow, 1),
            _ => {
                let Some(weight) = weigh(notes)? else { return Ok(()) };
                let kind = if kind == Kind::MayEmbed { LinkKind::Embed } else { LinkKind::Hyperlink };
                let mut anchor = String::new();
                push_single_spaced(&mut anchor, words);
                let anchor = if anchor.len() <= LONGEST_ANCHOR { &anchor } else { "" };
                self.account.list_link(source, Link { to: destination, kind }, anchor, weight)?;
            }
        }
        Ok(())
    }

    fn learn_source(&mut self, source: &str) -> Result<()> {
        if source == self.last_source {
            return Ok(());
        }
        source.clone_into(&mut self.last_source);
        self.mention(source, if is_uneditable(source) { Mention::File } else { Mention::Page })
    }

    /// Learns from a row that is no link between pages.
    fn learn_from_head(
        &mut self,
        kind: Kind,
        ends: [&str; 2],
        status: Option<u16>,
        notes: &mut Notes,
    ) -> Result<()> {
        let [source, destination] = ends;
        let is_usable = !destination.is_empty() && destination.len() <= MAX_LABEL_BYTES;
        match kind {
            Kind::Canonical if is_usable => {
                notes.count("read as naming a canonical page", None);
                self.learn_status(destination, status)?;
                self.learn(source, &Fact::Canonical(destination.into()))
            }
            Kind::Hreflang => {
                notes.count("read as naming a translation", None);
                self.learn(source, &Fact::Translated)
            }
            _ => {
                notes.count("dropped as an image, script or other row that is no hyperlink", None);
                // A script may have hyperlinks of its own, and is no page for that.
                let is_file = kind == Kind::Embedded && is_usable && is_embedded(destination);
                if is_file { self.mention(destination, Mention::File) } else { Ok(()) }
            }
        }
    }

    fn learn_status(&mut self, address: &str, status: Option<u16>) -> Result<()> {
        match status {
            None | Some(200..300 | 304) => Ok(()),
            Some(300..400) => self.mention(address, Mention::Moved),
            Some(_) => self.mention(address, Mention::Failed),
        }
    }
}
