//! The settings above a note, in YAML or TOML. Only top-level values and flat lists are read.

use crate::resources::KIB;
use crate::site::account::{Link, LinkKind};
use crate::site::address::without_fragment;
use crate::site::language::{Language, is_known_tag};
use crate::site::pages::page::Page;

const MOST_NAMES: usize = 100;
const LONGEST_VALUE: usize = KIB;

/// Applies a page's front matter, if it has any, and returns the rest.
pub(super) fn read<'a>(text: &'a str, page: &mut Page) -> &'a str {
    let mut lines = text.trim_start().split_inclusive(['\n', '\r']);
    let opening = lines.next().unwrap_or_default();
    let (separator, closings) = match opening.trim_end() {
        "---" => (':', ["---", "..."]),
        "+++" => ('=', ["+++", "+++"]),
        _ => return text,
    };
    let rest = &text.trim_start()[opening.len()..];
    let mut len = 0;
    for line in lines {
        if closings.contains(&line.trim_end()) {
            let mut has_settings = false;
            for (key, value) in settings(&rest[..len], separator) {
                apply(&key.to_ascii_lowercase(), &values(value), page);
                has_settings = true;
            }
            // A note may also open with a rule, and have another further down.
            return if has_settings || rest[..len].trim().is_empty() {
                &rest[len + line.len()..]
            } else {
                text
            };
        }
        len += line.len();
    }
    text
}

/// Each key at the top level, with all the text up to the next.
fn settings(mut matter: &str, separator: char) -> impl Iterator<Item = (&str, &str)> {
    let has_key = move |line: &str| {
        let line = if separator == '=' { line.trim_start() } else { line };
        line.split_once(separator).is_some_and(|(key, _)| {
            key.starts_with(char::is_alphanumeric)
                && key.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | ' '))
        })
    };
    // TOML's tables hold no top-level keys.
    let is_table = move |line: &str| separator == '=' && line.trim_start().starts_with('[');
    std::iter::from_fn(move || {
        let mut lines = matter.split_inclusive(['\n', '\r']);
        let mut first = lines.next()?;
        while !has_key(first) {
            matter = &matter[first.len()..];
            first = lines.next().filter(|_| !is_table(first))?;
        }
        let more = lines.take_while(|line| !has_key(line) && !is_table(line));
        let setting;
        (setting, matter) = matter.split_at(first.len() + more.map(str::len).sum::<usize>());
        setting.split_once(separator).map(|(key, value)| (key.trim(), value))
    })
}

/// The items of a list, or a single value.
fn values(text: &str) -> Vec<String> {
    let lines =
        text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let first = lines.clone().next().unwrap_or_default();
    let mut items = Vec::new();
    if first.starts_with("- ") {
        items.extend(
            lines.filter_map(|line| line.strip_prefix("- ")).take(MOST_NAMES).map(|item| scalar(item, &[]).0),
        );
    } else if first.starts_with('[') && !first.starts_with("[[") {
        let mut rest = text.split_once('[').map_or("", |(_, rest)| rest);
        while items.len() < MOST_NAMES {
            let (item, after) = scalar(rest, &[',', ']']);
            items.push(item);
            let Some(next) = after.trim_start().strip_prefix(',') else { break };
            rest = next;
        }
    } else {
        let is_folded = first.starts_with(['>', '|']);
        let lines: Vec<&str> = lines.skip(is_folded.into()).take(MOST_NAMES).collect();
        items.push(scalar(&lines.join(" "), &[]).0);
    }
    items
        .retain(|item| !item.is_empty() && item.len() <= LONGEST_VALUE && !matches!(&item[..], "null" | "~"));
    items
}

/// The value with which `text` starts, and what follows it. Without quotes, it ends at any of `ends`.
fn scalar<'a>(text: &'a str, ends: &[char]) -> (String, &'a str) {
    let text = text.trim_start();
    let Some(quote) = text.chars().next().filter(|first| matches!(first, '"' | '\'')) else {
        let (value, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        return (value.split(" #").next().unwrap_or_default().trim().into(), rest);
    };
    let mut value = String::new();
    let mut chars = text[1..].chars();
    while let Some(c) = chars.next() {
        match c {
            '\\' if quote == '"' => value.extend(unescaped(&mut chars)),
            '\'' if quote == '\'' && chars.as_str().starts_with('\'') => value.extend(chars.next()),
            _ if c == quote => break,
            _ => value.push(c),
        }
    }
    (value, chars.as_str())
}

/// The character that a backslash stands for, with those that follow it.
fn unescaped(chars: &mut std::str::Chars<'_>) -> Option<char> {
    let digits = match chars.next()? {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        'n' | 't' => return Some(' '),
        other => return Some(other),
    };
    char::from_u32(u32::from_str_radix(&chars.take(digits).collect::<String>(), 16).ok()?)
}

fn apply(key: &str, values: &[String], page: &mut Page) {
    let Some(value) = values.first() else { return };
    let is_any = |words: [&str; 3]| words.iter().any(|word| value.eq_ignore_ascii_case(word));
    let head = &mut page.head;
    match key {
        "title" if page.title.is_empty() => page.title.push(value.as_bytes()),
        "aliases" | "alias" | "redirect_from" => {
            head.aliases.extend_from_slice(values);
            // Obsidian also takes one value with commas for a list.
            if values.len() == 1 && value.contains(',') {
                head.aliases.extend(value.split(',').map(|part| part.trim().into()));
            }
        }
        // A `url` with a host says where a clipping came from.
        "permalink" | "url" if !value.contains("//") => {
            head.permalinks.insert(0, format!("/{}", value.trim_start_matches('/')))
        }
        "slug" => head.permalinks.push(value.clone()),
        "draft" => head.is_draft |= is_any(["true", "yes", "on"]),
        "published" | "publish" => head.is_draft |= is_any(["false", "no", "off"]),
        "noindex" => head.is_noindex |= is_any(["true", "yes", "on"]),
        "robots" => page.heed_robots(&values.join(",")),
        "lang" | "language" if is_known_tag(value) => head.language = Language::declared(value),
        "canonical" | "canonical_url" | "canonicalurl" => head.canonical = Some(value.clone()),
        "redirect_to" => head.refresh = Some(value.clone()),
        // Obsidian's properties may be links.
        _ => {
            for name in values.iter().filter_map(|value| value.strip_prefix("[[")?.strip_suffix("]]")) {
                let (to, words) = name.split_once('|').unwrap_or((name, without_fragment(name)));
                page.links.push(Link { to, kind: LinkKind::Name }, words);
            }
        }
    }
    page.head.aliases.truncate(MOST_NAMES);
    page.head.permalinks.truncate(MOST_NAMES);
}
