//! Sites as their own pages.

mod folders;
mod notes;
mod properties;
mod texts;
mod warcs;

use super::{Graph, read_files};
use crate::error::Result;
use crate::files::ReadOptions;

fn read_site_with(files: &[(&str, &str)], options: &ReadOptions) -> Result<Graph> {
    let files: Vec<(&str, &[u8])> = files.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
    read_files(&files, options)
}

#[track_caller]
fn read_site(files: &[(&str, &str)]) -> Graph {
    read_site_with(files, &ReadOptions::default()).unwrap()
}

fn served_at(base_url: &str) -> ReadOptions {
    ReadOptions { base_url: Some(base_url.into()), ..ReadOptions::default() }
}

impl Graph {
    /// Where one page's links lead, in order.
    fn targets(&self, source: &str) -> String {
        let ends = self.edges.keys().filter(|(from, _)| from == source);
        ends.map(|(_, to)| to.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// The nodes that are no candidates.
    fn left_out(&self) -> String {
        self.nodes.difference(&self.candidates).cloned().collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    fn assert_notes(&self, parts: &[&str]) {
        for part in parts {
            assert!(self.notes.contains(part), "no {part:?} in:\n{}", self.notes);
        }
    }
}

/// A WARC record, with these fields beside its length.
fn record(fields: &str, block: &[u8]) -> Vec<u8> {
    let head =
        format!("WARC/1.0\r\n{}\r\nContent-Length: {}\r\n\r\n", fields.replace('\n', "\r\n"), block.len());
    [head.as_bytes(), block, b"\r\n\r\n"].concat()
}

/// The record of a response, whose `head` is its status and its headers.
fn response(address: &str, head: &str, body: &[u8]) -> Vec<u8> {
    let message = [format!("HTTP/1.1 {}\r\n\r\n", head.replace('\n', "\r\n")).as_bytes(), body].concat();
    record(
        &format!("WARC-Type: response\nWARC-Target-URI: <{address}>\nWARC-Date: 2024-01-31T09:30:00Z"),
        &message,
    )
}

const HTML: &str = "200 OK\nContent-Type: text/html";
