//! The record of finished steps from which an interrupted job resumes.
//!
//! A job is a fixed sequence of deterministic steps. Before each, it asks the journal for the
//! step's result, and computes it only if the journal has none.

use crate::error::Result;

/// Names a step and all it depends on beyond the store and the problem: within one store and
/// problem, equal keys mean equal results.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct StepKey(pub u64);

impl StepKey {
    pub(crate) fn new(name: &str) -> Self {
        Self(0).with(name.as_bytes())
    }

    pub(crate) fn with<T: bytemuck::Pod>(self, input: &[T]) -> Self {
        Self(xxhash_rust::xxh3::xxh3_64_with_seed(bytemuck::cast_slice(input), self.0))
    }
}

pub(crate) trait Journal {
    /// If the step is on record, whole and intact, shows its pieces as appended and returns true.
    /// Otherwise shows nothing.
    fn replay(&mut self, key: StepKey, piece: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<bool>;

    /// Adds a piece, of at most 256 KiB, to the step that the next commit ends.
    fn append(&mut self, piece: &[u8]) -> Result<()>;

    /// Ends a step. From here on it survives the death of the process.
    fn commit(&mut self, key: StepKey) -> Result<()>;
}

/// The journal of a job that keeps no checkpoint.
pub(crate) struct NoJournal;

impl Journal for NoJournal {
    fn replay(&mut self, _: StepKey, _: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<bool> {
        Ok(false)
    }

    fn append(&mut self, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn commit(&mut self, _: StepKey) -> Result<()> {
        Ok(())
    }
}
