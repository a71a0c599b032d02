//! What a job may use: memory, threads and scratch disk. Also its progress, cancellation and journal.

pub(crate) mod atomic;
mod cgroup;
mod column;
pub(crate) mod descriptor;
mod disk;
pub(crate) mod folder;
mod handle;
mod head_and_tail;
mod journal;
mod machine;
mod memory;
mod prefetch;
mod progress;
pub(crate) mod records;
mod shares;
pub(crate) mod sort;
mod spool;
mod threads;

pub(crate) use column::{Column, ColumnWriter, Cursor, pieces};
pub(crate) use disk::DiskFile;
pub(crate) use handle::LEAST_MEMORY;
pub use handle::{Resources, ResourcesBuilder, Stats};
pub(crate) use journal::{Journal, LONGEST_PIECE, NoJournal, ScopedJournal, StepKey, memoized};
pub(crate) use machine::address_space_left;
pub(crate) use memory::{Buffer, Cached, Lease};
pub(crate) use prefetch::{prefetch, prefetch_far, prefetch_far_at};
pub(crate) use progress::Stage;
pub use progress::{Cancel, Event};
pub(crate) use shares::Share;
pub(crate) use spool::Spool;
pub(crate) use threads::{lock, on_threads};

pub(crate) const KIB: usize = 1 << 10;
pub(crate) const MIB: usize = 1 << 20;
