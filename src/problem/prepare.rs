//! Ties a problem to a store: resolves its labels, and reads its files into per-node columns.

use super::instance::Instance;
use super::lookup::Lookup;
use super::spec::Problem;
use super::tables;
use crate::error::{Error, Result};
use crate::resources::{Column, Resources};
use crate::site::read_draft;
use crate::store::Store;

impl Instance {
    pub(crate) fn new(store: &Store, problem: &Problem, resources: &Resources) -> Result<Self> {
        problem.check()?;
        // A batch checks its settings before it fills in their targets, so this cannot be checked sooner.
        if problem.related && problem.target.is_none() && problem.like.is_empty() && problem.about.is_none() {
            return Err(Error::invalid(
                "--related has nothing to go by, since the target is new",
                "give its draft with --about, some nodes that it resembles with --like, or an existing node with --target",
            ));
        }
        if problem.about.is_some() && store.words().is_none() {
            return Err(Error::invalid(
                "--about has nothing to compare the draft with, since the graph has no words",
                "give a folder of pages for the graph, or build it with --text",
            ));
        }
        let lookup = |option| Lookup { store, resources, option };
        let remedy = "check the spelling; a new node needs no --target";
        let target =
            problem.target.as_ref().map(|label| lookup("--target").one(label, remedy)).transpose()?;
        let like = problem.like.iter().map(|label| lookup("--like").one(label, "check the spelling"));
        let mut like = like.collect::<Result<Vec<_>>>()?;
        like.sort_unstable();
        like.dedup();
        if target.is_some_and(|target| like.contains(&target)) {
            return Err(Error::invalid(
                "--like names the target itself",
                "name other nodes that it resembles",
            ));
        }
        let mut instance = Self {
            store: store.clone(),
            resources: resources.clone(),
            _mapping: store.keep_mapped(resources)?,
            target,
            objective: problem.objective,
            steps: problem.steps as usize,
            strength: problem.strength(),
            leave: problem.leave,
            relevance: None,
            given_relevance: None,
            related: problem.related,
            by_words: problem.related && problem.related_by.words_in(store).is_some(),
            needs_anchors: problem.needs_anchors,
            draft: problem.about.as_ref().map(|path| read_draft(path, resources)).transpose()?,
            like,
            roles: Column::new(resources, store.nodes())?,
            has_candidate_list: problem.candidates.is_some(),
            kept: 0,
            candidates: 0,
            cheapest: 1.0,
            dearest: 1.0,
            effective_nodes: 0.0,
            start: None,
            costs: None,
        };
        instance.effective_nodes = instance.starting_nodes() as f64;
        if instance.effective_nodes == 0.0 {
            return Err(Error::invalid("the target is the only node, so no walk can start", "drop --target"));
        }
        if let Some(table) = &problem.start_weights {
            let (start, effective_nodes) = tables::start_chances(&lookup("--start-weights"), table, target)?;
            instance.start = Some(start);
            instance.effective_nodes = effective_nodes;
        }
        instance.costs =
            problem.costs.as_ref().map(|table| tables::costs(&lookup("--costs"), table)).transpose()?;
        if let Some(table) = &problem.relevance {
            instance.relevance = Some(tables::relevance(
                &lookup("--relevance"),
                table,
                instance.strength,
                &mut instance.roles,
            )?);
        }
        instance.assign_roles(problem)?;
        instance.given_relevance = instance.digest_relevance()?;
        Ok(instance)
    }
}
