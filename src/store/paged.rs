//! The file of a section: its bytes, followed by a CRC-32 of each of their pages.
//!
//! A page is checked the first time that it is used. This is the only place that maps a store.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use byteorder::{ByteOrder, LittleEndian};
use memmap2::{Mmap, MmapOptions};
use xxhash_rust::xxh3::Xxh3;

use crate::error::{Error, Result};
use crate::resources::{DiskFile, KIB, Resources, lock};

const PAGE: u64 = 64 * KIB as u64;
const CRC: u64 = size_of::<u32>() as u64;

/// The length of the file of a section with `bytes` of data.
pub(super) fn file_len(bytes: u64) -> u64 {
    bytes.saturating_add(bytes.div_ceil(PAGE) * CRC)
}

/// The bytes of a section of any type.
pub(super) struct PagedFile {
    file: DiskFile,
    bytes: u64,
    /// The pages that have passed their check.
    checked: PageSet,
    kept: Mutex<Weak<KeptMapping>>,
}

/// While this lives, windows of the file are views of one mapping.
pub(super) struct KeptMapping {
    pages: Arc<Mmap>,
    /// The pages that have been brought into it.
    loaded: PageSet,
}

/// A bit for each page of a file.
struct PageSet(Box<[AtomicU64]>);

impl PageSet {
    fn new(bytes: u64, is_full: bool) -> Self {
        let word = |_| AtomicU64::new(if is_full { u64::MAX } else { 0 });
        Self((0..bytes.div_ceil(64 * PAGE)).map(word).collect())
    }

    /// The pages that `bytes` touch, and that are not in the set.
    fn missing(&self, bytes: Range<u64>) -> impl Iterator<Item = u64> {
        let pages = if bytes.is_empty() { 0..0 } else { bytes.start / PAGE..bytes.end.div_ceil(PAGE) };
        pages.filter(|page| self.0[(page / 64) as usize].load(Relaxed) & 1 << (page % 64) == 0)
    }

    fn insert(&self, page: u64) {
        self.0[(page / 64) as usize].fetch_or(1 << (page % 64), Relaxed);
    }
}

impl PagedFile {
    /// Appends the checksums to a file that holds `bytes` of data. Also returns their digest.
    pub(super) fn seal(resources: &Resources, file: DiskFile, bytes: u64) -> Result<(Self, String)> {
        let sealed = Self::new(file, bytes, true);
        let mut digest = Xxh3::new();
        let mut buffer = Vec::new();
        let mut table = Vec::new();
        for page in 0..sealed.pages() {
            table.extend(crc32fast::hash(sealed.read_page(resources, page, &mut buffer)?).to_le_bytes());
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
        let mut table = BufReader::new(file.file());
        let mut digest = Xxh3::new();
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
        Self { file, bytes, checked: PageSet::new(bytes, checked), kept: Mutex::default() }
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
        for page in 0..self.pages() {
            self.check_page(resources, page, self.read_page(resources, page, &mut buffer)?)?;
            advance(buffer.len() as u64);
        }
        Ok(())
    }

    /// Fills `bytes` from `offset`.
    pub(super) fn read(&self, resources: &Resources, offset: u64, bytes: &mut [u8]) -> Result<()> {
        self.read_unchecked(resources, offset, bytes)?;
        self.check_range(resources, offset..offset + bytes.len() as u64, Some(bytes))
    }

    /// Maps a range on its own.
    pub(super) fn map(&self, resources: &Resources, offset: u64, len: usize) -> Result<Mmap> {
        self.file.count_read(resources, len);
        self.check_range(resources, offset..offset + len as u64, None)?;
        self.map_with(MmapOptions::new().offset(offset).len(len).populate())
    }

    /// Maps the whole file, unless it is empty or is kept mapped already. Nothing is read yet.
    pub(super) fn keep_mapped(&self) -> Result<Option<Arc<KeptMapping>>> {
        let mut kept = lock(&self.kept);
        if self.bytes == 0 || kept.strong_count() > 0 {
            return Ok(None);
        }
        let pages = Arc::new(self.map_with(MmapOptions::new().len(self.bytes as usize))?);
        let mapping = Arc::new(KeptMapping { pages, loaded: PageSet::new(self.bytes, false) });
        *kept = Arc::downgrade(&mapping);
        Ok(Some(mapping))
    }

    /// The mapping of the whole file, if one is kept, with a range of it checked and in memory.
    pub(super) fn kept_mapping(
        &self,
        resources: &Resources,
        offset: u64,
        len: usize,
    ) -> Result<Option<Arc<Mmap>>> {
        let Some(kept) = lock(&self.kept).upgrade() else { return Ok(None) };
        check_len(&self.file, self.bytes)?;
        self.file.count_read(resources, len);
        let range = offset..offset + len as u64;
        self.check_range(resources, range.clone(), None)?;
        if kept.loaded.missing(range.clone()).next().is_some() {
            kept.loaded.missing(range).for_each(|page| kept.loaded.insert(page));
            // Only a hint, so that the thread that loads waits for the disk, and not the one that works.
            #[cfg(target_os = "linux")]
            let _ = kept.pages.advise_range(memmap2::Advice::PopulateRead, offset as usize, len);
        }
        Ok(Some(kept.pages.clone()))
    }

    fn map_with(&self, options: &MmapOptions) -> Result<Mmap> {
        check_len(&self.file, self.bytes)?;
        // SAFETY: callers map ranges within the file, whose length was just checked. A section is never
        // written once it is sealed: a rebuild makes new files, and this one stays open.
        unsafe { options.map(self.file.file()) }.map_err(Error::io("map", self.file.path()))
    }

    fn pages(&self) -> u64 {
        self.bytes.div_ceil(PAGE)
    }

    fn page_range(&self, page: u64) -> Range<u64> {
        page * PAGE..self.bytes.min((page + 1) * PAGE)
    }

    /// Checks the pages of `range` that have not passed yet. `held` has its bytes, if they have been read.
    /// Other pages are read rather than mapped, so that a failing disk gives an error, not a signal.
    fn check_range(&self, resources: &Resources, range: Range<u64>, held: Option<&[u8]>) -> Result<()> {
        let mut buffer = Vec::new();
        for page in self.checked.missing(range.clone()) {
            let whole = self.page_range(page);
            let wanted = whole.start.max(range.start)..whole.end.min(range.end);
            let bytes = match held.filter(|_| wanted == whole) {
                Some(held) => &held[(whole.start - range.start) as usize..(whole.end - range.start) as usize],
                None => {
                    self.read_page(resources, page, &mut buffer)?;
                    // The caller has counted these bytes, and the system reads them from its disk once.
                    resources.counters().bytes_read.fetch_sub(wanted.end - wanted.start, Relaxed);
                    &buffer
                }
            };
            self.check_page(resources, page, bytes)?;
            self.checked.insert(page);
        }
        Ok(())
    }

    fn check_page(&self, resources: &Resources, page: u64, bytes: &[u8]) -> Result<()> {
        let mut recorded = [0; CRC as usize];
        self.read_unchecked(resources, self.bytes + page * CRC, &mut recorded)?;
        if crc32fast::hash(bytes) != LittleEndian::read_u32(&recorded) {
            let detail = format!("the {} bytes from byte {} fail their checksum", bytes.len(), page * PAGE);
            return Err(Error::damaged(self.file.path(), detail));
        }
        Ok(())
    }

    fn read_page<'a>(&self, resources: &Resources, page: u64, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let range = self.page_range(page);
        buffer.resize((range.end - range.start) as usize, 0);
        self.read_unchecked(resources, range.start, buffer)?;
        Ok(buffer)
    }

    fn read_unchecked(&self, resources: &Resources, offset: u64, bytes: &mut [u8]) -> Result<()> {
        self.file.read_at(resources, offset, bytes).map_err(|error| match error {
            Error::Io { .. } => check_len(&self.file, self.bytes).err().unwrap_or(error),
            other => other,
        })
    }
}

fn check_len(file: &DiskFile, bytes: u64) -> Result<()> {
    let found = file.file().metadata().map_err(Error::io("read", file.path()))?.len();
    let expected = file_len(bytes);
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
