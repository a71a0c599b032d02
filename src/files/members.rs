//! gzip and bzip2 streams of several members, perhaps padded with zeros to fill a block of tape or disk.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

type Packed = BufReader<Box<dyn Read>>;
pub(super) type Gzip = flate2::bufread::GzDecoder<Packed>;
pub(super) type Bzip2 = bzip2::bufread::BzDecoder<Packed>;

/// A decoder of one member, which takes no byte beyond it.
pub(super) trait Member: Read {
    fn start(packed: Packed) -> Self;

    fn finish(self) -> Packed;

    /// Whether the format ends its files with an empty member.
    fn promises_end(&self) -> bool {
        false
    }
}

impl Member for Gzip {
    fn start(packed: Packed) -> Self {
        Self::new(packed)
    }

    fn finish(self) -> Packed {
        self.into_inner()
    }

    /// BGZF does, and marks each member with the extra field `BC`.
    fn promises_end(&self) -> bool {
        self.header().and_then(|header| header.extra()).is_some_and(|extra| extra.starts_with(b"BC\x02\0"))
    }
}

impl Member for Bzip2 {
    fn start(packed: Packed) -> Self {
        Self::new(packed)
    }

    fn finish(self) -> Packed {
        self.into_inner()
    }
}

pub(super) struct Members<M> {
    member: Option<M>,
    is_empty: bool,
    lacks_end: Rc<Cell<bool>>,
}

impl<M: Member> Members<M> {
    pub(super) fn new(packed: Packed, lacks_end: Rc<Cell<bool>>) -> Self {
        Self { member: Some(M::start(packed)), is_empty: true, lacks_end }
    }
}

impl<M: Member> Read for Members<M> {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !block.is_empty()) {
            let count = member.read(block)?;
            if count > 0 {
                self.is_empty = false;
                return Ok(count);
            }
            let needs_another = member.promises_end() && !self.is_empty;
            let Some(mut packed) = self.member.take().map(M::finish) else { break };
            if skip_padding(&mut packed)? {
                self.member = Some(M::start(packed));
                self.is_empty = true;
            } else {
                self.lacks_end.set(needs_another);
            }
        }
        Ok(0)
    }
}

/// Consumes zeros, and returns whether anything follows them.
pub(super) fn skip_padding(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = packed.fill_buf()?;
        match ahead.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!ahead.is_empty()),
            zeros => packed.consume(zeros),
        }
    }
}
