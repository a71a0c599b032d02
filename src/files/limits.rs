//! The limits on input, and the memory that reading may take.

use super::place::{Place, shown};
use crate::error::{Error, Result};
use crate::resources::{KIB, Lease, MIB, Resources, Share};

pub(crate) const MAX_NODES: u64 = 1 << 31;
pub(crate) const MAX_LABEL_BYTES: usize = 16 * KIB;
pub(crate) const MAX_ROW_BYTES: usize = MIB;
pub(crate) const MAX_COLUMNS: usize = 16_384;

/// What reading takes besides a decoder's window: the text in view and the batches in flight.
const BUFFER_BYTES: usize = 7 * MIB / 2;

/// Refuses a label that is missing or too long. `role` is what the message calls it.
#[inline]
pub(crate) fn check_label(place: Place<'_>, label: &str, role: &str) -> Result<()> {
    if label.is_empty() {
        let remedy = "each row needs a source and a target: mend the row, or check --delimiter and --columns";
        return Err(place.error(format!("the {role} is missing"), remedy));
    }
    if label.len() > MAX_LABEL_BYTES {
        let cause =
            format!("the {role} {} is longer than the limit of {MAX_LABEL_BYTES} bytes", shown(label));
        return Err(place.error(cause, "shorten it"));
    }
    Ok(())
}

/// The memory that a sink must leave free for reading. The least of it
/// holds the 8 MiB window of a default xz file.
pub(crate) fn read_memory(resources: &Resources) -> usize {
    read_memory_under(resources.memory_limit())
}

fn read_memory_under(limit: u64) -> usize {
    let above_least = limit.saturating_sub(32 * MIB as u64);
    12 * MIB + (above_least / 6).min(3 << 30) as usize
}

/// A lease that grows with what a decoder holds.
pub(crate) struct Allowance {
    resources: Resources,
    purpose: &'static str,
    leases: Vec<Lease>,
    held: usize,
}

impl Allowance {
    pub(crate) fn new(resources: &Resources, purpose: &'static str) -> Self {
        Self { resources: resources.clone(), purpose, leases: Vec::new(), held: 0 }
    }

    /// Holds at least `bytes`. A refusal names a `--memory` that would hold `eventually`.
    pub(crate) fn grow_to(&mut self, bytes: usize, eventually: usize) -> Result<()> {
        if bytes <= self.held {
            return Ok(());
        }
        let Ok(lease) = self.resources.lease(bytes - self.held, self.purpose) else {
            let limit = self.resources.memory_limit();
            let enough = |&larger: &u64| {
                larger > limit && read_memory_under(larger) >= eventually.saturating_add(BUFFER_BYTES)
            };
            let needed = (25..48).map(|bits| 1 << bits).find(enough).unwrap_or(eventually as u64);
            return Err(Error::OutOfMemory { purpose: self.purpose, limit, needed });
        };
        self.leases.push(lease);
        self.held = bytes;
        Ok(())
    }

    /// Covers a window of which only the first `filled` bytes are resident. One that is too large
    /// for the limit is leased as it fills, so that a short file still gets through.
    pub(super) fn cover_window(&mut self, window: usize, filled: u64) -> Result<()> {
        if window + BUFFER_BYTES <= read_memory(&self.resources) && self.grow_to(window, window).is_ok() {
            return Ok(());
        }
        let resident = (filled.min(window as u64) as usize).next_multiple_of(MIB) + MIB;
        self.grow_to(resident.min(window), window)
    }
}

/// Hands the pages that decoders have freed back to the system, as their leases are gone.
pub(crate) fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes no pointer and touches only the allocator's free lists, under its lock.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// What a reader may hold besides its buffers, once its file is open and any window is leased.
pub(crate) fn room_to_sort(resources: &Resources) -> usize {
    Share::READER_SORTS.of(resources.spare().min(read_memory(resources) - BUFFER_BYTES))
}
