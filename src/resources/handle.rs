//! The handle that every part of a job draws its resources from.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use bytesize::ByteSize;
use serde::{Deserialize, Serialize};

use super::memory::{Buffer, Cached, Lease, Ledger};
use super::progress::{Cancel, Event, Listener, Stage};
use super::{MIB, machine};
use crate::error::{Error, Result};

pub(crate) const LEAST_MEMORY: u64 = 32 * MIB as u64;
/// Code, stacks and small allocations, which no lease covers.
const PROCESS_OVERHEAD: u64 = 11 * MIB as u64;
/// The system may map far more of the program's code than runs. Whatever can spill fills all the memory
/// that it is given, so [`Resources::spare`] holds this much back. A required lease may still use it.
const CODE_MARGIN: usize = 3 * MIB;
/// A thread is worth starting only with this much to work in.
const MEMORY_PER_THREAD: u64 = 10 * MIB as u64;

/// The memory, threads and scratch space that jobs may use, and where they report progress.
///
/// Clones share one memory limit, so give each of several concurrent jobs its own `Resources`.
#[derive(Clone)]
pub struct Resources(Arc<Shared>);

struct Shared {
    ledger: Arc<Ledger>,
    threads: usize,
    temp_dir: PathBuf,
    drop_cache: bool,
    listener: Listener,
    cancel: Cancel,
    counters: Counters,
    /// The topics of [`Resources::note_once`] so far.
    noted: Mutex<Vec<&'static str>>,
    #[cfg(test)]
    trial: Trial,
}

#[derive(Default)]
pub(crate) struct Counters {
    pub bytes_read: AtomicU64,
    pub bytes_written: AtomicU64,
    pub sweeps: AtomicU64,
    pub walk_steps: AtomicU64,
}

/// The work that a job did.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stats {
    /// Wall-clock time.
    pub seconds: f64,
    /// The peak resident memory of the whole process, or 0 where the system does not tell.
    pub peak_memory_bytes: u64,
    /// Bytes read from input, store and scratch files.
    pub bytes_read: u64,
    /// Bytes written to store, checkpoint and scratch files.
    pub bytes_written: u64,
    /// Scans of all edges.
    pub sweeps: u64,
    /// Moves made by random walks.
    pub walk_steps: u64,
}

/// Sets up [`Resources`]. Every setting has a default.
#[derive(Default)]
#[must_use]
pub struct ResourcesBuilder {
    memory: Option<u64>,
    threads: Option<usize>,
    temp_dir: Option<PathBuf>,
    drop_cache: bool,
    listener: Listener,
    cancel: Cancel,
    #[cfg(test)]
    trial: Trial,
}

impl ResourcesBuilder {
    /// Caps peak resident memory, at 32 MiB or more. The default is half of what is available.
    /// What the calling program itself holds comes on top.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// The most worker threads to use. The default is one a core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// The folder for scratch files. The default is a temporary folder on real disk.
    pub fn temp_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.temp_dir = Some(folder.into());
        self
    }

    /// Releases store and scratch pages from the system's cache once they are used.
    pub fn drop_cache(mut self, drop_cache: bool) -> Self {
        self.drop_cache = drop_cache;
        self
    }

    /// Calls `listener`, from any thread, with progress and notes.
    pub fn on_event(mut self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// Lets `cancel` stop the jobs.
    pub fn cancel(mut self, cancel: Cancel) -> Self {
        self.cancel = cancel;
        self
    }

    /// Checks the settings.
    pub fn build(self) -> Result<Resources> {
        let can_be_mapped =
            |&asked: &u64| machine::address_space_left().is_none_or(|left| asked <= left.max(LEAST_MEMORY));
        let by_default = || (machine::available_memory() / 2).max(LEAST_MEMORY);
        let memory = self.memory.filter(can_be_mapped).unwrap_or_else(by_default);
        if memory < LEAST_MEMORY {
            let cause = format!("--memory {} is too little", ByteSize(memory));
            return Err(Error::invalid(cause, "give at least 32MiB"));
        }
        if self.threads == Some(0) {
            return Err(Error::invalid("--threads is 0", "give at least 1"));
        }
        let threads = self.threads.unwrap_or_else(machine::cores);
        let threads = threads.min(((memory - PROCESS_OVERHEAD) / MEMORY_PER_THREAD).min(256) as usize);
        let overhead = PROCESS_OVERHEAD + memory / 64 + threads as u64 * MIB as u64 / 4;
        let chosen = self.temp_dir.is_some();
        let temp_dir = self.temp_dir.unwrap_or_else(machine::default_temp_dir);
        if chosen && !temp_dir.is_dir() {
            let cause = format!("--temp-dir {} is not a folder", temp_dir.display());
            return Err(Error::invalid(cause, "create it, or name another"));
        }
        let resources = Resources(Arc::new(Shared {
            ledger: Arc::new(Ledger::new(memory, overhead)),
            threads,
            temp_dir,
            drop_cache: self.drop_cache,
            listener: self.listener,
            cancel: self.cancel,
            counters: Counters::default(),
            noted: Mutex::default(),
            #[cfg(test)]
            trial: self.trial,
        }));
        if self.memory.is_some_and(|asked| asked != memory) {
            resources.note(&format!("--memory is more than ulimit allows, so {} is used", ByteSize(memory)));
        }
        if machine::is_in_ram(resources.temp_dir()) {
            let folder = resources.temp_dir().display();
            resources.note(&format!(
                "scratch files in {folder} are held in RAM, beyond --memory; name a disk with --temp-dir"
            ));
        }
        Ok(resources)
    }
}

impl Resources {
    /// Starts from the defaults.
    pub fn builder() -> ResourcesBuilder {
        ResourcesBuilder::default()
    }

    pub(crate) fn memory_limit(&self) -> u64 {
        self.0.ledger.limit()
    }

    pub(crate) fn threads(&self) -> usize {
        self.0.threads
    }

    pub(crate) fn temp_dir(&self) -> &Path {
        &self.0.temp_dir
    }

    pub(crate) fn drops_cache(&self) -> bool {
        self.0.drop_cache
    }

    /// Reserves memory until the lease is dropped.
    pub(crate) fn lease(&self, bytes: usize, purpose: &'static str) -> Result<Lease> {
        Ledger::lease(&self.0.ledger, bytes, purpose)
    }

    /// Keeps `value`, which holds leases, until the result is dropped or another lease needs the room.
    pub(crate) fn cache(&self, value: impl Send + 'static) -> Cached {
        self.0.ledger.cache(value)
    }

    /// The memory not yet leased. Whatever can spill takes its size from this, and must get by on
    /// a small floor of its own when this is next to nothing.
    pub(crate) fn spare(&self) -> usize {
        #[cfg(test)]
        if let Some(spare) = self.0.trial.spare {
            return spare;
        }
        self.0.ledger.free().saturating_sub(CODE_MARGIN)
    }

    /// Fails if `bytes` more would not fit on the disk that holds `folder`.
    pub(crate) fn require_disk(&self, folder: &Path, bytes: u64) -> Result<()> {
        match machine::free_disk(folder) {
            Some(free) if free < bytes => {
                Err(Error::NotEnoughDisk { path: folder.into(), needed: bytes, free })
            }
            Some(_) => Ok(()),
            None => {
                self.note_once("sizes", || {
                    format!(
                        "the file system of {} reports no sizes, so the room on it is not checked",
                        folder.display()
                    )
                });
                Ok(())
            }
        }
    }

    /// Long loops call this at least a few times a second. Reads and writes of files do so too.
    pub(crate) fn check_cancelled(&self) -> Result<()> {
        if self.0.cancel.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Announces a stage of `total` units of work, or of unknown length.
    pub(crate) fn stage(&self, name: &'static str, total: Option<u64>) -> Stage {
        Stage::begin(self.0.listener.clone(), name, total)
    }

    pub(crate) fn note(&self, text: &str) {
        if let Some(listener) = &self.0.listener {
            listener(Event::Note { text });
        }
    }

    /// Gives only the first note on a topic.
    pub(super) fn note_once(&self, topic: &'static str, text: impl FnOnce() -> String) {
        if let Ok(mut noted) = self.0.noted.lock()
            && !noted.contains(&topic)
        {
            noted.push(topic);
            drop(noted);
            self.note(&text());
        }
    }

    pub(crate) fn counters(&self) -> &Counters {
        &self.0.counters
    }

    /// Returns a function that reports the work done from now on.
    pub(crate) fn meter(&self) -> impl Fn() -> Stats + use<> {
        let read = |resources: &Self| {
            let Counters { bytes_read, bytes_written, sweeps, walk_steps } = resources.counters();
            [bytes_read, bytes_written, sweeps, walk_steps].map(|counter| counter.load(Relaxed))
        };
        let resources = self.clone();
        let began = Instant::now();
        let before = read(self);
        move || {
            let now = read(&resources);
            let [bytes_read, bytes_written, sweeps, walk_steps] = std::array::from_fn(|i| now[i] - before[i]);
            let seconds = began.elapsed().as_secs_f64();
            let peak_memory_bytes = machine::peak_memory();
            Stats { seconds, peak_memory_bytes, bytes_read, bytes_written, sweeps, walk_steps }
        }
    }

    /// Every write, sync and rename passes through here, so that tests can fail each in turn.
    pub(crate) fn change_disk<T>(
        &self,
        action: &'static str,
        path: &Path,
        change: impl FnOnce() -> std::io::Result<T>,
    ) -> Result<T> {
        #[cfg(test)]
        if self.0.trial.changes.fetch_add(1, Relaxed) >= self.0.trial.fail_from.unwrap_or(u64::MAX) {
            return Err(Error::io(action, path)(std::io::ErrorKind::StorageFull.into()));
        }
        change().map_err(Error::io(action, path))
    }
}

impl fmt::Debug for Resources {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Resources")
            .field("memory", &self.memory_limit())
            .field("threads", &self.threads())
            .field("temp_dir", &self.temp_dir())
            .finish_non_exhaustive()
    }
}

/// The shortages of memory and disk that tests simulate.
#[cfg(test)]
#[derive(Default)]
struct Trial {
    spare: Option<usize>,
    fail_from: Option<u64>,
    changes: AtomicU64,
}

#[cfg(test)]
impl ResourcesBuilder {
    /// Makes everything that can spill act as if only `bytes` were spare.
    pub(crate) fn cramped(mut self, bytes: usize) -> Self {
        self.trial.spare = Some(bytes);
        self
    }

    /// Also returns a function that tells the notes so far, one a line.
    pub(crate) fn keeping_notes(self) -> (Self, impl Fn() -> String) {
        let notes = Arc::new(Mutex::new(String::new()));
        let kept = notes.clone();
        let builder = self.on_event(move |event| {
            if let Event::Note { text } = event {
                kept.lock().unwrap().extend([text, "\n"]);
            }
        });
        (builder, move || notes.lock().unwrap().clone())
    }

    /// Fills the disk at the change with this index, and for all later ones.
    pub(crate) fn fail_disk_from(mut self, change: u64) -> Self {
        self.trial.fail_from = Some(change);
        self
    }
}

impl<T: bytemuck::Pod> Buffer<T> {
    pub(crate) fn zeroed(resources: &Resources, len: usize, purpose: &'static str) -> Result<Self> {
        resources.lease(len.saturating_mul(size_of::<T>()), purpose)?.into_buffer()
    }
}
