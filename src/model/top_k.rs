//! The highest-ranked items of a stream.

/// Keeps the best `size` of the items offered; among equals, the earliest.
pub(crate) struct TopK<T> {
    size: usize,
    held: Vec<Ranked<T>>,
    offered: u32,
    /// The best rank that has been turned away, if any has.
    cutoff: Option<f64>,
}

struct Ranked<T> {
    rank: f64,
    /// Its place in the stream, which breaks ties.
    place: u32,
    item: T,
}

impl<T> TopK<T> {
    pub(crate) fn new(size: usize) -> Self {
        Self { size, held: Vec::with_capacity(Self::capacity(size)), offered: 0, cutoff: None }
    }

    fn capacity(size: usize) -> usize {
        size + size / 2 + 1
    }

    pub(crate) fn bytes(size: usize) -> usize {
        Self::capacity(size) * size_of::<Ranked<T>>()
    }

    #[inline]
    pub(crate) fn offer(&mut self, rank: f64, item: impl FnOnce() -> T) {
        if self.cutoff.is_none_or(|cutoff| rank > cutoff) {
            self.held.push(Ranked { rank, place: self.offered, item: item() });
            self.offered += 1;
            if self.held.len() == Self::capacity(self.size) {
                self.trim();
            }
        }
    }

    /// An item of this rank or less is turned away.
    pub(crate) fn cutoff(&self) -> Option<f64> {
        self.cutoff
    }

    /// The items, best first, and the best rank among those left out.
    pub(crate) fn finish(mut self) -> (Vec<T>, Option<f64>) {
        self.trim();
        self.held.sort_unstable_by(Self::order);
        let mut items: Vec<T> = self.held.into_iter().map(|held| held.item).collect();
        items.shrink_to_fit();
        (items, self.cutoff)
    }

    fn trim(&mut self) {
        if self.held.len() > self.size {
            let (_, best_left_out, _) = self.held.select_nth_unstable_by(self.size, Self::order);
            self.cutoff = Some(best_left_out.rank);
            self.held.truncate(self.size);
        }
    }

    fn order(a: &Ranked<T>, b: &Ranked<T>) -> std::cmp::Ordering {
        b.rank.total_cmp(&a.rank).then(a.place.cmp(&b.place))
    }
}
