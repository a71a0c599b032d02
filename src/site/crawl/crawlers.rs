//! What is peculiar to each crawler's export. To teach the reader a new one, or a new language, add to
//! [`CRAWLERS`].

use crate::table::Name;

/// One program. Every list is of entries with `", "` between them.
struct Crawler {
    /// The headings of a crawl's columns.
    headings: &'static [(Heading, &'static str)],
    /// What a crawl calls the kinds of its rows. An entry that starts with `*` may be any part of that.
    kinds: &'static [(Kind, &'static str)],
    /// The first heading of its list of pages, and how to export the links in its place.
    page_list: Option<(&'static str, &'static str)>,
}

/// What a column of a crawl holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Heading {
    Kind,
    Status,
    Follow,
    Nofollow,
    /// The link's `rel` attribute.
    Rel,
    Anchor,
    /// The anchor, under a heading that does not show a table to be a crawl.
    LinkText,
    Size,
}

/// What a row of a crawl stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Hyperlink,
    /// A hyperlink, or a redirect if that is its anchor.
    Href,
    /// A hyperlink, under a word too common to show that a table is a crawl.
    Plain,
    Redirect,
    /// A row of no stated kind to what looks like an image or a script, and may be a page.
    MayEmbed,
    Canonical,
    Hreflang,
    /// An image, script, style sheet or font.
    Embedded,
    /// A frame, a sitemap's entry, the next page or the like.
    Other,
}

const NOTHING: Crawler = Crawler { headings: &[], kinds: &[], page_list: None };

const CRAWLERS: &[Crawler] = &[
    // Screaming Frog, in English. Older versions have `HREF` or `AHREF` for a hyperlink.
    Crawler {
        headings: &[
            (Heading::Kind, "type"),
            (Heading::Status, "status code"),
            (Heading::Follow, "follow"),
            (Heading::Rel, "rel"),
            (Heading::Anchor, "anchor, anchor text"),
            (Heading::Size, "size"),
        ],
        kinds: &[
            (Kind::Hyperlink, "hyperlink"),
            (Kind::Href, "href, ahref"),
            (Kind::Redirect, "*redirec, *refresh, *hsts"),
            (Kind::Canonical, "*canoni"),
            (Kind::Hreflang, "*hreflang"),
            (Kind::Embedded, "img, js, css, swf, font, *javascript, *imag"),
            (Kind::Other, "*sitemap, *frame, *rel next, *rel prev, *amphtml, *alternate, misc, form"),
        ],
        page_list: Some((
            "address, adresse, dirección, indirizzo",
            "export All Inlinks in its place: in Screaming Frog, Bulk Export > Links > All Inlinks",
        )),
    },
    // The same words in other languages.
    Crawler {
        headings: &[
            (Heading::Kind, "typ, tipo"),
            (
                Heading::Status,
                "code de statut, code http, code d'état, statuscode, código de estado, codice di stato",
            ),
            (Heading::Follow, "suivre, folgen, seguir, segui, volgen"),
            (Heading::Size, "taille, größe, tamaño, dimensione, tamanho"),
            (Heading::LinkText, "ancre, ancrage, texte d'ancrage, texte d'ancre, anker, ankertext, linktext"),
            (Heading::LinkText, "ancla, texto ancla, texto de anclaje, ancora, testo di ancoraggio, âncora"),
            (Heading::LinkText, "texto âncora, ankertekst, アンカー, アンカーテキスト"),
        ],
        kinds: &[
            (Kind::Hyperlink, "hyperlien, lien hypertexte, hipervínculo, hiperenlace, hiperlink"),
            (Kind::Hyperlink, "collegamento ipertestuale, hiperłącze, ハイパーリンク"),
            (Kind::Redirect, "*weiterleit, *umleit, *reindirizz, *omleid, *przekier, *リダイレクト"),
            (Kind::Canonical, "*canóni, *canôni, *kanoni"),
            (Kind::Embedded, "bild, immagine"),
        ],
        ..NOTHING
    },
    // Ahrefs. It has a status for each end of a link.
    Crawler {
        headings: &[(Heading::Kind, "link type"), (Heading::Nofollow, "is nofollow")],
        kinds: &[(Kind::Hyperlink, "href link")],
        ..NOTHING
    },
    // advertools. Its crawl has a row for each page, and `crawlytics.links` turns that into links.
    Crawler {
        headings: &[(Heading::Nofollow, "nofollow"), (Heading::LinkText, "text")],
        page_list: Some((
            "url",
            "export the links in its place: advertools.crawlytics.links, or All Inlinks in Screaming Frog",
        )),
        ..NOTHING
    },
    // Other crawlers, and people's own scripts.
    Crawler {
        headings: &[
            (Heading::Follow, "dofollow, is follow, is dofollow, followed"),
            (Heading::Nofollow, "rel nofollow"),
            (Heading::LinkText, "link text, link anchor, link anchor text"),
        ],
        kinds: &[(Kind::Plain, "link, a, anchor, text, internal, external, follow, dofollow")],
        ..NOTHING
    },
];

fn entries<T: Copy + 'static>(
    field: fn(&Crawler) -> &'static [(T, &'static str)],
) -> impl Iterator<Item = (T, &'static str)> {
    let lists = CRAWLERS.iter().flat_map(field);
    lists.flat_map(|&(meaning, list)| list.split(", ").map(move |entry| (meaning, entry)))
}

impl Heading {
    pub(super) fn of(name: &Name) -> Option<Self> {
        entries(|crawler| crawler.headings).find(|(_, entry)| name.is(entry)).map(|(heading, _)| heading)
    }
}

impl Kind {
    /// The first entry that fits wins.
    pub(super) fn of(word: &str) -> Option<Self> {
        let word = word.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        let fits = |entry: &str| entry.strip_prefix('*').map_or(word == entry, |part| word.contains(part));
        entries(|crawler| crawler.kinds).find(|(_, entry)| fits(entry)).map(|(kind, _)| kind)
    }

    pub(super) fn is_link(self) -> bool {
        matches!(self, Self::Hyperlink | Self::Href | Self::Plain)
    }
}

/// How to get the links, for a list of pages whose addresses have this heading.
pub(super) fn export_for_links(name: &Name) -> &'static str {
    let mut lists = CRAWLERS.iter().filter_map(|crawler| crawler.page_list);
    let own = lists.find(|(headings, _)| headings.split(", ").any(|heading| name.is(heading)));
    own.map_or(
        "export the crawler's table of links, which Screaming Frog calls All Inlinks",
        |(_, advice)| advice,
    )
}
