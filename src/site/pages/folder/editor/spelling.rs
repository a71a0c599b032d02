//! The ways to write a link from one file of a folder to another.

use std::fmt::Write;

use crate::site::account::{Entry, Link, LinkKind, LinkTag};
use crate::site::address::{folder_of, name_of, served_path, starts_with_stray_byte};
use crate::site::pages::folder::locator::{ByPath, is_content_root};
use crate::site::pages::folder::names::{declared_paths, folders_above, hyphenated, stem_of};
use crate::site::pages::markup::Markup;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Syntax {
    /// In `<a href>` or in Markdown's round brackets.
    Address,
    Wikilink,
    /// A generator's tag in place of the address.
    Tag(LinkTag),
}

impl Syntax {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        [Self::Address, Self::Wikilink].into_iter().chain(LinkTag::ALL.map(Self::Tag))
    }
}

/// Where a link's path starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Start {
    /// At the page's folder, or its `<base>`.
    Relative,
    /// At the folder that a generator makes of the note: `../tea/`.
    RelativeAsServed,
    /// At the root of the host: `/docs/guide/tea`.
    Host,
    /// At the folder that was read: `/guide/tea`.
    Folder,
    /// At the `content` or `docs` folder within that.
    Content,
    /// With the scheme and the host.
    Whole,
    /// At the folder that was read, with no slash before it: `guide/tea`.
    Vault,
    /// The file's name alone.
    Name,
}

/// How a link's path ends, for `tea.html` or `tea.md`, and for `guide/index.html`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Ending {
    /// `tea.html` and `guide/index.html`
    File,
    /// `tea.html` and `guide/`
    FileOrFolder,
    /// `tea` and `guide/`
    Served,
    /// `tea` and `guide`
    Bare,
    /// `tea` and `guide/index`
    Stem,
    /// `tea/` and `guide/`, in lower case and with hyphens for spaces
    Slug,
    /// `tea/` and `guide/`
    Slash,
    /// `tea.html` for `tea.md`, and `guide/`
    Built,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub syntax: Syntax,
    start: Start,
    ending: Ending,
}

/// The two ends of a link.
pub(super) struct Ends<'a> {
    locator: &'a ByPath,
    from: &'a Entry,
    to: &'a Entry,
    /// The path on the host from which the page's relative links start.
    base: String,
    /// The path at which the target says that it is served.
    declared: Option<String>,
}

impl<'a> Ends<'a> {
    pub(super) fn new(locator: &'a ByPath, from: &'a Entry, to: &'a Entry) -> Self {
        // An alias only redirects.
        let declared = to.head().and_then(|head| {
            declared_paths(&to.label, head).into_iter().find(|path| !head.aliases.contains(path))
        });
        Self { locator, from, to, base: locator.base_of(from), declared }
    }
}

impl Form {
    /// Those that are the safest without evidence come first.
    pub(super) fn all(syntax: Syntax) -> impl Iterator<Item = Self> {
        use Ending::{Bare, Built, File, FileOrFolder, Served, Slash, Slug, Stem};
        use Start::{Content, Folder, Host, Name, Relative, RelativeAsServed, Vault, Whole};

        const ENDINGS: &[Ending] = &[File, FileOrFolder, Served, Bare, Stem, Slug, Slash, Built];
        let (starts, endings): (&[Start], &[Ending]) = match syntax {
            Syntax::Address => {
                (&[Relative, Host, Folder, Content, Whole, Vault, Name, RelativeAsServed], ENDINGS)
            }
            Syntax::Wikilink => (&[Name, Vault, Relative, Folder], &[Stem, File]),
            Syntax::Tag(LinkTag::Ref | LinkTag::Relref) => {
                (&[Relative, Content, Folder, Vault, Name], &[File, Bare])
            }
            Syntax::Tag(LinkTag::Link | LinkTag::BaseUrlAndLink) => (&[Folder], &[File]),
            Syntax::Tag(LinkTag::BaseUrl | LinkTag::RelativeUrl) => (&[Folder, Content], &ENDINGS[2..]),
        };
        starts
            .iter()
            .flat_map(move |&start| endings.iter().map(move |&ending| Self { syntax, start, ending }))
    }

    /// The link without escapes, and without any `./`.
    pub(super) fn path(&self, ends: &Ends<'_>) -> Option<String> {
        let path = self.ended(ends);
        let prefix = ends.locator.prefix();
        Some(match self.start {
            Start::Relative => relative(folder_of(&ends.base), &format!("{prefix}{path}")),
            Start::RelativeAsServed => relative(served_path(&ends.from.label).trim_end_matches('/'), &path),
            Start::Host => format!("{prefix}{path}"),
            Start::Folder => path,
            Start::Content => {
                let root = folders_above(&ends.to.label).filter(|folder| is_content_root(folder)).last()?;
                path.strip_prefix(root).unwrap_or(&path).into()
            }
            Start::Whole => format!("{}{prefix}{path}", ends.locator.mount.as_ref()?.origin),
            Start::Vault => path.get(1..)?.into(),
            Start::Name => name_of(&path).into(),
        })
    }

    /// The target's path from the folder, with this form's ending.
    fn ended(&self, ends: &Ends<'_>) -> String {
        let file = &ends.to.label[..];
        let served = served_path(file);
        // A generator's tag or a wikilink names the file, wherever that is served.
        let is_address =
            !matches!(self.syntax, Syntax::Wikilink | Syntax::Tag(LinkTag::Ref | LinkTag::Relref));
        let declared = ends.declared.as_deref().filter(|_| is_address);
        let address = declared.unwrap_or(served);
        let is_complete =
            served == file || address.ends_with('/') || name_of(address) != stem_of(name_of(address));
        match self.ending {
            Ending::File => file.into(),
            Ending::FileOrFolder => if served.ends_with('/') { served } else { file }.into(),
            Ending::Stem => declared.unwrap_or(stem_of(file)).into(),
            Ending::Bare if address != "/" => address.trim_end_matches('/').into(),
            Ending::Slug if is_complete => hyphenated(address).to_lowercase(),
            Ending::Slug => hyphenated(address).to_lowercase() + "/",
            Ending::Slash if !is_complete => format!("{address}/"),
            Ending::Built if !is_complete => format!("{address}.html"),
            Ending::Served | Ending::Bare | Ending::Slash | Ending::Built => address.into(),
        }
    }

    /// `None` if the syntax cannot hold the target's name. With `has_stray_bytes`, the escapes in the
    /// target's label stand for bytes.
    pub(super) fn spell(&self, ends: &Ends<'_>, has_stray_bytes: bool) -> Option<Spelling> {
        let mut path = self.path(ends)?;
        let is_free_of = |unfit: &str| {
            !path.is_empty()
                && !path.contains("%%")
                && !path.contains(|c: char| c.is_control() || unfit.contains(c))
        };
        let to = match self.syntax {
            Syntax::Wikilink => is_free_of("[]|#^\\<>$`*{}").then_some(path)?,
            Syntax::Tag(LinkTag::Ref | LinkTag::Relref | LinkTag::Link | LinkTag::BaseUrlAndLink) => {
                is_free_of("\"'`%#?:|\\<>{}").then_some(path)?
            }
            _ => {
                // A colon in the first step would end a scheme.
                let first_step = path.split('/').next().unwrap_or_default();
                if path.is_empty() || (first_step.contains(':') && self.start != Start::Whole) {
                    path.insert_str(0, "./");
                }
                let is_note = ends.from.head().is_some_and(|head| head.is_markdown);
                escaped(&path, is_note, has_stray_bytes)
            }
        };
        Some(Spelling { syntax: self.syntax, to })
    }
}

/// The way from a folder to a path, both from the root.
fn relative(folder: &str, path: &str) -> String {
    let mut climbs = String::new();
    let mut folder = folder;
    loop {
        match path.strip_prefix(folder).and_then(|rest| rest.strip_prefix('/')) {
            Some(rest) => return climbs + rest,
            None if folder.is_empty() => return climbs + path,
            None => climbs.push_str("../"),
        }
        folder = folder_of(folder);
    }
}

/// An address that means nothing else to HTML, Markdown or a template. A note keeps its letters
/// beyond ASCII, as its editors do.
fn escaped(path: &str, is_note: bool, has_stray_bytes: bool) -> String {
    let mut address = String::new();
    for (at, c) in path.char_indices() {
        let is_kept = match c {
            '-' | '.' | '_' | '~' | '/' | ':' | ',' | '+' | '=' | '@' | '!' => true,
            // Without a semicolon, which is escaped, Markdown sees no entity.
            '&' => is_note,
            '%' => has_stray_bytes && starts_with_stray_byte(&path[at..]),
            _ => c.is_ascii_alphanumeric() || (is_note && c.is_alphanumeric()),
        };
        if is_kept {
            address.push(c);
        } else {
            push_escapes(&mut address, c);
        }
    }
    address
}

fn push_escapes(address: &mut String, c: char) {
    for byte in c.encode_utf8(&mut [0; 4]).bytes() {
        let _ = write!(address, "%{byte:02X}");
    }
}

#[derive(Debug, Clone)]
pub(super) struct Spelling {
    pub syntax: Syntax,
    /// As a reader of the page will see it.
    to: String,
}

impl Spelling {
    pub(super) fn link(&self) -> Link<'_> {
        Link {
            to: &self.to,
            kind: if self.syntax == Syntax::Wikilink { LinkKind::Name } else { LinkKind::Hyperlink },
        }
    }

    /// The same for a page whose encoding lacks some letter of it. Only an address can be written so.
    pub(super) fn in_ascii(&self) -> Option<Self> {
        let mut to = String::new();
        for c in self.to.chars() {
            if c.is_ascii() { to.push(c) } else { push_escapes(&mut to, c) }
        }
        (self.syntax == Syntax::Address && to != self.to).then_some(Self { to, ..*self })
    }

    /// What goes before the anchor, and what after.
    pub(super) fn markup(&self, markup: Markup, anchor: &str, is_in_table: bool) -> [String; 2] {
        let to = &self.to;
        let file = to.trim_start_matches('/');
        let address = match self.syntax {
            Syntax::Wikilink if to == anchor => return ["[[".into(), "]]".into()],
            Syntax::Wikilink => {
                return [format!("[[{to}{}", if is_in_table { "\\|" } else { "|" }), "]]".into()];
            }
            Syntax::Address => to.clone(),
            Syntax::Tag(LinkTag::Ref) => format!("{{{{< ref \"{to}\" >}}}}"),
            Syntax::Tag(LinkTag::Relref) => format!("{{{{< relref \"{to}\" >}}}}"),
            Syntax::Tag(LinkTag::Link) => format!("{{% link {file} %}}"),
            Syntax::Tag(LinkTag::BaseUrlAndLink) => format!("{{{{ site.baseurl }}}}{{% link {file} %}}"),
            Syntax::Tag(LinkTag::BaseUrl) => format!("{{{{ site.baseurl }}}}{to}"),
            Syntax::Tag(LinkTag::RelativeUrl) => format!("{{{{ '{to}' | relative_url }}}}"),
        };
        match markup {
            Markup::Html => [format!("<a href=\"{address}\">"), "</a>".into()],
            Markup::Markdown => ["[".into(), format!("]({address})")],
        }
    }
}
