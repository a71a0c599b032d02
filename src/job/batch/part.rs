//! The share of a batch that one process takes.

use std::str::FromStr;

/// Part `number` of `count` takes every `count`-th job, so that the parts need not coordinate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Part {
    pub number: usize,
    pub count: usize,
}

impl Part {
    /// The positions of this part's jobs among `all`.
    pub(crate) fn jobs(self, all: usize) -> impl ExactSizeIterator<Item = usize> {
        (self.number - 1..all).step_by(self.count)
    }
}

impl FromStr for Part {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.split_once('/')
            .and_then(|(number, count)| {
                Some(Self { number: number.parse().ok()?, count: count.parse().ok()? })
            })
            .filter(|part| (1..=part.count).contains(&part.number))
            .ok_or("write it as 2/8 for the second of eight parts, counting from 1")
    }
}
