//! What the account holds about an address, and about a link.

use serde::{Deserialize, Serialize};

use crate::site::language::Language;

/// An address, or a file of a folder.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::site) struct Entry {
    pub label: String,
    pub state: State,
}

impl Entry {
    pub(in crate::site) fn head(&self) -> Option<&Head> {
        if let State::Page(head) = &self.state { Some(head) } else { None }
    }
}

/// What is at an address. Where the input says several things, the one listed last holds.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(in crate::site) enum State {
    /// Nothing is known but that a link leads here.
    #[default]
    Linked,
    /// The same content as the first of these addresses that is known.
    Revisit(Vec<String>),
    Page(Head),
    /// Content that revisits may refer to, under an address that no link has.
    Original(Head),
    /// A download, a script, an image, or a page that could not be read.
    File,
    Failed,
    /// A redirect whose end the input does not give.
    Moved,
    /// With the link that it follows.
    Redirect(String),
}

/// What a page says about itself. Its links are as it spells them.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(in crate::site) struct Head {
    pub is_markdown: bool,
    pub is_draft: bool,
    pub is_noindex: bool,
    pub language: Language,
    pub base: Option<String>,
    pub canonical: Option<String>,
    pub refresh: Option<String>,
    /// Other names by which notes link to it.
    pub aliases: Vec<String>,
    /// Other paths at which it is served.
    pub permalinks: Vec<String>,
    /// The template tag with which it writes most of its links to other pages.
    pub link_tag: Option<LinkTag>,
    /// Where its links start and end in the account.
    pub links: [u64; 2],
    /// The same for its text. A page of a crawl has none.
    pub text: [u64; 2],
}

/// How a generator's sources have a link worked out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(in crate::site) enum LinkTag {
    /// Hugo's `{{< ref "tea.md" >}}`.
    Ref,
    Relref,
    /// Jekyll's `{% link tea.md %}`, or its `post_url`.
    Link,
    BaseUrlAndLink,
    /// `{{ site.baseurl }}/tea/`
    BaseUrl,
    /// `{{ '/tea/' | relative_url }}`
    RelativeUrl,
}

impl LinkTag {
    pub(in crate::site) const ALL: [Self; 6] =
        [Self::Ref, Self::Relref, Self::Link, Self::BaseUrlAndLink, Self::BaseUrl, Self::RelativeUrl];
}

/// Orders the captures of one address: the latest holds, and their order in the input never matters.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(in crate::site) struct Version {
    pub time: u64,
    /// A hash of a page's content, and 0 for anything else.
    pub content: u64,
}

impl Version {
    pub(in crate::site) fn at(time: u64) -> Self {
        Self { time, content: 0 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(in crate::site) struct Link<'a> {
    pub to: &'a str,
    pub kind: LinkKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(in crate::site) enum LinkKind {
    Hyperlink,
    /// A note's `[[name]]` or the like, which is no address: `:`, `?` and `%` are part of the name.
    Name,
    /// A hyperlink if it ends at a page, and otherwise an image or a script.
    Embed,
    /// The same, by name.
    EmbedByName,
}

impl<'a> Link<'a> {
    pub(in crate::site) fn to(to: &'a str) -> Self {
        Self { to, kind: LinkKind::Hyperlink }
    }

    pub(in crate::site) fn is_by_name(&self) -> bool {
        matches!(self.kind, LinkKind::Name | LinkKind::EmbedByName)
    }

    pub(in crate::site) fn is_embed(&self) -> bool {
        matches!(self.kind, LinkKind::Embed | LinkKind::EmbedByName)
    }
}

/// A link of a page, with one of its wordings there.
#[derive(Serialize, Deserialize)]
pub(in crate::site) struct PageLink<'a> {
    #[serde(borrow)]
    pub link: Link<'a>,
    /// Empty if it has none, or too many.
    pub words: &'a str,
    /// Whether only its words differ from the link before.
    pub is_repeat: bool,
}

/// A page's text is the pieces of its body, and then its names.
#[derive(Serialize, Deserialize)]
pub(super) enum TextRecord<'a> {
    Body(&'a str),
    Names { title: &'a str, aliases: &'a str },
}

/// A link that a crawl lists apart from its page.
#[derive(Serialize, Deserialize)]
pub(super) struct ListedLink<'a> {
    /// Empty if it is that of the link before.
    pub from: &'a str,
    #[serde(borrow)]
    pub link: Link<'a>,
    pub words: &'a str,
    pub weight: f64,
}
