//! Carries what the reading thread finds to the sink, in batches, so that both work at once.

use std::thread;
use std::time::Duration;

use crossbeam::channel::{self, Receiver, RecvTimeoutError, Sender};

use super::sink::EdgeSink;
use crate::error::{Error, Result};
use crate::files::Allowance;
use crate::resources::{KIB, Lease, Resources};
use crate::site::Language;
use crate::site::text::{LONGEST_TEXT, PageText};

/// Small enough to be still in the cache when the sink gets it.
pub(super) const BATCH_EDGES: usize = 12 * KIB;
const BATCH_ITEMS: usize = 3 * KIB;
const BATCH_TEXT: usize = 160 * KIB;
const BATCH_BYTES: usize = 560 * KIB;

/// A call to the sink, with the lengths of its labels.
#[derive(Clone, Copy)]
pub(super) enum Item {
    /// The weight is 0 if there is none.
    Edge {
        source: u32,
        target: u32,
        weight: f64,
    },
    Node(u32),
    Candidate(u32),
    Language(u32, Language),
    Redirect {
        from: u32,
        to: u32,
    },
    /// A piece of the body of the next `Text`.
    Body(u32),
    Text {
        label: u32,
        title: u32,
        aliases: u32,
    },
    Anchor {
        target: u32,
        words: u32,
    },
}

/// The pieces of a page's body that have arrived.
struct PartialBody {
    text: String,
    allowance: Allowance,
}

impl PartialBody {
    fn push(&mut self, piece: &str) -> Result<()> {
        let len = self.text.len() + piece.len();
        self.allowance.grow_to(len.next_power_of_two(), LONGEST_TEXT)?;
        self.text.reserve_exact(len.next_power_of_two() - self.text.len());
        self.text.push_str(piece);
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Batch {
    pub numeric: Vec<[u64; 2]>,
    /// For `numeric`, or empty.
    pub weights: Vec<f64>,
    pub items: Vec<Item>,
    /// The labels of `items`, end to end.
    pub labels: String,
}

impl Batch {
    /// Leaves room for one more edge and its mirror image.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.numeric.len() + 2 > BATCH_EDGES
            || self.items.len() + 2 > BATCH_ITEMS
            || self.labels.len() > BATCH_TEXT
    }

    fn pour_into(&mut self, sink: &mut dyn EdgeSink, body: &mut PartialBody) -> Result<()> {
        if !self.numeric.is_empty() {
            sink.numeric_edges(&self.numeric, (!self.weights.is_empty()).then_some(&self.weights[..]))?;
        }
        let mut rest = self.labels.as_str();
        let mut next = |len: u32| {
            let text;
            (text, rest) = rest.split_at(len as usize);
            text
        };
        for item in self.items.drain(..) {
            match item {
                Item::Edge { source, target, weight } => {
                    sink.edge(next(source), next(target), (weight > 0.0).then_some(weight))?;
                }
                Item::Node(len) => sink.node(next(len))?,
                Item::Candidate(len) => sink.candidate(next(len))?,
                Item::Language(len, language) => sink.language(next(len), language)?,
                Item::Redirect { from, to } => sink.redirect(next(from), next(to))?,
                Item::Body(len) => body.push(next(len))?,
                Item::Text { label, title, aliases } => {
                    let [label, title, aliases] = [label, title, aliases].map(&mut next);
                    sink.text(label, PageText { title, aliases, body: &body.text })?;
                    body.text.clear();
                }
                Item::Anchor { target, words } => sink.anchor(next(target), next(words))?,
            }
        }
        self.numeric.clear();
        self.weights.clear();
        self.labels.clear();
        Ok(())
    }
}

/// The reading thread's end of the relay.
pub(super) struct Outlet {
    pub batch: Batch,
    full: Sender<Batch>,
    empty: Receiver<Batch>,
    _lease: Lease,
}

impl Outlet {
    /// Swaps the batch for an empty one. Fails once the sink has given up.
    pub(super) fn flush(&mut self) -> Result<()> {
        self.full.send(std::mem::take(&mut self.batch)).map_err(|_| Error::Cancelled)?;
        self.batch = self.empty.recv().map_err(|_| Error::Cancelled)?;
        Ok(())
    }
}

/// Runs `read` on a thread of its own and feeds `sink` from it, calling `tick` now and then.
///
/// After a failure here the thread is not waited for, since it may be blocked on a silent pipe. It
/// ends when it next has something to hand over.
pub(super) fn relay<T: Send + 'static>(
    resources: &Resources,
    sink: &mut dyn EdgeSink,
    mut tick: impl FnMut(),
    read: impl FnOnce(Outlet) -> Result<T> + Send + 'static,
) -> Result<T> {
    // With a single batch, the two threads take turns.
    let batches = if resources.threads() > 1 { 3 } else { 1 };
    let lease = resources.lease(batches * BATCH_BYTES, "the edges being read")?;
    let (full, filled) = channel::bounded(batches);
    let (emptied, empty) = channel::bounded(batches);
    (1..batches).for_each(|_| drop(emptied.send(Batch::default())));
    let outlet = Outlet { batch: Batch::default(), full, empty, _lease: lease };
    let reader = thread::Builder::new().name("reader".into()).spawn(move || read(outlet));
    let reader = reader.map_err(Error::io("start", "a thread".as_ref()))?;
    let mut body =
        PartialBody { text: String::new(), allowance: Allowance::new(resources, "the text of a page") };
    loop {
        resources.check_cancelled()?;
        match filled.recv_timeout(Duration::from_millis(100)) {
            Ok(mut batch) => {
                batch.pour_into(sink, &mut body)?;
                drop(emptied.send(batch));
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        tick();
    }
    reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
