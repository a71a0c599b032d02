//! The external sort of integer records. With a second thread, one run is sorted and stored while
//! the next fills, and the merge works ahead of its reader.

use std::panic::resume_unwind;
use std::thread::{self, JoinHandle};

use crossbeam::channel::bounded;

use super::merge::{Merge, most_runs};
use super::radix::{self, SortKey};
use super::runs::Runs;
use crate::error::{Error, Result};
use crate::resources::{Buffer, KIB, MIB, Resources};

const SHORTEST_RUN: usize = 256;
/// Keeps the sort of one run short enough for cancellation.
const LONGEST_RUN_BYTES: usize = 64 * MIB;
/// Runs start at this size, so that the second thread soon has work.
const FIRST_RUN_BYTES: usize = 4 * MIB;
/// A shorter run is not worth a thread.
const SHARED_RUN_BYTES: usize = 128 * KIB;
/// The most that the merge hands to its reader at a time.
const PARCEL_BYTES: usize = MIB;

/// Sorts any number of records in a fixed amount of memory.
pub(crate) struct Sorter<T: SortKey> {
    resources: Resources,
    filling: Buffer<T>,
    held: usize,
    run_len: usize,
    stored: u64,
    /// Exactly one of these two is set, unless storing a run has failed.
    idle: Option<RunMaker<T>>,
    busy: Option<JoinHandle<Result<RunMaker<T>>>>,
}

struct RunMaker<T> {
    values: Buffer<T>,
    scratch: Buffer<T>,
    runs: Runs<T>,
}

impl<T: SortKey> RunMaker<T> {
    fn store(mut self, len: usize) -> Result<Self> {
        radix::sort(&mut self.values[..len], &mut self.scratch);
        self.runs.append(&self.values[..len])?;
        self.runs.end_run();
        Ok(self)
    }
}

impl<T: SortKey> Sorter<T> {
    /// A sorter that holds at most `bytes`, or a few kilobytes if that is more.
    pub(crate) fn new(resources: &Resources, bytes: usize) -> Result<Self> {
        // Little memory goes mostly to long runs, which save passes; much memory, to keeping them.
        let run_bytes = (bytes / 4).min(FIRST_RUN_BYTES).max(bytes / 12).min(LONGEST_RUN_BYTES);
        let longest = (run_bytes / size_of::<T>()).max(SHORTEST_RUN);
        let buffer = || Buffer::zeroed(resources, longest, "a sort");
        let runs = Runs::new(resources, (bytes / size_of::<T>()).saturating_sub(3 * longest))?;
        Ok(Self {
            resources: resources.clone(),
            filling: buffer()?,
            held: 0,
            run_len: longest.min(FIRST_RUN_BYTES / size_of::<T>()),
            stored: 0,
            idle: Some(RunMaker { values: buffer()?, scratch: buffer()?, runs }),
            busy: None,
        })
    }

    /// The number of records pushed so far.
    pub(crate) fn len(&self) -> u64 {
        self.stored + self.held as u64
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T) -> Result<()> {
        if self.held == self.run_len {
            self.end_run()?;
        }
        self.filling[self.held] = value;
        self.held += 1;
        Ok(())
    }

    pub(crate) fn extend(&mut self, mut values: &[T]) -> Result<()> {
        while !values.is_empty() {
            if self.held == self.run_len {
                self.end_run()?;
            }
            let (now, later) = values.split_at(values.len().min(self.run_len - self.held));
            self.filling[self.held..][..now.len()].copy_from_slice(now);
            self.held += now.len();
            values = later;
        }
        Ok(())
    }

    /// Shows all records in ascending order, repeats included, a non-empty slice at a time.
    pub(crate) fn drain(mut self, mut visit: impl FnMut(&[T]) -> Result<()>) -> Result<()> {
        if self.stored == 0 {
            let mut maker = self.take_maker()?;
            let values = &mut self.filling[..self.held];
            radix::sort(values, &mut maker.scratch);
            return values.chunks(PARCEL_BYTES / size_of::<T>()).try_for_each(visit);
        }
        self.end_run()?;
        let RunMaker { values: mut blocks, mut scratch, mut runs } = self.take_maker()?;
        let parcel_len = (self.filling.len() / 2).min(PARCEL_BYTES / size_of::<T>());
        let scratch = &mut scratch[..parcel_len];
        let fan_in = most_runs::<T>(blocks.len(), scratch.len());
        while runs.waiting.len() > fan_in {
            let count = fan_in.min(runs.waiting.len() - fan_in + 1);
            let mut merge = Merge::new(runs.waiting.drain(..count).collect(), &mut blocks, scratch);
            while let len @ 1.. = merge.fill(&runs, &mut self.filling[..parcel_len])? {
                runs.append(&self.filling[..len])?;
            }
            runs.end_run();
        }
        let mut merge = Merge::new(runs.waiting.drain(..).collect(), &mut blocks, scratch);
        if self.has_helper() {
            let parcels = self.filling.chunks_exact_mut(parcel_len).take(4).collect();
            return merge_ahead(merge, &runs, parcels, visit);
        }
        while let len @ 1.. = merge.fill(&runs, &mut self.filling[..parcel_len])? {
            visit(&self.filling[..len])?;
        }
        Ok(())
    }

    fn has_helper(&self) -> bool {
        self.resources.threads() > 1 && self.run_len * size_of::<T>() >= SHARED_RUN_BYTES
    }

    fn end_run(&mut self) -> Result<()> {
        self.resources.check_cancelled()?;
        let mut maker = self.take_maker()?;
        std::mem::swap(&mut self.filling, &mut maker.values);
        let len = std::mem::take(&mut self.held);
        self.stored += len as u64;
        self.run_len = (self.stored / 16).clamp(self.run_len as u64, self.filling.len() as u64) as usize;
        if self.has_helper() {
            self.busy = Some(thread::spawn(move || maker.store(len)));
        } else {
            self.idle = Some(maker.store(len)?);
        }
        Ok(())
    }

    fn take_maker(&mut self) -> Result<RunMaker<T>> {
        match self.busy.take() {
            Some(helper) => helper.join().unwrap_or_else(|panic| resume_unwind(panic)),
            // Only a caller that goes on after an error finds none.
            None => self.idle.take().ok_or(Error::Cancelled),
        }
    }
}

impl<T: SortKey> Drop for Sorter<T> {
    fn drop(&mut self) {
        // The helper's memory and scratch file must not outlive the sorter.
        drop(self.busy.take().map(JoinHandle::join));
    }
}

/// Runs the merge on another thread, with `parcels` going round between it and `visit`.
fn merge_ahead<T: SortKey>(
    mut merge: Merge<'_, T>,
    runs: &Runs<T>,
    parcels: Vec<&mut [T]>,
    mut visit: impl FnMut(&[T]) -> Result<()>,
) -> Result<()> {
    let (send_empty, empty) = bounded::<&mut [T]>(parcels.len());
    let (send_full, full) = bounded(parcels.len());
    thread::scope(move |scope| {
        scope.spawn(move || {
            for parcel in parcels.into_iter().chain(empty) {
                let filled = merge.fill(runs, parcel);
                if matches!(filled, Ok(0)) || send_full.send((parcel, filled)).is_err() {
                    break;
                }
            }
        });
        for (parcel, filled) in full {
            visit(&parcel[..filled?])?;
            // The merge may have ended already.
            let _ = send_empty.send(parcel);
        }
        Ok(())
    })
}
