//! The settings of one job, turned into the flags of `optimize` and parsed as such.
//!
//! So a batch accepts just what the command line does, and each job has a command of its own.

use std::path::{Path, PathBuf};

use clap::error::{ContextKind, ContextValue};
use clap::{Arg, Args, Command, FromArgMatches, value_parser};

use crate::cli::options::JobArgs;
use crate::error::{Error, Result};
use crate::report::text::shell_command;

/// A job that sets the first key of a pair does not inherit the second.
const DISPLACES: [(&str, &str); 19] = [
    ("k", "budget"),
    ("k", "costs"),
    ("k", "cost-column"),
    ("budget", "k"),
    ("link-weight", "link-share"),
    ("link-share", "link-weight"),
    ("relevance", "relevance-column"),
    ("walks", "error"),
    ("walks", "failure-probability"),
    ("error", "walks"),
    ("directed", "undirected"),
    ("undirected", "directed"),
    ("weighted", "unweighted"),
    ("unweighted", "weighted"),
    ("header", "no-header"),
    ("no-header", "header"),
    ("targets", "target"),
    ("about", "target"),
    ("target", "about"),
];

/// One key of a jobs file.
#[derive(Clone)]
pub(super) struct Setting {
    /// With hyphens, as the flag has.
    pub key: String,
    pub value: toml::Value,
    pub line: u64,
}

/// The job's own settings, and the defaults that they leave standing.
pub(super) fn inherit(own: Vec<Setting>, defaults: &[Setting]) -> Vec<Setting> {
    let displaces = |own: &Setting, default: &Setting| {
        let is_unmixed = own.key == "objective" && own.value.as_str() != Some("mix");
        own.key == default.key
            || DISPLACES.contains(&(&own.key, &default.key))
            || is_unmixed && matches!(default.key.as_str(), "alpha" | "beta")
    };
    let standing = defaults.iter().filter(|default| !own.iter().any(|own| displaces(own, default)));
    standing.chain(&own).cloned().collect()
}

/// Parses the settings of the jobs in one file.
pub(super) struct SettingsParser<'a> {
    file: &'a Path,
    command: Command,
}

impl<'a> SettingsParser<'a> {
    pub(super) fn new(file: &'a Path) -> Self {
        let command = Command::new("optimize").no_binary_name(true).disable_help_flag(true);
        let mut command = JobArgs::augment_args(command);
        command.build();
        Self { file, command }
    }

    /// The job's flags, and the words of the command that has them. `line` is where the job starts.
    pub(super) fn parse(
        &mut self,
        settings: &[Setting],
        line: Option<u64>,
    ) -> Result<(JobArgs, Vec<String>)> {
        let (graph, others): (Vec<_>, Vec<_>) = settings.iter().partition(|setting| setting.key == "graph");
        let words = graph.iter().chain(&others).map(|setting| self.words(setting));
        let words = words.collect::<Result<Vec<_>>>()?.concat();
        if graph.is_empty() {
            return Err(Error::bad_input(
                self.file,
                line,
                "the job has no graph",
                "add graph = \"FILE or STORE\"",
            ));
        }
        let parsed = self
            .command
            .try_get_matches_from_mut(&words)
            .and_then(|matches| JobArgs::from_arg_matches(&matches));
        Ok((parsed.map_err(|error| self.refusal(&error, settings, line))?, words))
    }

    /// A path in the jobs file, as seen from the working folder.
    pub(super) fn path(&self, text: &str) -> PathBuf {
        let path = self.file.parent().unwrap_or(Path::new("")).join(text);
        // Standard input could be read only once, and a leading hyphen would pass for a flag.
        if path.to_string_lossy().starts_with('-') { Path::new(".").join(path) } else { path }
    }

    fn words(&self, setting: &Setting) -> Result<Vec<String>> {
        let argument = self.argument(setting)?;
        let flag = argument
            .get_long()
            .map(|long| format!("--{long}"))
            .or(argument.get_short().map(|short| format!("-{short}")));
        if !argument.get_action().takes_values() {
            let is_set = setting.value.as_bool().ok_or_else(|| self.wrong_type(setting, "true or false"))?;
            return Ok(match flag {
                Some(flag) if is_set => vec![flag],
                _ => Vec::new(),
            });
        }
        let is_path = argument.get_value_parser().type_id() == value_parser!(PathBuf).type_id();
        let values = setting.value.as_array().map_or(std::slice::from_ref(&setting.value), Vec::as_slice);
        let mut words = Vec::new();
        for value in values {
            let text =
                scalar(value).ok_or_else(|| self.wrong_type(setting, "a number, or text in quotes"))?;
            let text = if is_path { self.path(&text).to_string_lossy().into() } else { text };
            match &flag {
                Some(flag) if text.starts_with('-') => words.push(format!("{flag}={text}")),
                Some(flag) => words.extend([flag.clone(), text]),
                None => words.push(text),
            }
        }
        Ok(words)
    }

    fn argument(&self, setting: &Setting) -> Result<&Arg> {
        self.command.get_arguments().find(|argument| key_of(argument) == setting.key).ok_or_else(|| {
            let known = self.command.get_arguments().map(key_of).chain(["name", "targets"]);
            let likeness = |key: &str| strsim::normalized_damerau_levenshtein(key, &setting.key);
            let remedy = match known.max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
                Some(nearest) if likeness(nearest) > 0.6 => format!("did you mean {nearest}?"),
                _ => "the keys are the problem, budget, method and reading flags of optimize; \
                      give resources and output on the command line"
                    .into(),
            };
            Error::bad_input(
                self.file,
                Some(setting.line),
                format!("{:?} is not a setting of a job", setting.key),
                remedy,
            )
        })
    }

    pub(super) fn wrong_type(&self, setting: &Setting, wanted: &str) -> Error {
        let cause = format!("{} cannot be {}", setting.key, setting.value);
        Error::bad_input(self.file, Some(setting.line), cause, format!("give {wanted}"))
    }

    /// Clap's complaint, at the line of the key that it is about.
    fn refusal(&self, error: &clap::Error, settings: &[Setting], line: Option<u64>) -> Error {
        let culprit = match error.get(ContextKind::InvalidArg) {
            Some(ContextValue::String(usage)) => usage.trim_start_matches('-').split(' ').next(),
            _ => None,
        };
        let line = settings
            .iter()
            .find(|setting| Some(&*setting.key) == culprit)
            .map(|setting| setting.line)
            .or(line);
        let text = error.to_string();
        let complaint = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        let cause = complaint.split_whitespace().collect::<Vec<_>>().join(" ");
        Error::bad_input(self.file, line, cause, "see `findable optimize --help`")
    }
}

fn key_of(argument: &Arg) -> &str {
    argument.get_long().unwrap_or(argument.get_id().as_str())
}

/// A number or text as it would be typed on the command line.
pub(super) fn scalar(value: &toml::Value) -> Option<String> {
    match value {
        toml::Value::String(text) => Some(text.clone()),
        toml::Value::Integer(number) => Some(number.to_string()),
        toml::Value::Float(number) => Some(number.to_string()),
        _ => None,
    }
}

/// The command that runs a job on its own.
pub(super) fn command(words: &[String], target: Option<&str>) -> String {
    let target = target.map(|target| format!("--target={target}"));
    shell_command(["findable", "optimize"].into_iter().chain(words.iter().chain(&target).map(String::as_str)))
}
