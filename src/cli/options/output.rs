//! The form of a result, and the file that it goes to.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::console::Console;
use crate::cli::{host, output};
use crate::error::Result;
use crate::report::text::shell_command;
use crate::report::{self, Answer, DryRun, Format, Narration, Sink};
use crate::resources::Resources;
use crate::select::Footprint;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct OutputArgs {
    /// The form of the result [default: table, or csv or json if -o ends so]
    #[arg(long)]
    format: Option<Format>,

    /// Write the result to this file, in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    pub(in crate::cli) fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    pub(in crate::cli) fn format(&self) -> Format {
        let extension = self.path().and_then(Path::extension).unwrap_or_default();
        let implied = [Format::Csv, Format::Json]
            .into_iter()
            .find(|format| extension.eq_ignore_ascii_case(format.extension()));
        self.format.or(implied).unwrap_or(Format::Table)
    }

    pub(in crate::cli) fn write(
        &self,
        resources: &Resources,
        fill: impl FnOnce(&mut Sink) -> Result<()>,
    ) -> Result<()> {
        output::write(self.path(), resources, fill)
    }

    /// Writes the answer, and tells its gist if the user is not about to read it.
    pub(in crate::cli) fn write_answer(
        &self,
        answer: &Answer,
        resources: &Resources,
        console: &Console,
    ) -> Result<()> {
        self.write(resources, |sink| report::write_answer(answer, self.format(), sink))?;
        self.tell_gist(Narration::new(answer).sentences(), console);
        Ok(())
    }

    /// Tells what a table would have said in words, unless the user is about to read that.
    pub(in crate::cli) fn tell_gist(&self, sentences: impl IntoIterator<Item = String>, console: &Console) {
        if self.format() != Format::Table || self.path().is_some_and(|path| !output::is_standard_output(path))
        {
            sentences.into_iter().for_each(|sentence| console.note(&sentence));
        }
    }

    /// Prints the plan, and leaves the result's file alone.
    pub(in crate::cli) fn print_plan(&self, footprint: &Footprint, resources: &Resources) -> Result<()> {
        output::print_plan(
            &DryRun { footprint, store_bytes: None, resources },
            self.format.unwrap_or(Format::Table),
        )
    }
}

/// The command that started this process, fit to paste into a shell.
pub(in crate::cli) fn own_command() -> String {
    let arguments =
        host::arguments().into_iter().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    shell_command(["findable".to_string()].into_iter().chain(arguments))
}
