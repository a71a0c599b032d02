//! The record of finished steps from which an interrupted job resumes.
//!
//! A job is a fixed sequence of deterministic steps. Before each, it asks the journal for the
//! step's result, and computes it only if the journal has none.

use bytemuck::Pod;
use byteorder::{LittleEndian, ReadBytesExt};

use crate::error::{Error, Result};

/// The most bytes in one [`Journal::append`].
pub(crate) const LONGEST_PIECE: usize = 256 * super::KIB;

/// Names a step and all it depends on beyond the store and the problem: within one store and
/// problem, equal keys mean equal results.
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

/// A step's result that is small enough to hold in memory.
pub(crate) trait Record: Sized {
    /// The result as arrays of plain values.
    fn fields(&self) -> Vec<&[u8]>;

    fn from_fields(fields: &mut Fields<'_>) -> Option<Self>;
}

/// The arrays of a [`Record`], each behind its length in bytes.
pub(crate) struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    pub(crate) fn array<T: Pod>(&mut self) -> Option<Vec<T>> {
        let len = usize::try_from(self.0.read_u64::<LittleEndian>().ok()?).ok()?;
        let bytes = self.0.split_off(..len).filter(|_| len.is_multiple_of(size_of::<T>()))?;
        Some(bytemuck::pod_collect_to_vec(bytes))
    }
}

impl<T: Pod> Record for Vec<T> {
    fn fields(&self) -> Vec<&[u8]> {
        vec![bytemuck::cast_slice(self)]
    }

    fn from_fields(fields: &mut Fields<'_>) -> Option<Self> {
        fields.array()
    }
}

/// The result of a step: from the journal if it is there, and otherwise computed and recorded.
pub(crate) fn recall<T: Record>(
    journal: &mut dyn Journal,
    key: StepKey,
    compute: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let mut bytes = Vec::new();
    let found = journal.replay(key, &mut |piece| {
        bytes.extend_from_slice(piece);
        Ok(())
    })?;
    if found {
        let unreadable = || Error::damaged("the checkpoint".as_ref(), "a step has the wrong length");
        return T::from_fields(&mut Fields(&bytes)).ok_or_else(unreadable);
    }
    let result = compute()?;
    for field in result.fields() {
        journal.append(&(field.len() as u64).to_le_bytes())?;
        field.chunks(LONGEST_PIECE).try_for_each(|piece| journal.append(piece))?;
    }
    journal.commit(key)?;
    Ok(result)
}
