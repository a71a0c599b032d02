//! The manifest: what a store holds, and in which files. It is JSON that ends in its own checksum.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::kind::{Kind, is_digest};
use super::labels::LabelForm;
use super::layout::{Layout, MOST_INTERVAL_BITS};
use super::narrow::NumberType;
use super::words::WordsInfo;
use crate::error::{Error, Result};
use crate::files::{MAX_NODES, ReadOptions};
use crate::resources::MIB;

pub(super) const MANIFEST: &str = "manifest.json";
pub(super) const FORMAT_VERSION: u32 = 3;
/// How the manifest of every version begins.
const OPENING: &str = "{\n  \"format\": \"findable-store\",";
const LONGEST: u64 = 2 * MIB as u64;

/// What a store holds, and how it was made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StoreInfo {
    /// The version of the format on disk.
    pub format_version: u32,
    /// The number of nodes.
    pub nodes: u64,
    /// Directed edges after mirroring and merging, without the self-loops that dead ends get.
    pub edges: u64,
    /// Whether the edges have weights.
    pub weighted: bool,
    /// Whether any edge was mirrored, being undirected.
    pub mirrored: bool,
    /// Nodes with no out-edge.
    pub dead_ends: u64,
    /// Edges from a node to itself.
    pub self_loops: u64,
    /// The number of intervals, each with an out-neighbour and an in-neighbour shard.
    pub intervals: u64,
    /// The size of the store's files, but for the manifest.
    pub bytes: u64,
    /// A hash of the labels, edges and weights, whatever their order in the input.
    pub fingerprint: String,
    /// The options with which the input was read.
    pub reading: ReadOptions,
    /// How the input was read, and what was merged or dropped, a sentence each.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Manifest {
    #[serde(flatten)]
    pub info: StoreInfo,
    pub interval_bits: u32,
    pub labels: LabelForm,
    /// Absent without weights, and in format 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight_types: Option<WeightTypes>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub words: Option<WordsInfo>,
    pub sections: BTreeMap<Kind, SectionRecord>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct SectionRecord {
    /// Of the data, without the checksums.
    pub bytes: u64,
    pub digest: String,
}

/// How weights are stored. The default is that of format 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct WeightTypes {
    pub edges: NumberType,
    pub totals: NumberType,
}

impl WeightTypes {
    pub(super) fn is_normalised(self) -> bool {
        self.edges == NumberType::F64
    }
}

impl Manifest {
    pub(super) fn layout(&self) -> Layout {
        Layout::new(self.info.nodes as usize, Some(self.interval_bits))
    }

    pub(super) fn file_names(&self) -> impl Iterator<Item = String> {
        self.sections.iter().map(|(kind, record)| kind.file_name(&record.digest))
    }

    pub(super) fn encode(&self) -> io::Result<String> {
        let json = serde_json::to_string_pretty(self)?;
        let fields = &json["{".len()..json.len() - "\n}".len()];
        let body = format!("{OPENING}{fields},\n");
        let text = format!("{body}{}", ending(body.as_bytes()));
        if text.len() as u64 >= LONGEST {
            return Err(io::Error::other("the reading options are too long to record"));
        }
        Ok(text)
    }

    pub(super) fn decode(text: &[u8], path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            format_version: u32,
        }
        // The version comes first, as a later one may be checked in another way.
        if let Ok(Versioned { format_version: found }) = serde_json::from_slice(text)
            && found > FORMAT_VERSION
        {
            return Err(Error::NewerFormat { path: path.into(), found, supported: FORMAT_VERSION });
        }
        let (body, end) = text.split_at(text.len().saturating_sub(ending(&[]).len()));
        if end != ending(body).as_bytes() {
            return Err(Error::damaged(path, "it fails its checksum"));
        }
        let manifest: Self =
            serde_json::from_slice(text).map_err(|error| Error::damaged(path, error.to_string()))?;
        let is_sound = (1..=MAX_NODES).contains(&manifest.info.nodes)
            && manifest.interval_bits <= MOST_INTERVAL_BITS
            && manifest.words.as_ref().is_none_or(WordsInfo::is_sound)
            && manifest.sections.values().all(|record| is_digest(&record.digest));
        if is_sound { Ok(manifest) } else { Err(Error::damaged(path, "it holds impossible values")) }
    }
}

fn ending(body: &[u8]) -> String {
    format!("  \"checksum\": \"{:08x}\"\n}}\n", crc32fast::hash(body))
}

/// The text of the folder's manifest, if it has one.
pub(super) fn read_text(folder: &Path) -> Result<Option<Vec<u8>>> {
    let path = folder.join(MANIFEST);
    let mut text = Vec::new();
    match File::open(&path).and_then(|file| file.take(LONGEST).read_to_end(&mut text)) {
        Ok(_) => Ok(Some(text)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Error::io("read", &path)(error)),
    }
}

/// Whether the text was written as the manifest of a store, of any version.
pub(super) fn is_ours(text: &[u8]) -> bool {
    text.starts_with(OPENING.as_bytes())
}
