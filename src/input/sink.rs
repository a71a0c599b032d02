//! Where readers put what they find.

use crate::error::Result;
use crate::site::Language;
use crate::site::text::PageText;

/// Receives a graph. Labels are non-empty UTF-8, weights are positive and finite, and edges come
/// as they are to be stored: already reversed and mirrored, but not yet merged.
pub(crate) trait EdgeSink {
    /// Edges between labels that are canonical decimals, with a weight for each or for none.
    fn numeric_edges(&mut self, edges: &[[u64; 2]], weights: Option<&[f64]>) -> Result<()>;

    fn edge(&mut self, source: &str, target: &str, weight: Option<f64>) -> Result<()>;

    /// A node that exists even if no edge names it.
    fn node(&mut self, label: &str) -> Result<()>;

    /// A node that can take a new link. Once any node is named so, the others cannot.
    fn candidate(&mut self, label: &str) -> Result<()>;

    /// The language of a page that has one.
    fn language(&mut self, _label: &str, _language: Language) -> Result<()> {
        Ok(())
    }

    /// What a page says. Each page comes at most once.
    fn text(&mut self, _label: &str, _text: PageText<'_>) -> Result<()> {
        Ok(())
    }

    /// The words of a link to `target`.
    fn anchor(&mut self, _target: &str, _words: &str) -> Result<()> {
        Ok(())
    }

    /// The address `from` is no node, and after all its redirects leads to `to`. If `to` turns
    /// out to be no node either, the sink drops the pair.
    fn redirect(&mut self, _from: &str, _to: &str) -> Result<()> {
        Ok(())
    }
}

/// What reading found, besides the graph.
#[derive(Debug, Clone, Default)]
pub(crate) struct ReadSummary {
    /// How the files were read, and the count of each kind of row dropped, a sentence each.
    pub notes: Vec<String>,
    /// Whether any edge was mirrored.
    pub mirrored: bool,
}
