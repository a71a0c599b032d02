//! Writes the label table, given the distinct labels in order.

use super::draft::Draft;
use super::streams::Appender;
use crate::error::{Error, Result};
use crate::files::MAX_NODES;
use crate::store::kind::Kind;
use crate::store::labels::LabelForm;

/// Starts a file only at the first gap in the numbers.
#[derive(Default)]
pub(super) struct NumberWriter {
    first: u64,
    count: u64,
    numbers: Option<Appender<u64>>,
}

impl NumberWriter {
    #[inline]
    pub(super) fn push(&mut self, number: u64, draft: &Draft) -> Result<()> {
        if self.count == 0 {
            self.first = number;
        } else if self.numbers.is_none() && number - self.first != self.count {
            let numbers = self.numbers.insert(draft.appender(Kind::LabelNumbers)?);
            for earlier in self.first..self.first + self.count {
                numbers.push(earlier)?;
            }
        }
        count_node(&mut self.count)?;
        self.numbers.as_mut().map_or(Ok(()), |numbers| numbers.push(number))
    }

    /// Returns the number of nodes too.
    pub(super) fn finish(self, draft: &mut Draft) -> Result<(usize, LabelForm)> {
        let form = match self.numbers {
            Some(numbers) => draft.keep(numbers).map(|()| LabelForm::Numbers)?,
            None => LabelForm::Range { first: self.first },
        };
        Ok((self.count as usize, form))
    }
}

pub(super) struct TextWriter {
    count: u64,
    offsets: Appender<u64>,
    text: Appender<u8>,
}

impl TextWriter {
    pub(super) fn new(draft: &Draft) -> Result<Self> {
        let mut offsets = draft.appender(Kind::LabelOffsets)?;
        offsets.push(0)?;
        Ok(Self { count: 0, offsets, text: draft.appender(Kind::LabelText)? })
    }

    pub(super) fn push(&mut self, label: &[u8]) -> Result<()> {
        count_node(&mut self.count)?;
        self.text.extend(label)?;
        self.offsets.push(self.text.position())
    }

    /// Returns the number of nodes.
    pub(super) fn finish(self, draft: &mut Draft) -> Result<usize> {
        draft.keep(self.offsets)?;
        draft.keep(self.text)?;
        Ok(self.count as usize)
    }
}

#[inline]
fn count_node(count: &mut u64) -> Result<()> {
    *count += 1;
    if *count > MAX_NODES {
        return Err(Error::invalid(format!("the graph has more than {MAX_NODES} nodes"), "use a part of it"));
    }
    Ok(())
}
