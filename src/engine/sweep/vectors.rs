//! Where a sweep keeps the vector that it reads and the one that it makes.

use crate::error::Result;
use crate::resources::{Buffer, Column, Resources, Share};
use crate::store::Store;

pub(super) enum Vectors<const L: usize> {
    /// Both in memory. For backward sweeps, they may both be on disk instead.
    Pair { current: Column<[f64; L]>, next: Column<[f64; L]> },
    /// For forward sweeps: `stretch` holds as much of `current` as fits. If that is all of it, the new
    /// vector overwrites the old, and there is no `next`.
    Stretched { stretch: Buffer<[f64; L]>, current: Column<[f64; L]>, next: Option<Column<[f64; L]>> },
}

impl<const L: usize> Vectors<L> {
    const VALUE: usize = size_of::<[f64; L]>();

    pub(super) fn pair(store: &Store, resources: &Resources, in_memory: bool) -> Result<Self> {
        let vector = || Column::within(resources, store.nodes(), if in_memory { usize::MAX } else { 0 });
        Ok(Self::Pair { current: vector()?, next: vector()? })
    }

    /// The vector is cut into as few stretches as fit, of equal length.
    pub(super) fn stretched(store: &Store, resources: &Resources) -> Result<Self> {
        let layout = store.layout();
        let groups_that_fit = (resources.share(Share::LAST) / Self::VALUE / layout.group_len()).max(1);
        let groups = layout.groups().div_ceil(layout.groups().div_ceil(groups_that_fit));
        let len = (groups * layout.group_len()).min(layout.nodes);
        let left_over = (resources.share(Share::BULK) / Self::VALUE).saturating_sub(len);
        let stretch = Buffer::zeroed(resources, len, "an interval of a vector")?;
        let vector = |intervals| Column::partly(resources, layout.nodes, intervals * layout.interval_len());
        if len == layout.nodes {
            Ok(Self::Stretched { stretch, current: vector(left_over / layout.interval_len())?, next: None })
        } else {
            Ok(Self::Stretched { stretch, current: vector(0)?, next: Some(vector(0)?) })
        }
    }

    pub(super) fn current(&mut self) -> &mut Column<[f64; L]> {
        let (Self::Pair { current, .. } | Self::Stretched { current, .. }) = self;
        current
    }

    pub(super) fn into_current(self) -> Column<[f64; L]> {
        let (Self::Pair { current, .. } | Self::Stretched { current, .. }) = self;
        current
    }

    /// Makes the new vector the current one.
    pub(super) fn advance(&mut self) {
        if let Self::Pair { current, next } | Self::Stretched { current, next: Some(next), .. } = self {
            std::mem::swap(current, next);
        }
    }
}
