//! The sections that hold the nodes' words. What their records mean is for `crate::words` to say.

use serde::{Deserialize, Serialize};

use super::files::Sections;
use super::kind::Kind;
use super::node_records::NodeRecords;
use super::section::Section;
use crate::error::Result;
use crate::resources::MIB;

/// What the manifest says of the words.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct WordsInfo {
    /// The nodes that have any word, less those in a site's smaller languages. A word on so many is not rare.
    pub pages: u64,
    /// Whether there is more than a crawl's addresses and anchors.
    pub has_text: bool,
    /// A hash of all the text.
    pub digest: String,
    /// The commonest of the parts that titles share, such as the site's name.
    pub shared_title_parts: Vec<String>,
    /// In bytes, unpacked.
    pub longest_text_block: usize,
    pub longest_term_block: usize,
}

impl WordsInfo {
    /// No build writes a block this long, and a reader would try to make room for it.
    const IMPOSSIBLE_BLOCK: usize = 64 * MIB;

    pub(super) fn is_sound(&self) -> bool {
        self.longest_text_block.max(self.longest_term_block) < Self::IMPOSSIBLE_BLOCK
    }
}

pub(crate) struct Words {
    pub info: WordsInfo,
    pub texts: NodeRecords,
    pub terms: NodeRecords,
    /// The hash of each term, ascending. A term's place here is its number.
    pub term_hashes: Section<u64>,
    /// How many nodes have each term.
    pub term_pages: Section<u32>,
}

impl Words {
    pub(super) fn open(sections: Sections<'_>, info: WordsInfo) -> Result<Self> {
        let term_hashes = sections.any_array(Kind::TermHashes)?;
        Ok(Self {
            texts: NodeRecords {
                starts: sections.any_array(Kind::TextStarts)?,
                blocks: sections.any_array(Kind::Texts)?,
                is_compressed: true,
                longest_block: info.longest_text_block,
            },
            terms: NodeRecords {
                starts: sections.any_array(Kind::TermStarts)?,
                blocks: sections.any_array(Kind::Terms)?,
                is_compressed: false,
                longest_block: info.longest_term_block,
            },
            term_pages: sections.array(Kind::TermPages, term_hashes.len())?,
            term_hashes,
            info,
        })
    }
}
