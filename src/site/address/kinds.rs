//! What an address alone says about what is there. Lists have a space between their words.

use super::{Reference, name_of, unescape};

pub(in crate::site) const HTML_ENDINGS: &str = "html htm xhtml";
pub(in crate::site) const MARKDOWN_ENDINGS: &str = "md markdown mdx";
const EMBEDDED: &str = "css js mjs png jpg jpeg gif webp avif svg ico woff woff2 ttf otf eot";
const PAGE_ENDINGS: &str = "html htm xhtml shtml php asp aspx jsp cfm cgi";
const FEED_NAMES: &str = "sitemap feed rss atom index opensearch";
const PAGING_WORDS: &str = "page paged pg pagenum pagenumber pageno page_num page_no page_number pagina página seite strona sayfa sida";
/// Parameters that count the items on the pages before.
const OFFSET_WORDS: &str = "offset limitstart";

pub(in crate::site) fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry.eq_ignore_ascii_case(word))
}

/// What follows the last dot of a path's last step, or nothing.
pub(in crate::site) fn extension_of(path: &str) -> &str {
    name_of(path).rsplit_once('.').map_or("", |(_, extension)| extension)
}

/// The path at which a page's file is served: `/guide/` for `/guide/index.html`, and `/tea` for `/tea.md`.
pub(crate) fn served_path(path: &str) -> &str {
    let index_names = match extension_of(path) {
        ending if is_among(HTML_ENDINGS, ending) => "index",
        ending if is_among(MARKDOWN_ENDINGS, ending) => "index _index readme",
        _ => return path,
    };
    let stem = &path[..path.len() - extension_of(path).len() - 1];
    let name = name_of(stem);
    if is_among(index_names, name) { &stem[..stem.len() - name.len()] } else { stem }
}

/// Whether an address is like that of a file which pages embed.
pub(in crate::site) fn is_embedded(address: &str) -> bool {
    is_among(EMBEDDED, extension_of(Reference::split(address).path))
}

/// Whether a path is that of a sitemap or a feed.
pub(in crate::site) fn is_feed(path: &str) -> bool {
    let mut words = path.split(|c: char| !c.is_ascii_alphabetic());
    extension_of(path).eq_ignore_ascii_case("xml") && words.any(|word| is_among(FEED_NAMES, word))
}

/// Whether an address is that of a file which has hyperlinks without being a page.
pub(in crate::site) fn is_uneditable(address: &str) -> bool {
    let path = Reference::split(address).path;
    is_feed(path) || is_among("pdf gz svg webmanifest", extension_of(path))
}

/// Whether an address that was never fetched is more likely a page's than a download's.
pub(in crate::site) fn looks_like_page(address: &str) -> bool {
    let extension = extension_of(Reference::split(address).path);
    let is_file_type = extension.len() <= 5 && extension.contains(|c: char| c.is_ascii_alphabetic());
    !is_file_type || is_among(PAGE_ENDINGS, extension)
}

/// Whether an address alone shows no reason to leave it out of the advice.
pub(crate) fn is_plain_page(address: &str) -> bool {
    looks_like_page(address) && ListPage::of(address) != Some(ListPage::Sure)
}

/// What shows an address to be page 2 or later of a list.
#[derive(Debug, PartialEq)]
pub(in crate::site) enum ListPage {
    /// A word for paging and then a number, as in `/page/2/` or `?paged=2`.
    Sure,
    /// The two in one step, as in `/page2/`. Chapters are named so too, and then one of these
    /// links leads to the first of them, whereas a list starts at its own address.
    Unless { firsts: Vec<String> },
}

impl ListPage {
    pub(in crate::site) fn of(address: &str) -> Option<Self> {
        let Reference { path, query, .. } = Reference::split(address);
        if query.is_some_and(|query| query.split(['&', ';']).any(is_paging_parameter)) {
            return Some(Self::Sure);
        }
        let is_index = name_of(path).is_empty() || name_of(path).starts_with("index.");
        let mut steps = path.rsplit('/').skip(usize::from(is_index));
        let last = unescape(steps.next()?);
        let (stem, ending) = last.split_at(last.find('.').unwrap_or(last.len()));
        if !(ending.is_empty() || is_among(PAGE_ENDINGS, &ending[1..])) {
            return None;
        }
        let (word, number) = stem.split_at(stem.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        if !is_at_least(number, 2) {
            None
        } else if word.is_empty() {
            is_among(PAGING_WORDS, &unescape(steps.next()?)).then_some(Self::Sure)
        } else if is_among(PAGING_WORDS, word.trim_end_matches(['-', '_', ':'])) {
            let widths = 1..=number.len().max(4);
            let steps = widths.map(|width| format!("{word}{:0width$}{ending}", 1));
            let link = |step| if is_index { format!("../{step}/") } else { format!("./{step}") };
            Some(Self::Unless { firsts: steps.map(link).collect() })
        } else {
            None
        }
    }
}

/// The parameter may have its list's name before it, as in `product-page=2`.
fn is_paging_parameter(pair: &str) -> bool {
    let Some((name, value)) = pair.split_once('=') else { return false };
    let value = value.strip_suffix(".html").unwrap_or(value);
    let is_page_size = name.contains("per_") || name.contains("per-");
    let last_word = name.rsplit(['-', '_']).next().unwrap_or(name);
    let is_paging = is_among(PAGING_WORDS, name) || (is_among(PAGING_WORDS, last_word) && !is_page_size);
    (is_paging && is_at_least(value, 2)) || (is_among(OFFSET_WORDS, name) && is_at_least(value, 1))
}

fn is_at_least(number: &str, least: u32) -> bool {
    number.parse::<u32>().is_ok_and(|number| number >= least)
}
