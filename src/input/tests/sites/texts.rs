//! The texts and anchors that a site's readers deliver, and drafts.

use super::{HTML, read_site, read_site_with, record, response};
use crate::error::Result;
use crate::files::ReadOptions;
use crate::input::tests::{Graph, least_resources, read, refusal};
use crate::site::text::{LONGEST_TEXT, without_marks};
use crate::site::{Draft, Language, read_draft};

impl Graph {
    fn text_of(&self, label: &str) -> [String; 3] {
        self.texts[label].each_ref().map(|text| without_marks(text))
    }

    fn sorted_anchors(mut self) -> Vec<String> {
        self.anchors.sort();
        self.anchors
    }
}

#[test]
fn each_page_has_its_text_and_each_wording_of_a_link_counts_once() {
    let long = format!("<a href=b.html>{}</a>", "long ".repeat(30));
    let first = format!(
        "<title>A</title><nav><a href=b.html> Tea\n<b>pots</b>&nbsp;</a></nav><a href=/b>Tea pots</a> \
         <a href=old.html><p>Old<p>pots</a><a href=a.html>Self</a><a href=b.html rel=nofollow>No</a>\
         <a href=gone.html>Gone</a><a href=c.pdf>File</a><a href=b.html><img></a>{long}"
    );
    let site = [
        ("a.html", &first[..]),
        ("b.html", "<p>Pots"),
        ("c.pdf", ""),
        ("old.html", "<meta http-equiv=refresh content='0; url=b.html'>Moved"),
    ];
    let graph = read_site(&site);
    assert_eq!(Vec::from_iter(graph.texts.keys()), ["/a.html", "/b.html"]);
    assert_eq!(graph.text_of("/b.html"), ["", "", "Pots"]);
    assert_eq!(graph.sorted_anchors(), ["/b.html: Old pots", "/b.html: Tea pots"]);
    let reversed = read_site_with(&site, &ReadOptions { reverse: true, ..ReadOptions::default() }).unwrap();
    assert!(reversed.anchors.is_empty() && reversed.texts.len() == 2);
}

#[test]
fn a_note_has_aliases_and_goes_by_its_file_if_it_has_no_title() {
    let graph = read_site(&[
        ("n/Tea v1.2.md", "[[cups#Size]] [[Cups|our *cups*]] [![Mugs](x.png)](../Cups.md)"),
        ("Cups.md", "---\naliases: [Mugs, /old/, Tea  bowls]\n---\n# All cups\nText"),
    ]);
    assert_eq!(graph.text_of("/n/Tea v1.2.md")[0], "Tea v1.2");
    assert_eq!(graph.text_of("/Cups.md"), ["All cups", "Mugs\nTea bowls", "All cups\nText"]);
    assert_eq!(graph.sorted_anchors(), ["/Cups.md: Mugs", "/Cups.md: cups", "/Cups.md: our cups"]);
}

#[test]
fn the_longest_texts_arrive_whole_in_the_least_memory() {
    let body = "茶 tea ".repeat(LONGEST_TEXT / 7);
    let page = format!("<a href=0.html></a>{body}");
    let graph = read_site(&["0.html", "1.html", "2.html", "3.html"].map(|name| (name, &page[..])));
    assert_eq!(graph.texts.len(), 4);
    assert!(graph.texts.values().all(|[.., text]| text == body[..LONGEST_TEXT].trim_end()));
}

#[test]
fn a_warc_gives_the_text_of_the_latest_capture_and_of_revisits() {
    let earlier = record(
        "WARC-Type: response\nWARC-Target-URI: https://a.example/\nWARC-Date: 2020-01-01T00:00:00Z",
        b"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<a href=/copy>Old</a>",
    );
    let revisit = record(
        "WARC-Type: revisit\nWARC-Target-URI: https://a.example/copy\nWARC-Date: 2024-02-01T00:00:00Z\n\
         WARC-Refers-To-Target-URI: https://a.example/\nWARC-Refers-To-Date: 2024-01-31T09:30:00Z",
        b"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n",
    );
    let latest = response("https://a.example/", HTML, b"<a href=/copy>New</a>");
    let graph = read([latest, earlier, revisit].concat()).unwrap();
    assert_eq!(graph.text_of("https://a.example/")[2], "New");
    assert_eq!(graph.text_of("https://a.example/copy")[2], "New");
    assert_eq!(graph.anchors, ["https://a.example/copy: New"]);
}

#[test]
fn a_crawl_gives_an_anchor_for_each_row() {
    for heading in ["Anchor", "Link Text", "text", "Ankertext"] {
        let rows = "http://a/,http://a/b, Tea  pots ,true\nhttp://a/,http://a/b,Tea pots,true\n\
            http://a/,http://a/b,No,false\nhttp://a/,http://a/,Self,true\nhttp://a/,http://b/,Out,true";
        let graph = read(format!("Source,Destination,{heading},Follow\n{rows}\n")).unwrap();
        assert!(graph.texts.is_empty());
        assert_eq!(graph.anchors, ["http://a/b: Tea pots"; 2], "{heading}");
    }
}

fn draft(name: &str, content: impl AsRef<[u8]>) -> Result<Draft> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    read_draft(&folder.path().join(name), &least_resources())
}

#[test]
fn a_draft_is_html_markdown_or_plain_text() {
    let utf16: Vec<u8> =
        "\u{feff}<title>Thé</title>Green tea".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(&str, &[u8]); 6] = [
        ("a.html", b"<meta charset=latin1><title>Th\xe9</title>Green tea"),
        ("a", &utf16),
        ("a", "---\ntitle: Thé\n---\nGreen *tea*".as_bytes()),
        ("Thé.md", b"Green tea"),
        ("a.txt", b"\r\nTh\xe9\r\nGreen\r\ntea\r\n"),
        ("a", "Thé\n\nGreen tea".as_bytes()),
    ];
    for (name, content) in cases {
        let Draft { title, body, .. } = draft(name, content).unwrap();
        assert_eq!([title, without_marks(&body)], ["Thé", "Green tea"], "{name}");
    }
    assert_ne!(draft("a.html", "<html lang=fr>Thé").unwrap().language, Language::NONE);
}

#[test]
fn a_draft_that_cannot_be_read_is_refused() {
    for name in ["a.md", "a.html", "a.txt"] {
        assert!(refusal(draft(name, " \n")).contains("has no text"), "{name}");
        assert!(refusal(draft(name, b"\x01\0\0\0\0\x02\xff\0")).contains("binary"), "{name}");
    }
    for name in ["a.md", "a.txt"] {
        assert!(refusal(draft(name, "tea ".repeat(LONGEST_TEXT))).contains("limit"), "{name}");
    }
    assert!(refusal(read_draft("no such draft".as_ref(), &least_resources())).contains("no such draft"));
}
