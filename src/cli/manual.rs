//! `findable completions` and `findable man`, both made from the definitions of the flags.

use std::io::{self, Write};

use clap::{Args, Command};
use clap_complete::Shell;

use super::output;
use crate::error::Result;

const COMPLETION_EXAMPLES: &str = "\
Examples:
  findable completions bash > ~/.local/share/bash-completion/completions/findable
  findable completions fish > ~/.config/fish/completions/findable.fish";

const MAN_EXAMPLES: &str = "\
Examples:
  findable man | man -l -
  findable man > ~/.local/share/man/man1/findable.1";

/// Print a completion script for a shell
#[derive(Args)]
#[command(before_help = COMPLETION_EXAMPLES)]
pub(super) struct Completions {
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self, mut program: Command) -> Result<()> {
        // The generator panics if a write fails, so it is given memory to write to.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "findable", &mut script);
        output::print(|sink| sink.with(|out| out.write_all(&script)))
    }
}

/// Print the manual page, which covers every command
#[derive(Args)]
#[command(before_help = MAN_EXAMPLES)]
pub(super) struct Man;

impl Man {
    pub(super) fn run(self, program: Command) -> Result<()> {
        output::print(|sink| sink.with(|out| write_manual(program.disable_help_subcommand(true), out)))
    }
}

fn write_manual(mut program: Command, out: &mut dyn Write) -> io::Result<()> {
    program.build();
    let page = clap_mangen::Man::new(program.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    writeln!(out, ".SH DESCRIPTION")?;
    write_verbatim(
        &format!("{}\n\n{}", examples(&program), program.get_after_help().unwrap_or_default()),
        out,
    )?;
    for command in program.get_subcommands() {
        writeln!(out, ".SH \"FINDABLE {}\"", command.get_name().to_uppercase())?;
        let about = command.get_about().unwrap_or_default();
        let usage = command.clone().render_usage();
        write_verbatim(&format!("{about}.\n\n{usage}\n\n{}", examples(command)), out)?;
        let mut options = Vec::new();
        clap_mangen::Man::new(command.clone()).render_options_section(&mut options)?;
        // Each group of flags becomes a subsection of its command.
        write!(out, "{}", String::from_utf8_lossy(&options).replace("\n.SH ", "\n.SS "))?;
    }
    Ok(())
}

fn examples(command: &Command) -> String {
    command.get_before_help().unwrap_or_default().to_string()
}

fn write_verbatim(text: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, ".nf\n{}\n.fi", text.replace('\\', r"\e").replace('-', r"\-").replace('~', r"\(ti"))
}
