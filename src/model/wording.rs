//! Relevance from words for one target, and where its links go.

use std::sync::Mutex;

use crate::error::Result;
use crate::problem::Instance;
use crate::resources::{Column, Share, lock, on_threads, pieces};
use crate::site::text::PageText;
use crate::store::{Node, Words};
use crate::words::{Effort, Evidence, Judge, Profile, Scanner};

/// The sources that a thread reads at a time.
const PIECE_NODES: usize = 1 << 12;

/// What the target says.
pub(super) struct Wording {
    pub profile: Profile,
    pub judge: Judge,
}

impl Wording {
    pub(super) fn profile(instance: &Instance, words: &Words) -> Result<Profile> {
        let resources = &instance.resources;
        match (&instance.draft, instance.target) {
            (Some(draft), _) => Profile::of_draft(
                words,
                resources,
                PageText { title: &draft.title, aliases: &draft.aliases, body: &draft.body },
            ),
            (None, Some(target)) => Profile::of_node(words, resources, target),
            (None, None) => Profile::of_likes(words, resources, &instance.like),
        }
    }

    /// Also gives what every node has in common with the target.
    pub(super) fn compare(
        instance: &Instance,
        words: &Words,
        profile: Profile,
    ) -> Result<(Self, Column<Evidence>)> {
        let Instance { store, resources, .. } = instance;
        let mut evidence = Column::new(resources, store.nodes())?;
        let column = Mutex::new(&mut evidence);
        let unread = Mutex::new(pieces(0..store.nodes(), PIECE_NODES));
        let scanner = Scanner::new(words, std::slice::from_ref(&profile), 0, Effort::UNLIMITED);
        let threads = resources.share(Share::WORKERS) / Scanner::reading_bytes(words);
        let threads = threads.min(store.nodes().div_ceil(PIECE_NODES)).clamp(1, resources.threads());
        let readings = on_threads(0..threads, |_| {
            let mut reading = scanner.reading(resources)?;
            let mut found = Vec::new();
            while let Some(nodes) = { lock(&unread).next() } {
                found.clear();
                for node in nodes.clone() {
                    reading.read(Node(node as u32))?;
                    found.push(reading.evidence(0));
                }
                lock(&column).write(nodes.start, &found)?;
            }
            Ok(reading.into_mention_counts())
        })?;
        let judge = scanner.judge(0, &readings);
        Ok((Self { profile, judge }, evidence))
    }

    /// For a job that needs anchors, though its relevance does not go by words.
    pub(super) fn for_anchors(instance: &Instance, words: &Words) -> Result<Self> {
        let profile = Self::profile(instance, words)?;
        let scanner = Scanner::new(words, std::slice::from_ref(&profile), 0, Effort::NONE);
        let judge = scanner.judges(instance.store.nodes(), &instance.resources)?[0];
        Ok(Self { profile, judge })
    }
}
