//! Every member of an archive as it is stored, for a reader that gives the names their meaning itself.

use std::ops::ControlFlow;

use super::bytes::Bytes;
use super::place::{Place, member_path};
use super::signatures::{is_tar, is_zip};
use super::tar::{Stored, VisitStored, each_entry};
use super::zip::Zip;
use crate::error::Result;
use crate::resources::Resources;

/// Shows each member but the folders, until `visit` breaks off.
pub(crate) fn each_stored(bytes: Bytes, resources: &Resources, visit: VisitStored<'_>) -> Result<()> {
    if is_tar(&bytes.head) {
        return each_entry(bytes, resources, visit);
    } else if !is_zip(&bytes.head) {
        return Err(
            Place::file(&bytes.path).error("this is no folder or archive", "name the folder of the pages")
        );
    }
    let zip = Zip::open(bytes)?;
    for member in &zip.members {
        let open = || zip.read(member, &member_path(&zip.path, &member.name));
        if let ControlFlow::Break(()) =
            visit(&member.name, Stored::File { size: member.size(), open: &open })?
        {
            return Ok(());
        }
    }
    for link in &zip.links {
        let target = zip.read(link, &member_path(&zip.path, &link.name))?.head;
        if visit(&link.name, Stored::SymbolicLink(&String::from_utf8_lossy(&target)))?.is_break() {
            break;
        }
    }
    Ok(())
}
