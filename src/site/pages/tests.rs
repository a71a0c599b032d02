//! Single pages: their links, titles, text and encodings, whole and damaged.

use proptest::prelude::*;

use super::decode::{Detected, Hints};
use super::markup::Markup;
use super::page::Page;
use super::{html, markdown};
use crate::site::language::Language;
use crate::site::text::{CLOSES, LONGEST_TEXT, OPENS, SEAM, is_mark, without_marks};

const PAGE: &str = "<!DOCTYPE html><html lang=fr><title>Thé &amp;\n <b>café</b></title>\
    <link rel='Canonical' href=' /tea '><base href=/a/><base href=/b/><style>p { }</style>\
    <nav><a href=menu>Menu</a></nav><h1>Tea</h1><p>Green<br>and <em>bl</em>ack <A HREF=\"x?a=1&amp;b=2#c\">tea</a>.\
    <svg><title>Icon</title><a xlink:href=map /></svg><ul><li>One<li>Two</ul><footer>Legal</footer>";
const NOTE: &str = "---\ntitle: \"Tea: a \\\"history\\\"\"\naliases:\n  - Chai # Hindi\n  - 'Cha''s'\n\
    up: \"[[Drinks|all]]\"\nparams:\n  draft: true\n---\n# Leaves\n\nSee [[Cups#Size|cups]], *[pots][p]*\nand `code`.\n\n\
    | A |\n|---|\n| [[Pots\\|pots]] |\n\n!!! note\n\n    [More]({{< ref \"More tea.md\" >}})\n\n[p]: <Tea pots.md>\n";

fn read_html(source: &str) -> Page {
    html::parse(source, Page::new())
}

fn read_note(source: &str) -> Page {
    markdown::parse(source, Page::new())
}

fn links(mut page: Page) -> String {
    page.links.merge_repeats();
    page.links.distinct().map(|link| link.to).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_page_has_a_title_text_and_links() {
    let page = read_html(PAGE);
    assert_eq!(page.title.as_str(), "Thé & <b>café</b>");
    assert_eq!(without_marks(page.text.as_str()), "Tea\nGreen and black tea.\nOne\nTwo");
    assert_eq!(page.head.language, Language::declared("fr"));
    assert_eq!(
        [&page.head.base, &page.head.canonical].map(|link| link.as_deref()),
        [Some("/a/"), Some("/tea")]
    );
    assert_eq!(links(page), "map, menu, x?a=1&b=2");
    assert_eq!(
        read_html("<header><h1>Tea <i>pots</i></h1></header><h1>Cups</h1>").title.as_str(),
        "Tea pots"
    );
}

#[test]
fn a_note_has_a_title_text_and_links() {
    for note in [NOTE.to_string(), NOTE.replace('\n', "\r\n"), NOTE.replace('\n', "\r")] {
        let page = read_note(&note);
        assert_eq!(page.title.as_str(), "Tea: a \"history\"");
        assert_eq!(
            without_marks(page.text.as_str()),
            "Leaves\nSee cups, pots and code.\nA\npots\n!!! note\nMore"
        );
        assert_eq!(page.head.aliases, ["Chai", "Cha's"]);
        assert!(!page.head.is_draft);
        assert_eq!(links(page), "Cups, Drinks, More tea.md, Pots, Tea pots.md");
    }
    assert_eq!(read_note("Text\n\n# Tea *pots*\n\n# Cups").title.as_str(), "Tea pots");
}

/// The text with `¦` for a seam, and `‹` and `›` around what is closed.
fn marked(page: Page) -> String {
    page.text.as_str().replace(SEAM, "¦").replace(CLOSES, "‹").replace(OPENS, "›")
}

#[test]
fn marks_say_where_html_can_take_a_link() {
    for (page, expected) in [
        (
            "<p><b>Green</b> <i><code>tea</code></i>s<!-- --> and<br>c\u{1}ups<p>Pots",
            "Green ¦tea¦s ¦and ¦cups\nPots",
        ),
        ("<h2>A <b>b</b></h3>c <a href=x>d</a>, <a name=e>f<p>g</a> h", "‹A b\nc ‹d›, ‹f\n‹g ›h"),
        ("<pre>a</pre><label>b</label> c <select><option>d<option>e</select> f", "‹a\n‹b ›c\n‹d\n‹e ›f"),
        ("a <svg><svg></svg><text>b</text></svg> c <math>d<p>e<button>f</button>", "a ‹b ›c ‹d\ne\n‹f"),
        ("<?xml version='1.0'?><a id='x'/>a <script>b</script> c &amp; d", "a ¦c & d"),
    ] {
        assert_eq!(marked(read_html(page)), expected, "{page}");
    }
    let template =
        markdown::parse_template("---\n---\n<p>Thé {{ page.title }} and {% if tea %}cups", Page::new());
    assert_eq!(marked(template), "Thé ‹{{ page.title }} ›and ‹{% if tea %}›cups");
}

#[test]
fn marks_say_where_a_note_can_take_a_link() {
    for (note, expected) in [
        ("# A\n\nb *c*, **d**\ne `f` $g$ [h](i) ![j](k) [[l]] m", "‹A\nb ¦c‹, ›d ¦e ‹f g h j l ›m"),
        (
            "a [b *c* d] e {{ f }} g #h/i https://j.example/k l",
            "a ‹[b c d] ›e ‹{{ f }} ›g ‹#h/i https://j.example/k ›l",
        ),
        ("(**a**), *b**, c\n\n*d (*e*) f*", "‹(›a‹)›, ‹b*, ›c\nd ‹(e) ›f"),
        ("> [!note] A\n> b\n\n!!! tip \"C\"\n\n    d", "‹[!note] A ›b\n‹!!! tip \"C\"\nd"),
        ("a!b c\\d snake_case e*f g**h**i Q&amp;A", "a!‹b ›c‹\\d ›snake_case ‹e*f ghi ›Q&A"),
        (
            "<div>a</div>\n\nb <a href=x>c</a> d %% e %% f[^1] g\n\n    h\n\n[^1]: i",
            "‹a\nb ‹c ›d ¦f ¦g\n‹h\ni",
        ),
    ] {
        assert_eq!(marked(read_note(note)), expected, "{note}");
    }
}

#[test]
fn only_what_a_browser_shows_as_a_link_is_one() {
    for (page, expected) in [
        ("<a href=a href=b><a title='>' href = 'c'><area href=d><a name=e><a href=#f>", "a, c, d"),
        ("<!-- <a href=a> --><!--><a href=b><![CDATA[<a href=c>]]>", "b"),
        ("<script>'</p><a href=a>'</script><style><a href=b></STYLE ><a href=c>", "c"),
        ("<script><!--<script></script><a href=a>--></script><a href=b>", "b"),
        ("<textarea><a href=a></textarea><noscript><a href=b></noscript><iframe><a href=c></iframe>", ""),
        ("<template><template></template><a href=a></template><a href=b>", "b"),
        ("<svg><style/><title/></svg><a href=a><script/><a href=b>", "a"),
        ("<?xml version='1.0'?><script src=x /><a href=a>", "a"),
        ("<a rel='ugc NoFollow' href=a><a rel=nofollowing href=b><link href=c><img src=d>", "b"),
        ("<a href='?a&copy=1&eacute;'><a href=cut", "?a&copy=1é"),
    ] {
        assert_eq!(links(read_html(page)), expected, "{page}");
    }
}

#[test]
fn code_and_comments_in_a_note_hold_no_links() {
    for (note, expected) in [
        ("`[[a]]` $[[b]]$ \\[[c]] [[d]]\n\n    [[e]]\n\n~~~\n[f](f)\n~~~", "d"),
        ("<!-- [[a]]\n\n[[b]] -->\n\nx <!-- [c](c) --> <a href=d>d</a>\n\n<div>\n<a\nhref=e></div>", "d, e"),
        ("[[a]] %% [[b]]\n\n[[c]] %% [[d]] 100%% [[e]]", "a, d, e"),
        (
            "{% comment %}\n[a](a)\n\n{% endcomment %}\n\n{{< highlight go >}}\n[b](b)\n{{< /highlight >}}\n[c](c)",
            "c",
        ),
        (
            "[a]({{ site.baseurl }}{% link _posts/a.md %}) [b]({%- post_url 2024-01-31-b -%})",
            "/_posts/a.md, 2024-01-31-b",
        ),
        ("[a]({{ '/a/' | relative_url }}#x) <a href=\"{{% relref \"b\" %}}\"> [c]({{page.url}})", "/a/, b"),
        (
            "[a][1] {{< ref \"b\" >}} <x@y.example>[^n]\n\n[1]: {{< ref path=\"a.md\" >}}\n[^n]: [[c]]",
            "a.md, c",
        ),
        ("=== \"Tab\"\n\n    ??? tip\n        [a](a)\n\n            [b](b)\n\ntext\n\n    [c](c)", "a"),
        ("---\n[[a]]\n\n---\n[[b]]", "a, b"),
    ] {
        assert_eq!(links(read_note(note)), expected, "{note}");
    }
}

#[test]
fn front_matter_is_yaml_or_toml() {
    let toml = "+++\ntitle = 'Tea'\naliases = [\n  \"/old/\",\n  \"a, b\",\n]\nslug = \"cha\"\ndraft = true # soon\n\
        [[menu.main]]\nnoindex = true\n+++\nText";
    let yaml = "---\nTitle: >-\n  Tea\naliases: [/old/, \"a, b\"]\nslug: cha\npublished: false\nlang: rust\n...\nText";
    for note in [toml, yaml] {
        let Page { title, text, head, links, .. } = read_note(note);
        assert_eq!([title.as_str(), text.as_str()], ["Tea", "Text"]);
        assert_eq!(head.aliases, ["/old/", "a, b"]);
        assert_eq!(head.permalinks, ["cha"]);
        assert!(head.is_draft && !head.is_noindex && head.language == Language::NONE && links.is_empty());
    }
}

#[test]
fn jekyll_puts_front_matter_and_tags_in_html_too() {
    let source =
        "---\npermalink: /tea/\n---\n<ul>\n\n    <a href=\"{{ \"/cups/\" | relative_url }}\">[[a]]</a>";
    assert!(markdown::is_template(source) && !markdown::is_template(PAGE));
    let page = markdown::parse_template(source, Page::new());
    assert_eq!(page.head.permalinks, ["/tea/"]);
    assert_eq!(links(page), "/cups/");
}

#[test]
fn a_page_says_whether_it_redirects_and_what_robots_may_do() {
    for (content, link) in [
        ("0; URL=a.html", Some("a.html")),
        ("0;url = 'a b' x", Some("a b")),
        ("1.5, ./a?x=1", Some("./a?x=1")),
        ("5", None),
        ("900; url=/logout", None),
        ("soon; url=a", None),
    ] {
        let page = read_html(&format!("<meta content=\"{content}\" http-equiv=REFRESH>"));
        assert_eq!(page.head.refresh.as_deref(), link, "{content}");
    }
    for (rules, expected) in
        [("NOINDEX,follow", [true, false]), ("none", [true; 2]), ("max-image-preview: none", [false; 2])]
    {
        let page = read_html(&format!("<meta name=robots content='{rules}'>"));
        assert_eq!([page.head.is_noindex, page.is_nofollow], expected, "{rules}");
    }
}

fn decoded(bytes: &[u8], hints: Hints) -> Option<String> {
    let detected = Detected::of(bytes, Markup::Html, hints)?;
    detected.unchanged(bytes.into()).map_or_else(|bytes| detected.convert(&bytes, 5000), Some)
}

#[test]
fn the_encoding_is_found_as_a_browser_finds_it() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let late = [b"<style>", &[b' '; 2000][..], b"</style><meta charset=koi8-r>\xde"].concat();
    let cases: [(&[u8], &str); 11] = [
        (b"<meta charset=shift_jis>\x92\x83", "茶"),
        (b"<meta http-equiv=content-type content='text/html; charset=\"windows-1251\"'>\xf7", "ч"),
        (b"<?xml version='1.0' encoding='iso-8859-2'?>\xe8", "č"),
        (&late, "ч"),
        (b"<!-- <meta charset=gbk> --><meta charset=utf-16>th\xc3\xa9\xff", "thé\u{fffd}"),
        (b"\xef\xbb\xbf<meta charset=latin1>th\xc3\xa9", ">thé"),
        (b"<p>th\xe9", "thé"),
        (b"<p>\0tea", "tea"),
        (b"\xc3\xa9\xc3\xa9\xc3\xa9\xc3", "ééé\u{fffd}"),
        (&utf16("\u{feff}<p>茶"), "<p>茶"),
        (&utf16("<p>some tea"), "<p>some tea"),
    ];
    for (bytes, ending) in cases {
        let text = decoded(bytes, Hints::default()).unwrap();
        assert!(text.ends_with(ending) && !text.starts_with('\u{feff}'), "{text}");
    }
    let cyrillic = Some(encoding_rs::WINDOWS_1251);
    assert_eq!(
        decoded(b"<meta charset=latin1>\xf7", Hints { served: cyrillic, fallback: None }).unwrap().pop(),
        Some('ч')
    );
    assert_eq!(decoded(b"\xf7", Hints { served: None, fallback: cyrillic }).as_deref(), Some("ч"));
    assert_eq!(decoded(b"\x89PNG\r\n\x1a\n\0\0\0\r", Hints::default()), None);
    assert_eq!(decoded(&[0xe9; 2501], Hints::default()), None);
}

#[test]
fn a_long_page_keeps_the_start_of_its_text_and_all_its_links() {
    let page = read_html(&format!("<p>{}<a href=last>", "茶".repeat(LONGEST_TEXT / 2)));
    assert_eq!(page.text.as_str(), "茶".repeat(LONGEST_TEXT / 3));
    assert_eq!(links(page), "last");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: proptest::test_runner::RngSeed::Fixed(21), ..Default::default() })]

    /// The parsers are called bare here, so a panic would show.
    #[test]
    fn a_damaged_page_still_gives_tidy_text(
        is_note: bool,
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..9usize, "([\\[\\]|!<>{}%\"'\\\\\n\r é-]|\\[\\[|\\]\\]|\\{\\{){0,4}"), 1..8),
    ) {
        let mut text = if is_note { NOTE } else { PAGE }.to_string();
        for (place, len, insertion) in edits {
            let start = text.floor_char_boundary(place.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + len), &insertion);
        }
        let page = if is_note { read_note(&text) } else { read_html(&text) };
        let marked = page.text.as_str();
        prop_assert!(marked.lines().all(|line| !line.ends_with(is_mark) && !line.starts_with([SEAM, OPENS])));
        prop_assert!(!marked.as_bytes().windows(2).any(|pair| pair.iter().all(|&byte| is_mark(byte.into()))));
        let words = without_marks(marked);
        prop_assert!(words.trim() == words && !words.contains("  ") && !words.contains("\n\n"));
        prop_assert!(page.links.distinct().all(|link| !link.to.is_empty() && !link.to.contains('#')));
    }
}
