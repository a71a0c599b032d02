//! All addresses of a site, sorted by page and site, and the choice of the nearest to a name.

use super::address::Address;
use super::outcome::Match;
use crate::error::Result;
use crate::resources::sort::Sorter;
use crate::resources::{Column, Lease, Resources, Share, pieces};
use crate::store::{Node, Section, Store};

/// Keys kept in memory, which save most of the reads of a search on disk.
const MOST_FENCES: usize = 1 << 16;
/// A search ends by reading this many records at once.
const BLOCK: usize = 32;
const FLAGS_AT_ONCE: usize = 1 << 14;

/// A page and a site, which the records sort by, and two words for the rest of a [`Known`].
type Record = [u64; 4];
type Key = [u64; 2];

/// An address that leads to a node.
#[derive(Clone, Copy)]
struct Known {
    address: Address,
    node: Node,
    standing: Standing,
}

impl Known {
    fn pack(self) -> Record {
        let Address { page, site, tracking, spelling, has_www, has_closing_slash, is_https } = self.address;
        let flags =
            [has_www.into(), has_closing_slash.into(), (is_https == Some(true)).into(), self.standing as u8];
        [
            page,
            site,
            bytemuck::cast([tracking, spelling]),
            bytemuck::cast([self.node.0, u32::from_le_bytes(flags)]),
        ]
    }

    fn unpack([page, site, hashes, rest]: Record) -> Self {
        let [tracking, spelling]: [u32; 2] = bytemuck::cast(hashes);
        let [node, flags]: [u32; 2] = bytemuck::cast(rest);
        let [flags @ .., standing] = flags.to_le_bytes();
        let [has_www, has_closing_slash, is_https] = flags.map(|flag| flag != 0);
        let standing = [Standing::Crawled, Standing::Redirect, Standing::OnlyLinked][usize::from(standing)];
        let address =
            Address { page, site, tracking, spelling, has_www, has_closing_slash, is_https: Some(is_https) };
        Self { address, node: Node(node), standing }
    }

    /// The ways in which this differs from a name of the same page, most important first.
    fn differences(&self, name: &Address) -> [bool; 6] {
        let own = &self.address;
        [
            own.tracking != name.tracking && own.tracking != 0,
            own.tracking != name.tracking,
            name.has_host() && own.has_www != name.has_www,
            own.has_closing_slash != name.has_closing_slash,
            name.is_https.is_some() && own.is_https != name.is_https,
            own.spelling != name.spelling,
        ]
    }
}

/// The nodes with the lowest rank so far.
struct Best<R> {
    rank: Option<R>,
    nodes: Match,
}

impl<R: Ord + Copy> Best<R> {
    const NONE: Self = Self { rank: None, nodes: Match::None };

    fn offer(&mut self, rank: R, nodes: Match) {
        if self.nodes == Match::None || Some(rank) < self.rank {
            *self = Self { rank: Some(rank), nodes };
        } else if self.rank == Some(rank) {
            self.nodes = match (self.nodes, nodes) {
                (Match::One(first), Match::One(second)) if first != second => Match::Several([first, second]),
                (Match::One(_), several @ Match::Several(_)) => several,
                (earlier, _) => earlier,
            };
        }
    }
}

/// How sure it is that visitors land on an address; lower is surer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Crawled,
    Redirect,
    OnlyLinked,
}

pub(super) struct AddressIndex {
    records: Column<Record>,
    /// The key of every `stride`th record.
    fences: Vec<Key>,
    stride: usize,
    /// False for a folder that is not known to be served anywhere.
    has_hosts: bool,
    _lease: Lease,
}

impl AddressIndex {
    pub(super) fn build(store: &Store, crawled: &Section<u8>, resources: &Resources) -> Result<Self> {
        let most_fences = (resources.share(Share::CACHE) / size_of::<Key>()).clamp(1, MOST_FENCES);
        let lease = resources.lease(most_fences * size_of::<Key>(), "the index of addresses")?;
        let mut sorter = Sorter::<Record>::new(resources, resources.share(Share::SIDE_SORT))?;
        let mut has_hosts = false;
        let mut add = |text: &str, node, standing| {
            let Some(address) = Address::parse(text) else { return Ok(()) };
            has_hosts |= address.has_host();
            sorter.push(Known { address, node, standing }.pack())
        };
        let mut flags = Vec::new();
        store.scan_labels(resources, &mut |node, label| {
            if node.index() % FLAGS_AT_ONCE == 0 {
                flags.resize(FLAGS_AT_ONCE.min(store.nodes() - node.index()), 0);
                crawled.read(resources, node.0.into(), &mut flags)?;
            }
            let is_crawled = flags[node.index() % FLAGS_AT_ONCE] != 0;
            // In a file's name, `#` starts no fragment.
            add(
                &label.replace('#', "%23"),
                node,
                if is_crawled { Standing::Crawled } else { Standing::OnlyLinked },
            )
        })?;
        store.scan_redirects(resources, &mut |address, node| add(address, node, Standing::Redirect))?;
        let len = sorter.len() as usize;
        let mut written = 0;
        let mut records = Column::new(resources, len)?;
        let stride = len.div_ceil(most_fences).max(BLOCK);
        sorter.drain(|sorted| {
            records.write(written, sorted)?;
            written += sorted.len();
            Ok(())
        })?;
        let fences = (0..len).step_by(stride).map(|at| records.get(at).map(key_of)).collect::<Result<_>>()?;
        Ok(Self { records, fences, stride, has_hosts, _lease: lease })
    }

    /// On each site, the address that differs least from the name counts. Between sites, which a
    /// bare path leaves open, spelling proves nothing: only a crawled page goes before another.
    pub(super) fn nearest(&self, name: &Address) -> Result<Match> {
        let name = &Address { site: if self.has_hosts { name.site } else { 0 }, ..*name };
        let mut overall = Best::NONE;
        let mut on_site = Best::NONE;
        let mut site = 0;
        let mut site_standing = Standing::OnlyLinked;
        let last_site = if name.has_host() { name.site } else { u64::MAX };
        self.scan([name.page, name.site], [name.page, last_site], |known| {
            if known.address.site != site {
                overall.offer(site_standing, on_site.nodes);
                site = known.address.site;
                on_site = Best::NONE;
                site_standing = Standing::OnlyLinked;
            }
            on_site.offer((known.differences(name), known.standing), Match::One(known.node));
            site_standing = site_standing.min(known.standing);
        })?;
        overall.offer(site_standing, on_site.nodes);
        Ok(overall.nodes)
    }

    /// Shows the addresses with the keys from `first` to `last`.
    fn scan(&self, first: Key, last: Key, mut visit: impl FnMut(Known)) -> Result<()> {
        let fence = self.fences.partition_point(|&key| key < first);
        let mut start = fence.saturating_sub(1) * self.stride;
        let mut end = (fence * self.stride).min(self.records.len());
        while end - start > BLOCK {
            let middle = start.midpoint(end);
            if key_of(self.records.get(middle)?) < first { start = middle } else { end = middle }
        }
        let mut buffer = Vec::new();
        for piece in pieces(start..self.records.len(), 2 * BLOCK) {
            for &record in self.records.view(piece, &mut buffer)? {
                if key_of(record) > last {
                    return Ok(());
                } else if key_of(record) >= first {
                    visit(Known::unpack(record));
                }
            }
        }
        Ok(())
    }
}

fn key_of([page, site, ..]: Record) -> Key {
    [page, site]
}
