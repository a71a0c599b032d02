//! Addresses against the examples of RFC 3986 and RFC 3492.

use proptest::prelude::*;

use super::{ListPage, joined, normalised, plain_host, served_path};

#[test]
fn links_resolve_as_in_rfc_3986() {
    let cases = "g /b/c/g, ./g /b/c/g, g/ /b/c/g/, /g /g, ?y /b/c/d;p?y, g?y /b/c/g?y, #s /b/c/d;p?q, \
        g?y#s /b/c/g?y, ;x /b/c/;x, . /b/c/, ./ /b/c/, .. /b/, ../g /b/g, ../.. /, ../../g /g, ../../../../g /g, \
        /./g /g, /../g /g, g. /b/c/g., .g /b/c/.g, ..g /b/c/..g, ./../g /b/g, ./g/. /b/c/g/, g/../h /b/c/h, \
        g;x=1/../y /b/c/y, g?y/../x /b/c/g?y/../x, http:g /b/c/g, ..\\g /b/g, %2e%2E/g /b/g";
    for (link, path) in cases.split(", ").filter_map(|case| case.split_once(' ')) {
        assert_eq!(joined("http://a/b/c/d;p?q", link), Some(format!("http://a{path}")), "{link}");
    }
    assert_eq!(joined("https://a/b", " //G\n ").as_deref(), Some("https://g/"));
    assert_eq!(joined("https://a/b", "mailto:x@a"), None);
}

#[test]
fn spellings_of_one_address_share_a_normal_form() {
    for (spelling, normal) in [
        ("HTTPS://Shop.Example", "https://shop.example/"),
        ("https://shop.example:443/a/./b/../%7etea%2f#top", "https://shop.example/a/~tea%2F"),
        ("http://shop.example:443?a b", "http://shop.example:443/?a%20b"),
        ("http://shop.example:/thé/100%", "http://shop.example/th%C3%A9/100%25"),
        ("http://Ann@[::1]:080/", "http://Ann@[::1]/"),
        ("https://BÜCHER.example/", "https://xn--bcher-kva.example/"),
        ("https://bu\u{308}cher.example/", "https://xn--bcher-kva.example/"),
        ("https://b%C3%BCcher.example/", "https://xn--bcher-kva.example/"),
        ("https://例え。テスト/", "https://xn--r8jz45g.xn--zckzah/"),
        ("https://3年B組金八先生.example/", "https://xn--3b-ww4c5e180e575a65lsy2b.example/"),
        ("tea", "tea"),
    ] {
        assert_eq!(normalised(spelling), normal);
    }
    assert_eq!(plain_host("ann@Пример.РФ:80"), "xn--e1afmkfd.xn--p1ai");
}

#[test]
fn a_list_has_its_number_after_a_word_for_paging() {
    for address in [
        "/blog/page/2/",
        "/page/13",
        "/page/2/index.html",
        "/?paged=2",
        "/a?x=1&product-page=3",
        "/a?offset=20",
    ] {
        assert_eq!(ListPage::of(address), Some(ListPage::Sure), "{address}");
    }
    for address in [
        "/page/1/",
        "/release-15-2",
        "/?p=123",
        "/?page_id=7",
        "/?per_page=50",
        "/2024/",
        "/homepage2",
        "/page/2/tea",
        "/",
    ] {
        assert_eq!(ListPage::of(address), None, "{address}");
    }
    let Some(ListPage::Unless { firsts }) = ListPage::of("/blog/page2/index.html") else { panic!("no list") };
    assert_eq!(firsts[..2], ["../page1/", "../page01/"]);
}

#[test]
fn a_file_is_served_without_its_ending() {
    let files = ["/index.html", "/a/_index.md", "/a/README.md", "/a/v1.2.HTML", "/a.pdf", "/reindex.md"];
    assert_eq!(files.map(served_path), ["/", "/a/", "/a/", "/a/v1.2", "/a.pdf", "/reindex"]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(21), ..Default::default() })]

    #[test]
    fn a_normal_form_is_its_own(host in "[a-cAé例.]{1,70}", rest in "(/|\\.|%2e|%|%C3|[a-fé ?#:\\\\]){0,20}") {
        let normal = normalised(&format!("http://{host}/{rest}"));
        prop_assert_eq!(&normalised(&normal), &normal);
        prop_assert_eq!(joined(&normal, ""), Some(normal));
    }
}
