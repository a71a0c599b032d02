//! Matches a table with the known layouts.

use super::layouts::{LAYOUTS, Layout, Selector, Weight};
use crate::table::{Table, parse_id};

/// A layout, with the numbers of its columns in one table.
pub(super) struct Known {
    pub name: &'static str,
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    pub selector: Option<(usize, Selector)>,
    pub nodes: Option<usize>,
}

impl Known {
    pub(super) fn find(table: Table<'_>) -> Option<Self> {
        LAYOUTS.iter().find_map(|layout| Self::fit(layout, table))
    }

    fn fit(layout: &Layout, table: Table<'_>) -> Option<Self> {
        let position = |name: &str| match table.header {
            // A type may follow the name, as in `_start:id`.
            Some(header) => header.cells().position(|cell| cell.split(':').next() == Some(name)),
            None => layout.columns.iter().position(|column| *column == name),
        };
        if layout.columns.iter().any(|name| position(name).is_none()) {
            return None;
        }
        let weight = match layout.weight {
            Weight::In(name) => position(name),
            Weight::NamedAfter(name) => table.named_weight(position(name)? + 1..table.width),
        };
        let selector = layout.selector.and_then(|selector| Some((position(selector.column)?, selector)));
        let is_marked_by_values = || {
            let (column, selector) = selector?;
            let fits = table.width == layout.columns.len()
                && table.body.mostly(column, 9, |cell| selector.values.contains(&cell))
                && table.body.mostly(weight?, 9, |cell| parse_id(cell).is_some());
            Some(fits)
        };
        (table.header.is_some() || is_marked_by_values()?).then_some(Self {
            name: layout.name,
            ends: [position(layout.ends[0])?, position(layout.ends[1])?],
            weight,
            selector,
            nodes: layout.nodes.and_then(position),
        })
    }
}
