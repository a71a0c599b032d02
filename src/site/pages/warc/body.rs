//! The body of an HTTP response, without its chunks and its compression.
//!
//! Some crawlers store the body unpacked under the headers that it came with, so a coding is taken
//! off only if the bytes look like it.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::headers::{Headers, invalid, read_line};
use crate::resources::KIB;

/// Enough to tell a coding, or a page, by.
const HEAD_BYTES: u64 = 512;
const LONGEST_CHUNK_LINE: u64 = KIB as u64;
/// The 8 MiB that RFC 9659 allows.
const ZSTD_WINDOW_BITS: u32 = 23;
/// Servers apply one, or by mistake two.
const MOST_CODINGS: usize = 4;

pub(super) struct Body<'a> {
    /// The first bytes, which `stream` also gives.
    pub head: Vec<u8>,
    pub stream: Box<dyn BufRead + 'a>,
}

impl<'a> Body<'a> {
    pub(super) fn open(stream: &'a mut dyn BufRead, headers: &Headers) -> io::Result<Self> {
        let lists = headers.all("Content-Encoding").chain(headers.all("Transfer-Encoding"));
        let codings: Vec<&str> = lists.flat_map(|list| list.split(',')).take(MOST_CODINGS).collect();
        let mut body = Self::peek(Box::new(stream))?;
        for coding in codings.iter().rev() {
            body = body.without(&coding.trim().to_ascii_lowercase())?;
        }
        Ok(body)
    }

    fn peek(mut stream: Box<dyn Read + 'a>) -> io::Result<Self> {
        let mut head = Vec::new();
        stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        Ok(Self { stream: Box::new(BufReader::new(Cursor::new(head.clone()).chain(stream))), head })
    }

    fn without(self, coding: &str) -> io::Result<Self> {
        let text = self.head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.head).trim_ascii_start();
        let is_markup = text.is_empty() || (text.starts_with(b"<") && text.iter().take(8).all(u8::is_ascii));
        let first_line = self.head.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let is_chunked = chunk_size(&String::from_utf8_lossy(first_line)).is_some();
        Self::peek(match (coding, &self.head[..]) {
            ("chunked", _) if is_chunked => Box::new(Chunks { stream: self.stream, left: 0, is_over: false }),
            ("gzip" | "x-gzip", [0x1f, 0x8b, ..]) => Box::new(flate2::bufread::GzDecoder::new(self.stream)),
            ("zstd", [0x28, 0xb5, ..]) => {
                let mut decoder = zstd::stream::read::Decoder::with_buffer(self.stream)?;
                decoder.window_log_max(ZSTD_WINDOW_BITS)?;
                Box::new(decoder)
            }
            _ if is_markup => return Ok(self),
            // Servers send it with zlib's header and without.
            ("deflate", &[first, second, ..])
                if first % 16 == 8 && u16::from_be_bytes([first, second]) % 31 == 0 =>
            {
                Box::new(flate2::bufread::ZlibDecoder::new(self.stream))
            }
            ("deflate", _) => Box::new(flate2::bufread::DeflateDecoder::new(self.stream)),
            ("br", _) => Box::new(brotli_decompressor::Decompressor::new(self.stream, 8 * KIB)),
            ("compress" | "dcb" | "dcz" | "sdch", _) => {
                return Err(invalid(&format!("the coding {coding} is not supported")));
            }
            _ => return Ok(self),
        })
    }
}

fn chunk_size(line: &str) -> Option<u64> {
    u64::from_str_radix(line.split(';').next()?.trim(), 16).ok()
}

struct Chunks<'a> {
    stream: Box<dyn BufRead + 'a>,
    /// What is unread of the current chunk.
    left: u64,
    is_over: bool,
}

impl Read for Chunks<'_> {
    /// A body that is cut short ends there, as it would in a browser.
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 && !self.is_over {
            match read_line(&mut self.stream.by_ref().take(LONGEST_CHUNK_LINE))? {
                None => self.is_over = true,
                Some(line) if line.is_empty() => {}
                Some(line) => {
                    self.left = chunk_size(&line).ok_or_else(|| invalid("a chunk has no size"))?;
                    self.is_over = self.left == 0;
                }
            }
        }
        let count = self.stream.by_ref().take(self.left).read(block)?;
        self.left -= count as u64;
        Ok(count)
    }
}
