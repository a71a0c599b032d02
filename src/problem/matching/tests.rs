//! Names against small crawls, and against one whose index lies on disk.

use std::fmt::Write;

use super::{Match, Matcher};
use crate::resources::Resources;
use crate::store::{BuildOptions, Store};

/// `pages` are crawled, and link to the first of them and to `linked`.
fn crawl(pages: &[&str], linked: &[&str], redirects: &[(&str, &str)]) -> (Store, tempfile::TempDir) {
    let mut text = String::from("Type,Source,Destination,Status Code\n");
    let to_home = pages.iter().skip(1).map(|page| (*page, pages[0]));
    for (source, destination) in
        to_home.chain(pages[1..2].iter().chain(linked).map(|other| (pages[0], *other)))
    {
        writeln!(text, "Hyperlink,{source},{destination},200").unwrap();
    }
    redirects.iter().for_each(|(from, to)| writeln!(text, "HTTP Redirect,{from},{to},200").unwrap());
    build(&text)
}

fn build(text: &str) -> (Store, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let resources = Resources::builder().build().unwrap();
    let [file, store] = ["links.csv", "store"].map(|name| folder.path().join(name));
    std::fs::write(&file, text).unwrap();
    (Store::build(&[file], &store, &BuildOptions::default(), &resources).unwrap(), folder)
}

/// Each name gives the label beside it, or "none" or "several".
#[track_caller]
fn check(store: &Store, cases: &[(&str, &str)]) {
    let resources = Resources::builder().build().unwrap();
    let matcher = Matcher::new(store, &resources);
    for (name, expected) in cases {
        let found = match matcher.find(name).unwrap() {
            Match::One(node) => store.label(&resources, node).unwrap(),
            Match::Several(_) => "several".into(),
            Match::None => "none".into(),
        };
        assert_eq!(found, *expected, "{name}");
    }
}

#[test]
fn a_page_goes_by_every_spelling_of_its_address() {
    let pages @ [home, blog, cafe, list, slashed] = [
        "https://k.example/",
        "https://k.example/blog/",
        "https://k.example/caf%C3%A9%20noir",
        "https://k.example/list?a=1&b=2",
        "https://k.example/a%2Fb",
    ];
    let cases = [
        ("/", home),
        ("https://k.example", home),
        ("/?gclid=1&UTM_source=x", home),
        ("/blog", blog),
        ("k.example/blog/#wind", blog),
        ("HTTP://WWW.K.example:80/blog?", blog),
        ("/café noir/", cafe),
        ("/caf%c3%a9%20noir", cafe),
        ("/list?b=2&fbclid=x&a=1", list),
        ("/a%2fb", slashed),
        ("/a/b", "none"),
        ("/list", "none"),
        ("/blog/?page=2", "none"),
        ("/Blog/", "none"),
        ("https://other.example/blog/", "none"),
        ("https://k.example:8080/blog/", "none"),
        ("k.example", "none"),
        ("blog", "none"),
        ("#top", "none"),
        ("", "none"),
    ];
    check(&crawl(&pages, &[], &[]).0, &cases);
}

#[test]
fn the_nearest_spelling_wins_and_a_tie_is_ambiguous() {
    let pages @ [_, bare, slashed, tracked, _, secure, _, blog, _, only] = [
        "https://k.example/",
        "https://k.example/a",
        "https://k.example/a/",
        "https://k.example/a?utm_source=nav",
        "http://k.example/both",
        "https://k.example/both",
        "https://k.example/post",
        "https://blog.k.example/post/",
        "https://blog.k.example/",
        "https://k.example/only",
    ];
    let cases = [
        ("/a", bare),
        ("/a/#x", slashed),
        ("/a?utm_source=nav", tracked),
        ("/a?utm_source=mail", bare),
        ("/both", "several"),
        ("https://k.example/both/", secure),
        ("/", "several"),
        ("/post", "several"),
        ("blog.k.example/post", blog),
        ("/only", only),
    ];
    check(&crawl(&pages, &["http://k.example/only", "https://blog.k.example/only"], &[]).0, &cases);
}

#[test]
fn redirects_are_followed() {
    let pages @ [home, new, _] = ["https://k.example/", "https://k.example/new/", "https://k.example/a/"];
    let redirects = [
        ("https://k.example/older/", "https://k.example/old/"),
        ("https://k.example/old/", new),
        ("https://k.example/a", new),
        ("https://shop.k.example/", new),
        ("http://k.example/", home),
    ];
    let cases = [
        ("https://k.example/old/", new),
        ("/older?gclid=1", new),
        ("/a", new),
        ("/", home),
        ("shop.k.example/", new),
    ];
    check(&crawl(&pages, &[], &redirects).0, &cases);
}

#[test]
fn a_plain_graph_has_only_its_labels() {
    check(
        &build("https://k.example/,https://k.example/a/\n").0,
        &[("/a/", "none"), ("https://k.example/a", "none")],
    );
}

#[test]
fn an_index_on_disk_finds_every_page() {
    let paths: Vec<String> = (0..20_000).map(|page| format!("/p/{page}")).collect();
    let labels: Vec<String> = paths.iter().map(|path| format!("https://k.example{path}/")).collect();
    let [paths, labels] = [&paths, &labels].map(|texts| texts.iter().map(String::as_str).collect::<Vec<_>>());
    let (store, _folder) = crawl(&labels, &[], &[]);
    let cramped = Resources::builder().cramped(4096).build().unwrap();
    let matcher = Matcher::new(&store, &cramped);
    let exact: Vec<Match> = store
        .find_all(&cramped, &labels)
        .unwrap()
        .into_iter()
        .map(|node| Match::One(node.unwrap()))
        .collect();
    assert!(matcher.find_all(&paths).unwrap() == exact);
    assert!((20_000..20_100).all(|page| !matcher.is_node(&format!("/p/{page}")).unwrap()));
}

#[cfg(feature = "pages")]
#[test]
fn a_file_goes_by_the_addresses_at_which_it_is_served() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("guide")).unwrap();
    let pages @ [home, guide, pots, c, sharp] =
        ["/index.html", "/guide/index.html", "/Tea pots.md", "/C.md", "/C#.md"];
    for page in pages {
        let slug = if page == pots { "---\nslug: kettles\n---\n" } else { "" };
        std::fs::write(folder.path().join(&page[1..]), format!("{slug}<a href=/index.html>x</a>")).unwrap();
    }
    let anywhere = [
        ("/", home),
        ("/guide", guide),
        ("/guide/?utm_source=mail", guide),
        ("/Tea%20pots", pots),
        ("/Tea%20pots.md", pots),
        ("/tea-pots/", pots),
        ("/kettles/", pots),
        ("/C", c),
        ("/C%23", sharp),
        ("/gone/", "none"),
    ];
    for (base_url, cases) in [
        (
            None,
            [("https://k.example/guide/", guide), ("k.example/guide/index.html", guide), ("/docs/", "none")],
        ),
        (
            Some("https://k.example/"),
            [("http://www.k.example", home), ("k.example/C.md", c), ("https://other.example/", "none")],
        ),
        (
            Some("https://k.example/docs"),
            [("https://k.example/docs/guide/", guide), ("/docs/", home), ("https://k.example/", "none")],
        ),
    ] {
        let mut options = BuildOptions::default();
        options.reading.base_url = base_url.map(String::from);
        let store =
            Store::temporary(&[folder.path()], &options, &Resources::builder().build().unwrap()).unwrap();
        check(&store, &[&anywhere[..], &cases].concat());
    }
}

#[test]
fn an_international_host_goes_by_both_its_spellings() {
    let pages @ [home, tea] = ["https://xn--bcher-kva.example/", "https://xn--bcher-kva.example/th%C3%A9"];
    check(
        &crawl(&pages, &[], &[]).0,
        &[("https://Bücher.example", home), ("bücher.example/a/../the\u{301}", tea)],
    );
}
