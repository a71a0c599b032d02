//! JSON with exact labels: a field a line, and a source a line.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;
use serde_json::{Value, json};

use super::answer::{Answer, Origin, objective_name};
use super::narration::Narration;
use super::sink::Sink;
use super::text::is_unsafe;
use crate::error::Result;
use crate::problem::{Budget, NodeList, NodeValues, Strength};

pub(super) fn write_answer(answer: &Answer, sink: &mut Sink) -> Result<()> {
    let narration = Narration::new(answer);
    let opening = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "graph": answer.graph,
        "problem": problem(answer),
        "method": answer.strategy.method,
        "seed": answer.strategy.seed,
        "sampling": answer.sampling,
    });
    let mut closing = json!({
        "source_gains": answer.source_gains(),
        "cost": answer.cost,
        "before": answer.before,
        "after": answer.after,
        "gain": answer.gain,
        "exact": answer.is_exact(),
    });
    if let Some(solution) = answer.solution() {
        closing["upper_bound"] = json!(solution.upper_bound);
        closing["certificate"] = json!({
            "share": solution.certified_share(),
            "text": narration.certificate(),
            "failure_probability": solution.failure_probability,
        });
        closing["candidates"] = json!(solution.candidates);
    }
    closing["summary"] = json!(narration.sentences().join(" "));
    closing["stats"] = json!(answer.stats);

    let mut document = JsonDocument::new(sink);
    document.fields(&opening)?;
    document.list("sources", |list| answer.for_each_source(|source| list.push(source)))?;
    document.fields(&closing)?;
    document.finish()
}

/// Writes a struct or map as a whole document.
pub(crate) fn write_value(value: &impl Serialize, sink: &mut Sink) -> Result<()> {
    let mut document = JsonDocument::new(sink);
    document.fields(&json!(value))?;
    document.finish()
}

/// An object that is written a field at a time, and whose lists stream.
pub(super) struct JsonDocument<'a, 'b> {
    sink: &'a mut Sink<'b>,
    /// What precedes the next field.
    separator: char,
}

pub(super) struct JsonList<'a, 'b> {
    sink: &'a mut Sink<'b>,
    separator: &'static str,
}

impl<'a, 'b> JsonDocument<'a, 'b> {
    pub(super) fn new(sink: &'a mut Sink<'b>) -> Self {
        Self { sink, separator: '{' }
    }

    pub(super) fn fields(&mut self, object: &Value) -> Result<()> {
        let Some(fields) = object.as_object() else { return Ok(()) };
        for (name, value) in fields {
            self.name(name)?;
            write_inline(value, self.sink)?;
        }
        Ok(())
    }

    pub(super) fn list(&mut self, name: &str, fill: impl FnOnce(&mut JsonList) -> Result<()>) -> Result<()> {
        self.name(name)?;
        write!(self.sink, "[")?;
        fill(&mut JsonList { sink: self.sink, separator: "" })?;
        write!(self.sink, "\n  ]")
    }

    pub(super) fn finish(self) -> Result<()> {
        writeln!(self.sink, "\n}}")
    }

    fn name(&mut self, name: &str) -> Result<()> {
        write!(self.sink, "{}\n  \"{name}\": ", std::mem::replace(&mut self.separator, ','))
    }
}

impl JsonList<'_, '_> {
    pub(super) fn push(&mut self, value: &impl Serialize) -> Result<()> {
        write!(self.sink, "{}\n    ", std::mem::replace(&mut self.separator, ","))?;
        write_inline(value, self.sink)
    }
}

fn write_inline(value: &impl Serialize, sink: &mut Sink) -> Result<()> {
    sink.with(|out| Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Inline))?))
}

fn problem(answer: &Answer) -> Value {
    let list = |list: &Option<NodeList>| match list {
        Some(NodeList::File(path)) => json!(path.to_string_lossy()),
        Some(NodeList::Labels(labels)) => json!(labels),
        Some(NodeList::Frame(frame)) => json!(frame.name),
        None => Value::Null,
    };
    let values = |values: &Option<NodeValues>| match values {
        Some(NodeValues::File(path) | NodeValues::Column { path, .. }) => json!(path.to_string_lossy()),
        Some(NodeValues::Pairs(pairs)) => json!(pairs),
        Some(NodeValues::Frame { frame, .. }) => json!(frame.name),
        None => Value::Null,
    };
    let problem = answer.problem;
    let (alpha, beta) = problem.objective.weights();
    let mut fields = json!({
        "target": problem.target,
        "objective": objective_name(answer.problem),
        "alpha": alpha,
        "beta": beta,
        "steps": problem.steps,
        "link_weight": problem.link_weight,
        "link_share": match problem.strength() {
            Strength::Share(share) => Some(share),
            Strength::Weight(_) => None,
        },
        "leave": problem.leave,
        "relevance": values(&problem.relevance),
        "related": problem.related,
        "related_by": problem.related_by,
        "about": problem.about.as_ref().map(|path| path.to_string_lossy()),
        "like": problem.like,
        "start_weights": values(&problem.start_weights),
        "candidates": list(&problem.candidates),
        "exclude": list(&problem.exclude),
        "exclude_matching": problem.exclude_matching,
        "only_matching": problem.only_matching,
        "keep": list(&problem.keep),
        "costs": values(&problem.costs),
    });
    match answer.origin {
        Origin::Picked(_, Budget::Count(count)) => fields["k"] = json!(count),
        Origin::Picked(_, Budget::Cost(cost)) => fields["budget"] = json!(cost),
        Origin::Given(_) => {}
    }
    fields
}

/// One line with spaces. It also escapes the controls that JSON allows raw but a terminal obeys.
struct Inline;

impl Formatter for Inline {
    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if first { Ok(()) } else { out.write_all(b", ") }
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, mut text: &str) -> io::Result<()> {
        while let Some((at, c)) = text.char_indices().find(|&(_, c)| is_unsafe(c)) {
            write!(out, "{}\\u{:04x}", &text[..at], c as u32)?;
            text = &text[at + c.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}
