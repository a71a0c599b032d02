//! Finds the files of one graph, in folders and archives, and what each of them is for.

use std::path::Path;

use super::bytes::Bytes;
use super::place::Place;
use super::roles::Role;
#[cfg(not(all(feature = "archives", feature = "workbooks")))]
use super::signatures::needs_feature;
use super::signatures::{is_tar, is_zip};
use crate::error::{Error, Result};
use crate::resources::Resources;

/// A file to read.
pub(crate) enum Part {
    File(Bytes, Role),
    #[cfg(feature = "workbooks")]
    Workbook(super::zip::Zip),
}

/// Shows a file to `visit`, or each file in it if it is an archive.
pub(crate) fn unpack(
    bytes: Bytes,
    role: Role,
    resources: &Resources,
    visit: &mut dyn FnMut(Part) -> Result<()>,
) -> Result<()> {
    Unpacker { resources, visit, is_inside: false }.open(bytes, role)
}

struct Unpacker<'a> {
    #[cfg_attr(not(feature = "archives"), expect(dead_code))]
    resources: &'a Resources,
    visit: &'a mut dyn FnMut(Part) -> Result<()>,
    is_inside: bool,
}

impl Unpacker<'_> {
    fn open(&mut self, bytes: Bytes, role: Role) -> Result<()> {
        if role == Role::Edges && is_zip(&bytes.head) {
            self.open_zip(bytes)
        } else if role == Role::Edges && is_tar(&bytes.head) {
            self.enter(&bytes.path)?;
            #[cfg(feature = "archives")]
            return super::tar::each_member(bytes, self.resources, |bytes, role| {
                self.open(bytes.unpacked()?, role)
            });
            #[cfg(not(feature = "archives"))]
            Err(needs_feature(&bytes.path, "a tar archive", "archives"))
        } else {
            (self.visit)(Part::File(bytes, role))
        }
    }

    #[cfg(any(feature = "archives", feature = "workbooks"))]
    fn open_zip(&mut self, bytes: Bytes) -> Result<()> {
        // Anything else would be copied to scratch space only to be refused.
        if self.is_inside && bytes.path.extension().is_some_and(|ending| ending == "zip") {
            return Err(nested(&bytes.path));
        }
        let zip = super::zip::Zip::open(bytes)?;
        if zip.is_workbook()? {
            #[cfg(feature = "workbooks")]
            return (self.visit)(Part::Workbook(zip));
            #[cfg(not(feature = "workbooks"))]
            return Err(needs_feature(&zip.path, "a workbook", "workbooks"));
        }
        self.enter(&zip.path)?;
        #[cfg(feature = "archives")]
        if let Some(link) = zip.links.iter().find(|link| super::folder::role_in_archive(&link.name).is_read())
        {
            let path = super::place::member_path(&zip.path, &link.name);
            return Err(
                Place::file(&path).error("this member is a link", "unpack the archive and name the files")
            );
        }
        #[cfg(feature = "archives")]
        return zip.members.iter().try_for_each(|member| {
            match super::folder::role_in_archive(&member.name) {
                Role::Hidden => Ok(()),
                role => {
                    let bytes = zip.read(member, &super::place::member_path(&zip.path, &member.name))?;
                    self.open(bytes.unpacked()?, role)
                }
            }
        });
        #[cfg(not(feature = "archives"))]
        Err(needs_feature(&zip.path, "a zip archive", "archives"))
    }

    #[cfg(not(any(feature = "archives", feature = "workbooks")))]
    fn open_zip(&mut self, bytes: Bytes) -> Result<()> {
        if bytes.path.extension().is_some_and(|ending| ending == "xlsx") {
            Err(needs_feature(&bytes.path, "a workbook", "workbooks"))
        } else {
            Err(needs_feature(&bytes.path, "a zip archive", "archives"))
        }
    }

    fn enter(&mut self, archive: &Path) -> Result<()> {
        if self.is_inside {
            return Err(nested(archive));
        }
        self.is_inside = true;
        Ok(())
    }
}

fn nested(archive: &Path) -> Error {
    Place::file(archive).error("nested archives are not read", "unpack the outer one and name this one")
}
