//! The calls. Each works without the GIL, while another thread watches it and may cancel it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use findable::{Cancel, Event, GraphWriter, Method, Resources};
use pyo3::prelude::*;
use serde_json::json;

use crate::failure::failure;
use crate::frames::write_edges;
use crate::keywords::Keywords;
use crate::results::{self, Encoded};

/// An open store.
#[pyclass(frozen, module = "findable._native")]
pub(crate) struct Store(findable::Store);

#[pymethods]
impl Store {
    #[new]
    fn open(py: Python<'_>, folder: PathBuf) -> PyResult<Self> {
        py.detach(|| findable::Store::open(folder)).map(Self).map_err(failure)
    }

    #[staticmethod]
    fn is_store(path: PathBuf) -> bool {
        findable::Store::is_store(path)
    }

    fn info(&self) -> String {
        json!(self.0.info()).to_string()
    }
}

/// A patch that is yet to be written.
#[pyclass(frozen, module = "findable._native")]
pub(crate) struct Patch(findable::Patch);

/// A stage's name, the work done, and the work in all if that is known.
type OpenStage = (String, u64, Option<u64>);

#[derive(Default)]
struct Progress {
    /// The stages that are open, outermost first.
    stages: Vec<OpenStage>,
    unread_notes: Vec<String>,
}

impl Progress {
    fn hear(&mut self, event: Event<'_>) {
        let latest = |stages: &[OpenStage], name: &str| stages.iter().rposition(|stage| stage.0 == name);
        match event {
            Event::Started { stage, total, .. } => self.stages.push((stage.into(), 0, total)),
            Event::Advanced { stage, done, .. } => {
                if let Some(at) = latest(&self.stages, stage) {
                    self.stages[at].1 = done;
                }
            }
            Event::Finished { stage, .. } => {
                if let Some(at) = latest(&self.stages, stage) {
                    self.stages.remove(at);
                }
            }
            Event::Note { text, .. } => self.unread_notes.push(text.into()),
            _ => {}
        }
    }
}

/// The resources of one call from Python.
#[pyclass(frozen, module = "findable._native")]
pub(crate) struct Session {
    resources: Resources,
    cancel: Cancel,
    progress: Arc<Mutex<Progress>>,
}

#[pymethods]
impl Session {
    #[new]
    fn new(keywords: Keywords<'_>) -> PyResult<Self> {
        let cancel = Cancel::default();
        let progress = Arc::new(Mutex::new(Progress::default()));
        let heard = progress.clone();
        let builder = keywords.resources()?.cancel(cancel.clone());
        let builder =
            builder.on_event(move |event| heard.lock().unwrap_or_else(PoisonError::into_inner).hear(event));
        Ok(Self { resources: builder.build().map_err(failure)?, cancel, progress })
    }

    fn cancel(&self) {
        self.cancel.cancel();
    }

    /// The open stages, and the notes since the last call.
    fn progress(&self) -> (Vec<OpenStage>, Vec<String>) {
        let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        (progress.stages.clone(), std::mem::take(&mut progress.unread_notes))
    }

    fn build_from_files(
        &self,
        py: Python<'_>,
        files: Vec<PathBuf>,
        keywords: Keywords<'_>,
    ) -> PyResult<Store> {
        let folder = keywords.get::<PathBuf>("output")?;
        let options = keywords.build_options()?;
        let build = || match folder {
            Some(folder) => findable::Store::build(&files, folder, &options, &self.resources),
            None => findable::Store::temporary(&files, &options, &self.resources),
        };
        py.detach(build).map(Store).map_err(failure)
    }

    fn build_from_frame(&self, py: Python<'_>, edges: Py<PyAny>, keywords: Keywords<'_>) -> PyResult<Store> {
        let folder = keywords.get::<PathBuf>("output")?;
        let options = keywords.build_options()?;
        let mut raised = None;
        let write = |graph: &mut GraphWriter<'_>| write_edges(&edges, graph, &mut raised);
        let outcome =
            py.detach(|| findable::Store::build_with(folder.as_deref(), &options, &self.resources, write));
        outcome.map(Store).map_err(|error| raised.unwrap_or_else(|| failure(error)))
    }

    fn patch(
        &self,
        py: Python<'_>,
        pages: Vec<PathBuf>,
        file: PathBuf,
        keywords: Keywords<'_>,
    ) -> PyResult<Patch> {
        let reading = keywords.build_options()?.reading;
        py.detach(|| findable::Patch::new(&pages, &reading, file, &self.resources))
            .map(Patch)
            .map_err(failure)
    }

    fn optimize(&self, py: Python<'_>, store: &Store, keywords: Keywords<'_>) -> PyResult<Encoded> {
        let problem = keywords.problem()?;
        let budget = keywords.budget()?;
        let options = keywords.optimize_options()?;
        let patch = keywords.get::<Py<Patch>>("patch")?;
        let optimize = || match &patch {
            Some(patch) => {
                Ok(patch.get().0.optimize(&store.0, &problem, budget, &options, &self.resources)?.0)
            }
            None => findable::optimize(&store.0, &problem, budget, &options, &self.resources),
        };
        py.detach(|| results::solution(&optimize()?)).map_err(failure)
    }

    fn evaluate(&self, py: Python<'_>, store: &Store, keywords: Keywords<'_>) -> PyResult<Encoded> {
        let problem = keywords.problem()?;
        let strategy = keywords.strategy(Method::Dp)?;
        let sources = keywords.list("sources")?;
        let per_node = keywords.get("per_node")?.unwrap_or(false);
        let evaluate =
            || findable::evaluate(&store.0, &problem, sources.as_ref(), &strategy, &self.resources);
        py.detach(|| results::evaluation(&evaluate()?, per_node)).map_err(failure)
    }

    fn audit(&self, py: Python<'_>, store: &Store, keywords: Keywords<'_>) -> PyResult<Encoded> {
        let options = keywords.audit_options()?;
        let count = keywords.get("n")?;
        let audit = || findable::audit(&store.0, &options, &self.resources);
        py.detach(|| results::audit(&audit()?, count)).map_err(failure)
    }

    fn plan(&self, py: Python<'_>, store: &Store, keywords: Keywords<'_>) -> PyResult<Encoded> {
        let options = keywords.plan_options()?;
        let patch = keywords.get::<Py<Patch>>("patch")?;
        let plan = || match &patch {
            Some(patch) => Ok(patch.get().0.plan(&store.0, &options, &self.resources)?.0),
            None => findable::plan(&store.0, &options, &self.resources),
        };
        py.detach(|| results::plan(&plan()?)).map_err(failure)
    }

    fn cascades(&self, py: Python<'_>, store: &Store, keywords: Keywords<'_>) -> PyResult<Encoded> {
        let sets = keywords.lists("sets")?;
        let options = keywords.cascade_options()?;
        let simulate = || findable::cascades(&store.0, &sets, &options, &self.resources);
        py.detach(|| results::detections(&simulate()?)).map_err(failure)
    }
}
