//! A problem tied to a store: labels resolved, and files read into per-node columns.

use std::ops::Range;
use std::sync::OnceLock;

use xxhash_rust::xxh3::Xxh3;

use super::lookup::{Found, Lookup};
use super::spec::{NodeList, Problem, Score};
use super::tables;
use crate::engine::{in_neighbours, two_step_returns, wide};
use crate::error::{Error, Result};
use crate::resources::{Column, Resources};
use crate::store::{Node, Store};

/// The bits of [`Instance::roles`].
pub(crate) struct Role;

impl Role {
    /// The node's link is already decided.
    pub(crate) const KEPT: u8 = 1;
    /// The node may be picked.
    pub(crate) const CANDIDATE: u8 = 2;
    /// The node is in the set being scored.
    pub(crate) const GIVEN: u8 = 4;
    const LISTED: u8 = 8;
    const EXCLUDED: u8 = 16;
    /// The node is the target, or links to it already.
    const BARRED: u8 = 32;
    /// The problem allows a link from the node. It is a candidate too, unless the store knows it
    /// for a file or page that cannot be edited.
    pub(crate) const ALLOWED: u8 = 64;
}

pub(crate) struct Instance {
    pub store: Store,
    pub resources: Resources,
    pub target: Option<Node>,
    pub steps: usize,
    pub link_weight: f64,
    /// The weights of the objective, over [`scale`](Self::scale), so that the larger is 1.
    pub alpha: f64,
    pub beta: f64,
    pub scale: f64,
    pub roles: Column<u8>,
    pub kept: u64,
    pub candidates: u64,
    /// The least cost of a candidate.
    pub cheapest: f64,
    /// The number of equal start weights that would give the same variance.
    pub effective_nodes: f64,
    start: Option<Column<f64>>,
    pub costs: Option<Column<f64>>,
    returns: OnceLock<Column<f32>>,
}

impl Instance {
    pub(crate) fn new(store: &Store, problem: &Problem, resources: &Resources) -> Result<Self> {
        problem.check()?;
        let lookup = |option| Lookup { store, resources, option };
        let remedy = "check the spelling; a new node needs no --target";
        let target =
            problem.target.as_ref().map(|label| lookup("--target").one(label, remedy)).transpose()?;
        let (alpha, beta) = problem.objective.weights();
        let scale = alpha.max(beta);
        let mut instance = Self {
            store: store.clone(),
            resources: resources.clone(),
            target,
            steps: problem.steps as usize,
            link_weight: problem.link_weight,
            alpha: alpha / scale,
            beta: beta / scale,
            scale,
            roles: Column::new(resources, store.nodes())?,
            kept: 0,
            candidates: 0,
            cheapest: 1.0,
            effective_nodes: (store.nodes() - usize::from(target.is_some())) as f64,
            start: None,
            costs: None,
            returns: OnceLock::new(),
        };
        if instance.effective_nodes == 0.0 {
            return Err(Error::invalid("the target is the only node, so no walk can start", "drop --target"));
        }
        instance.assign_roles(problem)?;
        if let Some(table) = &problem.start_weights {
            let (start, effective_nodes) = tables::start_chances(&lookup("--start-weights"), table, target)?;
            (instance.start, instance.effective_nodes) = (Some(start), effective_nodes);
        }
        if let Some(table) = &problem.costs {
            let (costs, cheapest) =
                tables::costs(&lookup("--costs"), table, &instance.roles, Role::CANDIDATE)?;
            (instance.costs, instance.cheapest) = (Some(costs), cheapest);
        }
        Ok(instance)
    }

    /// The objective `Σ c_t A_t` of a score, over [`scale`](Self::scale).
    pub(crate) fn value(&self, score: &Score) -> f64 {
        score.arrivals.iter().enumerate().map(|(hop, arrived)| arrived * self.worth(hop)).sum()
    }

    /// What a walk adds to the objective if it leaves for the target at time `hop`.
    pub(crate) fn worth(&self, hop: usize) -> f64 {
        self.alpha + self.beta * (self.steps - 1 - hop) as f64
    }

    /// The improvement from one exact score to another, in the user's units.
    pub(crate) fn gain(&self, before: &Score, after: &Score) -> f64 {
        (self.value(after) - self.value(before)).max(0.0) * self.scale
    }

    /// The chance that a walk starts at each of `nodes`.
    pub(crate) fn start_chances<'a>(
        &'a self,
        nodes: Range<usize>,
        spare: &'a mut Vec<f64>,
    ) -> Result<&'a [f64]> {
        if let Some(start) = &self.start {
            return start.view(nodes, spare);
        }
        spare.clear();
        spare.resize(nodes.len(), 1.0 / self.effective_nodes);
        if let Some(at) = self.target_in(&nodes) {
            spare[at] = 0.0;
        }
        Ok(spare)
    }

    pub(crate) fn costs_of<'a>(&'a self, nodes: Range<usize>, spare: &'a mut Vec<f64>) -> Result<&'a [f64]> {
        match &self.costs {
            Some(costs) => costs.view(nodes, spare),
            None => {
                spare.resize(nodes.len(), 1.0);
                Ok(spare)
            }
        }
    }

    /// The offset of an existing target among `nodes`.
    pub(crate) fn target_in(&self, nodes: &Range<usize>) -> Option<usize> {
        self.target
            .map(Node::index)
            .filter(|target| nodes.contains(target))
            .map(|target| target - nodes.start)
    }

    pub(super) fn two_step_returns(&self) -> Result<&Column<f32>> {
        if let Some(returns) = self.returns.get() {
            return Ok(returns);
        }
        let returns = two_step_returns(&self.store, &self.resources)?;
        Ok(self.returns.get_or_init(|| returns))
    }

    /// Gives `role` to the listed nodes, which are to link to the target.
    pub(crate) fn link_from(&mut self, list: &NodeList, option: &'static str, role: u8) -> Result<()> {
        self.mark(list, option, role)?;
        match self.target {
            Some(target) if self.roles.get(target.index())? & role != 0 => {
                Err(Error::invalid(format!("{option} lists the target itself"), "take it off the list"))
            }
            _ => Ok(()),
        }
    }

    /// All that the problem's answers depend on, by option, with files as hashes of their content.
    pub(crate) fn identity(&self) -> Result<Vec<(&'static str, String)>> {
        let table = |column: &Option<Column<f64>>| match column {
            Some(column) => digest(column, |value| value),
            None => Ok("none".into()),
        };
        let list = |role: u8| digest(&self.roles, |roles| roles & role);
        let target = self.target.map(|node| self.store.label(&self.resources, node)).transpose()?;
        Ok(vec![
            ("store", self.store.info().fingerprint.clone()),
            ("--target", target.map_or("a new node".into(), |label| format!("{label:?}"))),
            ("--objective", format!("alpha {}, beta {}", self.alpha * self.scale, self.beta * self.scale)),
            ("--steps", self.steps.to_string()),
            ("--link-weight", self.link_weight.to_string()),
            ("--start-weights", table(&self.start)?),
            ("--candidates", list(Role::LISTED)?),
            ("--exclude", list(Role::EXCLUDED)?),
            ("--keep", list(Role::KEPT)?),
            ("--costs", table(&self.costs)?),
        ])
    }

    fn mark(&mut self, list: &NodeList, option: &'static str, role: u8) -> Result<()> {
        let lookup = Lookup { store: &self.store, resources: &self.resources, option };
        let mark = |found: &[Found]| give(&mut self.roles, found, |found| found.node, role);
        // A score is that of the whole set, so each of its nodes must exist.
        if role == Role::GIVEN { lookup.list(list, mark) } else { lookup.known_in(list, mark) }
    }

    fn assign_roles(&mut self, problem: &Problem) -> Result<()> {
        for (list, option, role) in [
            (&problem.candidates, "--candidates", Role::LISTED),
            (&problem.exclude, "--exclude", Role::EXCLUDED),
        ] {
            list.iter().try_for_each(|list| self.mark(list, option, role))?;
        }
        problem.keep.iter().try_for_each(|list| self.link_from(list, "--keep", Role::KEPT))?;
        if let Some(target) = self.target {
            let mut bar = |nodes: &[Node]| give(&mut self.roles, nodes, |&node| node, Role::BARRED);
            bar(&[target])?;
            in_neighbours(&self.store, &self.resources, target, bar)?;
        }
        let wanted = if problem.candidates.is_some() { Role::LISTED } else { 0 };
        let mut left_out = 0;
        self.roles.edit(|first, roles| {
            let nodes = wide(&(first..first + roles.len()));
            let editable =
                self.store.candidates().map(|flags| flags.map(&self.resources, nodes)).transpose()?;
            for role in roles.iter_mut() {
                *role |= if *role == wanted { Role::ALLOWED | Role::CANDIDATE } else { 0 };
            }
            if let Some(editable) = editable {
                let fixed = roles.iter_mut().zip(editable.iter()).filter(|&(_, &editable)| editable == 0);
                fixed.for_each(|(role, _)| *role &= !Role::CANDIDATE);
            }
            let count = |bits: u8| roles.iter().filter(|&&role| role & bits == bits).count() as u64;
            self.candidates += count(Role::CANDIDATE);
            self.kept += count(Role::KEPT);
            left_out += count(Role::LISTED) - count(Role::LISTED | Role::CANDIDATE);
            Ok(())
        })?;
        if left_out > 0 {
            self.resources.note(&format!(
                "--candidates: left out {left_out} that are the target, link to it already, are kept or excluded, or were not crawled"
            ));
        }
        Ok(())
    }
}

fn give<E>(roles: &mut Column<u8>, entries: &[E], node: impl Fn(&E) -> Node, role: u8) -> Result<()> {
    roles.edit_sorted(
        entries,
        |entry| node(entry).index(),
        |_, roles| {
            *roles |= role;
            Ok(())
        },
    )
}

/// A hash of what `keep` leaves of a column, or "none" if that is all zeros.
fn digest<T: bytemuck::Pod>(column: &Column<T>, keep: impl Fn(T) -> T) -> Result<String> {
    let (mut hash, mut any) = (Xxh3::new(), false);
    column.scan(|_, values| {
        let kept: Vec<T> = values.iter().map(|&value| keep(value)).collect();
        let bytes: &[u8] = bytemuck::cast_slice(&kept);
        any |= bytes.iter().fold(0, |bits, byte| bits | byte) != 0;
        hash.update(bytes);
        Ok(())
    })?;
    Ok(if any { format!("content {:016x}", hash.digest()) } else { "none".into() })
}
