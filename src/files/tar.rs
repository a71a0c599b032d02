//! Streams the members of a tar archive, in the order in which they are stored.
//!
//! The `tar` crate parses the headers. Its own iterator is not used, as it takes an archive that is
//! cut between two members for whole, and holds a long name of any size in memory.

use std::cell::RefCell;
use std::collections::HashSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use tar::{EntryType, Header, PaxExtensions};
use xxhash_rust::xxh3::xxh3_128;

use super::bytes::Bytes;
use super::folder::role_in_archive;
use super::limits::Allowance;
use super::place::{Place, member_path};
use super::roles::Role;
use crate::error::{Error, Result};
use crate::resources::{KIB, Resources};

const BLOCK_BYTES: usize = 512;
/// The most that a long name or a list of attributes may take.
const LONGEST_EXTENSION: u64 = 256 * KIB as u64;

/// Shows each file that is not hidden.
pub(super) fn each_member(
    bytes: Bytes,
    resources: &Resources,
    mut visit: impl FnMut(Bytes, Role) -> Result<()>,
) -> Result<()> {
    let path = bytes.path.clone();
    let archive = Rc::new(RefCell::new(Archive::new(bytes)));
    let mut seen =
        Seen { paths: HashSet::new(), allowance: Allowance::new(resources, "the names in the tar archive") };
    loop {
        let Some((name, kind)) = archive.borrow_mut().next_member()? else { return Ok(()) };
        let path = member_path(&path, &name);
        let role = role_in_archive(&name);
        match kind {
            _ if role == Role::Hidden || name.ends_with('/') => {}
            EntryType::Regular | EntryType::Continuous => {
                if role.is_read() {
                    seen.add(&path)?;
                }
                visit(Bytes::from_stream(&path, Box::new(Member(archive.clone())), resources)?, role)?;
            }
            EntryType::Link | EntryType::Symlink | EntryType::GNUSparse if role.is_read() => {
                let cause = "this member is a link or a sparse file";
                return Err(Place::file(&path).error(cause, "unpack the archive and name the files"));
            }
            _ => {}
        }
    }
}

/// What a member of an archive is.
#[cfg(feature = "pages")]
pub(crate) enum Stored<'a> {
    File {
        size: u64,
        open: &'a dyn Fn() -> Result<Bytes>,
    },
    /// With its target, from its own folder.
    SymbolicLink(&'a str),
    /// With the name of the member that it repeats.
    HardLink(&'a str),
    Sparse,
}

#[cfg(feature = "pages")]
pub(super) type VisitStored<'a> = &'a mut dyn FnMut(&str, Stored<'_>) -> Result<std::ops::ControlFlow<()>>;

/// Shows each file and link by its name, until `visit` breaks off.
#[cfg(feature = "pages")]
pub(super) fn each_entry(bytes: Bytes, resources: &Resources, visit: VisitStored<'_>) -> Result<()> {
    let path = bytes.path.clone();
    let archive = Rc::new(RefCell::new(Archive::new(bytes)));
    loop {
        let Some((name, kind)) = archive.borrow_mut().next_member()? else { return Ok(()) };
        let target =
            String::from_utf8_lossy(&archive.borrow().link_target).trim_end_matches('\0').to_string();
        let open =
            || Bytes::from_stream(&member_path(&path, &name), Box::new(Member(archive.clone())), resources);
        let stored = match kind {
            _ if name.ends_with('/') => continue,
            EntryType::Regular | EntryType::Continuous => {
                Stored::File { size: archive.borrow().left, open: &open }
            }
            EntryType::Symlink => Stored::SymbolicLink(&target),
            EntryType::Link => Stored::HardLink(&target),
            EntryType::GNUSparse => Stored::Sparse,
            _ => continue,
        };
        if visit(&name, stored)?.is_break() {
            return Ok(());
        }
    }
}

/// A hash of each member so far. `tar -u` adds a newer copy and keeps the old one, whose edges have been
/// passed on by then.
struct Seen {
    paths: HashSet<u128>,
    allowance: Allowance,
}

impl Seen {
    fn add(&mut self, member: &Path) -> Result<()> {
        // A set that is growing holds its old table beside the new one.
        let bytes = 4 * size_of::<u128>() * self.paths.len();
        self.allowance.grow_to(bytes.next_multiple_of(64 * KIB), 2 * bytes)?;
        let plain: PathBuf = member.components().collect();
        if self.paths.insert(xxh3_128(plain.as_os_str().as_encoded_bytes())) {
            return Ok(());
        }
        let cause = "the archive has this member twice, as it does after tar -u";
        Err(Place::file(member).error(cause, "unpack it, which keeps the newer copy, and name the folder"))
    }
}

struct Archive {
    bytes: Bytes,
    /// Where the current member leads, if it is a link.
    link_target: Vec<u8>,
    /// What is unread of the current member, and the zeros that fill its last block.
    left: u64,
    padding: u64,
}

impl Archive {
    fn new(bytes: Bytes) -> Self {
        Self { bytes, link_target: Vec::new(), left: 0, padding: 0 }
    }

    /// Moves to the data of the next member, and returns its name and kind.
    fn next_member(&mut self) -> Result<Option<(String, EntryType)>> {
        let mut long_name = None;
        let mut long_size = None;
        let mut is_sparse = false;
        self.link_target.clear();
        while let Some(header) = self.next_header()? {
            let kind = header.entry_type();
            let size = header.entry_size().map_err(|_| self.damaged("a size is no number"))?;
            let is_extension =
                kind.is_gnu_longname() || kind.is_pax_local_extensions() || kind.is_gnu_longlink();
            self.left = long_size.filter(|_| !is_extension).unwrap_or(size);
            self.padding = self.left.wrapping_neg() % BLOCK_BYTES as u64;
            if !is_extension {
                if self.link_target.is_empty() {
                    self.link_target = header.link_name_bytes().unwrap_or_default().into();
                }
                let name: Vec<u8> = long_name.unwrap_or_else(|| header.path_bytes().into());
                let name = String::from_utf8_lossy(&name).trim_end_matches('\0').into();
                return Ok(Some((name, if is_sparse { EntryType::GNUSparse } else { kind })));
            }
            let extension = self.take_extension()?;
            if kind.is_gnu_longname() {
                long_name = Some(extension);
            } else if kind.is_gnu_longlink() {
                self.link_target = extension;
            } else {
                for field in PaxExtensions::new(&extension).map_while(io::Result::ok) {
                    match field.key_bytes() {
                        b"path" => long_name = Some(field.value_bytes().into()),
                        b"linkpath" => self.link_target = field.value_bytes().into(),
                        b"size" => long_size = field.value().ok().and_then(|size| size.parse().ok()),
                        key => is_sparse |= key.starts_with(b"GNU.sparse."),
                    }
                }
            }
        }
        Ok(None)
    }

    /// Empty blocks end an archive. Reading goes on past them, to any archive that was joined to it,
    /// and to the checksum of its compression.
    fn next_header(&mut self) -> Result<Option<Header>> {
        let mut skipped = [0; 16 * BLOCK_BYTES];
        self.left = self.left.saturating_add(std::mem::take(&mut self.padding));
        while self.read(&mut skipped)? > 0 {}
        let mut header = Header::new_old();
        let mut has_ended = false;
        loop {
            let count = self.bytes.read(header.as_mut_bytes())?;
            let is_empty = header.as_bytes()[..count].iter().all(|&byte| byte == 0);
            match count {
                BLOCK_BYTES if is_empty => has_ended = true,
                BLOCK_BYTES => break,
                _ if is_empty && has_ended => return Ok(None),
                _ => return Err(self.damaged("it ends early")),
            }
        }
        let stated = header.cksum().ok();
        header.set_cksum();
        if stated == header.cksum().ok() {
            Ok(Some(header))
        } else {
            Err(self.damaged("a checksum is wrong"))
        }
    }

    fn take_extension(&mut self) -> Result<Vec<u8>> {
        if self.left > LONGEST_EXTENSION {
            return Err(self.damaged("a header is longer than the limit of 256 KiB"));
        }
        let mut extension = vec![0; self.left as usize];
        self.read(&mut extension)?;
        Ok(extension)
    }

    /// Fills `block` from the current member, unless that ends first.
    fn read(&mut self, block: &mut [u8]) -> Result<usize> {
        let count = self.left.min(block.len() as u64) as usize;
        if self.bytes.read(&mut block[..count])? < count {
            return Err(self.damaged("it ends early"));
        }
        self.left -= count as u64;
        Ok(count)
    }

    fn damaged(&self, detail: &str) -> Error {
        let cause = format!("the tar archive is damaged or cut off ({detail})");
        Place::file(&self.bytes.path).error(cause, "download or copy the file again")
    }
}

struct Member(Rc<RefCell<Archive>>);

impl Read for Member {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(block).map_err(io::Error::other)
    }
}
