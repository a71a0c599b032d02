//! Click depth on a crawl: the fewest links from the home page, by one sweep a level.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::engine::{Direction, Piece, Sweeper, piece_len};
use crate::error::Result;
use crate::resources::{Column, Resources};
use crate::site::{path_of, served_path};
use crate::store::{Section, Store};

/// Pages that no chain of links reaches, or only one of this length or more.
pub(super) const UNREACHED: u8 = u8::MAX;

pub(super) fn click_depths(
    store: &Store,
    resources: &Resources,
    is_page: &Section<u8>,
) -> Result<Column<u8>> {
    let stage = resources.stage("measuring click depth", None);
    let mut depths = Column::filled(resources, store.nodes(), UNREACHED)?;
    mark_home_pages(store, resources, is_page, &mut depths)?;
    let writer = depths.writer(0..store.nodes(), piece_len(store));
    let has_frontier = AtomicBool::new(false);
    let settle = |level: u8| {
        let writer = &writer;
        let has_frontier = &has_frontier;
        move |piece: &Piece<'_>, reached: &mut [[f64; 1]]| {
            let mut depths = vec![0; reached.len()];
            writer.read(piece.nodes.start, &mut depths)?;
            for (depth, [reached]) in depths.iter_mut().zip(reached) {
                *depth = if *reached > 0.0 { level.min(*depth) } else { *depth };
                *reached = f64::from(u8::from(*depth == level));
            }
            has_frontier.fetch_or(depths.contains(&level), Relaxed);
            writer.write(piece.nodes.start, &depths)
        }
    };
    let mut sweeper = Sweeper::start(store, resources, Direction::Forward, settle(0))?;
    for level in 1..UNREACHED {
        if !has_frontier.swap(false, Relaxed) {
            break;
        }
        sweeper.step(settle(level))?;
        stage.advance(1);
    }
    drop(writer);
    Ok(depths)
}

/// Home is the page with the shortest path: the root of each host, or the top of a crawled folder.
/// Among files it is an index page that no other page lies above, so there may be none.
fn mark_home_pages(
    store: &Store,
    resources: &Resources,
    is_page: &Section<u8>,
    depths: &mut Column<u8>,
) -> Result<()> {
    let distance = |label: &str| path_of(label).map_or_else(|| label.matches('/').count(), str::len);
    let can_be_home = |label: &str| path_of(label).is_some() || served_path(label).ends_with('/');
    let mut least = usize::MAX;
    store.scan_labels(resources, &mut |node, label| {
        if distance(label) < least && is_page.get(resources, node.0.into())? != 0 {
            least = distance(label);
        }
        Ok(())
    })?;
    store.scan_labels(resources, &mut |node, label| {
        let is_home =
            distance(label) == least && can_be_home(label) && is_page.get(resources, node.0.into())? != 0;
        if is_home { depths.write(node.index(), &[0]) } else { Ok(()) }
    })
}
