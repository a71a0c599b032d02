//! Progress events and cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// What a running job tells its listener. Stages may nest: a finish closes the latest open one.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A stage of the job began.
    #[non_exhaustive]
    Started {
        /// What the stage does, such as "scoring".
        stage: &'a str,
        /// Its units of work, if known.
        total: Option<u64>,
    },
    /// A stage got further.
    #[non_exhaustive]
    Advanced {
        /// The stage's name.
        stage: &'a str,
        /// Its units of work done so far.
        done: u64,
    },
    /// A stage ended.
    #[non_exhaustive]
    Finished {
        /// The stage's name.
        stage: &'a str,
    },
    /// Something the user should know, such as how a file was read. It may quote their data.
    #[non_exhaustive]
    Note {
        /// One sentence.
        text: &'a str,
    },
}

pub(super) type Listener = Option<Arc<dyn Fn(Event<'_>) + Send + Sync>>;

/// Stops jobs from another thread: they return [`Error::Cancelled`](crate::Error::Cancelled).
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks every job that holds a clone of this handle to stop.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// A running stage, which finishes when dropped.
pub(crate) struct Stage {
    listener: Listener,
    name: &'static str,
    done: AtomicU64,
}

impl Stage {
    pub(super) fn begin(listener: Listener, name: &'static str, total: Option<u64>) -> Self {
        let stage = Self { listener, name, done: AtomicU64::new(0) };
        stage.tell(Event::Started { stage: name, total });
        stage
    }

    pub(crate) fn advance(&self, units: u64) {
        let done = self.done.fetch_add(units, Relaxed) + units;
        self.tell(Event::Advanced { stage: self.name, done });
    }

    fn tell(&self, event: Event<'_>) {
        if let Some(listener) = &self.listener {
            listener(event);
        }
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.tell(Event::Finished { stage: self.name });
    }
}
