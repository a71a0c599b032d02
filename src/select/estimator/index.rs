//! The inverted index: for each member of the pool, the walks that start at it or visit it.
//!
//! Each member has its own copy of those records, so that its gain is one sequential read.

use super::record::{RUN_WORDS, WalkRecord, split};
use crate::error::Result;
use crate::resources::{Buffer, Column, Resources, Spool};

pub(super) struct Index {
    words: Column<u32>,
    /// Where each member's records start, and then their end.
    starts: Vec<usize>,
    spare: Vec<u32>,
}

impl Index {
    pub(super) fn build(resources: &Resources, members: usize, records: Spool<u32>) -> Result<Self> {
        let stage = resources.stage("indexing walks", Some(2 * records.len()));
        let each_copy = |visit: &mut dyn FnMut(usize, &[u32]) -> Result<()>| {
            let (mut run, mut done) = (Vec::new(), 0);
            let (mut last_seen, mut serial) = (vec![0u64; members], 0);
            while done < records.len() {
                resources.check_cancelled()?;
                run.resize((records.len() - done).min(RUN_WORDS as u64) as usize, 0);
                records.read(done, &mut run)?;
                let used = split(&run, |record| {
                    serial += 1;
                    let mut distinct = record
                        .members()
                        .filter(|&at| std::mem::replace(&mut last_seen[at], serial) != serial);
                    distinct.try_for_each(|member| visit(member, record.0))
                })?;
                done += used as u64;
                stage.advance(used as u64);
            }
            Ok::<_, crate::Error>(())
        };
        let mut starts = vec![0; members + 1];
        each_copy(&mut |member, record| {
            starts[member + 1] += record.len();
            Ok(())
        })?;
        (0..members).for_each(|member| starts[member + 1] += starts[member]);
        let mut words = Column::within(resources, starts[members], resources.spare() / 8 * 7)?;
        let mut writer = Distributor::new(resources, &mut words, &starts)?;
        each_copy(&mut |member, record| writer.push(member, record))?;
        (0..members).try_for_each(|member| writer.flush(member))?;
        drop(writer);
        Ok(Self { words, starts, spare: Vec::new() })
    }

    pub(super) fn each(&mut self, member: usize, mut visit: impl FnMut(WalkRecord<'_>)) -> Result<()> {
        let (mut done, end) = (self.starts[member], self.starts[member + 1]);
        while done < end {
            done += split(self.words.view(done..end.min(done + RUN_WORDS), &mut self.spare)?, |record| {
                visit(record);
                Ok(())
            })?;
        }
        Ok(())
    }
}

/// Appends to every member's part of a column in one pass. On disk, each has a buffer in
/// proportion to its part.
struct Distributor<'a> {
    words: &'a mut Column<u32>,
    buffers: Buffer<u32>,
    lanes: Vec<Lane>,
}

struct Lane {
    /// Where the buffered words go in the column.
    next: usize,
    buffer: usize,
    capacity: u32,
    held: u32,
}

impl<'a> Distributor<'a> {
    fn new(resources: &Resources, words: &'a mut Column<u32>, starts: &[usize]) -> Result<Self> {
        let room = if words.resident().is_some() {
            0
        } else {
            (resources.spare() / 5).min(words.len()).min(1 << 30)
        };
        let scaled = |start: usize| (start as u128 * room as u128 / words.len().max(1) as u128) as usize;
        let lane = |part: &[usize]| {
            let buffer = scaled(part[0]);
            Lane { next: part[0], buffer, capacity: (scaled(part[1]) - buffer) as u32, held: 0 }
        };
        let lanes = starts.windows(2).map(lane).collect();
        Ok(Self { words, buffers: Buffer::zeroed(resources, room, "the index of walks")?, lanes })
    }

    fn push(&mut self, member: usize, record: &[u32]) -> Result<()> {
        let fits = |lane: &Lane| record.len() <= (lane.capacity - lane.held) as usize;
        if !fits(&self.lanes[member]) {
            self.flush(member)?;
        }
        let lane = &mut self.lanes[member];
        if fits(lane) {
            self.buffers[lane.buffer + lane.held as usize..][..record.len()].copy_from_slice(record);
            lane.held += record.len() as u32;
            return Ok(());
        }
        lane.next += record.len();
        self.words.write(lane.next - record.len(), record)
    }

    fn flush(&mut self, member: usize) -> Result<()> {
        let lane = &mut self.lanes[member];
        let held = std::mem::take(&mut lane.held) as usize;
        lane.next += held;
        self.words.write(lane.next - held, &self.buffers[lane.buffer..][..held])
    }
}
