//! Lines and headers, which a WARC record and the HTTP message in it spell alike.

use std::io::{self, BufRead, Read};

use crate::resources::KIB;
use crate::site::address::escape_invalid;

/// The limits on the headers of a record, and on those of a response.
const LONGEST_HEADERS: u64 = 256 * KIB as u64;
const MOST_FIELDS: usize = 1000;

pub(super) struct Headers {
    /// The line above the fields, which has the version or the status.
    pub first_line: String,
    fields: Vec<(String, String)>,
}

impl Headers {
    /// Reads up to the empty line. Returns `None` if the stream ends before any header.
    pub(super) fn read(stream: &mut dyn BufRead) -> io::Result<Option<Self>> {
        let mut stream = stream.take(LONGEST_HEADERS);
        let first_line = loop {
            match read_line(&mut stream)? {
                None if stream.limit() > 0 => return Ok(None),
                Some(line) if line.is_empty() => {}
                line => break line.unwrap_or_default(),
            }
        };
        let mut fields: Vec<(String, String)> = Vec::new();
        while let Some(line) = read_line(&mut stream)?.filter(|line| !line.is_empty()) {
            if let Some((_, value)) = fields.last_mut().filter(|_| line.starts_with([' ', '\t'])) {
                *value = format!("{value} {}", line.trim()).trim().into();
            } else if let Some((name, value)) = line.split_once(':') {
                fields.push((name.trim().into(), value.trim().into()));
            }
            if fields.len() > MOST_FIELDS {
                return Err(invalid("there are more than 1000 headers"));
            }
        }
        if stream.limit() == 0 {
            return Err(invalid("the headers are longer than the limit of 256 KiB"));
        }
        Ok(Some(Self { first_line, fields }))
    }

    pub(super) fn all(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.fields
            .iter()
            .filter(move |(own, _)| own.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    pub(super) fn get(&self, name: &'static str) -> Option<&str> {
        self.all(name).next()
    }
}

/// The next line without its end, unless the stream is over.
pub(super) fn read_line(stream: &mut dyn BufRead) -> io::Result<Option<String>> {
    let mut line = Vec::new();
    let count = stream.read_until(b'\n', &mut line)?;
    Ok((count > 0).then(|| escape_invalid(line.trim_ascii_end())))
}

pub(super) fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}
