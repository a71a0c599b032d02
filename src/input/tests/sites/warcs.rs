//! WARC files.

use std::io::Write;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};

use super::{HTML, record, response};
use crate::files::ReadOptions;
use crate::input::tests::{Graph, read_files, read_with, refusal};

const HOME: &str = "https://shop.example/";

fn at(path: &str, head: &str, body: &str) -> Vec<u8> {
    response(&format!("{HOME}{path}"), head, body.as_bytes())
}

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Reads the records in both orders, which must agree.
#[track_caller]
fn read(mut records: Vec<Vec<u8>>) -> Graph {
    let plain = read_with(records.concat(), |_| {}).unwrap();
    records.reverse();
    let packed: Vec<u8> = records.iter().flat_map(|record| gzip(record)).collect();
    let files: [(&str, &[u8]); 2] = [("site.warc.gz", &packed), ("site.cdx", b" CDX a b\n")];
    let reversed = read_files(&files, &ReadOptions::default()).unwrap();
    assert_eq!((&plain.edges, &plain.candidates), (&reversed.edges, &reversed.candidates));
    plain
}

fn short(text: String) -> String {
    text.replace(HOME, "/")
}

#[test]
fn statuses_and_headers_give_each_address_its_standing() {
    let hrefs = [
        "old",
        "gone",
        "care.pdf",
        "later",
        "HTTPS://shop.example:443/th%c3%a9",
        "https://other.example/",
        "hidden",
    ];
    let graph = read(vec![
        record("WARC-Type: warcinfo", b"software: Wget"),
        record("WARC-Type: request\nWARC-Target-URI: https://shop.example/", b"GET / HTTP/1.1\r\n\r\n"),
        at("", HTML, &hrefs.map(|href| format!("<a href={href}>x</a>")).concat()),
        at("old", "301 Moved\nlocation: older", "<a href=gone>x</a>"),
        at("older", "308\nLocation: /cups/", ""),
        at("cups/", "302 Found\nLocation: /cups/", ""),
        at("cups/", "103 Early Hints\n\nHTTP/2 200", "<!doctype html><base href=/><a href=thé>x</a>"),
        response(
            "https://shop.example/thé",
            &format!("{HTML};\n charset=windows-1251"),
            b"<a href=\xf7>x</a>",
        ),
        at("%D1%87", HTML, "Tea"),
        at("gone", "404 Not Found\nContent-Type: text/html", "<a href=/>x</a>"),
        at("care.pdf", "200 OK\nContent-Type: application/pdf", "<a href=/>x</a>"),
        at("hidden", &format!("{HTML}\nX-Robots-Tag: noindex"), "Text"),
        at("print", &format!("{HTML}\nLink: </x.css>; rel=preload, </cups/>; rel=\"canonical\""), "Text"),
    ]);
    assert_eq!(short(graph.targets(HOME)), "/care.pdf /cups/ /gone /hidden /later /thé");
    assert_eq!(short(graph.targets("https://shop.example/cups/")), "/thé");
    assert_eq!(short(graph.targets("https://shop.example/thé")), "/%D1%87");
    assert_eq!(short(graph.left_out()), "/care.pdf /gone /hidden /later /print");
    assert_eq!(graph.edges.len(), 8);
    graph.assert_notes(&["1 page linked but not crawled", "1 link kept to pages that do not exist"]);
}

#[test]
fn a_body_may_be_chunked_and_compressed() {
    let page = b"<a href=/tea>x</a>";
    let chunked = |bytes: &[u8]| {
        let chunks = bytes
            .chunks(11)
            .map(|chunk| [format!("{:X};x\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat());
        [chunks.flatten().collect(), b"0\r\nTrailer: 1\r\n\r\n".to_vec()].concat()
    };
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::fast());
    let mut deflate = DeflateEncoder::new(Vec::new(), Compression::fast());
    zlib.write_all(page).and_then(|()| deflate.write_all(page)).unwrap();
    // One block that is stored as it is, and an empty last one.
    let brotli = [&[0x10, 0x01, 0x10], &page[..], &[0x03]].concat();
    for (headers, body) in [
        ("Transfer-Encoding: chunked", chunked(page)),
        ("Content-Encoding: GZIP\nTransfer-Encoding: chunked", chunked(&gzip(page))),
        ("Content-Encoding: deflate", zlib.finish().unwrap()),
        ("Content-Encoding: deflate", deflate.finish().unwrap()),
        ("Content-Encoding: zstd", zstd::encode_all(&page[..], 1).unwrap()),
        ("Content-Encoding: br", brotli),
        ("Content-Encoding: br\nTransfer-Encoding: chunked", page.to_vec()),
    ] {
        let graph = read(vec![response(HOME, &format!("{HTML}\n{headers}"), &body)]);
        assert_eq!(short(graph.listing()), "/>/tea", "{headers}");
    }
}

#[test]
fn a_bad_body_costs_only_its_page() {
    let packed = format!("{HTML}\nContent-Encoding: gzip");
    let graph = read(vec![
        at("", HTML, "<a href=cut>x</a><a href=bomb>x</a>"),
        response("https://shop.example/cut", &packed, &gzip(b"<a href=/>x</a>")[..15]),
        response("https://shop.example/bomb", &packed, &gzip(&vec![b' '; 17 << 20])),
    ]);
    assert_eq!(short(graph.left_out()), "/bomb /cut");
    graph.assert_notes(&["1 page skipped as past the limit", "1 file skipped as unreadable"]);
}

#[test]
fn the_latest_capture_holds_and_a_revisit_repeats_its_original() {
    let capture = |kind: &str, path: &str, month: u32, fields: &str, message: &str| {
        let known = format!(
            "WARC-Type: {kind}\nWARC-Target-URI: {HOME}{path}\nWARC-Date: 2024-0{month}-01T00:00:00Z"
        );
        record(&format!("{known}\n{fields}"), message.as_bytes())
    };
    let page = |href: &str| format!("HTTP/1.1 {HTML}\n\n<a href={href}>x</a>");
    let revisit = |path, fields| capture("revisit", path, 3, fields, &page("")[..HTML.len() + 11]);
    let graph = read(vec![
        capture("response", "a/", 1, "WARC-Payload-Digest: sha1:A\nWARC-Record-ID: <urn:a>", &page("first")),
        capture("response", "a/", 2, "WARC-Payload-Digest: sha1:B", &page("second")),
        capture("response", "a/", 4, "X: y", "HTTP/1.1 503 Busy\n\n"),
        revisit("b/", "WARC-Payload-Digest: sha1:A"),
        revisit("c/", "WARC-Refers-To: <urn:a>"),
        capture("revisit", "d/", 3, "WARC-Refers-To-Target-URI: https://shop.example/a/", ""),
        capture("response", "e/", 1, "WARC-Payload-Digest: sha1:C", &page("same")),
        revisit("e/", "WARC-Refers-To-Target-URI: https://shop.example/e/"),
        capture("response", "f/", 1, "WARC-Payload-Digest: sha1:D", &page("before")),
        capture("response", "f/", 2, "WARC-Payload-Digest: sha1:E", &page("between")),
        revisit("f/", "WARC-Payload-Digest: sha1:D"),
        revisit("g/", "WARC-Payload-Digest: sha1:Z"),
        capture("response", "h/", 1, "X: y", &page("lost")),
        capture("response", "h/", 2, "X: y", "HTTP/1.1 410 Gone\n\n"),
    ]);
    let expected =
        "/a/>/a/second / /b/>/b/first / /c/>/c/first / /d/>/d/second / /e/>/e/same / /f/>/f/before";
    assert_eq!(short(graph.listing()), expected);
    graph.assert_notes(&["1 page skipped as revisiting a capture that is not in the files"]);
}

#[test]
fn a_file_that_is_cut_off_is_refused_or_read_in_part() {
    let records = [
        at("", HTML, &"<a href=a>x</a>".repeat(50)),
        at("a", HTML, "<a href=b>x</a><p>More than the cut takes"),
    ];
    for whole in [records.concat(), records.each_ref().map(|record| gzip(record)).concat()] {
        let cut = &whole[..whole.len() - 20];
        let message = refusal(read_with(cut, |_| {}));
        assert!(message.contains("record 2") && message.contains("--skip-bad-rows"), "{message}");
        let graph = read_with(cut, |options| options.skip_bad_rows = true).unwrap();
        assert_eq!(short(graph.targets(HOME)), "/a");
        graph.assert_notes(&["read in part"]);
    }
}
