//! The command line: one file a command, and the options and terminal that they share.

mod allocator;
mod audit;
mod batch;
mod build;
mod cascades;
mod console;
mod evaluate;
mod generate;
mod host;
mod inspect;
mod manual;
mod optimize;
mod options;
mod output;
mod plan;
mod progress;
mod signals;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::console::Console;
use crate::error::{Error, Result};

const FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const INTERRUPTED: u8 = 130;

const EXAMPLES: &str = "\
Examples:
  findable plan content/ --least-found 20 --report plan.html --patch links.diff
  findable optimize all_inlinks.csv --target /sale -k 10 --related --leave 0.3
  findable build edges.txt.gz -o graph.store --memory 1GiB
  findable optimize graph.store -k 200 -o picks.json
  findable evaluate graph.store --sources picks.json --steps 5";

const EXIT_STATUS: &str = "\
Results go to standard output; progress and notes go to standard error.
Exit status: 0 done, 2 bad input or usage, 1 any other failure, 130 interrupted.";

/// Puts the examples straight after the summary, where clap would put them before it.
const HELP_LAYOUT: &str =
    "{about-with-newline}\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";

/// Pick the nodes that should link to a target, so that short random walks find it
#[derive(Parser)]
#[command(name = "findable", version, before_help = EXAMPLES, after_help = EXIT_STATUS, max_term_width = 110)]
#[command(help_template = HELP_LAYOUT)]
#[command(mut_subcommands = |command: clap::Command| command.help_template(HELP_LAYOUT))]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Print no progress or notes, only results and errors
    #[arg(short, long, global = true, help_heading = "Output", display_order = 900)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Optimize(optimize::Optimize),
    Evaluate(evaluate::Evaluate),
    Audit(audit::Audit),
    Plan(plan::PlanCommand),
    Cascades(cascades::Cascades),
    Batch(batch::BatchCommand),
    Build(build::Build),
    Info(inspect::Info),
    Verify(inspect::Verify),
    Generate(generate::Generate),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    fn run(self, console: &Console) -> Result<ExitCode> {
        match self {
            Self::Batch(command) => return command.run(console),
            Self::Optimize(command) => command.run(console)?,
            Self::Evaluate(command) => command.run(console)?,
            Self::Audit(command) => command.run(console)?,
            Self::Plan(command) => command.run(console)?,
            Self::Cascades(command) => command.run(console)?,
            Self::Build(command) => command.run(console)?,
            Self::Info(command) => command.run()?,
            Self::Verify(command) => command.run(console)?,
            Self::Generate(command) => command.run(console)?,
            Self::Completions(command) => command.run(<Cli as clap::CommandFactory>::command())?,
            Self::Man(command) => command.run(<Cli as clap::CommandFactory>::command())?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// Runs the `findable` command on the arguments of this process.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    allocator::return_freed_memory();
    let cli = Cli::parse_from(host::arguments());
    let console = Console::new(cli.quiet);
    signals::install(&console, INTERRUPTED, FAILED);
    cli.command.run(&console).unwrap_or_else(|error| {
        if let Error::Cancelled = error {
            console.note("interrupted");
            return INTERRUPTED.into();
        }
        console.error(&error.to_string());
        if error.is_bad_input() { BAD_INPUT } else { FAILED }.into()
    })
}

/// Like [`run_command_line`], in an interpreter that will then exit. `arguments` begin with the command's
/// name, and the interpreter's `resident_bytes` count towards `--memory`.
#[doc(hidden)]
pub fn run_hosted_command_line(arguments: Vec<OsString>, resident_bytes: u64) -> ExitCode {
    host::declare(arguments, resident_bytes);
    run_command_line()
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    /// The manual is written by hand, so this keeps it complete.
    #[test]
    fn the_reference_names_every_command_and_flag() {
        let reference = include_str!("../../docs/commands.md");
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            assert!(reference.contains(&format!("findable {}", command.get_name())), "{command} is missing");
            for flag in command.get_arguments().filter_map(|argument| argument.get_long()) {
                assert!(reference.contains(&format!("--{flag}")), "--{flag} of {command} is missing");
            }
        }
    }
}
