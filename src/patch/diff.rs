//! Insertions as a unified diff, which both `git apply` and `patch` take.
//!
//! To both, a line is the bytes up to a line feed, whatever the encoding and any carriage returns.

use std::io::{self, Write};
use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

use crate::site::{Insertion, with_insertions};

const CONTEXT_LINES: usize = 3;

/// Consecutive lines that all have insertions.
struct Change<'a> {
    lines: Range<usize>,
    insertions: &'a [Insertion],
}

pub(super) fn write(
    out: &mut dyn Write,
    path: &[u8],
    content: &[u8],
    insertions: &[Insertion],
) -> io::Result<()> {
    write_header(out, "---", &[b"a/", path].concat())?;
    write_header(out, "+++", &[b"b/", path].concat())?;
    let with_context = |change: &Change<'_>| {
        let start =
            (0..CONTEXT_LINES).fold(change.lines.start, |at, _| line_start(content, at.saturating_sub(1)));
        start..(0..CONTEXT_LINES).fold(change.lines.end, |at, _| line_end(content, at))
    };
    let mut counted = 0;
    let mut old_line = 1;
    // In UTF-16, a byte of an inserted letter may be a line feed.
    let mut gained = 0;
    for hunk in changes(content, insertions).chunk_by(|a, b| with_context(a).end >= with_context(b).start) {
        let Range { start, .. } = with_context(&hunk[0]);
        let Range { end, .. } = with_context(&hunk[hunk.len() - 1]);
        old_line += count_lines(&content[counted..start]);
        counted = start;
        let old_len = count_lines(&content[start..end]);
        let inserted = hunk.iter().flat_map(|change| change.insertions);
        let more: usize = inserted.map(|insertion| memchr_iter(b'\n', &insertion.bytes).count()).sum();
        writeln!(out, "@@ -{old_line},{old_len} +{},{} @@", old_line + gained, old_len + more)?;
        gained += more;

        let mut written = start;
        for Change { lines, insertions } in hunk {
            write_lines(out, b" ", &content[written..lines.start])?;
            write_lines(out, b"-", &content[lines.clone()])?;
            write_lines(out, b"+", &with_insertions(content, lines.clone(), insertions))?;
            written = lines.end;
        }
        write_lines(out, b" ", &content[written..end])?;
    }
    Ok(())
}

fn changes<'a>(content: &[u8], mut insertions: &'a [Insertion]) -> Vec<Change<'a>> {
    let mut changes = Vec::new();
    while let Some(first) = insertions.first() {
        let mut lines = line_start(content, first.at)..line_end(content, first.at);
        let mut next_end = line_end(content, lines.end);
        let mut len = 1;
        while let Some(next) =
            insertions.get(len).filter(|next| next.at < next_end || next_end == content.len())
        {
            if next.at >= lines.end {
                lines.end = next_end;
                next_end = line_end(content, lines.end);
            }
            len += 1;
        }
        changes.push(Change { lines, insertions: &insertions[..len] });
        insertions = &insertions[len..];
    }
    changes
}

fn line_start(content: &[u8], at: usize) -> usize {
    memrchr(b'\n', &content[..at]).map_or(0, |feed| feed + 1)
}

fn line_end(content: &[u8], at: usize) -> usize {
    memchr(b'\n', &content[at..]).map_or(content.len(), |feed| at + feed + 1)
}

fn count_lines(text: &[u8]) -> usize {
    text.split_inclusive(|&byte| byte == b'\n').count()
}

fn write_lines(out: &mut dyn Write, sign: &[u8], text: &[u8]) -> io::Result<()> {
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        out.write_all(sign)?;
        out.write_all(line)?;
        if !line.ends_with(b"\n") {
            out.write_all(b"\n\\ No newline at end of file\n")?;
        }
    }
    Ok(())
}

/// A tab ends a name that has spaces, as git writes it. Any name that could be misread is quoted as in C.
fn write_header(out: &mut dyn Write, sign: &str, name: &[u8]) -> io::Result<()> {
    let is_plain =
        |name: &&str| !name.ends_with(' ') && !name.contains(|c: char| c.is_control() || "\"\\".contains(c));
    if let Some(name) = str::from_utf8(name).ok().filter(is_plain) {
        return writeln!(out, "{sign} {name}{}", if name.contains(' ') { "\t" } else { "" });
    }
    write!(out, "{sign} \"")?;
    for &byte in name {
        match byte {
            b'"' | b'\\' => out.write_all(&[b'\\', byte])?,
            b' '..=b'~' => out.write_all(&[byte])?,
            _ => write!(out, "\\{byte:03o}")?,
        }
    }
    writeln!(out, "\"")
}
