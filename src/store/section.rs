//! A section: an array in a file, followed by a CRC-32 of each of its pages.
//!
//! A page is checked the first time that it is used. This is the only place that maps a store.

use std::marker::PhantomData;
use std::ops::{Deref, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytemuck::Pod;
use byteorder::{ByteOrder, LittleEndian};
use memmap2::{Mmap, MmapOptions};
use xxhash_rust::xxh3::Xxh3;

use crate::error::{Error, Result};
use crate::resources::{DiskFile, KIB, Resources};

const PAGE: u64 = 64 * KIB as u64;
const CRC: u64 = size_of::<u32>() as u64;
/// Reading a shorter range costs less than mapping it.
const LEAST_MAPPED: usize = 32 * KIB;

/// The length of the file of a section with `bytes` of data.
pub(super) fn file_len(bytes: u64) -> u64 {
    bytes.saturating_add(bytes.div_ceil(PAGE) * CRC)
}

/// The bytes of a section of any type.
pub(super) struct PagedFile {
    file: DiskFile,
    bytes: u64,
    /// A bit for each page that has passed its check.
    checked: Box<[AtomicU64]>,
}

impl PagedFile {
    /// Appends the checksums to a file that holds `bytes` of data. Also returns their digest.
    pub(super) fn seal(resources: &Resources, file: DiskFile, bytes: u64) -> Result<(Self, String)> {
        let sealed = Self::new(file, bytes, true);
        let (mut digest, mut buffer, mut table) = (Xxh3::new(), Vec::new(), Vec::new());
        for page in 0..sealed.pages() {
            table.extend(sealed.crc_of(resources, page, &mut buffer)?.to_le_bytes());
            if table.len() as u64 == PAGE || page + 1 == sealed.pages() {
                sealed.file.write_at(resources, bytes + (page + 1) * CRC - table.len() as u64, &table)?;
                digest.update(&table);
                table.clear();
            }
        }
        Ok((sealed, in_hex(&digest)))
    }

    /// Checks that the file has the length and the checksums that the manifest promises.
    pub(super) fn open(file: DiskFile, bytes: u64, promised: &str) -> Result<Self> {
        use std::io::{BufRead, BufReader, Seek, SeekFrom};
        check_len(&file, bytes)?;
        let failed = || Error::io("read", file.path());
        let (mut table, mut digest) = (BufReader::new(file.file()), Xxh3::new());
        table.seek(SeekFrom::Start(bytes)).map_err(failed())?;
        while let piece @ [_, ..] = table.fill_buf().map_err(failed())? {
            digest.update(piece);
            let len = piece.len();
            table.consume(len);
        }
        if in_hex(&digest) != promised {
            return Err(Error::damaged(file.path(), "its checksums are not those that the manifest records"));
        }
        Ok(Self::new(file, bytes, false))
    }

    fn new(file: DiskFile, bytes: u64, checked: bool) -> Self {
        let word = |_| AtomicU64::new(if checked { u64::MAX } else { 0 });
        Self { file, bytes, checked: (0..bytes.div_ceil(64 * PAGE)).map(word).collect() }
    }

    pub(super) fn file(&self) -> &DiskFile {
        &self.file
    }

    pub(super) fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Checks every page afresh, telling `advance` the bytes done.
    pub(super) fn verify(&self, resources: &Resources, advance: impl Fn(u64)) -> Result<()> {
        check_len(&self.file, self.bytes)?;
        let mut buffer = Vec::new();
        (0..self.pages()).try_for_each(|page| {
            self.check_page(resources, page, &mut buffer)?;
            advance(buffer.len() as u64);
            Ok(())
        })
    }

    fn pages(&self) -> u64 {
        self.bytes.div_ceil(PAGE)
    }

    fn check_range(&self, resources: &Resources, range: Range<u64>) -> Result<()> {
        let mut buffer = Vec::new();
        for page in range.start / PAGE..range.end.div_ceil(PAGE) {
            let (word, bit) = (&self.checked[(page / 64) as usize], 1 << (page % 64));
            if word.load(Relaxed) & bit == 0 {
                self.check_page(resources, page, &mut buffer)?;
                word.fetch_or(bit, Relaxed);
                let wanted = range.end.min((page + 1) * PAGE) - range.start.max(page * PAGE);
                // The caller's read of these bytes follows at once, so the system has them in its cache.
                resources.counters().bytes_read.fetch_sub(wanted, Relaxed);
            }
        }
        Ok(())
    }

    /// It reads the page rather than map it, so that a failing disk gives an error, not a signal.
    fn check_page(&self, resources: &Resources, page: u64, buffer: &mut Vec<u8>) -> Result<()> {
        let mut recorded = [0; CRC as usize];
        self.read_unchecked(resources, self.bytes + page * CRC, &mut recorded)?;
        if self.crc_of(resources, page, buffer)? != LittleEndian::read_u32(&recorded) {
            let detail = format!("the {} bytes from byte {} fail their checksum", buffer.len(), page * PAGE);
            return Err(Error::damaged(self.file.path(), detail));
        }
        Ok(())
    }

    fn crc_of(&self, resources: &Resources, page: u64, buffer: &mut Vec<u8>) -> Result<u32> {
        buffer.resize(PAGE.min(self.bytes - page * PAGE) as usize, 0);
        self.read_unchecked(resources, page * PAGE, buffer)?;
        Ok(crc32fast::hash(buffer))
    }

    fn read_unchecked(&self, resources: &Resources, offset: u64, bytes: &mut [u8]) -> Result<()> {
        self.file.read_at(resources, offset, bytes).map_err(|error| match error {
            Error::Io { .. } => check_len(&self.file, self.bytes).err().unwrap_or(error),
            other => other,
        })
    }

    fn map(&self, resources: &Resources, offset: u64, len: usize) -> Result<Mmap> {
        check_len(&self.file, self.bytes)?;
        // SAFETY: the range lies within the file, whose length was just checked. A section is never
        // written once it is sealed: a rebuild makes new files, and this one stays open.
        let pages = unsafe { MmapOptions::new().offset(offset).len(len).populate().map(self.file.file()) };
        self.file.count_read(resources, len);
        pages.map_err(Error::io("map", self.file.path()))
    }
}

fn check_len(file: &DiskFile, bytes: u64) -> Result<()> {
    let (found, expected) =
        (file.file().metadata().map_err(Error::io("read", file.path()))?.len(), file_len(bytes));
    if found != expected {
        return Err(Error::damaged(file.path(), format!("it has {found} bytes, and should have {expected}")));
    }
    Ok(())
}

fn in_hex(digest: &Xxh3) -> String {
    format!("{:016x}", digest.digest())
}

/// Works out the digest that a section of `f64` would have, without writing it.
#[derive(Default)]
pub(super) struct Digester {
    page: Vec<f64>,
    digest: Xxh3,
}

impl Digester {
    #[inline]
    pub(super) fn push(&mut self, value: f64) {
        self.page.push(value);
        if size_of_val(&self.page[..]) as u64 == PAGE {
            self.end_page();
        }
    }

    pub(super) fn finish(mut self) -> String {
        if !self.page.is_empty() {
            self.end_page();
        }
        in_hex(&self.digest)
    }

    #[cold]
    fn end_page(&mut self) {
        self.digest.update(&crc32fast::hash(bytemuck::cast_slice(&self.page)).to_le_bytes());
        self.page.clear();
    }
}

/// An array of the store.
pub(crate) struct Section<T> {
    data: Arc<PagedFile>,
    item: PhantomData<T>,
}

impl<T: Pod> Section<T> {
    pub(super) fn new(data: Arc<PagedFile>) -> Self {
        Self { data, item: PhantomData }
    }

    pub(super) fn data(&self) -> &PagedFile {
        &self.data
    }

    pub(crate) fn len(&self) -> u64 {
        self.data.bytes / size_of::<T>() as u64
    }

    /// Brings a range of items into memory, for which the caller holds a lease.
    pub(crate) fn map(&self, resources: &Resources, items: Range<u64>) -> Result<Window<T>> {
        let offset = self.check(resources, items.clone())?;
        let len = (items.end - items.start) as usize;
        if len * size_of::<T>() >= LEAST_MAPPED {
            return Ok(Window(Held::Mapped(self.data.map(resources, offset, len * size_of::<T>())?)));
        }
        let mut values = vec![T::zeroed(); len];
        self.data.read_unchecked(resources, offset, bytemuck::cast_slice_mut(&mut values))?;
        Ok(Window(Held::Copied(values)))
    }

    /// Fills `values` with the items from `start` on.
    pub(crate) fn read(&self, resources: &Resources, start: u64, values: &mut [T]) -> Result<()> {
        let offset = self.check(resources, start..start.saturating_add(values.len() as u64))?;
        self.data.read_unchecked(resources, offset, bytemuck::cast_slice_mut(values))
    }

    pub(crate) fn get(&self, resources: &Resources, index: u64) -> Result<T> {
        let mut value = [T::zeroed()];
        self.read(resources, index, &mut value)?;
        Ok(value[0])
    }

    /// Sees that the items exist and are intact, and returns where they start in the file.
    fn check(&self, resources: &Resources, items: Range<u64>) -> Result<u64> {
        resources.check_cancelled()?;
        if items.start > items.end || items.end > self.len() {
            let detail = format!("items {items:?} are wanted of it, and it has {}", self.len());
            return Err(Error::damaged(self.data.file.path(), detail));
        }
        let size = size_of::<T>() as u64;
        if !items.is_empty() {
            self.data.check_range(resources, items.start * size..items.end * size)?;
        }
        Ok(items.start * size)
    }
}

/// A range of a [`Section`], in memory until it is dropped.
pub(crate) struct Window<T>(Held<T>);

enum Held<T> {
    Mapped(Mmap),
    Copied(Vec<T>),
}

impl<T: Pod> Deref for Window<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Held::Mapped(pages) => bytemuck::cast_slice(pages),
            Held::Copied(values) => values,
        }
    }
}
