//! Sets texts and anchors aside while a graph is read, before its nodes have numbers.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::error::Result;
use crate::input::EdgeSink;
use crate::resources::records::Records;
use crate::resources::{KIB, Lease, Resources};
use crate::site::Language;
use crate::site::text::{LONGEST_ANCHOR, PageText};

/// They last while the graph is sorted, which needs the memory more.
const RECORD_BYTES: usize = 128 * KIB;
const ANCHOR_SLOTS: usize = 1024;
/// An anchor of a longer label is not counted in memory.
const LONGEST_COUNTED_LABEL: usize = 200;

/// Something that is said of a node. They sort in this order.
#[derive(Serialize, Deserialize)]
pub(super) enum Saying<'a> {
    #[serde(borrow)]
    Page(PageText<'a>),
    Row(PageText<'a>),
    Anchor {
        words: &'a str,
        links: u32,
    },
}

pub(super) struct Gathered {
    resources: Resources,
    /// Each is a label and a [`Saying`]. There are none until something is said.
    sayings: Option<Records>,
    recent_anchors: Option<RecentAnchors>,
    pub has_text: bool,
    pub longest_text: usize,
}

/// Menus make most anchors repeats. Each has one slot by its hash, which it takes from the one before.
struct RecentAnchors {
    slots: Vec<CountedAnchor>,
    _lease: Lease,
}

#[derive(Clone, Default)]
struct CountedAnchor {
    target: String,
    words: String,
    links: u32,
}

impl Gathered {
    pub(super) fn new(resources: &Resources) -> Self {
        Self {
            resources: resources.clone(),
            sayings: None,
            recent_anchors: None,
            has_text: false,
            longest_text: 0,
        }
    }

    /// A sink that keeps the words here, and passes the graph on.
    pub(super) fn tap<'a>(&'a mut self, graph: &'a mut dyn EdgeSink) -> impl EdgeSink {
        Tap { gathered: self, graph }
    }

    pub(super) fn add(&mut self, label: &str, saying: Saying<'_>) -> Result<()> {
        if let Saying::Page(text) | Saying::Row(text) = &saying {
            self.has_text = true;
            self.longest_text = self.longest_text.max(text.body.len());
        }
        let sayings = match &mut self.sayings {
            Some(sayings) => sayings,
            none => none.insert(Records::new(&self.resources, RECORD_BYTES)?),
        };
        sayings.push(&(label, saying))
    }

    fn count_anchor(&mut self, target: &str, words: &str) -> Result<()> {
        if target.len() > LONGEST_COUNTED_LABEL {
            return self.add(target, Saying::Anchor { words, links: 1 });
        }
        let recent = match &mut self.recent_anchors {
            Some(recent) => recent,
            none => none.insert(RecentAnchors::new(&self.resources)?),
        };
        let hash = xxh3_64_with_seed(words.as_bytes(), xxh3_64(target.as_bytes()));
        let slot = &mut recent.slots[hash as usize % ANCHOR_SLOTS];
        if slot.target == target && slot.words == words {
            slot.links = slot.links.saturating_add(1);
            return Ok(());
        }
        let new = CountedAnchor { target: target.into(), words: words.into(), links: 1 };
        let old = std::mem::replace(slot, new);
        self.keep_anchor(&old)
    }

    fn keep_anchor(&mut self, CountedAnchor { target, words, links }: &CountedAnchor) -> Result<()> {
        if *links == 0 { Ok(()) } else { self.add(target, Saying::Anchor { words, links: *links }) }
    }

    pub(super) fn into_sayings(mut self) -> Result<Option<Records>> {
        if let Some(recent) = self.recent_anchors.take() {
            recent.slots.iter().try_for_each(|anchor| self.keep_anchor(anchor))?;
        }
        Ok(self.sayings)
    }
}

impl RecentAnchors {
    fn new(resources: &Resources) -> Result<Self> {
        let slot_bytes = size_of::<CountedAnchor>() + LONGEST_COUNTED_LABEL + LONGEST_ANCHOR;
        Ok(Self {
            _lease: resources.lease(ANCHOR_SLOTS * slot_bytes, "the anchors of links")?,
            slots: vec![CountedAnchor::default(); ANCHOR_SLOTS],
        })
    }
}

struct Tap<'a> {
    gathered: &'a mut Gathered,
    graph: &'a mut dyn EdgeSink,
}

impl EdgeSink for Tap<'_> {
    fn text(&mut self, label: &str, text: PageText<'_>) -> Result<()> {
        self.gathered.add(label, Saying::Page(text))
    }

    fn anchor(&mut self, target: &str, words: &str) -> Result<()> {
        self.gathered.count_anchor(target, words)
    }

    fn numeric_edges(&mut self, edges: &[[u64; 2]], weights: Option<&[f64]>) -> Result<()> {
        self.graph.numeric_edges(edges, weights)
    }

    fn edge(&mut self, source: &str, target: &str, weight: Option<f64>) -> Result<()> {
        self.graph.edge(source, target, weight)
    }

    fn node(&mut self, label: &str) -> Result<()> {
        self.graph.node(label)
    }

    fn candidate(&mut self, label: &str) -> Result<()> {
        self.graph.candidate(label)
    }

    fn language(&mut self, label: &str, language: Language) -> Result<()> {
        self.graph.language(label, language)
    }

    fn redirect(&mut self, from: &str, to: &str) -> Result<()> {
        self.graph.redirect(from, to)
    }
}
