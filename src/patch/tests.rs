//! Patches of made-up sites, applied by the real programs and then read again.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use proptest::prelude::*;
use proptest::sample::select;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use tempfile::TempDir;

use super::{Advice, Patch, Patched};
use crate::error::Result;
use crate::files::ReadOptions;
use crate::input::{EdgeSink, read_edges};
use crate::resources::Resources;
use crate::site::text::{CLOSES, OPENS, PageText, Spot, is_mark, without_marks};

#[derive(Default)]
struct Reading {
    bodies: BTreeMap<String, String>,
    edges: BTreeSet<[String; 2]>,
}

impl EdgeSink for Reading {
    fn numeric_edges(&mut self, _: &[[u64; 2]], _: Option<&[f64]>) -> Result<()> {
        unreachable!("a page's label is no number")
    }

    fn edge(&mut self, source: &str, target: &str, _: Option<f64>) -> Result<()> {
        self.edges.insert([source.into(), target.into()]);
        Ok(())
    }

    fn node(&mut self, _: &str) -> Result<()> {
        Ok(())
    }

    fn candidate(&mut self, _: &str) -> Result<()> {
        Ok(())
    }

    fn text(&mut self, label: &str, text: PageText<'_>) -> Result<()> {
        self.bodies.insert(label.into(), text.body.into());
        Ok(())
    }
}

#[derive(Debug)]
struct Wish {
    source: String,
    target: String,
    anchor: String,
    spot: Spot,
}

struct Site {
    scratch: TempDir,
    options: ReadOptions,
    resources: Resources,
}

const APPLIERS: [&[&str]; 2] = [&["git", "apply"], &["patch", "-p1", "--force", "-i"]];

impl Site {
    fn of(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Self {
        let resources = Resources::builder().memory(32 << 20).threads(1).build().unwrap();
        let site = Self { scratch: tempfile::tempdir().unwrap(), options: ReadOptions::default(), resources };
        files.iter().for_each(|(name, content)| site.write(name, content));
        site
    }

    fn root(&self) -> PathBuf {
        self.scratch.path().join("site")
    }

    fn diff(&self) -> PathBuf {
        self.scratch.path().join("links.diff")
    }

    fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.root().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn content(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.root().join(name)).unwrap()
    }

    fn read(&self) -> Reading {
        let mut reading = Reading::default();
        read_edges(&[self.root()], &self.options, &self.resources, &mut reading).unwrap();
        reading
    }

    /// A link from the first place where `source` says `anchor`.
    fn wish(&self, source: &str, anchor: &str, target: &str) -> Wish {
        let body = &self.read().bodies[source];
        let mut places =
            (0..).zip(body.split('\n')).filter_map(|(line, text)| Some((line, text.find(anchor)?)));
        let (line, start) = places.next().unwrap_or_else(|| panic!("no {anchor:?} in {body:?}"));
        let spot = Spot { line, start: start as u32, start_in_excerpt: 0 };
        Wish { source: source.into(), target: target.into(), anchor: anchor.into(), spot }
    }

    fn patch(&self, wishes: &[Wish]) -> Result<Patched> {
        let patch = Patch::new(&[self.root()], &self.options, self.diff(), &self.resources)?;
        patch.write(&self.resources, &|visit| {
            wishes.iter().try_for_each(|Wish { source, target, anchor, spot }| {
                visit(Advice { source, target, anchor: Some(anchor), spot: Some(*spot) })
            })
        })
    }

    #[track_caller]
    fn make(&self, wishes: &[Wish], applier: &[&str]) {
        let patched = self.patch(wishes).unwrap();
        let diff = String::from_utf8_lossy(&fs::read(self.diff()).unwrap()).into_owned();
        if patched.links < wishes.len() as u64 {
            let fails = |wish: &&Wish| self.patch(std::slice::from_ref(wish)).unwrap().links == 0;
            let wish = wishes.iter().find(fails).unwrap_or_else(|| panic!("links conflict in\n{diff}"));
            panic!("{wish:?} fails in {:?}", String::from_utf8_lossy(&self.content(&wish.source[1..])));
        }
        let mut command = Command::new(applier[0]);
        let run = command.args(&applier[1..]).arg(self.diff()).current_dir(self.root()).output().unwrap();
        assert!(run.status.success(), "{run:?}\n{diff}");
    }
}

/// The page `from` once its word "kettles" links to `target`, on a site that has `others` too.
#[track_caller]
fn linked(from: (&str, &str), target: &str, others: &[(&str, &str)], base_url: Option<&str>) -> String {
    let mut site = Site::of(&[&[from, (target, "")], others].concat());
    site.options.base_url = base_url.map(String::from);
    site.make(&[site.wish(&format!("/{}", from.0), "kettles", &format!("/{target}"))], APPLIERS[0]);
    String::from_utf8(site.content(from.0)).unwrap()
}

#[test]
fn a_link_in_html_is_spelled_as_the_others_are() {
    let others = [("a/cups.html", ""), ("b/index.html", "")];
    for (links, target, expected) in [
        ("<a href=cups.html></a><a href=../b/index.html>", "c/index.html", "../c/index.html"),
        ("<a href=cups.html></a><a href=../b/>", "c/index.html", "../c/"),
        ("<a href=../b/>", "a/index.html", "./"),
        ("<a href=/shop/a/cups></a><a href=/shop/b/>", "c/k.html", "/shop/c/k"),
        ("<a href=https://tea.example/shop/a/cups.html>", "k.html", "https://tea.example/shop/k.html"),
        ("<base href=/shop/b/><a href=../a/cups.html>", "b/k.html", "k.html"),
        ("<a href=cups.html>", "a/x: \"é\" <&#?%>.html", "./x:%20%22%C3%A9%22%20%3C%26%23%3F%25%3E.html"),
    ] {
        let page = format!("<p>Our kettles.</p>{links}");
        let patched = linked(("a/from.html", &page), target, &others, Some("https://tea.example/shop/"));
        assert_eq!(patched, page.replace("kettles", &format!("<a href=\"{expected}\">kettles</a>")));
    }
}

#[test]
fn a_link_in_a_note_is_spelled_as_the_others_are() {
    let others = [("content/a/Cups.md", ""), ("content/b/Tea Pots.md", ""), ("content/a/Twin.md", "")];
    for (links, target, expected) in [
        ("[x](Cups.md)", "content/c/Thé (1).md", "[kettles](../c/Thé%20%281%29.md)"),
        ("[x](/b/tea-pots/)", "content/c/Big Kettles.md", "[kettles](/c/big-kettles/)"),
        ("[[Tea Pots]]", "content/c/K.md", "[[K|kettles]]"),
        ("[[Tea Pots]]", "content/c/kettles.md", "[[kettles]]"),
        ("[[Tea Pots]]", "content/c/Twin.md", "[[content/c/Twin|kettles]]"),
        ("[[Tea Pots]]", "content/c/C# [1].md", "[kettles](../c/C%23%20%5B1%5D.md)"),
        ("[[content/b/Tea Pots|x]]", "content/c/K.md", "[[content/c/K|kettles]]"),
        ("[x]({{< ref \"/b/Tea Pots.md\" >}})", "content/c/K.md", "[kettles]({{< ref \"/c/K.md\" >}})"),
        ("[x]({% link content/a/Cups.md %})", "K.md", "[kettles]({% link K.md %})"),
        ("[x]({{ site.baseurl }}/content/a/Cups.html)", "K.md", "[kettles]({{ site.baseurl }}/K.html)"),
    ] {
        let note = format!("---\ntitle: From\n---\nOur kettles.\n\n{links}");
        assert_eq!(
            linked(("content/a/From.md", &note), target, &others, None),
            note.replace("kettles", expected)
        );
    }
    let table = "| A |\n|---|\n| Our kettles |\n";
    let patched = linked(("From.md", table), "K.md", &[("Cups.md", "[[From]]")], None);
    assert_eq!(patched, table.replace("kettles", "[[K\\|kettles]]"));
}

#[test]
fn markup_in_a_title_or_sentence_stays_text() {
    let title = "<title>&lt;script&gt;\"Kettles\"</title>";
    let site = Site::of(&[
        ("a.html", "<a href=k.html></a><p>Our &lt;b&gt;big&amp;small kettles"),
        ("k.html", title),
    ]);
    site.make(&[site.wish("/a.html", "b>big&small", "/k.html")], APPLIERS[0]);
    assert_eq!(
        site.content("a.html"),
        b"<a href=k.html></a><p>Our &lt;<a href=\"k.html\">b&gt;big&amp;small</a> kettles"
    );

    let site = Site::of(&[("a.md", "Our &lt;b&gt;big kettles"), ("<i>k.md", "# <script>]] [[a]]")]);
    site.make(&[site.wish("/a.md", "b>big", "/<i>k.md")], APPLIERS[0]);
    assert_eq!(site.content("a.md"), b"Our &lt;[b&gt;big](%3Ci%3Ek.md) kettles");
}

#[test]
fn a_page_keeps_its_encoding() {
    let encodings = ["utf-8", "shift_jis", "euc-jp", "iso-2022-jp", "gb18030", "utf-16le", "utf-16be"];
    for (name, applier) in encodings.into_iter().flat_map(|name| APPLIERS.map(|applier| (name, applier))) {
        let encoded = |text: &str| -> Vec<u8> {
            let text = format!("<meta charset={name}>\r\n<p>上の\r\n{text}\r\n<p>下");
            let marked = format!("\u{feff}{text}");
            match name {
                "utf-8" => marked.into(),
                "utf-16le" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                "utf-16be" => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                _ => encoding_rs::Encoding::for_label(name.as_bytes()).unwrap().encode(&text).0.into(),
            }
        };
        let back = b"<a href=a.html></a>".to_vec();
        let site =
            Site::of(&[("a.html", encoded("お茶と急須 tea")), ("b.html", back.clone()), ("c.html", back)]);
        site.make(&[site.wish("/a.html", "茶", "/b.html"), site.wish("/a.html", "急須", "/c.html")], applier);
        let expected = encoded("お<a href=\"b.html\">茶</a>と<a href=\"c.html\">急須</a> tea");
        // ISO-2022-JP has more than one way to write it.
        let encoding = encoding_rs::Encoding::for_label(name.as_bytes()).unwrap();
        let decoded = |bytes: &[u8]| encoding.decode_without_bom_handling(bytes).0.into_owned();
        assert_eq!(decoded(&site.content("a.html")), decoded(&expected), "{name}");
    }
    let site = Site::of(&[("a.md", &b"Th\xe9 vert, caf\xe9"[..]), ("茶.md", b"[[a]]"), ("Café.md", b"")]);
    site.make(&[site.wish("/a.md", "Thé", "/茶.md"), site.wish("/a.md", "café", "/Café.md")], APPLIERS[1]);
    assert_eq!(site.content("a.md"), b"[Th\xe9](%E8%8C%B6.md) vert, [[Caf\xe9|caf\xe9]]");
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_need_not_be_utf8_and_the_folder_may_be_a_symbolic_link() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let [from, to] = [b"th\xe9.html", b"k\xe9%.html"].map(|name| OsStr::from_bytes(name));
    for applier in APPLIERS {
        let site = Site::of(&[(from, "Our kettles\n"), (to, "<a href=th%E9.html></a>")]);
        fs::rename(site.root(), site.scratch.path().join("real")).unwrap();
        std::os::unix::fs::symlink("real", site.root()).unwrap();
        std::os::unix::fs::symlink(from, site.root().join("alias.html")).unwrap();
        site.make(&[site.wish("/th%E9.html", "kettles", "/k%E9%.html")], applier);
        assert_eq!(site.content("alias.html"), b"Our <a href=\"k%E9%25.html\">kettles</a>\n");
    }
}

#[test]
fn a_page_that_has_changed_is_an_error_and_leaves_no_patch() {
    let site = Site::of(&[("a.md", "Our kettles"), ("b.md", "[[a]]"), ("c.md", "[[b]]")]);
    let wishes = [site.wish("/a.md", "kettles", "/b.md")];
    for changed in ["Our new kettles", "Our [[kettles]]", ""] {
        site.write("a.md", changed);
        assert!(site.patch(&wishes).unwrap_err().to_string().contains("a.md: the page has changed"));
    }
    fs::remove_file(site.root().join("a.md")).unwrap();
    assert!(site.patch(&wishes).is_err() && !site.diff().exists());
}

#[test]
fn a_link_that_would_change_its_page_is_left_out() {
    // A link ahead of the declaration would hide it from the search for the encoding.
    let page = b"Our kettles <meta charset=koi8-r><p>\xde\xc1\xca and cups";
    let site = Site::of(&[("a.html", &page[..]), ("b.html", b"<a href=a.html></a>"), ("c.html", b"")]);
    let patched =
        site.patch(&[site.wish("/a.html", "kettles", "/b.html"), site.wish("/a.html", "cups", "/c.html")]);
    assert_eq!(patched.unwrap(), Patched { links: 1, pages: 1, without_anchor: 0, unwritable: 1 });
}

const NAMES: &[&str] = &[
    "plain",
    "two words",
    "it's \"so\"",
    "c#?",
    "100%",
    "%41",
    "a&amp;b",
    "<b>",
    "(1)",
    "[x]",
    "a|b",
    "tea: x",
    "thé/茶",
    "sub/index",
    "sub/deep/plain",
    "back\\slash",
    "tab\there",
    "$x`y*",
    "{{z}}",
    "-dash",
    " lead",
];
const WORDS: &[&str] = &[
    "tea",
    " green tea ",
    " pots ",
    "thé ",
    "茶の湯",
    "snake_case ",
    "caf&eacute; ",
    "Q&amp;A",
    "&#233t&#xe9;",
    "AT&T ",
    " & ",
    " < ",
    "1<2",
    ", ",
    ". ",
    "! ",
    "!",
    " ",
    "\n",
    "\n\n",
    "\t",
];
const HTML: &[&str] = &[
    "<p>",
    "</p>",
    "<em>",
    "</em>",
    "<code>x y</code>",
    "<br>",
    "<!-- no -->",
    "<a href=home.html>home</a>",
    "<h2>head</h2>",
    "<pre>a\nb</pre>",
    "<script>a<b</script>",
    "<li>",
    "</>",
    "&nbsp;",
    "&ampx ",
    "{{ x }}",
];
const MARKDOWN: &[&str] = &[
    "*",
    "**",
    "_",
    " *a b* ",
    " **bold** ",
    "~~",
    "`",
    " `code` ",
    "$",
    "[",
    "]",
    "(",
    ")",
    "\\",
    "|",
    "^",
    "#",
    " [[home]] ",
    " [home](home.md) ",
    "\n# ",
    "\n> ",
    "\n- ",
    "\n    ",
    "\n\n| a | b |\n|---|---|\n| ",
    "<b>",
    "<div>",
    "%% no %%",
    "{{< ref \"home\" >}}",
    "\n\n!!! note\n\n    ",
    " https://a.example/x ",
    "  \n",
    ": ",
];

/// Runs of up to three whole words in open text, with no mark inside and none overlapping.
fn open_runs(body: &str, lengths: &[usize]) -> Vec<(Spot, String)> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut lengths = lengths.iter().cycle();
    let mut runs = Vec::new();
    for (line, text) in (0..).zip(body.split('\n')) {
        let mut start = 0;
        for piece in text.split(is_mark) {
            let is_open = text[..start].rfind(CLOSES) <= text[..start].rfind(OPENS);
            let words = piece.split(|c| !is_in_word(c)).filter(|word| is_open && !word.is_empty());
            let mut words = words.map(|word| {
                let start = word.as_ptr().addr() - text.as_ptr().addr();
                start..start + word.len()
            });
            while let Some(first) = words.next() {
                let end =
                    words.by_ref().take(*lengths.next().unwrap()).last().map_or(first.end, |last| last.end);
                runs.push((
                    Spot { line, start: first.start as u32, start_in_excerpt: 0 },
                    text[first.start..end].into(),
                ));
            }
            start += piece.len() + 1;
        }
    }
    runs
}

/// A note's markup other than links, as the parser alone sees it.
fn structure(note: &[u8]) -> Vec<String> {
    let options = Options::ENABLE_TABLES
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_WIKILINKS
        | Options::ENABLE_MATH;
    let events = Parser::new_ext(str::from_utf8(note).unwrap().trim_start_matches('\u{feff}'), options);
    let is_kept = |event: &Event<'_>| {
        !matches!(event, Event::Text(_) | Event::Start(Tag::Link { .. }) | Event::End(TagEnd::Link))
    };
    events.filter(is_kept).map(|event| format!("{event:?}")).collect()
}

fn page_of(markup: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::collection::vec(prop_oneof![3 => select(WORDS), 2 => select(markup)], 1..40)
        .prop_map(|parts| parts.concat())
}

fn site_of(
    ending: &'static str,
    markup: &'static [&'static str],
) -> impl Strategy<Value = (&'static str, Vec<String>)> {
    (Just(ending), prop::collection::vec(page_of(markup), NAMES.len()))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        max_shrink_iters: 0,
        rng_seed: proptest::test_runner::RngSeed::Fixed(23),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn any_open_words_become_a_link_and_nothing_else_changes(
        (ending, pages) in prop_oneof![site_of("html", HTML), site_of("md", MARKDOWN)],
        line_end in select(&["\n", "\r\n"][..]),
        opening in select(&["", "\u{feff}", "---\ntitle: x\n---\n"][..]),
        lengths in prop::collection::vec(0..3usize, 1..5),
        applier in select(&APPLIERS[..]),
    ) {
        let names: Vec<String> = NAMES.iter().map(|name| format!("{name}.{ending}")).collect();
        let contents = pages.iter().map(|page| format!("{opening}{page}").replace('\n', line_end));
        let files: Vec<(&String, String)> = names.iter().zip(contents).collect();
        let site = Site::of(&files);
        site.write(format!("home.{ending}"), format!("<a href=plain.{ending}>x</a>"));
        let old = site.read();
        let mut wishes = Vec::new();
        for (number, name) in names.iter().enumerate() {
            let source = format!("/{name}");
            let targets = names[number + 1..].iter().chain(&names[..number]);
            for ((spot, anchor), target) in open_runs(&old.bodies[&source], &lengths).into_iter().zip(targets) {
                wishes.push(Wish { source: source.clone(), target: format!("/{target}"), anchor, spot });
            }
        }
        site.make(&wishes, applier);

        let new = site.read();
        let made = wishes.iter().map(|wish| [wish.source.clone(), wish.target.clone()]);
        prop_assert_eq!(&new.edges, &old.edges.iter().cloned().chain(made).collect());
        for (name, before) in &files {
            let label = format!("/{name}");
            prop_assert_eq!(without_marks(&new.bodies[&label]), without_marks(&old.bodies[&label]));
            let after = site.content(name);
            let mut bytes = after.iter();
            prop_assert!(before.bytes().all(|old| bytes.any(|&new| new == old)), "{name} lost bytes");
            if ending == "md" && !before.contains("!!!") {
                prop_assert_eq!(structure(&after), structure(before.as_bytes()), "{:?}", String::from_utf8_lossy(&after));
            }
        }
    }
}
