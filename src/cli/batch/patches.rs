//! The patches of a batch's jobs.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::file::JOB_NAME;
use crate::cli::output;
use crate::error::{Error, Result};
use crate::job::Graph;
use crate::job::batch::{Job, Record};
use crate::patch::Patch;
use crate::resources::Resources;

/// A patch for each site that is to have any. Its other jobs differ only in the file.
pub(super) struct Patches(Vec<(Graph, Patch)>);

impl Patches {
    /// Refuses the batch if any of its patches could not be written.
    pub(super) fn check(jobs: &[Job], inputs: &HashSet<PathBuf>, resources: &Resources) -> Result<Self> {
        let inputs: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
        let mut patches = Self(Vec::new());
        let mut owners = HashMap::new();
        for job in jobs {
            let Some(file) = &job.patch else { continue };
            if let Some(other) = owners.insert(output::resolved(file), &job.name) {
                let cause =
                    format!("the jobs {other} and {} have the same patch, {}", job.name, file.display());
                return Err(Error::invalid(cause, format!("put {JOB_NAME} in its path")));
            }
            output::check_files(&inputs, &[("patch", Some(file))])?;
            Patch::check_target(&job.request.problem)?;
            if patches.of(job)?.is_none() {
                let patch = Patch::new(&job.graph.paths, &job.graph.reading, file, resources)?;
                patches.0.push((job.graph.clone(), patch));
            }
        }
        Ok(patches)
    }

    pub(super) fn write(&self, job: &Job, record: &Record, resources: &Resources) -> Result<()> {
        let Some(patch) = self.of(job)? else { return Ok(()) };
        patch.write_solution(&job.request.problem, &record.solution, resources).map(drop)
    }

    fn of(&self, job: &Job) -> Result<Option<Patch>> {
        let of_site = self.0.iter().find(|(graph, _)| *graph == job.graph);
        of_site.zip(job.patch.as_ref()).map(|((_, patch), file)| patch.to_file(file)).transpose()
    }
}
