//! What a batch remembers between runs, in a hidden folder beside its results.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::part::Part;
use crate::error::{Error, Result};
use crate::job::{Captions, Comparison, GraphSummary, Optimization};
use crate::resources::Resources;
use crate::resources::atomic::write_whole;
use crate::resources::folder::{FolderLock, create_folder};
use crate::select::Solution;
use crate::site::text::Spot;

const FOLDER_NAME: &str = ".findable";

/// A hash of all that a job's picks depend on.
#[derive(Clone, Copy)]
pub(super) struct JobKey(u128);

impl JobKey {
    pub(super) fn of(optimization: &Optimization) -> Self {
        let mut identity = optimization.identity();
        let model = &optimization.selector.model;
        // Anchors depend on the text even where the picks do not.
        if model.instance.needs_anchors {
            identity.push((
                "--patch",
                model.store.words().map(|words| words.info.digest.clone()).unwrap_or_default(),
            ));
        }
        Self(xxhash_rust::xxh3::xxh3_128(serde_json::json!(identity).to_string().as_bytes()))
    }
}

/// Where a job stands.
pub(crate) enum Status {
    Done(Box<Record>),
    Failed(String),
    Pending,
}

/// A finished job. Its result files are made from this.
#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    pub graph: GraphSummary,
    pub solution: Solution,
    /// Version 0.1 kept another kind under the plain name, which is passed over and made again.
    #[serde(rename = "comparison_2")]
    pub comparison: Option<Comparison>,
    /// Empty unless the job has a report, or went by words.
    #[serde(default)]
    pub captions: Captions,
    /// Those of the picks, whose own JSON leaves them out.
    #[serde(default)]
    spots: Vec<Option<Spot>>,
}

impl Record {
    pub(super) fn new(graph: GraphSummary, solution: Solution) -> Self {
        let spots = solution.sources.iter().map(|source| source.spot).collect();
        Self { graph, solution, comparison: None, captions: Captions::default(), spots }
    }

    fn with_spots_restored(mut self: Box<Self>) -> Box<Self> {
        for (source, &spot) in self.solution.sources.iter_mut().zip(&self.spots) {
            source.spot = spot;
        }
        self
    }
}

/// The records of all parts, and the checkpoints of one, which it holds locked.
pub(crate) struct Records {
    folder: PathBuf,
    part_folder: PathBuf,
    resources: Resources,
    _part_lock: FolderLock,
}

impl Records {
    pub(crate) fn open(output: &Path, part: Part, resources: &Resources) -> Result<Self> {
        let folder = output.join(FOLDER_NAME);
        let part_folder = folder.join(format!("part-{}-of-{}", part.number, part.count));
        create_folder(resources, &part_folder)?;
        let lock = FolderLock::acquire(resources, &part_folder).map_err(|error| match error {
            Error::Locked { .. } => Error::Locked { path: output.into() },
            other => other,
        })?;
        Ok(Self { folder, part_folder, resources: resources.clone(), _part_lock: lock })
    }

    /// A record that cannot be read back intact counts as none, so its job runs again.
    pub(super) fn status(&self, key: JobKey) -> Status {
        let intact = |text: String| {
            let (checksum, json) = text.split_once('\n')?;
            serde_json::from_str(json).ok().filter(|_| checksum == checksum_of(json))
        };
        match fs::read_to_string(self.path(key, "done")).ok().and_then(intact) {
            Some(record) => Status::Done(Record::with_spots_restored(record)),
            None => fs::read_to_string(self.path(key, "failed")).map_or(Status::Pending, Status::Failed),
        }
    }

    pub(super) fn save(&self, key: JobKey, record: &Record) -> Result<()> {
        let path = self.path(key, "done");
        let json = serde_json::to_string(record).map_err(|error| Error::io("write", &path)(error.into()))?;
        self.write(&path, &format!("{}\n{json}", checksum_of(&json)))?;
        let _ = fs::remove_file(self.path(key, "failed"));
        Ok(())
    }

    /// Records a failure for other parts to see. An error is ignored, since a full disk may have caused both.
    pub(super) fn save_failure(&self, key: JobKey, error: &Error) {
        let _ = self.write(&self.path(key, "failed"), &error.to_string());
    }

    pub(super) fn checkpoint(&self, problem: u64) -> PathBuf {
        self.part_folder.join(format!("{problem:016x}"))
    }

    pub(super) fn remove_checkpoint(&self, problem: u64) {
        let _ = fs::remove_dir_all(self.checkpoint(problem));
    }

    /// Removes all the part's checkpoints, including those of jobs that have since been edited.
    pub(crate) fn remove_checkpoints(&self) {
        for entry in fs::read_dir(&self.part_folder).into_iter().flatten().flatten() {
            if entry.path().is_dir() {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
    }

    /// Runs `work` while no other part does, where the file system has locks. This keeps one part
    /// from replacing the summary with an older view.
    pub(crate) fn in_turn<T>(&self, work: impl FnOnce() -> T) -> T {
        let _turn =
            File::create(self.folder.join("summary.lock")).and_then(|file| file.lock().map(|()| file));
        work()
    }

    fn path(&self, key: JobKey, extension: &str) -> PathBuf {
        self.folder.join(format!("{:032x}.{extension}", key.0))
    }

    fn write(&self, path: &Path, text: &str) -> Result<()> {
        write_whole(&self.resources, path, |out| {
            out.write_all(text.as_bytes()).map_err(Error::io("write", path))
        })
    }
}

fn checksum_of(json: &str) -> String {
    format!("{:08x}", crc32fast::hash(json.as_bytes()))
}
