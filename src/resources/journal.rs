//! The record of finished steps from which an interrupted job resumes.
//!
//! A job is a fixed sequence of deterministic steps. Before each, it asks the journal for the
//! step's result, and computes it only if the journal has none.

use bytemuck::Pod;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

/// The most bytes in one [`Journal::append`].
pub(crate) const LONGEST_PIECE: usize = 256 * super::KIB;

/// Names a step and all it depends on beyond the store and the problem: within one store and
/// problem, equal keys mean equal results. A step that builds on another's result takes that result
/// into its key, so that it is not replayed once a release computes the other differently.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct StepKey(pub u64);

impl StepKey {
    pub(crate) fn new(name: &str) -> Self {
        Self(0).with(name.as_bytes())
    }

    pub(crate) fn with<T: Pod>(self, input: &[T]) -> Self {
        Self(xxhash_rust::xxh3::xxh3_64_with_seed(bytemuck::cast_slice(input), self.0))
    }
}

pub(crate) trait Journal {
    /// If the step is on record, whole and intact, shows its pieces as appended and returns true.
    /// Otherwise shows nothing.
    fn replay(&mut self, key: StepKey, piece: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<bool>;

    /// Adds a piece to the step that the next commit ends.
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

/// A journal whose steps may all build on one more result, which then goes into each key.
pub(crate) struct ScopedJournal<'a> {
    pub journal: &'a mut dyn Journal,
    pub scope: Option<StepKey>,
}

impl ScopedJournal<'_> {
    fn scoped(&self, key: StepKey) -> StepKey {
        self.scope.map_or(key, |scope| key.with(&[scope.0]))
    }
}

impl Journal for ScopedJournal<'_> {
    fn replay(&mut self, key: StepKey, piece: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<bool> {
        self.journal.replay(self.scoped(key), piece)
    }

    fn append(&mut self, piece: &[u8]) -> Result<()> {
        self.journal.append(piece)
    }

    fn commit(&mut self, key: StepKey) -> Result<()> {
        self.journal.commit(self.scoped(key))
    }
}

/// The result of a step that is small enough to hold in memory: from the journal if it is there, and
/// otherwise computed and recorded.
pub(crate) fn memoized<T: Serialize + DeserializeOwned>(
    journal: &mut dyn Journal,
    key: StepKey,
    compute: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let mut bytes = Vec::new();
    let found = journal.replay(key, &mut |piece| {
        bytes.extend_from_slice(piece);
        Ok(())
    })?;
    let unreadable =
        |error| Error::damaged("the checkpoint".as_ref(), format!("a step is unreadable ({error})"));
    if found {
        return postcard::from_bytes(&bytes).map_err(unreadable);
    }
    let result = compute()?;
    let bytes = postcard::to_stdvec(&result).map_err(unreadable)?;
    bytes.chunks(LONGEST_PIECE).try_for_each(|piece| journal.append(piece))?;
    journal.commit(key)?;
    Ok(result)
}
