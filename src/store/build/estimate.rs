//! The disk space that a build needs, judged from its files before they are read.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::error::Result;
use crate::resources::{KIB, Resources};
use crate::store::handle::Store;

const SAMPLES: u64 = 4;
const SAMPLE_BYTES: u64 = 16 * KIB as u64;
/// The least that an edge takes in the sort, and in the two kinds of shard together.
const SORTED_BYTES: u64 = 8;
const STORED_BYTES: u64 = 5;

/// Low estimates, so that a build that fits is not refused. They leave out weights, mirrored edges
/// and what is stored for each node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BuildEstimate {
    pub store_bytes: u64,
    pub scratch_bytes: u64,
}

impl Store {
    /// Pipes count for nothing, and so do files that cannot be read: the reader reports those.
    pub(crate) fn estimate_build(files: &[impl AsRef<Path>], resources: &Resources) -> Result<BuildEstimate> {
        let mut rows = 0u64;
        for path in files.iter().map(AsRef::as_ref) {
            let parts = fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path());
            for file in parts.chain([path.into()]).filter(|file| file.is_file()) {
                resources.check_cancelled()?;
                rows = rows.saturating_add(lines_in(&file).unwrap_or(0));
            }
        }
        let scratch_bytes = rows.saturating_mul(SORTED_BYTES).saturating_sub(resources.spare() as u64);
        Ok(BuildEstimate { store_bytes: rows.saturating_mul(STORED_BYTES), scratch_bytes })
    }
}

/// Counts line ends in a few samples. In a compressed file that gives far fewer than the real rows.
fn lines_in(path: &Path) -> io::Result<u64> {
    let mut file = File::open(path)?;
    let mut sample = Vec::new();
    let len = file.metadata()?.len();
    for index in 0..SAMPLES {
        file.seek(SeekFrom::Start(len / SAMPLES * index))?;
        (&file).take(SAMPLE_BYTES.min(len / SAMPLES)).read_to_end(&mut sample)?;
    }
    // Where the name is that of an open descriptor, the reader may share this position.
    file.rewind()?;
    let lines = memchr::memchr_iter(b'\n', &sample).count();
    Ok((len as f64 * lines as f64 / sample.len().max(1) as f64) as u64)
}
