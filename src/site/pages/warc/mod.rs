//! WARC files, as `wget --warc-file`, Heritrix and Browsertrix write them: a [`record`] for each
//! response, with its [`headers`] and its [`body`].

mod body;
mod headers;
mod record;

use std::io::{self, BufReader, Read};

use self::headers::{Headers, invalid};
use super::intake::Intake;
use crate::error::{Error, Result};
use crate::files::{Bytes, Notes, Place, ReadOptions};
use crate::resources::{KIB, Resources};
use crate::site::web::Site;

/// Enters a file's records in the account of `site`.
pub(crate) fn read_warc(
    site: &mut Site,
    bytes: Bytes,
    options: &ReadOptions,
    resources: &Resources,
    notes: &mut Notes,
) -> Result<()> {
    let mut stream = BufReader::with_capacity(64 * KIB, Stream { bytes, failure: None });
    let mut intake = Intake::new(&mut site.account, options, resources)?;
    let mut records = 0u64;
    let damage = loop {
        records += 1;
        match read_record(&mut stream, &mut intake)? {
            Ok(true) => {}
            Ok(false) => break None,
            Err(error) => break Some(error),
        }
    };
    intake.finish()?;
    let Stream { bytes, failure } = stream.into_inner();
    let cause = match (failure, damage) {
        (Some(Error::BadInput { cause, .. }), _) => cause,
        (Some(other), _) => return Err(other),
        (None, Some(damage)) => damage.to_string(),
        (None, None) => {
            let parts: Vec<String> =
                ["read as a site's WARC".into()].into_iter().chain(bytes.describe()).collect();
            notes.remark(&bytes.path, parts.join("; "));
            return Ok(());
        }
    };
    let cause = format!("the WARC file breaks off at record {records}: {cause}");
    if !options.skip_bad_rows {
        let remedy = "copy it again, or pass --skip-bad-rows to read the records before";
        return Err(Place::file(&bytes.path).error(cause, remedy));
    }
    notes.remark(&bytes.path, format!("read in part, as {cause}"));
    Ok(())
}

/// Whether there was another record, or else what is wrong with the file.
fn read_record(stream: &mut BufReader<Stream>, intake: &mut Intake<'_>) -> Result<io::Result<bool>> {
    let (record, len) = match read_header(stream) {
        Ok(Some(header)) => header,
        other => return Ok(other.map(|_| false)),
    };
    let mut block = stream.take(len);
    record::read(&record, &mut block, intake)?;
    Ok(match io::copy(&mut block, &mut io::sink()) {
        Ok(_) if block.limit() > 0 => Err(invalid("it is cut off")),
        outcome => outcome.map(|_| true),
    })
}

/// A record's fields, and the length of its content.
fn read_header(stream: &mut BufReader<Stream>) -> io::Result<Option<(Headers, u64)>> {
    let Some(record) = Headers::read(stream)? else { return Ok(None) };
    if !record.first_line.starts_with("WARC/") {
        return Err(invalid("it does not start with WARC/"));
    }
    let len = record.get("Content-Length").and_then(|len| len.parse().ok());
    Ok(Some((record, len.ok_or_else(|| invalid("it has no Content-Length"))?)))
}

/// The file's bytes. A failure is kept, so that no reader of a page can take it for its own.
struct Stream {
    bytes: Bytes,
    failure: Option<Error>,
}

impl Read for Stream {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        if self.failure.is_none() {
            match self.bytes.read_some(block) {
                Ok(count) => return Ok(count),
                Err(error) => self.failure = Some(error),
            }
        }
        Err(invalid("the file breaks off"))
    }
}
