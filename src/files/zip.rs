//! The directory of a zip archive, and its members as checked streams.

use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rawzip::extra_fields::ExtraFieldId;
use rawzip::{CompressionMethod, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder, ZipLocator};

use super::bytes::Bytes;
use super::compression::{Compression, Stream};
use super::limits::Allowance;
use super::place::{Place, shown};
use super::seekable::Seekable;
use super::zip_names::decode_name;
use crate::error::{Error, Result};
use crate::resources::{KIB, MIB, Resources};

const MOST_MEMBERS: usize = 100_000;
/// Real tables compress about 100 times at best, and zip bombs 1,000 times or more.
const MOST_GROWTH: u64 = 500;
/// An archive that unpacks to no more than this is read whatever its ratio.
const HARMLESS_BYTES: u64 = 64 * MIB as u64;

pub(crate) struct Zip {
    pub path: PathBuf,
    /// The files, in order of name.
    pub members: Vec<Member>,
    /// The symbolic links. Each holds its target.
    pub links: Vec<Member>,
    archive: ZipArchive<Seekable>,
    _allowance: Allowance,
}

pub(crate) struct Member {
    pub name: String,
    method: CompressionMethod,
    is_encrypted: bool,
    place: ZipArchiveEntryWayfinder,
}

impl Member {
    /// The unpacked size that the directory states.
    #[cfg(all(feature = "archives", feature = "pages"))]
    pub(super) fn size(&self) -> u64 {
        self.place.uncompressed_size_hint()
    }
}

impl Zip {
    pub(crate) fn open(bytes: Bytes) -> Result<Self> {
        let path = bytes.path.clone();
        let file = Seekable::new(bytes)?;
        let mut allowance = Allowance::new(&file.resources, "the directory of the zip archive");
        let len = file.len;
        let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
        let archive = ZipLocator::new().locate_in_reader(file, &mut buffer, len);
        let archive = archive.map_err(|(_, error)| explain(&path, error))?;
        let refuse = |cause: String| Err(Place::file(&path).error(cause, "unpack it and name the files"));
        let too_many = || refuse(format!("the archive has more than the limit of {MOST_MEMBERS} members"));
        if archive.entries_hint() > MOST_MEMBERS as u64 {
            return too_many();
        }
        let mut entries = archive.entries(&mut buffer);
        let mut members = Vec::new();
        let mut links = Vec::new();
        let mut count = 0;
        let mut held = 0;
        let mut unpacked = 0u64;
        while let Some(entry) = entries.next_entry().map_err(|error| explain(&path, error))? {
            count += 1;
            if count > MOST_MEMBERS {
                return too_many();
            }
            let mut fields = entry.extra_fields();
            let unicode =
                fields.find_map(|(id, field)| (id == ExtraFieldId::INFO_ZIP_UNICODE_PATH).then_some(field));
            let name = decode_name(entry.file_path().as_bytes(), unicode).replace('\\', "/");
            if name.ends_with('/') {
                continue;
            }
            // A list that grows by doubling holds up to twice its length.
            held += name.len() + 2 * size_of::<Member>();
            allowance.grow_to(held.next_multiple_of(64 * KIB), 2 * held)?;
            unpacked = unpacked.saturating_add(entry.uncompressed_size_hint());
            let member = Member {
                name,
                method: entry.compression_method(),
                is_encrypted: entry.flags().is_encrypted(),
                place: entry.wayfinder(),
            };
            if entry.mode().is_symlink() { links.push(member) } else { members.push(member) }
        }
        // Some writers let a count of sixteen bits wrap round.
        if count as u16 != archive.entries_hint() as u16 {
            return Err(damaged(&path, "its directory is incomplete"));
        }
        // The sum also catches members that share their data.
        if unpacked > HARMLESS_BYTES && unpacked / MOST_GROWTH > len {
            return refuse(format!(
                "the archive unpacks to more than the limit of {MOST_GROWTH} times its size"
            ));
        }
        members.sort_by(|a, b| Path::new(&a.name).cmp(Path::new(&b.name)));
        if let Some(pair) = members.windows(2).find(|pair| pair[0].name == pair[1].name) {
            return refuse(format!("the archive has two members named {}", shown(&pair[0].name)));
        }
        Ok(Self { path, members, links, archive, _allowance: allowance })
    }

    pub(crate) fn resources(&self) -> &Resources {
        &self.archive.get_ref().resources
    }

    /// The member of this name, in any letter case.
    pub(crate) fn find(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.name.trim_start_matches('/').eq_ignore_ascii_case(name))
    }

    /// Whether this is an Excel workbook. Other office documents are refused.
    pub(crate) fn is_workbook(&self) -> Result<bool> {
        let has = |name| self.find(name).is_some();
        let is_workbook = has("xl/workbook.xml");
        if !is_workbook
            && (has("[Content_Types].xml") || has("META-INF/manifest.xml") || has("Index/Document.iwa"))
        {
            let cause = "this is an office document, but no .xlsx workbook";
            return Err(Place::file(&self.path).error(cause, "save the table as .xlsx or CSV"));
        }
        Ok(is_workbook)
    }

    /// A member's bytes, which messages call `path`. Their size and checksum are tested at their end.
    pub(crate) fn read(&self, member: &Member, path: &Path) -> Result<Bytes> {
        if member.is_encrypted {
            return Err(
                Place::file(path).error("the archive needs a password", "unpack it and name the files")
            );
        }
        let entry = self.archive.get_entry(member.place).map_err(|error| explain(path, error))?;
        let (start, end) = entry.compressed_data_range();
        let packed = self.archive.get_ref().starting_at(start).take(end - start);
        let buffered = |packed| BufReader::with_capacity(64 * KIB, packed);
        let unpack = |compression: Compression, packed| {
            compression.unpack(Box::new(packed), Rc::default(), self.resources())
        };
        let unpacked: Stream = match member.method {
            CompressionMethod::STORE => Box::new(packed),
            CompressionMethod::DEFLATE => Box::new(flate2::bufread::DeflateDecoder::new(buffered(packed))),
            CompressionMethod::DEFLATE64 => {
                Box::new(deflate64::Deflate64Decoder::with_buffer(buffered(packed)))
            }
            CompressionMethod::BZIP2 => unpack(Compression::Bzip2, packed)?,
            CompressionMethod::ZSTD => unpack(Compression::Zstd, packed)?,
            CompressionMethod::XZ => unpack(Compression::Xz, packed)?,
            other => {
                let cause = format!("the zip method {other} is not supported");
                return Err(Place::file(path).error(cause, "unpack the archive and name the files"));
            }
        };
        let stream = Explained { stream: Box::new(entry.verifying_reader(unpacked)), path: path.into() };
        Bytes::from_stream(path, Box::new(stream), self.resources())
    }
}

impl ReaderAt for Seekable {
    fn read_at(&self, block: &mut [u8], offset: u64) -> io::Result<usize> {
        self.starting_at(offset).read(block)
    }
}

/// A member whose decoder's errors become ours.
struct Explained {
    stream: Stream,
    path: PathBuf,
}

impl Read for Explained {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        self.stream.read(block).map_err(|error| io::Error::other(explain_io(&self.path, error)))
    }
}

fn damaged(path: &Path, detail: impl std::fmt::Display) -> Error {
    let cause = format!("the zip data is damaged or cut off ({detail})");
    Place::file(path).error(cause, "download or copy the file again")
}

/// Errors of ours pass through the crates wrapped.
fn explain_io(path: &Path, error: io::Error) -> Error {
    error.downcast::<Error>().unwrap_or_else(|other| damaged(path, other))
}

fn explain(path: &Path, error: rawzip::Error) -> Error {
    match error.into_kind() {
        rawzip::ErrorKind::IO(error) => explain_io(path, error),
        other => damaged(path, other),
    }
}
