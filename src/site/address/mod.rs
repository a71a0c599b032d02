//! Web addresses: their parts, their normal form by RFC 3986, and where a link leads.

// A crawl export has no files, and no links that are relative to them.
#![cfg_attr(not(feature = "pages"), allow(dead_code, unused_imports))]

mod escapes;
mod host;
mod kinds;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use self::escapes::push_normal;
pub(crate) use self::escapes::{composed, unescape_loosely};
pub(super) use self::escapes::{
    escape_invalid, escape_path, starts_with_stray_byte, unescape, with_stray_bytes,
};
pub(crate) use self::host::plain_host;
use self::host::push_normal_authority;
pub(super) use self::kinds::{
    HTML_ENDINGS, ListPage, MARKDOWN_ENDINGS, extension_of, is_among, is_embedded, is_feed, is_uneditable,
    looks_like_page,
};
pub(crate) use self::kinds::{is_plain_page, served_path};

/// The parts of an address or a link, less the fragment.
#[derive(Clone, Copy)]
pub(super) struct Reference<'a> {
    pub scheme: Option<&'a str>,
    pub authority: Option<&'a str>,
    pub path: &'a str,
    pub query: Option<&'a str>,
}

impl<'a> Reference<'a> {
    pub(super) fn split(text: &'a str) -> Self {
        let text = without_fragment(text);
        let (text, query) = match text.split_once('?') {
            Some((text, query)) => (text, Some(query)),
            None => (text, None),
        };
        let (scheme, rest) = match text.split_once(':') {
            Some((scheme, rest)) if is_scheme(scheme) => (Some(scheme), rest),
            _ => (None, text),
        };
        let Some(rest) = rest.strip_prefix("//") else {
            return Self { scheme, authority: None, path: rest, query };
        };
        let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        Self { scheme, authority: Some(authority), path, query }
    }

    /// Whether a browser would fetch it as a page: it has no scheme, or one of the web's.
    pub(super) fn is_web(&self) -> bool {
        self.scheme.is_none_or(|scheme| ["https", "http"].iter().any(|web| scheme.eq_ignore_ascii_case(web)))
    }

    fn is_whole(&self) -> bool {
        self.scheme.is_some() && self.authority.is_some() && self.is_web()
    }

    fn normalised(&self) -> String {
        let mut text = String::with_capacity(self.path.len() + 64);
        text.push_str(self.scheme.unwrap_or_default());
        text.make_ascii_lowercase();
        let usual_port = if text == "https" { "443" } else { "80" };
        text.push_str("://");
        push_normal_authority(&mut text, self.authority.unwrap_or_default(), usual_port);
        text.push_str(&normal_path(self.path));
        if let Some(query) = self.query {
            text.push('?');
            push_normal(&mut text, query);
        }
        text
    }
}

fn is_scheme(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.'))
}

pub(super) fn without_fragment(text: &str) -> &str {
    text.split_once('#').map_or(text, |(before, _)| before)
}

/// Whether the text is a web address with a scheme and a host.
pub(super) fn is_address(text: &str) -> bool {
    let starts_with =
        |start: &str| text.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
    starts_with("https://") || starts_with("http://")
}

/// The host of a web address, as [`plain_host`] spells it.
pub(super) fn host_of(address: &str) -> Option<String> {
    let parts = Reference::split(address);
    parts.authority.filter(|_| parts.is_whole()).map(plain_host)
}

/// What follows the host of a web address.
pub(crate) fn path_of(label: &str) -> Option<&str> {
    let rest = label.strip_prefix("https://").or(label.strip_prefix("http://"))?;
    Some(rest.find('/').map_or("/", |slash| &rest[slash..]))
}

/// The one spelling that all spellings of an address share. Any other text stays as it is.
pub(super) fn normalised(address: &str) -> String {
    let tidy = tidied(address);
    let parts = Reference::split(&tidy);
    if parts.is_whole() { parts.normalised() } else { address.into() }
}

/// A path from the root, with its escapes in their normal form and without `.` and `..`.
pub(crate) fn normal_path(path: &str) -> String {
    let mut text = String::with_capacity(path.len());
    push_normal(&mut text, path);
    if text.starts_with('/') && !text.contains("/.") { text } else { merged("/", &text) }
}

/// Where `path` leads from the page at the path `from`. It never climbs above the root.
pub(super) fn merged(from: &str, path: &str) -> String {
    if path.is_empty() {
        return from.into();
    }
    let mut whole = String::with_capacity(from.len() + path.len());
    if !path.starts_with('/') {
        whole.push_str(folder_of(from));
    }
    let mut steps = path.strip_prefix('/').unwrap_or(path).split('/').peekable();
    while let Some(step) = steps.next() {
        if step == ".." {
            whole.truncate(folder_of(&whole).len());
        }
        if !matches!(step, "." | "..") {
            whole.push('/');
            whole.push_str(step);
        } else if steps.peek().is_none() {
            whole.push('/');
        }
    }
    whole
}

/// All before the last slash.
pub(super) fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

/// All after the last slash.
pub(super) fn name_of(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}

/// A link as browsers take it: without surrounding spaces or any line ends, and with slashes for backslashes.
pub(super) fn tidied(link: &str) -> Cow<'_, str> {
    let link = link.trim_matches(|c| c <= ' ');
    if !link.bytes().any(|byte| matches!(byte, b'\t' | b'\n' | b'\r' | b'\\')) {
        return link.into();
    }
    let (path, rest) = link.split_at(link.find(['?', '#']).unwrap_or(link.len()));
    (path.replace('\\', "/") + rest).replace(['\t', '\n', '\r'], "").into()
}

/// The normal form of where `link` leads from the address `from`, if that is on the web.
pub(super) fn joined(from: &str, link: &str) -> Option<String> {
    let link = tidied(link);
    let link = Reference::split(&link);
    if link.is_whole() {
        return Some(link.normalised());
    }
    let from = Reference::split(from);
    if !(link.is_web() && from.is_whole()) {
        return None;
    }
    if link.authority.is_some() {
        return Some(Reference { scheme: from.scheme, ..link }.normalised());
    }
    let query = if link.path.is_empty() { link.query.or(from.query) } else { link.query };
    Some(Reference { path: &merged(from.path, link.path), query, ..from }.normalised())
}
