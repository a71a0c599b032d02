//! Many jobs: checking them all first, and running each unless its result is on record.
//!
//! Results are filed under a hash of all that they depend on. So identical jobs run once, and a
//! job that was edited, or whose files changed, never gets its old result.

mod graphs;
mod names;
mod part;
mod records;

use std::collections::HashMap;
use std::path::PathBuf;

pub(crate) use self::graphs::OpenGraphs;
pub(crate) use self::names::Names;
pub(crate) use self::part::Part;
use self::records::JobKey;
pub(crate) use self::records::{Record, Records, Status};
use super::checkpoint::Checkpoint;
use super::{Captions, Graph, GraphSummary, Optimization, Request};
use crate::error::{Error, Result};
use crate::resources::Resources;
use crate::select::{Footprint, Solution};
use crate::store::Store;

/// One entry of a batch.
#[derive(Debug, Clone)]
pub(crate) struct Job {
    /// Unique in the batch, and safe as a file name.
    pub name: String,
    pub graph: Graph,
    pub request: Request,
    /// The file for a diff that makes its links.
    pub patch: Option<PathBuf>,
    /// The command that gives the same result on its own.
    pub command: String,
}

/// The hashes of a job that passed its check.
#[derive(Clone, Copy)]
struct Keys {
    job: JobKey,
    /// Jobs that agree in this can use each other's steps.
    problem: u64,
    /// Titles may change under a job whose picks do not depend on them.
    edition: u64,
}

impl Keys {
    fn of(optimization: &Optimization) -> Self {
        let edition = Captions::edition_of(&optimization.selector.model.store);
        Self { job: JobKey::of(optimization), problem: optimization.problem_key(), edition }
    }
}

/// Jobs that have been checked. They are referred to by their position.
pub(crate) struct Batch {
    jobs: Vec<Job>,
    /// For each job, its keys, or why it cannot run.
    checks: Vec<Result<Keys, String>>,
    hungriest: Option<Footprint>,
    graphs: OpenGraphs,
    resources: Resources,
}

impl Batch {
    /// Prepares each job in turn, and runs none. Fails only if it is interrupted.
    pub(crate) fn check(jobs: Vec<Job>, graphs: OpenGraphs, resources: &Resources) -> Result<Self> {
        let stage = resources.stage("checking jobs", Some(jobs.len() as u64));
        let mut batch =
            Self { jobs, checks: Vec::new(), hungriest: None, graphs, resources: resources.clone() };
        let mut unreadable: Vec<(Graph, String)> = Vec::new();
        for job in 0..batch.jobs.len() {
            let graph = &batch.jobs[job].graph;
            let check = match unreadable.iter().find(|(other, _)| other == graph) {
                Some((_, fault)) => Err(fault.clone()),
                None => match batch.graphs.get(graph, resources) {
                    Ok(store) => batch.check_job(job, &store).map_err(|error| error.to_string()),
                    Err(error) => {
                        unreadable.push((graph.clone(), error.to_string()));
                        Err(error.to_string())
                    }
                },
            };
            resources.check_cancelled()?;
            batch.checks.push(check);
            stage.advance(1);
        }
        Ok(batch)
    }

    fn check_job(&mut self, job: usize, store: &Store) -> Result<Keys> {
        let job = &mut self.jobs[job];
        let resources = &self.resources;
        job.request.problem.adopt_target_label(store, resources)?;
        let optimization = job.request.prepare(store, resources)?;
        let footprint = optimization.footprint();
        // Only a warning, since the job may be done already.
        if let Err(error) = resources.require_disk(resources.temp_dir(), footprint.least_scratch_bytes) {
            resources.note(&format!("job {} is likely to fail: {error}", job.name));
        }
        if self.hungriest.as_ref().is_none_or(|most| footprint.scratch_bytes > most.scratch_bytes) {
            self.hungriest = Some(footprint);
        }
        Ok(Keys::of(&optimization))
    }

    pub(crate) fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// Why the job cannot run, if it cannot.
    pub(crate) fn fault(&self, job: usize) -> Option<&str> {
        self.checks[job].as_ref().err().map(String::as_str)
    }

    /// The footprint of the job that needs the most scratch disk.
    pub(crate) fn hungriest(&self) -> Option<&Footprint> {
        self.hungriest.as_ref()
    }

    pub(crate) fn status(&self, job: usize, records: &Records) -> Status {
        match &self.checks[job] {
            Ok(keys) => records.status(keys.job),
            Err(fault) => Status::Failed(fault.clone()),
        }
    }

    /// The sound jobs of a part, in groups that share a problem and so a checkpoint.
    pub(crate) fn groups(&self, part: Part) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut group_of = HashMap::new();
        for job in part.jobs(self.jobs.len()) {
            let Ok(keys) = &self.checks[job] else { continue };
            let group = *group_of.entry(keys.problem).or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(job);
        }
        groups
    }

    /// Computes whatever the job's record lacks, and tells whether it lacked anything.
    pub(crate) fn run(&mut self, job: usize, records: &Records, compare: bool) -> Result<(Record, bool)> {
        if let Status::Done(record) = self.status(job, records)
            && let Ok(keys) = &self.checks[job]
            && (!compare || record.comparison.is_some() && record.captions.edition == keys.edition)
        {
            return Ok((*record, false));
        }
        Ok((self.compute(job, records, compare)?, true))
    }

    /// Marks the job as failed, for this run and for other parts.
    pub(crate) fn fail(&mut self, job: usize, error: &Error, records: &Records) {
        if let Ok(keys) = std::mem::replace(&mut self.checks[job], Err(error.to_string())) {
            records.save_failure(keys.job, error);
        }
    }

    /// Removes the checkpoint of a job's group, once the whole group is done.
    pub(crate) fn forget_steps(&self, job: usize, records: &Records) {
        if let Ok(keys) = &self.checks[job] {
            records.remove_checkpoint(keys.problem);
        }
    }

    fn compute(&mut self, job: usize, records: &Records, compare: bool) -> Result<Record> {
        let store = self.graphs.get(&self.jobs[job].graph, &self.resources)?;
        let optimization = self.jobs[job].request.prepare(&store, &self.resources)?;
        // The job's files may have changed in the hours since the check.
        let keys = Keys::of(&optimization);
        self.checks[job] = Ok(keys);
        let problem = &self.jobs[job].request.problem;
        let read_captions =
            |solution: &Solution| Captions::read(&store, problem, &solution.sources, &self.resources);
        let identity = [("problem", format!("{:016x}", keys.problem))];
        Checkpoint::open(&records.checkpoint(keys.problem), &identity, &self.resources)?.record(|journal| {
            let mut record = match records.status(keys.job) {
                Status::Done(record) => *record,
                _ => {
                    let solution = optimization.run(journal)?;
                    let mut record = Record::new(GraphSummary::of(&store), solution);
                    if optimization.selector.model.instance.by_words {
                        record.captions = read_captions(&record.solution)?;
                    }
                    records.save(keys.job, &record)?;
                    record
                }
            };
            if compare {
                record.captions = read_captions(&record.solution)?;
                record.comparison = Some(optimization.compare(&record.solution, journal)?);
                records.save(keys.job, &record)?;
            }
            Ok(record)
        })
    }
}
