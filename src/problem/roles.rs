//! Which nodes link already, and which may.

use std::ops::Range;

use super::instance::Instance;
use super::lookup::{Found, Lookup};
use super::patterns::Patterns;
use super::role::Role;
use super::spec::{NodeList, Problem};
use crate::engine::in_neighbours;
use crate::error::{Error, Result};
use crate::resources::{Column, Resources};
use crate::store::{Node, Store, wide};

impl Instance {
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

    /// Scales the relevance by `factors`, once `finish` has seen each piece of them. Where that leaves
    /// none, a node is no candidate.
    pub(crate) fn multiply_relevance(
        &mut self,
        mut factors: Column<f64>,
        mut finish: impl FnMut(&mut [f64]),
    ) -> Result<()> {
        let mut buffer = Vec::new();
        let mut role_buffer = Vec::new();
        factors.edit(|first, factors| {
            finish(factors);
            let nodes = first..first + factors.len();
            if let Some(earlier) = &self.relevance {
                let earlier = earlier.view(nodes.clone(), &mut buffer)?;
                factors.iter_mut().zip(earlier).for_each(|(factor, earlier)| *factor *= earlier);
            }
            self.roles.edit_range(nodes, &mut role_buffer, |roles| {
                for (role, _) in roles.iter_mut().zip(factors).filter(|(_, factor)| **factor == 0.0) {
                    *role = *role & !(Role::CANDIDATE | Role::ALLOWED) | Role::UNFIT;
                }
                Ok(())
            })
        })?;
        self.relevance = Some(factors);
        self.count_candidates()
    }

    /// The roles that `nodes` would have if no link were kept or given.
    pub(crate) fn roles_before_linking(&self, nodes: Range<usize>) -> Result<Vec<u8>> {
        let mut roles = vec![0; nodes.len()];
        self.roles.read(nodes.start, &mut roles)?;
        for role in &mut roles {
            *role &= !(Role::KEPT | Role::GIVEN | Role::ALLOWED | Role::CANDIDATE);
        }
        admit(&self.store, &self.resources, self.has_candidate_list, nodes.start, &mut roles)?;
        Ok(roles)
    }

    /// The nodes with `role` that no pattern or relevance would let `optimize` pick.
    pub(crate) fn count_unfit(&self, role: u8) -> Result<u64> {
        let mut unfit = 0;
        self.roles.scan(|_, roles| {
            unfit += count(roles, role | Role::UNFIT);
            Ok(())
        })?;
        Ok(unfit)
    }

    pub(super) fn assign_roles(&mut self, problem: &Problem) -> Result<()> {
        for (list, option, role) in [
            (&problem.candidates, "--candidates", Role::LISTED),
            (&problem.exclude, "--exclude", Role::EXCLUDED),
        ] {
            if let Some(list) = list {
                self.mark(list, option, role)?;
            }
        }
        if let Some(list) = &problem.keep {
            self.link_from(list, "--keep", Role::KEPT)?;
        }
        let patterns = Patterns::new(&problem.exclude_matching, &problem.only_matching)?;
        patterns.apply(&self.store, &self.resources, &mut self.roles)?;
        if let Some(target) = self.target {
            let mut bar = |nodes: &[Node]| give(&mut self.roles, nodes, |&node| node, Role::BARRED);
            bar(&[target])?;
            in_neighbours(&self.store, &self.resources, target, bar)?;
        }
        let mut left_out = 0;
        self.roles.edit(|first, roles| {
            admit(&self.store, &self.resources, self.has_candidate_list, first, roles)?;
            self.kept += count(roles, Role::KEPT);
            left_out += count(roles, Role::LISTED) - count(roles, Role::LISTED | Role::CANDIDATE);
            Ok(())
        })?;
        if left_out > 0 {
            self.resources.note(&format!(
                "--candidates: left out {left_out} that are the target, link to it already, are kept or excluded, or are no pages that can take a link"
            ));
        }
        self.count_candidates()
    }

    /// Also finds the range of their costs.
    fn count_candidates(&mut self) -> Result<()> {
        let mut candidates = 0;
        let mut cheapest = f64::INFINITY;
        let mut dearest = 0.0_f64;
        let mut buffer = Vec::new();
        self.roles.scan(|first, roles| {
            candidates += count(roles, Role::CANDIDATE);
            let Some(costs) = &self.costs else { return Ok(()) };
            let costs = costs.view(first..first + roles.len(), &mut buffer)?;
            for (_, &cost) in roles.iter().zip(costs).filter(|(role, _)| **role & Role::CANDIDATE != 0) {
                cheapest = cheapest.min(cost);
                dearest = dearest.max(cost);
            }
            Ok(())
        })?;
        self.candidates = candidates;
        if self.costs.is_some() {
            self.cheapest = cheapest;
            self.dearest = dearest;
        }
        Ok(())
    }

    fn mark(&mut self, list: &NodeList, option: &'static str, role: u8) -> Result<()> {
        let lookup = Lookup { store: &self.store, resources: &self.resources, option };
        let mark = |found: &[Found]| give(&mut self.roles, found, |found| found.node, role);
        // A score is that of the whole set, so each of its nodes must exist.
        if role == Role::GIVEN { lookup.list(list, mark) } else { lookup.known_in(list, mark) }
    }
}

/// Allows links from the nodes, from `first` on, that have no role against it.
fn admit(
    store: &Store,
    resources: &Resources,
    must_be_listed: bool,
    first: usize,
    roles: &mut [u8],
) -> Result<()> {
    let wanted = if must_be_listed { Role::LISTED } else { 0 };
    for role in roles.iter_mut() {
        *role |= if *role == wanted { Role::ALLOWED | Role::CANDIDATE } else { 0 };
    }
    if let Some(flags) = store.candidates() {
        let editable = flags.map(resources, wide(&(first..first + roles.len())))?;
        let fixed = roles.iter_mut().zip(editable.iter()).filter(|&(_, &editable)| editable == 0);
        fixed.for_each(|(role, _)| *role &= !Role::CANDIDATE);
    }
    Ok(())
}

/// The nodes that have all of `bits`.
fn count(roles: &[u8], bits: u8) -> u64 {
    roles.iter().filter(|&&role| role & bits == bits).count() as u64
}

fn give<E>(roles: &mut Column<u8>, entries: &[E], node: impl Fn(&E) -> Node, role: u8) -> Result<()> {
    let add = |_: &E, roles: &mut u8| {
        *roles |= role;
        Ok(())
    };
    roles.edit_sorted(entries, |entry| node(entry).index(), add)
}
