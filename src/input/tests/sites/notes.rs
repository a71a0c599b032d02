//! Folders of Markdown, as Obsidian, MkDocs, Hugo and Jekyll have them.

use super::{read_site, read_site_with, served_at};

/// Where each link of the note `from` leads, among `others`.
#[track_caller]
fn check(from: &str, others: &[(&str, &str)], cases: &[(&str, &str)]) {
    for (link, expected) in cases {
        let back = format!("[x](/{from})");
        let site = [others, &[(from, link), ("back.md", &back)]].concat();
        let graph = read_site_with(&site, &served_at("https://shop.example/base/")).unwrap();
        assert_eq!(graph.targets(&format!("/{from}")), *expected, "{link}");
    }
}

#[test]
fn a_link_is_tried_from_its_folder_then_the_root_then_by_name() {
    let others = [
        ("a/b/Own.md", ""),
        ("Own.md", ""),
        ("Root.md", ""),
        ("Root/index.md", ""),
        ("a/b/c/Root.md", ""),
        ("a/Near.md", ""),
        ("a/b/c/d/Near.md", ""),
        ("z/Near.md", ""),
        ("z/y/Deep.md", "---\naliases: [Chai, Near]\ntitle: Green tea\n---"),
        ("z/Why? Tea: 100%.md", ""),
        ("z/v1.2.md", ""),
        ("z/Ünï.md", ""),
        ("z/photo.png", ""),
        (".trash/Gone.md", ""),
    ];
    let cases = [
        ("[[own]]", "/a/b/Own.md"),
        ("[x](/Own)", "/Own.md"),
        ("[[Root]]", "/Root.md"),
        ("[[NEAR#Heading]]", "/a/Near.md"),
        ("[[y/deep]]", "/z/y/Deep.md"),
        ("![[chai]]", "/z/y/Deep.md"),
        ("[[Green tea]]", "/z/y/Deep.md"),
        ("[[Why? Tea: 100%]]", "/z/Why? Tea: 100%.md"),
        ("[[v1.2]]", "/z/v1.2.md"),
        ("[x](u%CC%88n%C3%AF.md)", "/z/Ünï.md"),
        ("[x](https://shop.example/base/root/)", "/Root.md"),
        ("[[photo.png]]", "/z/photo.png"),
        ("![[photo.png]] [[Gone]] [[x/Deep]] [x](/Deep.md) [x](https://other.example/Root.md)", ""),
    ];
    check("a/b/From.md", &others, &cases);
}

#[test]
fn a_link_may_use_the_address_that_a_generator_gives() {
    let others = [
        ("content/posts/Green Tea.md", ""),
        ("content/posts/_index.md", ""),
        ("content/posts/bundle/index.md", "+++\nslug = 'kettles'\naliases = ['/2019/old/']\n+++"),
        ("guide/README.md", ""),
        ("about.md", "---\npermalink: /who/we-are/\n---"),
        ("moved.md", "---\nredirect_to: /about\n---"),
        ("_posts/2024-01-31-cups.md", ""),
        ("_site/about.html", ""),
    ];
    let cases = [
        ("[x](/posts/green-tea/)", "/content/posts/Green Tea.md"),
        ("[x](../green-tea/)", "/content/posts/Green Tea.md"),
        ("[x](/posts/)", "/content/posts/_index.md"),
        ("[x]({{< ref \"bundle\" >}})", "/content/posts/bundle/index.md"),
        ("[x](/posts/kettles/)", "/content/posts/bundle/index.md"),
        ("[x](/2019/old)", "/content/posts/bundle/index.md"),
        ("[x](/base/guide/)", "/guide/README.md"),
        ("[x]({{ site.baseurl }}/who/we-are/)", "/about.md"),
        ("[x](/about.html)", "/about.md"),
        ("[[moved]]", "/about.md"),
        ("[x]({% post_url 2024-01-31-cups %})", "/_posts/2024-01-31-cups.md"),
        ("[x](/2024/01/31/cups.html)", "/_posts/2024-01-31-cups.md"),
    ];
    check("content/posts/from.md", &others, &cases);
}

#[test]
fn drafts_are_nodes_and_no_sources() {
    let graph = read_site(&[
        ("a.md", "---\ndraft: false\n---\n[[b]] [[c]]"),
        ("b.md", "---\ndraft: true\n---\n[[a]]"),
        ("c.md", "---\nnoindex: true\n---"),
        ("_drafts/d.md", ""),
    ]);
    assert_eq!(graph.edges.len(), 3);
    assert_eq!(graph.left_out(), "/_drafts/d.md /b.md /c.md");
}
