//! KONECT's `dynamic` networks, whose rows add or remove an edge. The graph is what is left at the end.
//!
//! The changes are sorted by edge and time, so the order of the rows does not matter.

use crate::error::Result;
use crate::files::{Place, check_label, room_to_sort, shown};
use crate::input::edges::Edges;
use crate::resources::Resources;
use crate::resources::sort::TextSorter;
use crate::table::Row;

pub(super) struct Changes {
    /// Each is the two ends with a NUL after each, eight bytes of time, and 1 to add or 0 to remove.
    sorter: TextSorter,
    is_undirected: bool,
}

impl Changes {
    /// The columns of the sign and of the time.
    pub(super) const COLUMNS: [usize; 2] = [2, 3];

    pub(super) fn new(is_undirected: bool, resources: &Resources) -> Result<Self> {
        Ok(Self { sorter: TextSorter::new(resources, room_to_sort(resources))?, is_undirected })
    }

    pub(super) fn add(&mut self, place: Place<'_>, mut ends: [&str; 2], row: &Row) -> Result<()> {
        check_label(place, ends[0], "source")?;
        check_label(place, ends[1], "target")?;
        let [sign, time] = Self::COLUMNS.map(|column| row.get(column));
        let adds = match sign.parse::<f64>() {
            Ok(1.0) => true,
            Ok(-1.0) => false,
            _ => {
                let cause = format!("{} neither adds an edge nor removes one", shown(sign));
                return Err(place.error(cause, "write +1 or -1, as a dynamic KONECT network does"));
            }
        };
        let time = match time {
            "" => 0.0,
            cell => cell
                .parse()
                .map_err(|_| place.error(format!("the time {} is no number", shown(cell)), "mend it"))?,
        };
        if self.is_undirected {
            ends.sort_unstable();
        }
        let [source, target] = ends.map(str::as_bytes);
        self.sorter.push(&[source, &[0], target, &[0], &in_order(time), &[adds.into()]].concat())
    }

    /// Adds each edge whose last change was to add it. Changes at one time cancel out.
    pub(super) fn finish(self, file: Place<'_>, mirror: bool, edges: &mut Edges) -> Result<()> {
        let mut sorted = self.sorter.finish()?;
        let mut history = History::default();
        while let Some((ends, [time @ .., adds])) = sorted.next()?.and_then(<[u8]>::split_last_chunk::<9>) {
            if ends != history.ends {
                history.finish(file, mirror, edges)?;
                history = History { ends: ends.into(), ..History::default() };
            }
            if *time != history.time {
                history.settle();
                history.time = *time;
            }
            history.balance += if *adds == 1 { 1 } else { -1 };
        }
        history.finish(file, mirror, edges)
    }
}

/// The changes to one edge, up to a time.
#[derive(Default)]
struct History {
    ends: Vec<u8>,
    exists: bool,
    time: [u8; 8],
    /// The additions at that time, less the removals.
    balance: i64,
}

impl History {
    fn settle(&mut self) {
        if self.balance != 0 {
            self.exists = std::mem::take(&mut self.balance) > 0;
        }
    }

    fn finish(mut self, file: Place<'_>, mirror: bool, edges: &mut Edges) -> Result<()> {
        self.settle();
        let ends = String::from_utf8_lossy(&self.ends);
        let Some((source, target)) = ends.trim_end_matches('\0').split_once('\0') else { return Ok(()) };
        if self.exists {
            return edges.add(file, [source, target], None, mirror);
        }
        edges.notes.count("read as removing an edge for good", None);
        edges.node(source)?;
        edges.node(target)
    }
}

/// Bytes that sort as the numbers do.
fn in_order(time: f64) -> [u8; 8] {
    let bits = time.to_bits();
    if time.is_sign_negative() { !bits } else { bits | 1 << 63 }.to_be_bytes()
}
