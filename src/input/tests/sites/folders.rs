//! Folders and archives of HTML.

use super::{read_site, read_site_with, served_at};
use crate::files::{InputFormat, ReadOptions};
use crate::input::tests::{least_resources, read_files, read_paths, refusal};

fn links(hrefs: &str) -> String {
    hrefs.split(' ').map(|href| format!("<a href=\"{href}\">x</a>")).collect()
}

#[test]
fn a_link_finds_the_file_that_a_server_would_send() {
    let files =
        ["a.html", "a/index.html", "b.htm", "c/index.htm", "cafe\u{301} #1.html", "guide.pdf", "100%.html"];
    for (href, expected) in [
        ("/a/", "/a/index.html"),
        ("../a.html?x=1#top", "/a.html"),
        ("../../../b", "/b.htm"),
        ("..//c", "/c/index.htm"),
        ("/caf%C3%A9%20%231", "/cafe\u{301} #1.html"),
        ("\\100%25.html", "/100%.html"),
        ("../guide.pdf", "/guide.pdf"),
        ("/A.html", ""),
        ("a.html", ""),
        ("https://other.example/a.html", ""),
    ] {
        let page = links(href);
        let mut site = files.map(|name| (name, "<a href=/in/>x</a>")).to_vec();
        site.push(("in/index.html", &page));
        assert_eq!(read_site(&site).targets("/in/index.html"), expected, "{href}");
    }
}

#[test]
fn what_wget_saved_is_a_site() {
    let home = format!("<!DOCTYPE html>{}", links("about list.php?page=2 /?p=7 https://shop.example/tea"));
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("shop.example");
    std::fs::create_dir(&root).unwrap();
    for name in ["about", "list.php?page=2", "index.html?p=7.html", "tea.html"] {
        std::fs::write(root.join(name), "<html>Text").unwrap();
    }
    std::fs::write(root.join("index.html"), home).unwrap();
    let graph = read_paths(&[root], &ReadOptions::default(), &least_resources()).unwrap();
    assert_eq!(graph.targets("/index.html"), "/about /index.html?p=7.html /list.php?page=2 /tea.html");
    assert_eq!(graph.left_out(), "/list.php?page=2");
    let above = read_paths(&[folder.path().into()], &ReadOptions::default(), &least_resources()).unwrap();
    assert_eq!(above.listing().replace("/shop.example", ""), graph.listing());
}

#[test]
fn the_base_url_is_given_or_told_by_canonical_links() {
    let hrefs = links("https://shop.example/docs/a /docs/b.html /c.html https://shop.example/c.html");
    let canonical = |path: &str| format!("<link rel=canonical href=https://shop.example/docs/{path}>Text");
    let [home, a, b] = [canonical("") + &hrefs, canonical("a"), canonical("b.html")];
    let told = [("index.html", &home[..]), ("a.html", &a), ("b.html", &b), ("c.html", "Text")];
    let graph = read_site(&told);
    assert_eq!(graph.targets("/index.html"), "/a.html /b.html");
    graph.assert_notes(&[
        "served at https://shop.example/docs/ by their canonical",
        "2 links dropped for leaving",
    ]);

    let bare = [("index.html", &hrefs[..]), ("a.html", ""), ("b.html", ""), ("c.html", "")];
    assert_eq!(read_site(&bare).targets("/index.html"), "/c.html");
    for base_url in
        ["https://shop.example/docs", "http://WWW.shop.example/docs/index.html", "shop.example/docs/"]
    {
        assert_eq!(
            read_site_with(&bare, &served_at(base_url)).unwrap().targets("/index.html"),
            "/a.html /b.html"
        );
    }
    // A preview's pages name their twins on the real host.
    assert_eq!(read_site_with(&told, &served_at("http://localhost:8000/")).unwrap().left_out(), "");
    assert!(refusal(read_site_with(&bare, &served_at("/docs/"))).contains("no web address"));
    assert!(
        refusal(read_site_with(&[("edges.csv", "a,b\n")], &served_at("shop.example"))).contains("--base-url")
    );
}

#[test]
fn a_page_that_names_its_twin_in_a_subfolder_shows_no_base_url() {
    let graph = read_site(&[
        ("index.html", "<a href=/green/tea.html>x</a>"),
        ("tea.html", "<link rel=canonical href=https://shop.example/green/tea>Tea"),
        ("green/tea.html", "Tea"),
    ]);
    assert_eq!(graph.listing(), "/index.html>/green/tea.html");
    assert_eq!(graph.left_out(), "/tea.html");
}

#[test]
fn each_page_has_its_standing() {
    let home = links("old.html loop.html away.html reload.html gone.html secret.html");
    let graph = read_site(&[
        ("index.html", &home),
        ("old.html", "<meta http-equiv=refresh content='0;url=older.html'><a href=print.html>x</a>"),
        ("older.html", "<meta http-equiv=refresh content='3;url=/tea'>"),
        ("loop.html", "<meta http-equiv=refresh content='0;url=loop2.html'>"),
        ("loop2.html", "<meta http-equiv=refresh content='0;url=loop.html'>"),
        ("away.html", "<meta http-equiv=refresh content='0;url=https://other.example/'>"),
        ("reload.html", "<meta http-equiv=refresh content='9;url=reload.html'>"),
        ("tea.html", "<link rel=canonical href=old.html>Tea"),
        ("print.html", "<link rel=canonical href=https://shop.example/tea>Tea"),
        ("broken.html", "<link rel=canonical href=gone.html><script src=app.js></script>"),
        ("secret.html", "<meta name=robots content=none><a href=tea.html>x</a>"),
        ("blog/page/2/index.html", "List"),
        ("blog/page2/index.html", "List"),
        ("book/page1.html", "One"),
        ("book/page2.html", "<link rel=prev href=page1.html>Two"),
    ]);
    assert_eq!(
        graph.listing(),
        "/index.html>/reload.html / /index.html>/secret.html / /index.html>/tea.html"
    );
    assert_eq!(graph.left_out(), "/blog/page/2/index.html /blog/page2/index.html /print.html /secret.html");
    assert_eq!([&graph.redirects["/old.html"], &graph.redirects["/old"]], ["/tea.html"; 2]);
    graph.assert_notes(&[
        "5 pages read as redirecting",
        "1 link dropped as to pages that do not exist (first: \"gone.html\" on \"/index.html\")",
        "1 link dropped for a redirect loop",
        "1 link dropped as nofollow",
        "1 page without text or links",
    ]);
}

#[test]
fn a_site_that_is_noindex_throughout_is_advised_on() {
    let page = format!("<meta name=robots content=noindex>{}", links("a.html b.html"));
    let graph = read_site(&[("a.html", &page), ("b.html", &page)]);
    assert_eq!(graph.candidates.len(), 2);
    graph.assert_notes(&["so none is left out"]);
}

#[test]
fn a_folder_is_a_site_if_it_is_mostly_pages() {
    let edges = ("edges.csv", "1,2\n");
    let [a, b] = [("a.html", "<a href=b.html>x</a>"), ("b.html", "<a href=a.html>x</a>")];
    let paperwork =
        [("README.md", "[x](LICENSE.md)"), ("LICENSE.md", ""), ("CHANGELOG.md", "[x](README.md)")];
    assert_eq!(read_site(&[&paperwork[..], &[edges, a]].concat()).listing(), "1>2");
    assert_eq!(read_site(&[edges, ("a.md", "No links"), ("b.md", "None")]).listing(), "1>2");
    let assets =
        [("app.js", ""), ("logo.png", ""), ("sitemap.xml", ""), ("robots.txt", ""), ("a.html.gz", "")];
    let site = read_site(&[&paperwork[..], &assets, &[edges, a, b]].concat());
    assert_eq!(Vec::from_iter(site.nodes), ["/a.html", "/b.html"]);

    let doubtful = [edges, ("more.csv", "2,3\n"), a, b];
    assert_eq!(read_site(&doubtful).listing(), "1>2 / 2>3");
    let told = |format| ReadOptions { format: Some(format), ..ReadOptions::default() };
    assert_eq!(read_site_with(&doubtful, &told(InputFormat::Html)).unwrap().edges.len(), 2);
    assert!(refusal(read_site_with(&doubtful, &told(InputFormat::Markdown))).contains("no pages"));
    let unlinked = refusal(read_site_with(&[a, ("c.html", "Text")], &ReadOptions::default()));
    assert!(unlinked.contains("no edges") && unlinked.contains("do not exist"), "{unlinked}");
}

#[test]
fn a_page_that_cannot_be_read_is_named_and_the_site_goes_on() {
    let home = links("long.html picture.html wide.md tea.html");
    let long = vec![b' '; (16 << 20) + 1];
    let wide = "[".repeat(200_001);
    let files: [(&str, &[u8]); 5] = [
        ("index.html", home.as_bytes()),
        ("long.html", &long),
        ("picture.html", b"\x89PNG\r\n\x1a\n\0\0\0\r"),
        ("wide.md", wide.as_bytes()),
        ("tea.html", b"Th\xe9"),
    ];
    let graph = read_files(&files, &ReadOptions::default()).unwrap();
    assert_eq!(graph.left_out(), "/long.html /picture.html /wide.md");
    graph.assert_notes(&[
        "2 pages skipped as past the limit on size (first: \"/long.html\", \"/wide.md\")",
        "\"/picture.html\": it is binary data",
        "1 page read as windows-1252",
    ]);
}

#[cfg(unix)]
#[test]
fn symbolic_links_are_other_addresses_and_never_lead_out() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("public");
    std::fs::create_dir_all(root.join("v2")).unwrap();
    std::fs::write(folder.path().join("secret.html"), "<a href=/index.html>x</a>").unwrap();
    let home =
        links("latest/tea again/again/v2/cups.html alias out.html up/secret.html ../secret.html knot/a");
    for (name, text) in
        [("index.html", &home[..]), ("v2/tea.html", ""), ("v2/cups.html", ""), ("v2/pots.html", "")]
    {
        std::fs::write(root.join(name), text).unwrap();
    }
    let symbolic = [
        ("latest", "v2"),
        ("again", "."),
        ("alias.html", "v2/pots.html"),
        ("out.html", "../secret.html"),
        ("up", ".."),
        ("knot", "knot"),
    ];
    for (name, target) in symbolic {
        std::os::unix::fs::symlink(target, root.join(name)).unwrap();
    }
    let check = |path| {
        let graph = read_paths(&[path], &ReadOptions::default(), &least_resources()).unwrap();
        assert_eq!(graph.targets("/index.html"), "/v2/cups.html /v2/pots.html /v2/tea.html");
        assert_eq!(graph.nodes.len(), 4);
        graph.assert_notes(&["4 links dropped as to pages that do not exist"]);
        graph
    };
    #[cfg(feature = "archives")]
    {
        let mut archive = tar::Builder::new(Vec::new());
        archive.follow_symlinks(false);
        archive.append_dir_all("public", &root).unwrap();
        std::fs::write(folder.path().join("site"), archive.into_inner().unwrap()).unwrap();
        check(folder.path().join("site"));
    }
    check(root).assert_notes(&["3 symbolic links not followed"]);
}
