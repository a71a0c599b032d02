//! A jobs file: defaults, a list of jobs, and lists of targets that stand for one job each.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::settings::{self, Setting, SettingsParser};
use crate::cli::output::check_inputs;
use crate::error::{Error, Result};
use crate::job::batch::{Job, Names, OpenGraphs};
use crate::problem::Lookup;
use crate::resources::{KIB, Lease, MIB, Resources};

const LONGEST_FILE: usize = 4 * MIB;
/// Parsed TOML takes about this many times the room of its text.
const TOML_GROWTH: usize = 48;
const BYTES_PER_JOB: usize = 2 * KIB;
const MOST_JOBS: usize = 100_000;
/// Stands for the job's name in the path of its patch.
pub(super) const JOB_NAME: &str = "{name}";

pub(super) struct JobsFile {
    pub jobs: Vec<Job>,
    /// Every file that the jobs read.
    pub inputs: HashSet<PathBuf>,
    pub leases: Vec<Lease>,
}

/// The settings of one job, or of one job for each of its targets.
struct JobTable {
    settings: Vec<Setting>,
    line: Option<u64>,
}

/// An entry whose settings are sound. Its targets are still to be listed.
struct JobTemplate {
    job: Job,
    name: Option<String>,
    words: Vec<String>,
    targets: Option<Setting>,
}

impl JobsFile {
    pub(super) fn read(path: &Path, graphs: &mut OpenGraphs, resources: &Resources) -> Result<Self> {
        let text = read_text(path)?;
        let _lease = resources.lease(text.len() * TOML_GROWTH, "the jobs file")?;
        let mut parser = SettingsParser::new(path);
        let mut file = Self { jobs: Vec::new(), inputs: HashSet::from([path.into()]), leases: Vec::new() };
        // Every entry is checked before any graph is opened.
        let templates =
            entries(path, &text)?.into_iter().map(|entry| file.template(entry, &mut parser, path));
        let templates = templates.collect::<Result<Vec<_>>>()?;
        let mut names = Names::default();
        for template in templates {
            let mut add = |target: Option<&str>| file.add(&template, target, &mut names, resources);
            let Some(targets) = &template.targets else {
                add(None)?;
                continue;
            };
            let wrong_type =
                || parser.wrong_type(targets, "the name of a file in quotes, or a list of labels");
            match &targets.value {
                toml::Value::Array(labels) => {
                    labels
                        .iter()
                        .try_for_each(|label| add(Some(&settings::scalar(label).ok_or_else(wrong_type)?)))?;
                }
                other => {
                    let list = parser.path(other.as_str().ok_or_else(wrong_type)?);
                    check_inputs(&[&list])?;
                    let store = graphs.get(&template.job.graph, resources)?;
                    let lookup = Lookup { store: &store, resources, option: "targets" };
                    lookup.labels_in(&list, |label| add(Some(label)))?;
                    file.inputs.insert(list);
                }
            }
        }
        if file.jobs.is_empty() {
            return Err(Error::bad_input(
                path,
                None,
                "there are no jobs",
                "add a [[job]] table, or targets = \"FILE\"",
            ));
        }
        Ok(file)
    }

    fn template(&mut self, entry: JobTable, parser: &mut SettingsParser, path: &Path) -> Result<JobTemplate> {
        let JobTable { mut settings, line } = entry;
        let mut take = |key: &str| settings.extract_if(.., |setting| setting.key == key).last();
        let name = take("name");
        let targets = take("targets");
        let name = name.map(|name| {
            settings::scalar(&name.value).ok_or_else(|| parser.wrong_type(&name, "text in quotes"))
        });
        let name = name.transpose()?;
        if let Some(targets) =
            targets.as_ref().filter(|_| settings.iter().any(|setting| setting.key == "target"))
        {
            return Err(Error::bad_input(
                path,
                Some(targets.line),
                "the job has both target and targets",
                "give one",
            ));
        }
        let (arguments, words) = parser.parse(&settings, line)?;
        let at_entry = |error| match error {
            Error::Invalid { cause, remedy } => Error::bad_input(path, line, cause, remedy),
            other => other,
        };
        let graph = arguments.graph.graph().map_err(at_entry)?;
        let request = arguments.request().map_err(at_entry)?;
        self.inputs.extend(arguments.inputs().into_iter().map(PathBuf::from));
        let job = Job { name: String::new(), graph, request, patch: arguments.patch, command: String::new() };
        Ok(JobTemplate { job, name, words, targets })
    }

    fn add(
        &mut self,
        template: &JobTemplate,
        target: Option<&str>,
        names: &mut Names,
        resources: &Resources,
    ) -> Result<()> {
        if self.jobs.len() == MOST_JOBS {
            return Err(Error::invalid(
                format!("the batch has more than {MOST_JOBS} jobs"),
                "split it into several",
            ));
        }
        let mut job = Job { command: settings::command(&template.words, target), ..template.job.clone() };
        let problem = &mut job.request.problem;
        problem.target = target.map(String::from).or(problem.target.take());
        job.name = names.make(&match (&template.name, target, &problem.target) {
            (Some(name), Some(target), _) => format!("{name} {target}"),
            (Some(name), None, _) | (None, _, Some(name)) => name.clone(),
            (None, _, None) => format!("job {}", self.jobs.len() + 1),
        });
        if let Some(patch) = job.patch.take() {
            let named = |text: &str| text.replace(JOB_NAME, &job.name);
            job.patch = Some(named(&patch.to_string_lossy()).into());
            job.command = named(&job.command);
        }
        self.leases.push(resources.lease(BYTES_PER_JOB + 2 * job.command.len(), "the list of jobs")?);
        self.jobs.push(job);
        Ok(())
    }
}

fn read_text(path: &Path) -> Result<String> {
    let refuse = |cause: &str, remedy: &str| Error::bad_input(path, None, cause, remedy);
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(LONGEST_FILE as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| refuse(&error.to_string(), "name a TOML file of jobs"))?;
    if bytes.len() > LONGEST_FILE {
        return Err(refuse(
            "a jobs file may hold at most 4 MiB",
            "list many targets with targets = \"FILE\"",
        ));
    }
    match encoding_rs::UTF_8.decode(&bytes) {
        (text, _, false) => Ok(text.into()),
        _ => Err(refuse("this is not UTF-8 text", "save the jobs file as UTF-8")),
    }
}

/// The `[[job]]` tables with their defaults, after one entry for the default `targets`, if any.
fn entries(path: &Path, text: &str) -> Result<Vec<JobTable>> {
    let breaks: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
    let line_at = |offset: usize| breaks.partition_point(|&at| at < offset) as u64 + 1;
    let bad_toml = |error: toml::de::Error| {
        let line = error.span().map(|span| line_at(span.start));
        Error::bad_input(
            path,
            line,
            error.message().trim_end(),
            "a jobs file is TOML; `findable batch --help` shows one",
        )
    };
    let setting = |key: &toml::Spanned<std::borrow::Cow<str>>, value: toml::Spanned<DeValue>| {
        let value = toml::Value::deserialize(ValueDeserializer::from(value)).map_err(bad_toml)?;
        let name = key.get_ref().replace('_', "-");
        let name = if name == "targets-file" { "targets".into() } else { name };
        Ok(Setting { key: name, value, line: line_at(key.span().start) })
    };
    let table = |value: toml::Spanned<DeValue>| {
        let line = Some(line_at(value.span().start));
        let DeValue::Table(table) = value.into_inner() else {
            return Err(Error::bad_input(
                path,
                line,
                "this should be a table of settings",
                "start each job with [[job]]",
            ));
        };
        Ok(JobTable {
            settings: table.into_iter().map(|(key, value)| setting(&key, value)).collect::<Result<_>>()?,
            line,
        })
    };

    let mut defaults = Vec::new();
    let mut jobs = Vec::new();
    for (key, value) in DeTable::parse(text).map_err(bad_toml)?.into_inner() {
        match (key.get_ref().as_ref(), value.get_ref()) {
            ("job" | "jobs", DeValue::Array(tables)) => {
                jobs.extend(tables.iter().cloned().map(table).collect::<Result<Vec<_>>>()?);
            }
            ("job" | "jobs", _) => jobs.push(table(value)?),
            ("defaults", _) => defaults.extend(table(value)?.settings),
            _ => defaults.push(setting(&key, value)?),
        }
    }
    let targets: Vec<Setting> = defaults.extract_if(.., |setting| setting.key == "targets").collect();
    let listed =
        targets.into_iter().map(|targets| JobTable { line: Some(targets.line), settings: vec![targets] });
    let inherit =
        |entry: JobTable| JobTable { settings: settings::inherit(entry.settings, &defaults), ..entry };
    Ok(listed.chain(jobs).map(inherit).collect())
}
