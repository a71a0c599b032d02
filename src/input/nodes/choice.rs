//! Chooses the sheet of a workbook, or the member of an archive, that names the most nodes.
//!
//! Search Console puts its table of pages among those of queries and dates, and a query may be an address.

use std::collections::HashSet;

use super::IsNode;
use super::analytics::has_number;
use super::file::NodeFile;
use super::probe::Wanted;
use crate::error::Result;
use crate::resources::Resources;
use crate::table::{Body, Source, find_ends, is_number};

/// The most files among which the table is sought.
#[cfg(feature = "archives")]
const PROBED_MEMBERS: usize = 64;

/// How well a table that names nodes suits, by its first rows. Earlier fields count for more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// Whether it has pairs just if they are wanted. A graph's own edges name more nodes than any list.
    has_wanted_shape: bool,
    /// The different nodes in its best column, less those whose labels are numbers, as counts are too.
    named: usize,
    /// Whether a heading speaks of nodes.
    has_heading: bool,
    /// The list of a report's filters may name a page, but has no numbers.
    has_numbers: bool,
    numbered: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    pub wanted: Wanted,
    pub resources: &'a Resources,
    pub is_node: IsNode<'a>,
}

impl Choice<'_> {
    /// Of sheets that suit equally well, the first.
    #[cfg(feature = "workbooks")]
    pub(super) fn among_sheets(self, workbook: &crate::table::Workbook) -> Result<Source> {
        let mut best = (None, &workbook.sheets[0]);
        for sheet in workbook.sheets.iter().filter(|_| workbook.sheets.len() > 1) {
            let merit = Some((!sheet.is_hidden, self.merit(workbook.read(sheet)?)?));
            if merit > best.0 {
                best = (merit, sheet);
            }
        }
        workbook.read(best.1)
    }

    #[cfg(feature = "archives")]
    pub(super) fn among_members(
        self,
        zip: &crate::files::Zip,
        open: impl Fn(crate::files::Bytes) -> Result<Source>,
    ) -> Result<Source> {
        use crate::files::{Place, member_path, shown};

        let refuse = |cause: String| Err(Place::file(&zip.path).error(cause, "unpack it and name the file"));
        let is_hidden = |name: &str| name.split('/').any(|part| part.starts_with('.') || part == "__MACOSX");
        let members: Vec<_> = zip.members.iter().filter(|member| !is_hidden(&member.name)).collect();
        if members.len() > PROBED_MEMBERS {
            return refuse(format!("the archive has more than {PROBED_MEMBERS} files"));
        }
        let read =
            |at: usize| open(zip.read(members[at], &member_path(&zip.path, &members[at].name))?.unpacked()?);
        let merits = (0..members.len()).map(|at| self.merit(read(at)?)).collect::<Result<Vec<_>>>()?;
        let highest = merits.iter().flatten().max();
        let best: Vec<usize> =
            (0..members.len()).filter(|&at| highest.is_some() && merits[at].as_ref() == highest).collect();
        let name = |at: usize| shown(&members[at].name);
        match best[..] {
            [] => refuse("no file in the archive names nodes of the graph".into()),
            [at] => {
                self.resources.note(&format!("{}: took the nodes from {}", zip.path.display(), name(at)));
                read(at)
            }
            [first, second, ..] => {
                refuse(format!("both {} and {} in the archive name as many nodes", name(first), name(second)))
            }
        }
    }

    /// None for a table that names no node.
    fn merit(self, source: Source) -> Result<Option<Merit>> {
        let mut file = NodeFile::new(source, self.resources, self.is_node)?;
        let probe = file.probe_top()?;
        let sample = &probe.sample;
        let has_pairs = sample.find_header(|row| find_ends(row).is_some()).is_some();
        let mut merit = Merit {
            has_wanted_shape: has_pairs == (self.wanted == Wanted::Pairs),
            named: 0,
            has_heading: probe.named_column().is_some(),
            has_numbers: sample.rows.iter().any(has_number),
            numbered: 0,
        };
        for column in (0..probe.hits.len()).filter(|&column| column == 0 || probe.hits[column] > 0) {
            let mut nodes = Vec::new();
            for cell in Body(&sample.rows).column(column).collect::<HashSet<_>>() {
                nodes.extend(file.labels.names_node(cell)?.then_some(cell));
            }
            let numbered = nodes.iter().filter(|label| is_number(label)).count();
            merit.named = merit.named.max(nodes.len() - numbered);
            merit.numbered = merit.numbered.max(numbered);
        }
        Ok((merit.named + merit.numbered > 0).then_some(merit))
    }
}
