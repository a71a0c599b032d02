//! Finds the table of nodes in a zip archive. Search Console puts it among those of queries and dates.

use super::IsNode;
use super::analytics::has_number;
use super::file::NodeFile;
use crate::error::Result;
use crate::files::{Bytes, Place, Zip, is_zip, member_path, shown};
use crate::resources::Resources;

/// The most files among which the table is sought.
const PROBED_MEMBERS: usize = 64;

/// The bytes of the file that names nodes, if these are those of a zip archive.
pub(super) fn member_if_archive(bytes: Bytes, resources: &Resources, is_node: IsNode<'_>) -> Result<Bytes> {
    // A workbook is a zip archive too, and is opened anew, which a pipe cannot be.
    if !is_zip(&bytes.head) || bytes.plain_file.is_none() {
        return Ok(bytes);
    }
    let zip = Zip::open(Bytes::open(&bytes.path, resources, Default::default())?)?;
    if zip.is_workbook()? {
        return Ok(bytes);
    }
    let refuse = |cause: String| Err(Place::file(&zip.path).error(cause, "unpack it and name the file"));
    let is_hidden = |name: &str| name.split('/').any(|part| part.starts_with('.') || part == "__MACOSX");
    let members: Vec<_> = zip.members.iter().filter(|member| !is_hidden(&member.name)).collect();
    if members.len() > PROBED_MEMBERS {
        return refuse(format!("the archive has more than {PROBED_MEMBERS} files"));
    }
    let read = |at: usize| zip.read(members[at], &member_path(&zip.path, &members[at].name))?.unpacked();
    let mut with_nodes = Vec::new();
    for at in 0..members.len() {
        let probe = NodeFile::of(read(at)?, resources, is_node)?.probe_top()?;
        // The list of a report's filters may name a page, but has no numbers.
        let has_numbers = probe.sample.rows.iter().any(has_number);
        with_nodes.extend(probe.first_hit.map(|_| (!has_numbers, at)));
    }
    with_nodes.sort_unstable();
    match with_nodes[..] {
        [] => refuse("no file in the archive names nodes of the graph".into()),
        [(demerit, first), (other_demerit, second), ..] if demerit == other_demerit => {
            let [first, second] = [first, second].map(|at| shown(&members[at].name));
            refuse(format!("both {first} and {second} in the archive name nodes"))
        }
        [(_, at), ..] => {
            resources.note(&format!(
                "{}: took the nodes from {}",
                zip.path.display(),
                shown(&members[at].name)
            ));
            read(at)
        }
    }
}
