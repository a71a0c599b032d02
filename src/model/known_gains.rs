//! Gains that were found under fewer links. Gains only fall, so they cap later bounds.

use std::ops::Range;

use super::Model;
use crate::error::Result;
use crate::resources::{Column, StepKey};
use crate::store::Node;

pub(crate) struct KnownGains {
    /// Infinite where nothing is known. It is made when the first gain is learnt.
    gains: Option<Column<f64>>,
    /// Stands for all that was learnt, since a survey's result depends on it.
    key: StepKey,
}

impl Default for KnownGains {
    fn default() -> Self {
        Self { gains: None, key: StepKey::new("known gains") }
    }
}

impl KnownGains {
    pub(crate) fn get(&self, node: Node) -> Result<f64> {
        self.gains.as_ref().map_or(Ok(f64::INFINITY), |gains| gains.get(node.index()))
    }

    pub(crate) fn learn(&mut self, model: &Model, node: Node, gain: f64) -> Result<()> {
        self.key = self.key.with(&[node]).with(&[gain]);
        let gains = match &mut self.gains {
            Some(gains) => gains,
            none => none.insert(Column::filled(&model.resources, model.store.nodes(), f64::INFINITY)?),
        };
        gains.write(node.index(), &[gain])
    }

    pub(super) fn key(&self) -> StepKey {
        self.key
    }

    pub(super) fn view<'a>(
        &'a self,
        nodes: Range<usize>,
        buffer: &'a mut Vec<f64>,
    ) -> Result<Option<&'a [f64]>> {
        self.gains.as_ref().map(|gains| gains.view(nodes, buffer)).transpose()
    }
}
