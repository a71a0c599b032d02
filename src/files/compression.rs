//! Recognises gzip, zstd, bzip2 and xz by content, and unpacks them within the memory limit.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

use liblzma::stream::{self as lzma, Action, Status};
use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer};

use super::limits::Allowance;
use super::members::{Bzip2, Gzip, Members, skip_padding};
use crate::error::{Error, Result};
use crate::resources::{KIB, Resources};

pub(crate) type Stream = Box<dyn Read>;

/// bzip2 needs four bytes for each of the 900,000 in its largest block, and some tables.
const BZIP2_BYTES: usize = 3_700_000;

#[derive(Debug, Clone, Copy)]
pub(super) enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Compression {
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The second is a skippable frame, with which pzstd begins.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            // Text could begin with "BZh9" too, so look on to the mark of a block or of the end.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&") || rest.starts_with(b"\x17rE8") =>
            {
                Some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
        }
    }

    /// Unpacks every member of the stream, and sets `lacks_end` if it is BGZF without an end block.
    pub(super) fn unpack(
        self,
        packed: Stream,
        lacks_end: Rc<Cell<bool>>,
        resources: &Resources,
    ) -> Result<Stream> {
        let packed = BufReader::with_capacity(64 * KIB, packed);
        let decoder: Box<dyn Decoder> = match self {
            Self::Gzip => return Ok(Box::new(Members::<Gzip>::new(packed, lacks_end))),
            Self::Bzip2 => Box::new(Members::<Bzip2>::new(packed, lacks_end)),
            Self::Zstd => Box::new(Zstd::new(packed)),
            Self::Xz => {
                let stream = lzma::Stream::new_stream_decoder(256 << 10, lzma::CONCATENATED)
                    .map_err(|error| Error::io("start", "the xz decoder".as_ref())(error.into()))?;
                Box::new(Xz { packed, stream, ended: false })
            }
        };
        let allowance = Allowance::new(resources, "the window with which the file was compressed");
        Ok(Box::new(Leased { decoder, allowance, unpacked: 0 }))
    }
}

trait Decoder: Read {
    /// The memory that the decoder has asked for, which becomes resident as its output grows.
    fn window(&self) -> usize;
}

struct Leased {
    decoder: Box<dyn Decoder>,
    allowance: Allowance,
    unpacked: u64,
}

impl Read for Leased {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(block)?;
        self.unpacked += count as u64;
        self.allowance.cover_window(self.decoder.window(), self.unpacked).map_err(io::Error::other)?;
        Ok(count)
    }
}

impl Decoder for Members<Bzip2> {
    fn window(&self) -> usize {
        BZIP2_BYTES
    }
}

/// The `zstd` crate's own reader does not tell the size of its window.
struct Zstd {
    packed: BufReader<Stream>,
    context: DCtx<'static>,
    in_frame: bool,
}

impl Zstd {
    fn new(packed: BufReader<Stream>) -> Self {
        let mut context = DCtx::create();
        // Where the platform cannot go so far, the default stays, and a larger window is an error.
        let _ = context.set_parameter(DParameter::WindowLogMax(31));
        Self { packed, context, in_frame: false }
    }
}

impl Read for Zstd {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                skip_padding(&mut self.packed)?;
            }
            let mut input = InBuffer::around(self.packed.fill_buf()?);
            let at_end = input.src.is_empty();
            if block.is_empty() || (at_end && !self.in_frame) {
                return Ok(0);
            }
            let mut output = OutBuffer::around(&mut *block);
            let outcome = self.context.decompress_stream(&mut output, &mut input);
            self.in_frame = outcome.map_err(|code| io::Error::other(zstd_safe::get_error_name(code)))? != 0;
            let taken = input.pos();
            let made = output.pos();
            self.packed.consume(taken);
            if made > 0 {
                return Ok(made);
            } else if at_end && self.in_frame {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
    }
}

impl Decoder for Zstd {
    fn window(&self) -> usize {
        self.context.sizeof()
    }
}

/// Starts under a low memory limit and raises it on demand, which shows what the file needs.
struct Xz {
    packed: BufReader<Stream>,
    stream: lzma::Stream,
    ended: bool,
}

impl Read for Xz {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        while !self.ended && !block.is_empty() {
            let input = self.packed.fill_buf()?;
            let action = if input.is_empty() { Action::Finish } else { Action::Run };
            let taken = self.stream.total_in();
            let made = self.stream.total_out();
            let outcome = self.stream.process(input, block, action);
            self.packed.consume((self.stream.total_in() - taken) as usize);
            match outcome {
                Ok(Status::StreamEnd) => self.ended = true,
                // liblzma's word for "no progress", which at this point means no input.
                Ok(Status::MemNeeded) => return Err(io::ErrorKind::UnexpectedEof.into()),
                Ok(_) => {}
                Err(lzma::Error::MemLimit) => {
                    // liblzma refuses limits that are too low, so the first that it accepts is enough.
                    let mut limits = (self.stream.memlimit()..1 << 33).step_by(128 * KIB).skip(1);
                    limits.find(|&limit| self.stream.set_memlimit(limit).is_ok()).ok_or(lzma::Error::Mem)?;
                }
                Err(error) => return Err(error.into()),
            }
            if self.stream.total_out() > made {
                return Ok((self.stream.total_out() - made) as usize);
            }
        }
        Ok(0)
    }
}

impl Decoder for Xz {
    fn window(&self) -> usize {
        self.stream.memlimit().min(isize::MAX as u64) as usize
    }
}
