//! Checks that the files of one graph are of one kind. A data set keeps its nodes' names, groups and
//! features beside its edges, and many of those would pass for edges alone.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::files::{Notes, Place};
use crate::table::{Name, Table, find_ends, is_number};

/// Words in a path that speak of something other than edges.
const SIDE_WORDS: &str = "group groups member members membership memberships community communities cmty circles \
    cluster clusters class classes category categories label labels name names feat feats feature features \
    featnames egofeat attr attrs attribute attributes content vertex vertices node nodes mapping coords indicator";

/// What one file is like.
pub(super) struct Look {
    path: PathBuf,
    /// Whether it says that it holds edges, by its format or by the names of its columns.
    is_declared: bool,
    /// None for a format that is no table.
    table: Option<TableLook>,
}

struct TableLook {
    own_header: Option<String>,
    /// For each end, whether its labels are numbers, if they are all or none.
    are_numbers: [Option<bool>; 2],
    has_weights: bool,
}

impl Look {
    pub(super) fn of_format(path: &Path) -> Self {
        Self { path: path.into(), is_declared: true, table: None }
    }

    pub(super) fn of_table(table: Table<'_>, ends: [usize; 2], has_weights: bool) -> Self {
        // A header in text that has no line is that of the file before.
        let header = table.header.filter(|header| table.is_typed || header.line > 0);
        let are_numbers = ends.map(|column| {
            [true, false]
                .into_iter()
                .find(|&answer| table.body.mostly(column, 10, |cell| is_number(cell) == answer))
        });
        let own_header = header.map(|header| header.cells().collect::<Vec<_>>().join("\n"));
        Self {
            path: table.file.path.into(),
            is_declared: header.and_then(find_ends).is_some(),
            table: Some(TableLook { own_header, are_numbers, has_weights }),
        }
    }

    fn is_same_table(&self, other: &Self) -> bool {
        let header = |look: &Self| look.table.as_ref().and_then(|table| table.own_header.clone());
        (self.is_declared && other.is_declared)
            || (header(self).is_some() && header(self) == header(other))
            || family(&self.path) == family(&other.path)
    }
}

impl TableLook {
    /// Whether this pairs numbers with names, and `other` does not.
    fn is_lopsided_beside(&self, other: &Self) -> bool {
        let is_lopsided = matches!(self.are_numbers, [Some(one), Some(another)] if one != another);
        let differs =
            |end: usize| other.are_numbers[end].is_some() && other.are_numbers[end] != self.are_numbers[end];
        is_lopsided && (differs(0) || differs(1))
    }
}

/// Compares each file with the first.
pub(super) struct Agreement {
    /// The files, folders and archives that the user named.
    named: Vec<PathBuf>,
    first: Option<Look>,
}

impl Agreement {
    pub(super) fn new(named: &[PathBuf]) -> Self {
        Self { named: named.into(), first: None }
    }

    pub(super) fn admit(&mut self, look: Look, notes: &mut Notes) -> Result<()> {
        let Some(first) = &self.first else {
            self.first = Some(look);
            return Ok(());
        };
        if look.is_same_table(first) {
            return Ok(());
        }
        let tables = first.table.as_ref().zip(look.table.as_ref());
        let side_word = self.side_word(&look, first).or_else(|| self.side_word(first, &look));
        let are_named = [first, &look].iter().all(|look| self.named.contains(&look.path));
        let weights_differ = tables.is_some_and(|(one, other)| one.has_weights != other.has_weights);
        let difference = match side_word {
            _ if tables.is_some_and(|(one, other)| {
                one.is_lopsided_beside(other) || other.is_lopsided_beside(one)
            }) =>
            {
                "only one of them pairs numbers with names".into()
            }
            Some(word) if !are_named || weights_differ => format!("only one of them is named for {word:?}"),
            Some(word) => {
                let first = first.path.display();
                notes.remark(
                    &look.path,
                    format!("read as edges, as is {first}, though only one of them is named for {word:?}"),
                );
                return Ok(());
            }
            None if are_named => return Ok(()),
            None if weights_differ => "only one of them has weights".into(),
            None if tables.is_none() => "they are in different formats".into(),
            None => return Ok(()),
        };
        let cause =
            format!("this file and {} may not both hold edges, as {difference}", first.path.display());
        let remedy =
            "which does? Name only that, unpacked if need be; if both do, give each the header source,target";
        Err(Place::file(&look.path).error(cause, remedy))
    }

    /// A word in the path of `look`, and not in that of `other`, which suggests that it holds no edges.
    fn side_word(&self, look: &Look, other: &Look) -> Option<&'static str> {
        let words = self.side_words(&look.path);
        words.difference(&self.side_words(&other.path)).next().copied().filter(|_| !look.is_declared)
    }

    /// Only the part of a path that the user did not choose counts, or else the file's name.
    fn side_words(&self, path: &Path) -> BTreeSet<&'static str> {
        let below = self.named.iter().filter_map(|named| path.strip_prefix(named).ok());
        let found =
            below.min_by_key(|below| below.as_os_str().len()).filter(|below| !below.as_os_str().is_empty());
        let steps = without_partitions(found.or(path.file_name().map(Path::new)).unwrap_or(path));
        let names: Vec<Name> = steps.map(|step| Name::new(&step)).collect();
        SIDE_WORDS.split(' ').filter(|word| names.iter().any(|name| name.has(word))).collect()
    }
}

fn without_partitions(path: &Path) -> impl Iterator<Item = String> {
    path.iter().map(|step| step.to_string_lossy().into_owned()).filter(|step| !step.contains('='))
}

/// What the paths of a table's numbered parts have in common.
fn family(path: &Path) -> Vec<String> {
    without_partitions(path).map(|step| step.replace(|c: char| c.is_ascii_digit(), "")).collect()
}
