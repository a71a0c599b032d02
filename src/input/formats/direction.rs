//! Gephi's column `Type`, which says of each edge whether it is directed.

use crate::error::Result;
use crate::files::{Place, shown};
use crate::table::Table;

pub(super) struct Direction {
    pub column: usize,
    /// Whether the column may as well hold kinds of relationship, which Neo4j writes in capitals.
    may_be_kinds: bool,
}

impl Direction {
    /// The column that may be Gephi's. Neo4j's `:TYPE` and `_type` are not.
    pub(super) fn column_in(table: Table<'_>) -> Option<usize> {
        table.header?.cells().position(|name| name.eq_ignore_ascii_case("type"))
    }

    pub(super) fn find(table: Table<'_>) -> Option<Self> {
        let column = Self::column_in(table)?;
        let mut cells = table.body.column(column);
        let says_direction = table.body.mostly(column, 10, |cell| is_undirected(cell).is_some())
            || cells.clone().any(|cell| cell.eq_ignore_ascii_case("undirected"));
        says_direction.then(|| Self { column, may_be_kinds: cells.all(|cell| cell == "DIRECTED") })
    }

    /// Whether a cell calls its edge undirected, if it says.
    pub(super) fn read(&self, place: Place<'_>, cell: &str) -> Result<Option<bool>> {
        match is_undirected(cell) {
            None if !cell.is_empty() && !self.may_be_kinds => {
                let cause = format!("the type {} is neither Directed nor Undirected", shown(cell));
                Err(place.error(cause, "mend it, or pass --directed or --undirected"))
            }
            said => Ok(said),
        }
    }
}

fn is_undirected(kind: &str) -> Option<bool> {
    let known = [("undirected", true), ("directed", false), ("mutual", true)];
    known.into_iter().find(|(word, _)| kind.eq_ignore_ascii_case(word)).map(|(_, undirected)| undirected)
}
