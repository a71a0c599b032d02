//! Numbers the labels of the partitions, a few at a time, and keeps the list of all tables.

use std::ops::Range;
use std::sync::Mutex;

use crossbeam::queue::SegQueue;

use super::entries::{Entries, Tag};
use super::overflow::{Overflow, Partition};
use super::table::{Form, Numberer};
use crate::error::Result;
use crate::resources::{KIB, MIB, Resources, Share, Stage, lock, on_threads};
use crate::store::build::streams::{Appender, Output};
use crate::store::kind::Kind;

/// Threads share the memory, and smaller tables would overflow too often.
const LEAST_THREAD_BYTES: usize = 6 * MIB;
const MOST_THREADS: usize = 8;
/// A chunk, its references and their write buffer.
const BUFFER_BYTES: usize = 512 * KIB;
const WRITE_LEN: usize = 16 * KIB;

/// A table whose labels are among the entries.
pub(super) struct Listed {
    pub labels: u32,
    /// Whether it saw the input, so that its references are the ends of edges.
    pub is_of_input: bool,
    pub references: Range<u64>,
    /// The references of each of its partitions.
    pub partitions: Vec<Range<u64>>,
}

/// A partition that has yet to be numbered.
pub(super) struct Pending {
    partition: Partition,
    form: Form,
    depth: u64,
    references: Range<u64>,
}

/// All finished tables, each before those of its partitions.
pub(super) struct Catalogue {
    pub entries: Entries,
    pub tables: Vec<Listed>,
    /// How many labels the tables have, and how many references their partitions.
    labels: u64,
    references: u64,
}

impl Catalogue {
    pub(super) fn new(entries: Entries) -> Self {
        Self { entries, tables: Vec::new(), labels: 0, references: 0 }
    }

    pub(super) fn list(&mut self, numberer: Numberer, references: Range<u64>) -> Result<Vec<Pending>> {
        let form = numberer.form();
        let depth = numberer.depth();
        let mut labels = 0;
        let partitions = numberer.finish(|label, number| {
            labels += 1;
            self.entries.push(label, Tag::numbered(self.labels + u64::from(number)))
        })?;
        self.labels += u64::from(labels);
        let mut pending = Vec::new();
        for partition in partitions {
            let references = self.references..self.references + partition.records;
            self.references = references.end;
            pending.push(Pending { partition, form, depth: depth + 1, references });
        }
        let partitions = pending.iter().map(|pending| pending.references.clone()).collect();
        self.tables.push(Listed { labels, is_of_input: depth == 0, references, partitions });
        pending.retain(|pending| !pending.references.is_empty());
        Ok(pending)
    }
}

/// Returns the file of the partitions' references, if there are any.
pub(super) fn number_all(
    resources: &Resources,
    pending: Vec<Pending>,
    catalogue: &mut Catalogue,
) -> Result<Option<Output>> {
    if pending.is_empty() {
        return Ok(None);
    }
    let stage = resources.stage("matching labels", Some(catalogue.references));
    let output = Output::scratch(resources, Kind::OutTargets)?;
    let spare = resources.spare();
    let threads = (spare / LEAST_THREAD_BYTES).clamp(1, resources.threads().min(MOST_THREADS));
    let _buffers =
        resources.lease((threads * BUFFER_BYTES).min(Share::WORKERS.of(spare)), "the label table")?;
    let job = Job {
        resources,
        table_bytes: (spare / threads).saturating_sub(BUFFER_BYTES + WRITE_LEN * size_of::<u32>()),
        output: &output,
        catalogue: Mutex::new(catalogue),
        stage: &stage,
    };
    let queue = SegQueue::new();
    pending.into_iter().for_each(|pending| queue.push(pending));
    on_threads(0..threads, |_| {
        // Depth first, so that few scratch files are open.
        let mut deeper = Vec::new();
        while let Some(pending) = deeper.pop().or_else(|| queue.pop()) {
            deeper.extend(job.number(pending)?);
        }
        Ok(())
    })?;
    Ok(Some(output))
}

struct Job<'a> {
    resources: &'a Resources,
    table_bytes: usize,
    output: &'a Output,
    catalogue: Mutex<&'a mut Catalogue>,
    stage: &'a Stage,
}

impl Job<'_> {
    fn number(&self, Pending { mut partition, form, depth, references }: Pending) -> Result<Vec<Pending>> {
        let overflow = Overflow::of_partition(self.resources, self.table_bytes, &partition);
        let mut numberer = Numberer::new(self.resources, form, self.table_bytes, depth, overflow)?;
        let mut writer = Appender::new(self.output.clone(), references.start, WRITE_LEN)?;
        let mut records = Vec::new();
        while partition.unread > 0 {
            partition.read_chunk(self.resources, &mut records)?;
            let references = numberer.number(&mut records)?;
            writer.extend(references)?;
            if depth == 1 {
                self.stage.advance(references.len() as u64);
            }
        }
        writer.finish()?;
        lock(&self.catalogue).list(numberer, references)
    }
}
