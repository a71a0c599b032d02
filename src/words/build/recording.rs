//! Keeps a graph as it is read, so that it can be given again. Its input may be a pipe.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::input::EdgeSink;
use crate::resources::records::Records;
use crate::resources::{KIB, Resources};
use crate::site::Language;

const RECORD_BYTES: usize = 256 * KIB;

/// A call to an [`EdgeSink`].
#[derive(Serialize, Deserialize)]
enum Call<'a> {
    NumericEdges(Cow<'a, [[u64; 2]]>, Option<Cow<'a, [f64]>>),
    Edge([&'a str; 2], Option<f64>),
    Node(&'a str),
    Candidate(&'a str),
    Language(&'a str, Language),
    Redirect([&'a str; 2]),
}

pub(super) struct Recording(Records);

impl Recording {
    pub(super) fn new(resources: &Resources) -> Result<Self> {
        Records::new(resources, RECORD_BYTES).map(Self)
    }

    /// A sink that records the graph here. It gives `roster` the nodes and their other names, and of the
    /// edges only the one that every graph needs.
    pub(super) fn recorder<'a>(&'a mut self, roster: &'a mut dyn EdgeSink) -> impl EdgeSink {
        Recorder { calls: &mut self.0, roster, has_edge: false }
    }

    pub(super) fn replay(self, resources: &Resources, sink: &mut dyn EdgeSink) -> Result<()> {
        let mut calls = self.0.scan(0..self.0.end());
        while let Some(call) = calls.next()? {
            resources.check_cancelled()?;
            match call {
                Call::NumericEdges(edges, weights) => sink.numeric_edges(&edges, weights.as_deref())?,
                Call::Edge([source, target], weight) => sink.edge(source, target, weight)?,
                Call::Node(label) => sink.node(label)?,
                Call::Candidate(label) => sink.candidate(label)?,
                Call::Language(label, language) => sink.language(label, language)?,
                Call::Redirect([from, to]) => sink.redirect(from, to)?,
            }
        }
        Ok(())
    }
}

struct Recorder<'a> {
    calls: &'a mut Records,
    roster: &'a mut dyn EdgeSink,
    has_edge: bool,
}

impl Recorder<'_> {
    fn enrol(&mut self, source: &str, target: &str) -> Result<()> {
        if !std::mem::replace(&mut self.has_edge, true) {
            return self.roster.edge(source, target, None);
        }
        self.roster.node(source)?;
        self.roster.node(target)
    }
}

impl EdgeSink for Recorder<'_> {
    fn numeric_edges(&mut self, edges: &[[u64; 2]], weights: Option<&[f64]>) -> Result<()> {
        for &[source, target] in edges {
            self.enrol(itoa::Buffer::new().format(source), itoa::Buffer::new().format(target))?;
        }
        self.calls.push(&Call::NumericEdges(edges.into(), weights.map(Cow::from)))
    }

    fn edge(&mut self, source: &str, target: &str, weight: Option<f64>) -> Result<()> {
        self.enrol(source, target)?;
        self.calls.push(&Call::Edge([source, target], weight))
    }

    fn node(&mut self, label: &str) -> Result<()> {
        self.roster.node(label)?;
        self.calls.push(&Call::Node(label))
    }

    fn candidate(&mut self, label: &str) -> Result<()> {
        self.roster.candidate(label)?;
        self.calls.push(&Call::Candidate(label))
    }

    fn language(&mut self, label: &str, language: Language) -> Result<()> {
        self.calls.push(&Call::Language(label, language))
    }

    fn redirect(&mut self, from: &str, to: &str) -> Result<()> {
        self.roster.redirect(from, to)?;
        self.calls.push(&Call::Redirect([from, to]))
    }
}
