//! Where a site puts what it finds.

use super::language::Language;
use crate::error::Result;
use crate::files::{Notes, Place};

/// Receives a site's pages and links, once its redirects are followed.
pub(crate) trait SiteSink {
    fn notes(&mut self) -> &mut Notes;

    /// A page. If it `is_candidate`, it can take a new link, and may be listed as buried.
    fn page(&mut self, label: &str, is_candidate: bool, language: Language) -> Result<()>;

    /// Says that the address `from` leads, after all its redirects, to `to`.
    fn redirect(&mut self, from: &str, to: &str) -> Result<()>;

    /// A link. Its weight counts only if the graph has weights.
    fn link(&mut self, place: Place<'_>, ends: [&str; 2], weight: f64) -> Result<()>;
}
