//! From keywords to the library's options.

use std::path::PathBuf;

use bytesize::ByteSize;
use findable::{
    AuditOptions, Budget, BuildOptions, CascadeModel, CascadeOptions, Method, NodeValues, Objective,
    OptimizeOptions, PlanOptions, Problem, Resources, ResourcesBuilder, Strategy, Targets,
};
use pyo3::prelude::*;

use crate::failure::invalid;
use crate::keywords::{FileOrFrame, Keywords};

impl Keywords<'_> {
    pub(crate) fn resources(&self) -> PyResult<ResourcesBuilder> {
        let mut builder = Resources::builder().drop_cache(self.get("drop_cache")?.unwrap_or(false));
        if let Some(size) = self.get::<String>("memory")? {
            let refuse =
                |_| invalid(format!("`memory` is {size:?}; give bytes, or a size such as \"512MiB\""));
            builder = builder.memory(size.parse::<ByteSize>().map_err(refuse)?.0);
        }
        if let Some(threads) = self.get("threads")? {
            builder = builder.threads(threads);
        }
        if let Some(folder) = self.get::<PathBuf>("temp_dir")? {
            builder = builder.temp_dir(folder);
        }
        Ok(builder)
    }

    /// Python has already joined the pairs of switches, and turned `where` into `filters`.
    pub(crate) fn build_options(&self) -> PyResult<BuildOptions> {
        let mut options = BuildOptions::default();
        self.set(&mut options.force, "force")?;
        options.interval_nodes = self.get("interval_nodes")?;
        match self.get("text")? {
            Some(FileOrFrame::File(path)) => options.reading.text = Some(path),
            Some(FileOrFrame::Frame(frame)) => options.text_frame = Some(frame),
            None => {}
        }
        let reading = &mut options.reading;
        reading.directed = self.get("directed")?;
        self.set(&mut reading.reverse, "reverse")?;
        reading.weighted = self.get("weighted")?;
        reading.format = self.choice("input_format")?;
        reading.delimiter = self.get("delimiter")?;
        reading.encoding = self.get("encoding")?;
        reading.header = self.get("header")?;
        self.set(&mut reading.columns, "columns")?;
        reading.weight = self.get("weight")?;
        reading.filters =
            self.get::<Vec<[String; 2]>>("filters")?.into_iter().flatten().map(Into::into).collect();
        self.set(&mut reading.skip_bad_rows, "skip_bad_rows")?;
        reading.sheet = self.get("sheet")?;
        reading.base_url = self.get("base_url")?;
        Ok(options)
    }

    pub(crate) fn problem(&self) -> PyResult<Problem> {
        let mut problem = Problem::new().objective(self.objective()?);
        if let Some(weight) = self.get("link_weight")? {
            problem = problem.link_weight(weight);
        }
        problem.target = self.get("target")?;
        self.set(&mut problem.steps, "steps")?;
        problem.link_share = self.get("link_share")?;
        problem.leave = self.get("leave")?;
        problem.relevance = self.table("relevance", "relevance_column")?;
        self.set(&mut problem.related, "related")?;
        problem.related_by = self.choice("related_by")?.unwrap_or_default();
        problem.about = self.get("about")?;
        self.set(&mut problem.like, "like")?;
        problem.start_weights = self.table("start_weights", "start_column")?;
        problem.candidates = self.list("candidates")?;
        problem.exclude = self.list("exclude")?;
        self.set(&mut problem.exclude_matching, "exclude_matching")?;
        self.set(&mut problem.only_matching, "only_matching")?;
        problem.keep = self.list("keep")?;
        problem.costs = self.table("costs", "cost_column")?;
        Ok(problem)
    }

    fn objective(&self) -> PyResult<Objective> {
        let name = self.get::<String>("objective")?;
        match (name.as_deref().unwrap_or("ap"), self.get("alpha")?, self.get("beta")?) {
            ("ap", None, None) => Ok(Objective::Probability),
            ("ht", None, None) => Ok(Objective::HittingTime),
            ("mix", alpha, beta) => {
                Ok(Objective::Mix { alpha: alpha.unwrap_or(1.0), beta: beta.unwrap_or(1.0) })
            }
            ("ap" | "ht", ..) => {
                Err(invalid("`alpha` and `beta` weigh the parts of a mix; add `objective=\"mix\"`"))
            }
            (other, ..) => Err(invalid(format!("`objective` is {other:?}; give \"ap\", \"ht\" or \"mix\""))),
        }
    }

    pub(crate) fn budget(&self) -> PyResult<Budget> {
        match (self.get("k")?, self.get("budget")?) {
            (Some(count), None) => Ok(Budget::Count(count)),
            (None, Some(cost)) => Ok(Budget::Cost(cost)),
            _ => Err(invalid("give either `k` for a number of links, or `budget` with `costs`")),
        }
    }

    pub(crate) fn strategy(&self, by_default: Method) -> PyResult<Strategy> {
        let mut strategy = Strategy::from(self.choice("method")?.unwrap_or(by_default));
        strategy.walks = self.get("walks")?;
        strategy.depth = self.get("depth")?;
        strategy.error = self.get("error")?;
        strategy.failure_probability = self.get("failure_probability")?;
        self.set(&mut strategy.seed, "seed")?;
        Ok(strategy)
    }

    pub(crate) fn optimize_options(&self) -> PyResult<OptimizeOptions> {
        let mut options = OptimizeOptions::default();
        options.strategy = self.strategy(Method::Guided)?;
        options.checkpoint = self.get("checkpoint")?;
        Ok(options)
    }

    pub(crate) fn audit_options(&self) -> PyResult<AuditOptions> {
        let mut options = AuditOptions::default();
        self.set(&mut options.steps, "steps")?;
        self.set(&mut options.leave, "leave")?;
        options.start_weights = self.table("start_weights", "start_column")?;
        self.set(&mut options.exclude_targets_matching, "exclude_targets_matching")?;
        Ok(options)
    }

    pub(crate) fn plan_options(&self) -> PyResult<PlanOptions> {
        let targets = match (self.list("targets")?, self.get("priorities")?, self.get("least_found")?) {
            (Some(list), None, None) => Targets::List(list),
            (None, Some(rows), None) => Targets::Priorities(NodeValues::Pairs(rows)),
            (None, None, Some(count)) => Targets::LeastFound(count),
            _ => return Err(invalid("give either `targets` or `least_found`")),
        };
        let mut options = PlanOptions::new(targets);
        options.walks = self.audit_options()?;
        self.set(&mut options.per_target, "per_target")?;
        self.set(&mut options.per_source, "per_source")?;
        options.total = self.get("k")?;
        self.set(&mut options.link_share, "link_share")?;
        options.pairs = self.pairs("pairs")?;
        options.related_by = self.choice("related_by")?.unwrap_or_default();
        options.candidates = self.list("candidates")?;
        options.exclude = self.list("exclude")?;
        self.set(&mut options.exclude_matching, "exclude_matching")?;
        self.set(&mut options.only_matching, "only_matching")?;
        options.checkpoint = self.get("checkpoint")?;
        Ok(options)
    }

    pub(crate) fn cascade_options(&self) -> PyResult<CascadeOptions> {
        let mut options = CascadeOptions::default();
        options.model = match self.get::<String>("model")?.as_deref() {
            None | Some("walk") => CascadeModel::Walk,
            Some("independent") => CascadeModel::Independent,
            Some(other) => {
                return Err(invalid(format!("`model` is {other:?}; give \"walk\" or \"independent\"")));
            }
        };
        self.set(&mut options.count, "count")?;
        self.set(&mut options.steps, "steps")?;
        self.set(&mut options.seed, "seed")?;
        Ok(options)
    }
}
