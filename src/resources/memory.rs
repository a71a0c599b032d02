//! The ledger behind `--memory`, and the buffers charged to it.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use bytemuck::Pod;
use memmap2::MmapMut;

use super::MIB;
use super::threads::lock;
use crate::error::{Error, Result};

pub(super) struct Ledger {
    limit: u64,
    free: AtomicUsize,
    caches: Mutex<Vec<Weak<CacheSlot>>>,
}

type CacheSlot = Mutex<Option<Box<dyn Send>>>;

/// Holds leased memory that only saves time. It is given up as soon as another lease needs the room.
pub(crate) struct Cached {
    _slot: Arc<CacheSlot>,
}

impl Ledger {
    pub(super) fn new(limit: u64, overhead: u64) -> Self {
        let free = usize::try_from(limit - overhead).unwrap_or(usize::MAX).min(usize::MAX / 16);
        Self { limit, free: AtomicUsize::new(free), caches: Mutex::default() }
    }

    pub(super) fn limit(&self) -> u64 {
        self.limit
    }

    pub(super) fn free(&self) -> usize {
        self.free.load(Relaxed)
    }

    pub(super) fn cache(&self, value: impl Send + 'static) -> Cached {
        let slot: Arc<CacheSlot> = Arc::new(Mutex::new(Some(Box::new(value))));
        let mut caches = lock(&self.caches);
        caches.retain(|cache| cache.strong_count() > 0);
        caches.push(Arc::downgrade(&slot));
        Cached { _slot: slot }
    }

    pub(super) fn lease(ledger: &Arc<Self>, bytes: usize, purpose: &'static str) -> Result<Lease> {
        if bytes > ledger.free() {
            for cache in lock(&ledger.caches).drain(..).filter_map(|cache| cache.upgrade()) {
                lock(&cache).take();
            }
        }
        match ledger.free.fetch_update(Relaxed, Relaxed, |free| free.checked_sub(bytes)) {
            Ok(_) => Ok(Lease { ledger: ledger.clone(), bytes }),
            Err(free) => {
                // The job goes on to need more than this lease, so suggest a generous round figure.
                let least = ledger.limit.saturating_add(((bytes - free) as u64).saturating_mul(2));
                let needed = least.checked_next_power_of_two().unwrap_or(u64::MAX);
                Err(Error::OutOfMemory { purpose, limit: ledger.limit, needed })
            }
        }
    }
}

/// Memory set aside for as long as this value lives.
#[must_use]
pub(crate) struct Lease {
    ledger: Arc<Ledger>,
    bytes: usize,
}

impl Lease {
    /// Spends the lease on a zeroed array.
    pub(super) fn into_buffer<T: Pod>(self) -> Result<Buffer<T>> {
        let pages = MmapMut::map_anon(self.bytes).map_err(Error::io("allocate", Path::new("memory")))?;
        #[cfg(target_os = "linux")]
        if self.bytes >= 2 * MIB {
            // Only a hint: huge pages save most TLB misses of a random access.
            let _ = pages.advise(memmap2::Advice::HugePage);
        }
        Ok(Buffer { pages, _lease: self, item: PhantomData })
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.ledger.free.fetch_add(self.bytes, Relaxed);
    }
}

/// A leased array. Unlike a `Vec`, whose pages the allocator may keep, it leaves the process's
/// resident set when dropped. Pages count only once they are touched.
pub(crate) struct Buffer<T> {
    pages: MmapMut,
    _lease: Lease,
    item: PhantomData<T>,
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.pages)
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.pages)
    }
}
