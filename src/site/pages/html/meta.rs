//! What a page says in `<meta>` tags or its server in headers: its encoding, and where it redirects.

use std::ops::ControlFlow;

use encoding_rs::{Encoding, WINDOWS_1252, X_USER_DEFINED};

use super::tokens::{Attribute, Tag, Visitor, visit};

/// A page that waits this many seconds is read first, and leaves only when a session runs out.
const LONG_DELAY: u32 = 60;

/// The encoding that a `<meta>` tag declares before the body. The page must extend ASCII to be read so far.
pub(in crate::site::pages) fn declared_encoding(html: &[u8]) -> Option<&'static Encoding> {
    struct Search(Option<&'static Encoding>);

    impl Visitor for Search {
        fn start(&mut self, tag: &Tag) -> ControlFlow<()> {
            if tag.name == b"meta" {
                self.0 = match (tag.get(Attribute::Charset), tag.get(Attribute::Content)) {
                    (Some(name), _) => Encoding::for_label_no_replacement(name.as_bytes()),
                    (_, Some(content)) if tag.says(Attribute::HttpEquiv, "content-type") => {
                        charset_in(&content)
                    }
                    _ => None,
                };
            }
            let is_over = self.0.is_some() || matches!(&tag.name[..], b"p" | b"a");
            if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }

    let mut search = Search(None);
    visit(html, &mut search);
    search.0.map(|found| if found == X_USER_DEFINED { WINDOWS_1252 } else { found.output_encoding() })
}

/// The encoding in a type such as `text/html; charset=utf-8`.
pub(in crate::site::pages) fn charset_in(content_type: &str) -> Option<&'static Encoding> {
    let content_type = content_type.to_ascii_lowercase();
    let value = content_type.split_once("charset")?.1.trim_start().strip_prefix('=')?;
    let name = value.split([' ', ';', '"', '\'']).find(|name| !name.is_empty())?;
    Encoding::for_label_no_replacement(name.as_bytes())
}

/// The link in a refresh such as `0; url=new.html`, if visitors are sent on soon.
pub(in crate::site::pages) fn refresh_link(content: &str) -> Option<String> {
    let content = content.trim();
    let (delay, rest) = content.split_at(content.find([';', ',', ' ', '\t', '\n'])?);
    let seconds = delay.split('.').next().filter(|whole| !whole.is_empty()).unwrap_or("0");
    if delay.is_empty() || seconds.parse::<u32>().ok()? >= LONG_DELAY {
        return None;
    }
    let rest = rest.trim_start();
    let rest = rest.strip_prefix([';', ',']).unwrap_or(rest).trim_start();
    let link = match rest.split_once('=') {
        Some((key, link)) if key.trim_end().eq_ignore_ascii_case("url") => link.trim_start(),
        _ => rest,
    };
    let link = match link.chars().next()? {
        quote @ ('"' | '\'') => link.split(quote).nth(1)?,
        _ => link,
    };
    (!link.is_empty()).then(|| link.into())
}

/// Whether a file whose name or type says nothing starts as a page does.
pub(in crate::site::pages) fn looks_like_html(head: &[u8]) -> bool {
    let head = String::from_utf8_lossy(head).to_ascii_lowercase();
    let head = head.trim_start_matches('\u{feff}').trim_start();
    let has_prologue = head.starts_with("<!--") || head.starts_with("<?xml");
    ["<!doctype html", "<html", "<head", "<body", "<title"].iter().any(|tag| head.starts_with(tag))
        || (has_prologue && (head.contains("<!doctype html") || head.contains("<html")))
}
