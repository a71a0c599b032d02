//! Gives the Parquet crate its bytes, and leases the memory for each page before it is decoded.

use std::io::{self, BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use bytes::Bytes;
use parquet::basic::Type;
use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;

use crate::error::{Error, Result};
use crate::files::{Allowance, MAX_COLUMNS, PARQUET_MAGIC, Place, Seekable};
use crate::resources::{Resources, lock};
use crate::table::row::Row;

/// How much larger the table of contents is in memory than in the file.
const FOOTER_GROWTH: usize = 6;

pub(super) fn damaged(place: Place<'_>, detail: impl std::fmt::Display) -> Error {
    place.error(format!("the Parquet file is damaged or cut off ({detail})"), "export or copy it again")
}

/// Turns a panic into an error, since the Parquet crate panics on some damaged files.
#[inline]
pub(super) fn guarded<T>(place: Place<'_>, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(damaged(place, "its pages cannot be decoded")))
}

/// Errors of ours pass through the crate wrapped.
pub(super) fn explain(place: Place<'_>, error: ParquetError) -> Error {
    let ParquetError::External(inner) = error else { return damaged(place, error) };
    match inner.downcast::<io::Error>() {
        Ok(inner) => inner.downcast::<Error>().unwrap_or_else(|other| damaged(place, other)),
        Err(other) => damaged(place, other),
    }
}

pub(crate) struct ParquetFile {
    pub path: Rc<Path>,
    source: Seekable,
    contents: ParquetMetaData,
    _allowance: Allowance,
}

impl ParquetFile {
    pub(crate) fn open(bytes: crate::files::Bytes) -> Result<Rc<Self>> {
        let path = bytes.path.clone();
        let source = Seekable::new(bytes)?;
        let place = Place::file(&path);
        guarded(place, || Self::read_contents(place, source)).map(Rc::new)
    }

    fn read_contents(place: Place<'_>, source: Seekable) -> Result<Self> {
        let len = source.len;
        let mut tail = [0; 8];
        if len >= 12 {
            source
                .starting_at(len - 8)
                .read_exact(&mut tail)
                .map_err(|error| explain(place, error.into()))?;
        }
        let footer = u32::from_le_bytes([tail[0], tail[1], tail[2], tail[3]]);
        if !tail.ends_with(PARQUET_MAGIC) || u64::from(footer) + 8 > len {
            return Err(damaged(place, "it does not end in a table of contents"));
        }
        let mut allowance = Allowance::new(&source.resources, "the Parquet file's table of contents");
        let bytes = (footer as usize).saturating_mul(FOOTER_GROWTH);
        allowance.grow_to(bytes, bytes)?;
        let contents =
            ParquetMetaDataReader::new().parse_and_finish(&Pages { source: source.clone(), held: None });
        let file = Self {
            path: place.path.into(),
            source,
            contents: contents.map_err(|error| explain(place, error))?,
            _allowance: allowance,
        };
        if file.columns().len() > MAX_COLUMNS {
            return Err(place.error(
                format!("the table has more than the limit of {MAX_COLUMNS} columns"),
                "export fewer",
            ));
        }
        Ok(file)
    }

    pub(crate) fn place(&self) -> Place<'_> {
        Place::file(&self.path)
    }

    pub(super) fn resources(&self) -> &Resources {
        &self.source.resources
    }

    pub(crate) fn header(&self) -> Row {
        Row::of_names(self.columns().iter().map(|column| column.path().string()))
    }

    pub(crate) fn holds_lists(&self, column: usize) -> bool {
        self.columns()[column].max_rep_level() > 0
    }

    pub(crate) fn rows(&self) -> u64 {
        (0..self.groups()).map(|group| self.rows_in(group)).fold(0, u64::saturating_add)
    }

    pub(crate) fn columns(&self) -> &[ColumnDescPtr] {
        self.contents.file_metadata().schema_descr().columns()
    }

    pub(super) fn groups(&self) -> usize {
        self.contents.num_row_groups()
    }

    pub(super) fn rows_in(&self, group: usize) -> u64 {
        self.contents.row_group(group).num_rows().max(0) as u64
    }

    /// The least and the greatest value of a column in the first rows, if they are recorded.
    pub(crate) fn bounds(&self, column: usize) -> Option<[&[u8]; 2]> {
        let group = (0..self.groups()).find(|&group| self.rows_in(group) > 0)?;
        let statistics = self.contents.row_group(group).columns().get(column)?.statistics()?;
        Some([statistics.min_bytes_opt()?, statistics.max_bytes_opt()?])
    }

    pub(super) fn column_reader(&self, group: usize, column: usize) -> Result<ColumnReader> {
        let chunk = self.contents.row_group(group).columns().get(column);
        let is_placed = |chunk: &&parquet::file::metadata::ColumnChunkMetaData| {
            chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset()) >= 0
                && chunk.compressed_size() >= 0
        };
        let chunk = chunk.filter(is_placed).ok_or_else(|| damaged(self.place(), "a column is misplaced"))?;
        let held = Held {
            allowance: Allowance::new(&self.source.resources, "a page of the Parquet file"),
            is_text: matches!(chunk.column_type(), Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY),
            dictionary: 0,
            last_page: 0,
        };
        let pages = Arc::new(Pages { source: self.source.clone(), held: Some(Mutex::new(held)) });
        let pages = SerializedPageReader::new(pages, chunk, self.rows_in(group) as usize, None);
        let pages = pages.map_err(|error| explain(self.place(), error))?;
        Ok(get_column_reader(self.columns()[column].clone(), Box::new(pages)))
    }
}

/// The file as one column's reader sees it. That asks for a stream only at the header of a page.
struct Pages {
    source: Seekable,
    held: Option<Mutex<Held>>,
}

impl Length for Pages {
    fn len(&self) -> u64 {
        self.source.len
    }
}

impl ChunkReader for Pages {
    type T = BufReader<Seekable>;

    fn get_read(&self, start: u64) -> parquet::errors::Result<Self::T> {
        let mut stream = BufReader::with_capacity(512, self.source.starting_at(start));
        if let Some(held) = &self.held {
            let page = PageSize::parse(io::BufRead::fill_buf(&mut stream)?);
            let page = page.ok_or_else(|| ParquetError::General("a page has no header".into()))?;
            lock(held).admit(page).map_err(io::Error::other)?;
        }
        Ok(stream)
    }

    fn get_bytes(&self, start: u64, length: usize) -> parquet::errors::Result<Bytes> {
        let mut bytes = vec![0; length.min(self.source.len.saturating_sub(start) as usize + 1)];
        self.source.starting_at(start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

/// The memory of one column's reader.
struct Held {
    allowance: Allowance,
    is_text: bool,
    dictionary: usize,
    last_page: usize,
}

impl Held {
    fn admit(&mut self, page: PageSize) -> Result<()> {
        /// A string in a dictionary is a handle of this size to the page, which so stays alive.
        const HANDLE_BYTES: usize = 32;
        let decoding = page.unpacked + page.packed;
        let peak = match page.dictionary_values {
            Some(values) if self.is_text => {
                self.dictionary = page.unpacked + values.saturating_mul(HANDLE_BYTES);
                decoding.max(self.dictionary)
            }
            Some(values) => {
                self.dictionary = page.unpacked.max(values.saturating_mul(4));
                decoding.max(page.unpacked + self.dictionary)
            }
            None => self.dictionary + std::mem::replace(&mut self.last_page, page.unpacked) + decoding,
        };
        // The other columns need as much.
        self.allowance.grow_to(peak, peak.saturating_mul(3))
    }
}

struct PageSize {
    unpacked: usize,
    packed: usize,
    dictionary_values: Option<usize>,
}

impl PageSize {
    /// Reads the start of a page header, in Thrift's compact form: the kind, the two sizes, perhaps
    /// a checksum, and then a structure that begins with the count of values.
    fn parse(mut header: &[u8]) -> Option<Self> {
        const DICTIONARY_PAGE: usize = 2;
        let kind = take_integer(&mut header);
        let unpacked = take_integer(&mut header);
        let packed = take_integer(&mut header);
        take_integer(&mut header);
        let values = take_integer(&mut header.get(1..)?);
        let dictionary_values = if kind? == DICTIONARY_PAGE { Some(values?) } else { None };
        Some(Self { unpacked: unpacked?, packed: packed?, dictionary_values })
    }
}

/// Takes the next field if it is a 32-bit integer, and returns its magnitude.
fn take_integer(header: &mut &[u8]) -> Option<usize> {
    const NEXT_FIELD_IS_I32: u8 = 0x15;
    let rest = header.strip_prefix(&[NEXT_FIELD_IS_I32])?;
    let (digits, rest) = rest.split_at(rest.iter().take(5).position(|byte| byte & 0x80 == 0)? + 1);
    *header = rest;
    let zigzag = digits.iter().rev().fold(0u64, |value, byte| value << 7 | u64::from(byte & 0x7f));
    usize::try_from(zigzag >> 1).ok()
}
