//! The forward pass: where walks stand at each time, and how many arrive.
//!
//! `u_0` is the start distribution and `u_{t+1} = u_t Q`, where `Q` is the transition matrix less
//! what the links take. The absorbed mass is added up directly, since `1 - alive` would lose digits.

use std::sync::{Mutex, PoisonError};

use super::Model;
use super::exact_sum::ExactSum;
use super::links::{Links, places_within};
use crate::engine::{Direction, Piece, Sweeper, piece_len};
use crate::error::Result;
use crate::problem::Score;
use crate::resources::{Column, Stage, lock};
use crate::store::Node;

/// Follows walks under `L` sets of links at once, a time step at a time.
pub(crate) struct ForwardPass<'a, const L: usize> {
    model: &'a Model,
    sets: [Links<'a>; L],
    sweeper: Option<Sweeper<'a, L>>,
    /// The time that comes next.
    time: usize,
    /// The mass that reaches the target from each hop, before allowing for walks that leave.
    arrivals: [Vec<f64>; L],
    stage: Stage,
}

/// The mass that reaches the target around one time.
struct Absorbed<const L: usize> {
    by_edges: [f64; L],
    by_links: [ExactSum; L],
}

impl<'a, const L: usize> ForwardPass<'a, L> {
    pub(crate) fn new(model: &'a Model, name: &'static str, sets: [Links<'a>; L]) -> Self {
        let stage = model.resources.stage(name, Some(model.steps() as u64));
        let arrivals = std::array::from_fn(|_| vec![0.0; model.steps()]);
        Self { model, sets, sweeper: None, time: 0, arrivals, stage }
    }

    /// Goes on to the next time, from 0. `observe` sees the mass there, ahead of that time's coins.
    pub(super) fn advance(
        &mut self,
        observe: impl Fn(&Piece<'_>, &[[f64; L]]) -> Result<()> + Sync,
    ) -> Result<()> {
        let Self { model, sets, time, .. } = *self;
        let absorbed = Mutex::new(Absorbed { by_edges: [0.0; L], by_links: [ExactSum::ZERO; L] });
        let settle = |piece: &Piece<'_>, mass: &mut [[f64; L]]| {
            if time == 0 {
                let mut buffer = Vec::new();
                let chances = model.instance.start_chances(piece.nodes.clone(), &mut buffer)?;
                mass.iter_mut().zip(chances).for_each(|(mass, &chance)| *mass = [chance; L]);
            }
            if let Some(at) = model.instance.target_in(&piece.nodes) {
                lock(&absorbed).by_edges = std::mem::replace(&mut mass[at], [0.0; L]);
            }
            observe(piece, mass)?;
            for (lane, links) in sets.iter().enumerate() {
                let mut taken = None;
                links.each_coin(model, piece, |at, coin| {
                    taken.get_or_insert(ExactSum::ZERO).add(mass[at][lane] * coin.wins);
                    mass[at][lane] *= coin.misses;
                })?;
                if let Some(taken) = &taken {
                    lock(&absorbed).by_links[lane].merge(taken);
                }
            }
            model.rule.end_at_dead_ends(piece, mass, [0.0; L]);
            Ok(())
        };
        match &mut self.sweeper {
            Some(sweeper) => sweeper.step(settle)?,
            None => {
                self.sweeper =
                    Some(Sweeper::start(&model.store, &model.resources, Direction::Forward, settle)?)
            }
        }
        let Absorbed { by_edges, by_links } = absorbed.into_inner().unwrap_or_else(PoisonError::into_inner);
        for (lane, arrivals) in self.arrivals.iter_mut().enumerate() {
            if time > 0 {
                arrivals[time - 1] += by_edges[lane];
            }
            if time < arrivals.len() {
                arrivals[time] += by_links[lane].value();
            }
        }
        self.time += 1;
        self.stage.advance(u64::from(time < model.steps()));
        Ok(())
    }

    /// Follows the walks to their end.
    pub(crate) fn finish(mut self) -> Result<[Score; L]> {
        // Only an existing target needs the last move.
        let times = self.model.steps() + usize::from(self.model.instance.target.is_some());
        while self.time < times {
            self.advance(|_, _| Ok(()))?;
        }
        let rule = &self.model.rule;
        Ok(self.arrivals.map(|arrivals| {
            let real = arrivals.iter().enumerate().map(|(hop, arrived)| arrived * rule.presence(hop + 1));
            Score::from_arrivals(real.collect())
        }))
    }
}

impl ForwardPass<'_, 1> {
    /// Goes on to the next time, and returns the mass at `nodes`, which ascend.
    pub(crate) fn advance_at(&mut self, nodes: &[Node]) -> Result<Vec<f64>> {
        let found = Mutex::new(vec![0.0; nodes.len()]);
        self.advance(|piece, mass| {
            let mut found = lock(&found);
            for place in places_within(nodes, &piece.nodes) {
                [found[place]] = mass[nodes[place].index() - piece.nodes.start];
            }
            Ok(())
        })?;
        Ok(found.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// Goes on to `time`, and returns the mass at every node.
    pub(crate) fn into_mass_at(mut self, time: usize) -> Result<Column<f64>> {
        let Model { store, resources, .. } = self.model;
        // The column's share is set before the sweeper takes the rest, if it has not started yet.
        let mut column = Column::new(resources, store.nodes())?;
        while self.time < time {
            self.advance(|_, _| Ok(()))?;
        }
        let writer = column.writer(0..store.nodes(), piece_len(store));
        self.advance(|piece, mass| writer.write(piece.nodes.start, mass.as_flattened()))?;
        drop(writer);
        Ok(column)
    }
}
