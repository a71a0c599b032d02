//! What one record of a WARC file shows about its address.

use std::io::{self, BufRead, Read};

use super::body::Body;
use super::headers::{Headers, invalid};
use crate::error::{Error, Result};
use crate::files::MAX_LABEL_BYTES;
use crate::site::account::{Fact, State, Version};
use crate::site::address::{is_address, joined, normalised, without_fragment};
use crate::site::pages::html::{charset_in, looks_like_html, refresh_link};
use crate::site::pages::intake::{Capture, Fault, Intake, Served};
use crate::site::pages::markup::Markup;

/// `block` is the record's content. What is wrong with that is a fault of the one page.
pub(super) fn read(record: &Headers, block: &mut dyn BufRead, intake: &mut Intake<'_>) -> Result<()> {
    let kind = record.get("WARC-Type").unwrap_or_default().to_ascii_lowercase();
    let label = without_fragment(uri(record, "WARC-Target-URI").unwrap_or_default());
    if !(matches!(&kind[..], "response" | "revisit" | "resource") && is_address(label))
        || label.len() > MAX_LABEL_BYTES
    {
        return Ok(());
    }
    let capture = Capture {
        address: normalised(label),
        label: label.into(),
        time: time_of(record.get("WARC-Date").unwrap_or_default()),
        markup: Markup::Html,
        served: Served::default(),
    };
    if kind == "resource" {
        return read_content(record, record, block, capture, intake);
    }
    let response = match read_response(block) {
        Ok(response) => response,
        Err(error) => return intake.skip(&capture, Fault::of(explain(error))?),
    };
    let Some((status, headers)) = response else {
        return match &kind[..] {
            "revisit" => learn_revisit(record, &capture, intake),
            _ => intake.skip(&capture, Fault::Unreadable("the response is empty".into())),
        };
    };
    let mut learn =
        |state, time| intake.account.learn(&capture.address, label, &Fact::Is(state, Version::at(time)));
    let location = headers.get("Location").filter(|to| to.len() <= MAX_LABEL_BYTES);
    match (status, location) {
        // A server may send a visitor round once, to set a cookie.
        (300..400, Some(to)) if joined(label, to).as_ref() == Some(&capture.address) => {
            learn(State::Moved, 0)
        }
        (301..=303 | 307 | 308, Some(to)) => learn(State::Redirect(to.into()), capture.time),
        (200..300 | 304, _) if kind == "revisit" => match is_html(&headers) {
            Some(false) => learn(State::File, capture.time),
            _ => learn_revisit(record, &capture, intake),
        },
        // A part of a page, word that it has not changed, and a passing failure undo no other capture.
        (206 | 304, _) => learn(State::Linked, 0),
        (408 | 429 | 500.., _) => learn(State::Failed, 0),
        (200..300, _) => read_content(record, &headers, block, capture, intake),
        (300..400, _) => learn(State::Moved, capture.time),
        _ => learn(State::Failed, capture.time),
    }
}

/// WARC 1.0 put an address in angle brackets.
fn uri<'a>(record: &'a Headers, name: &'static str) -> Option<&'a str> {
    record.get(name).map(|uri| uri.trim_start_matches('<').trim_end_matches('>'))
}

/// A number that orders dates such as `2024-01-31T09:30:00.25Z`, to the millisecond.
fn time_of(date: &str) -> u64 {
    let digits = date.bytes().filter(u8::is_ascii_digit).chain(std::iter::repeat(b'0'));
    1 + digits.take("20240131093000250".len()).fold(0, |time, digit| 10 * time + u64::from(digit - b'0'))
}

/// The status and headers of the final response, after any such as `103 Early Hints`.
fn read_response(block: &mut dyn BufRead) -> io::Result<Option<(u16, Headers)>> {
    while let Some(headers) = Headers::read(block)? {
        let words = headers.first_line.strip_prefix("HTTP/").map(str::split_whitespace);
        match words.and_then(|mut words| words.nth(1)?.parse().ok()) {
            Some(100..200) => {}
            Some(status) => return Ok(Some((status, headers))),
            None => return Err(invalid("the response has no status")),
        }
    }
    Ok(None)
}

/// `None` if the headers do not say.
fn is_html(headers: &Headers) -> Option<bool> {
    let content_type = headers.get("Content-Type").filter(|name| !name.is_empty())?.to_ascii_lowercase();
    Some(content_type.starts_with("text/html") || content_type.starts_with("application/xhtml"))
}

/// The names under which a capture is kept for its revisits, the most exact first. No link can lead to them.
fn originals(record: &Headers, id_field: &'static str, address: &str) -> Vec<String> {
    let names =
        [record.get("WARC-Payload-Digest"), uri(record, id_field), Some(address)].into_iter().flatten();
    names.filter(|name| name.len() <= MAX_LABEL_BYTES).map(|name| format!("original {name}")).collect()
}

fn learn_revisit(record: &Headers, capture: &Capture, intake: &mut Intake<'_>) -> Result<()> {
    let address = normalised(uri(record, "WARC-Refers-To-Target-URI").unwrap_or(&capture.label));
    let state = State::Revisit(originals(record, "WARC-Refers-To", &address));
    intake.account.learn(&capture.address, &capture.label, &Fact::Is(state, Version::at(capture.time)))
}

fn read_content(
    record: &Headers,
    headers: &Headers,
    block: &mut dyn BufRead,
    mut capture: Capture,
    intake: &mut Intake<'_>,
) -> Result<()> {
    let is_html = is_html(headers);
    let as_file = Fact::Is(State::File, Version::at(capture.time));
    if is_html == Some(false) {
        return intake.account.learn(&capture.address, &capture.label, &as_file);
    }
    if record.get("WARC-Segment-Number").is_some() {
        return intake.skip(&capture, Fault::Unreadable("its record is cut into segments".into()));
    }
    let mut body = match Body::open(block, headers) {
        Ok(body) => body,
        Err(error) => return intake.skip(&capture, Fault::of(explain(error))?),
    };
    if is_html.is_none() && !looks_like_html(&body.head) {
        return intake.account.learn(&capture.address, &capture.label, &as_file);
    }
    let is_short = |link: &String| link.len() <= MAX_LABEL_BYTES;
    capture.served = Served {
        encoding: headers.get("Content-Type").and_then(charset_in),
        robots: headers.all("X-Robots-Tag").filter_map(rules_for_all).collect::<Vec<_>>().join(","),
        canonical: headers.all("Link").find_map(canonical_in).filter(is_short),
        refresh: headers.get("Refresh").and_then(refresh_link).filter(is_short),
        originals: originals(record, "WARC-Record-ID", &capture.address),
    };
    let size = record.get("Content-Length").and_then(|size| size.parse().ok()).unwrap_or(0);
    intake.read(capture, size, &mut |mut block| {
        let mut part = body.stream.by_ref().take(block.len() as u64);
        Ok(io::copy(&mut part, &mut block).map_err(explain)? as usize)
    })
}

/// The rules of an `X-Robots-Tag`, unless they are for one robot other than Google's.
fn rules_for_all(header: &str) -> Option<&str> {
    match header.split_once(':') {
        Some((robot, rules)) if robot.trim().eq_ignore_ascii_case("googlebot") => Some(rules),
        Some((robot, _)) if !(robot.contains(',') || robot.starts_with("max-")) => None,
        _ => Some(header),
    }
}

/// The link in a header such as `<https://shop.example/tea>; rel="canonical"`.
fn canonical_in(header: &str) -> Option<String> {
    let mut links = header.split('<').filter_map(|link| link.split_once('>'));
    links.find(|(_, about)| about.to_ascii_lowercase().contains("canonical")).map(|(link, _)| link.into())
}

/// Errors of ours pass through the decoders wrapped. Any other is a decoder's own.
fn explain(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::io("read", "a response".as_ref()))
}
