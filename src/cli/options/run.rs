//! Trying a long job first, and resuming it.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::cli::console::Console;
use crate::cli::output;
use crate::error::{Error, Result};
use crate::job::with_journal;
use crate::resources::{Journal, Resources};

#[derive(Args)]
pub(in crate::cli) struct RunArgs {
    /// Record progress in this folder, so that the same command resumes after any interruption
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub checkpoint: Option<PathBuf>,

    /// Check the job, print its memory plan and scratch disk, and stop
    #[arg(long)]
    pub dry_run: bool,
}

impl RunArgs {
    pub(in crate::cli) fn check_folder(&self) -> Result<()> {
        self.checkpoint.iter().try_for_each(|folder| output::check_folder("--checkpoint", folder))
    }

    /// Does `work` with the checkpoint if there is one, and tells how to resume if it is interrupted.
    pub(in crate::cli) fn resumably<T>(
        &self,
        identity: &[(&str, String)],
        resources: &Resources,
        console: &Console,
        work: impl FnOnce(&mut dyn Journal) -> Result<T>,
    ) -> Result<T> {
        let outcome = with_journal(self.checkpoint.as_deref(), identity, resources, work);
        if let (Err(Error::Cancelled), Some(folder)) = (&outcome, &self.checkpoint) {
            console.note(&format!("progress is saved in {}; repeat the command to go on", folder.display()));
        }
        outcome
    }
}
