//! The kinds of section, and the names of their files.

use serde::{Deserialize, Serialize};

use crate::resources::atomic::draft_name;

const EXTENSION: &str = ".bin";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Kind {
    LabelNumbers,
    LabelOffsets,
    LabelText,
    Candidates,
    Degrees,
    LoopChances,
    OutOffsets,
    OutTargets,
    OutTotals,
    OutCumulative,
    OutWeights,
    OutSums,
    InDirectory,
    InEdges,
    InPacked,
    InChunks,
    InChances,
    InWeights,
    TwoStepReturns,
    Redirects,
    Languages,
    TextStarts,
    Texts,
    TermStarts,
    Terms,
    TermHashes,
    TermPages,
}

/// In the order of [`Kind`].
const NAMES: &[&str] = &[
    "label-numbers",
    "label-offsets",
    "label-text",
    "candidates",
    "degrees",
    "loop-chances",
    "out-offsets",
    "out-targets",
    "out-totals",
    "out-cumulative",
    "out-weights",
    "out-sums",
    "in-directory",
    "in-edges",
    "in-packed",
    "in-chunks",
    "in-chances",
    "in-weights",
    "two-step-returns",
    "redirects",
    "languages",
    "text-starts",
    "texts",
    "term-starts",
    "terms",
    "term-hashes",
    "term-pages",
];

impl Kind {
    pub(super) fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    /// A file is named after its content, so a new store never overwrites the old with other bytes.
    pub(super) fn file_name(self, digest: &str) -> String {
        format!("{}-{digest}{EXTENSION}", self.name())
    }

    pub(super) fn draft_name(self) -> String {
        draft_name(self.name())
    }

    /// Whether the section goes into the fingerprint as it is stored. These hold the labels, the
    /// candidates and the rows, and come first.
    pub(super) fn identifies_graph(self) -> bool {
        self <= Self::OutTargets
    }

    /// Whether every sweep reads the section.
    pub(super) fn is_swept(self) -> bool {
        matches!(self, Self::Degrees | Self::OutTotals)
            || (Self::InDirectory..=Self::InWeights).contains(&self)
    }

    /// Whether every round of walks does.
    pub(super) fn is_walked(self) -> bool {
        (Self::OutOffsets..=Self::OutSums).contains(&self)
    }
}

pub(super) fn is_digest(text: &str) -> bool {
    text.len() == 16 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

/// Whether a file of this name is a section of some store, finished or not.
pub(super) fn is_section_name(name: &str) -> bool {
    let finished = name.strip_suffix(EXTENSION).and_then(|stem| stem.rsplit_once('-'));
    finished.is_some_and(|(kind, digest)| NAMES.contains(&kind) && is_digest(digest))
        || NAMES.iter().any(|kind| name == draft_name(kind))
}
