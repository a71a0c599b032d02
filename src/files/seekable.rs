//! A file that is read by position, as Parquet and zip are, whose tables of contents come last.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::bytes::Bytes;
use crate::error::{Error, Result};
use crate::resources::{DiskFile, KIB, Resources};

#[derive(Clone)]
pub(crate) struct Seekable {
    pub len: u64,
    pub resources: Resources,
    file: Arc<DiskFile>,
    /// Where the next [`Read`] starts.
    position: u64,
    progress: Arc<AtomicU64>,
}

impl Seekable {
    /// A stream is first copied to scratch space.
    pub(crate) fn new(mut bytes: Bytes) -> Result<Self> {
        let resources = bytes.resources.clone();
        if let Some(file) = bytes.plain_file.take() {
            let len = file.file().metadata().map_err(Error::io("read", &bytes.path))?.len();
            return Ok(Self { len, resources, file, position: 0, progress: bytes.progress });
        }
        let file = DiskFile::scratch(&resources)?;
        let mut block = vec![0; 128 * KIB];
        let mut len = 0;
        while let count @ 1.. = bytes.read(&mut block)? {
            file.write_at(&resources, len, &block[..count])?;
            len += count as u64;
        }
        // The copying has counted as progress already.
        Ok(Self { len, resources, file: Arc::new(file), position: 0, progress: Arc::default() })
    }

    pub(crate) fn starting_at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }
}

impl Read for Seekable {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        let count = self.len.saturating_sub(self.position).min(block.len() as u64) as usize;
        if count > 0 {
            self.file
                .read_at(&self.resources, self.position, &mut block[..count])
                .map_err(io::Error::other)?;
        }
        self.position += count as u64;
        self.progress.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}
