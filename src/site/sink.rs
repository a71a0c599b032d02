//! Where a site puts what it finds.

use super::language::Language;
use crate::error::Result;
use crate::files::{Notes, Place};
use crate::resources::KIB;

/// A text travels in pieces, so that no buffer on its way need hold it whole.
pub(super) const LONGEST_PIECE: usize = 16 * KIB;

/// Receives a site's pages and links, once its redirects are followed.
pub(crate) trait SiteSink {
    fn notes(&mut self) -> &mut Notes;

    /// A page. If it `is_candidate`, it can take a new link, and may be listed as buried.
    fn page(&mut self, label: &str, is_candidate: bool, language: Language) -> Result<()>;

    /// The next piece of a page's body, of at most [`LONGEST_PIECE`] bytes. [`Self::text`] follows the last.
    fn body(&mut self, piece: &str) -> Result<()>;

    /// Ends the text of a page.
    fn text(&mut self, label: &str, title: &str, aliases: &str) -> Result<()>;

    /// The words of a link that was kept.
    fn anchor(&mut self, target: &str, words: &str) -> Result<()>;

    /// Says that the address `from` leads, after all its redirects, to `to`.
    fn redirect(&mut self, from: &str, to: &str) -> Result<()>;

    /// A link. Its weight counts only if the graph has weights.
    fn link(&mut self, place: Place<'_>, ends: [&str; 2], weight: f64) -> Result<()>;
}
