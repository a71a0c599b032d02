//! How the spare memory is divided. The code that allocates and `--dry-run` both read it here.

use super::Resources;

/// A fraction of the memory that is spare when a structure is sized.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    parts: usize,
    whole: usize,
}

impl Share {
    /// A column or spool that outlives its phase. Several at once must leave most to the phases.
    pub(crate) const LONG_LIVED: Self = Self::new(1, 8);
    /// The one large structure of a phase. The rest is for the small leases that follow it.
    pub(crate) const BULK: Self = Self::new(7, 8);
    /// The last structure that a phase sizes, when no lease follows.
    pub(crate) const LAST: Self = Self::new(15, 16);
    /// The buffers of all threads. Fewer threads run, or on smaller parts, rather than take more.
    pub(crate) const WORKERS: Self = Self::new(1, 2);
    /// One slab on every thread. Longer slabs would read no faster.
    pub(crate) const SLABS: Self = Self::new(1, 24);
    /// A batch of records that is gathered before a lookup or a scan serves them all.
    pub(crate) const BATCH: Self = Self::new(1, 16);
    /// The chunks of walks that threads are filling. Longer chunks make longer writes.
    pub(crate) const OPEN_CHUNKS: Self = Self::new(1, 3);
    /// The lists of the chunks in all buckets. A wave is split if it would need more.
    pub(crate) const CHUNK_LISTS: Self = Self::new(1, 4);
    /// Parts that stay loaded between rounds, of what the walk buckets leave. The rest sorts events.
    pub(crate) const KEPT_PARTS: Self = Self::new(3, 4);
    /// One of two structures that are used together, such as the buckets and the sort of events.
    pub(crate) const ONE_OF_TWO: Self = Self::new(1, 2);

    /// A sort that is filled while a larger one is drained, or while a table is read.
    pub(crate) const SIDE_SORT: Self = Self::new(1, 4);
    /// Each of the two sorts of a cascade's frontier. The rest holds the edges that lead from one to the other.
    pub(crate) const FRONTIER: Self = Self::new(2, 5);
    /// A reader's own sorts. The rest is for the decoders of its later files.
    pub(crate) const READER_SORTS: Self = Self::new(3, 4);
    /// The pages that are being parsed. The rest is for the next page and its decoders.
    #[cfg(feature = "pages")]
    pub(crate) const PAGES: Self = Self::new(1, 4);
    /// The write buffers of the in-neighbour shards. The rest is for the rows that are read into them.
    pub(crate) const SHARD_BUFFERS: Self = Self::new(5, 8);
    /// The read buffers of all the partitions of a label table, beside the sort that they feed.
    pub(crate) const PARTITION_READERS: Self = Self::new(1, 6);
    /// One block or index that only saves reads, of several that stay open.
    pub(crate) const CACHE: Self = Self::new(1, 64);
    /// One stream of the handful that a step of the build has open, beside a sort that needs the rest.
    pub(crate) const STREAM: Self = Self::new(1, 256);

    const fn new(parts: usize, whole: usize) -> Self {
        Self { parts, whole }
    }

    pub(crate) fn of(self, bytes: usize) -> usize {
        bytes / self.whole * self.parts
    }

    /// The spare memory of which this share is at least `bytes`.
    pub(crate) fn whole_for(self, bytes: usize) -> usize {
        bytes.div_ceil(self.parts) * self.whole
    }
}

impl Resources {
    /// That share of the memory not yet leased.
    pub(crate) fn share(&self, share: Share) -> usize {
        share.of(self.spare())
    }
}
