//! Site crawls.

use std::collections::{BTreeMap, BTreeSet};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{ReadOptions, read, read_paths, read_with};
use crate::resources::Resources;

const CRAWL: &str = "\
Type,Source,Destination,Status Code,Follow,Target,Link Position
Hyperlink,@/,@/tea#sorts,200,true,_blank,Content
Hyperlink,@/,http://www.shop.example/cups,301,true,,Navigation
HTTP Redirect,http://www.shop.example/cups,@/cups/,301,true,,
HTTP Redirect,@/cups/,@/cups,200,true,,
Hyperlink,@/,@/out,302,true,,Content
HTTP Redirect,@/out,https://other.example/,200,true,,
Hyperlink,@/,@/loop,302,true,,Content
HTTP Redirect,@/loop,@/loop/,302,true,,
HTTP Redirect,@/loop/,@/loop,302,true,,
Hyperlink,@/tea,@/tea#top,200,true,,Content
Hyperlink,@/tea,@/gone,404,true,,Content
Hyperlink,@/tea,@/login,200,FALSE,,Content
Hyperlink,@/tea,mailto:a@shop.example,0,true,,Content
Hyperlink,@/gone,@/,200,true,,Navigation
Hyperlink,@/cups,@/care.pdf,200,true,,Content
Hyperlink,@/cups,https://cdn.example/big.png,200,true,,Content
HTML Canonical,@/cups,@/,200,true,,Head
Image,https://cdn.example/site.css,@/logo.png,200,true,,
";

fn crawl() -> String {
    CRAWL.replace("@/", "https://shop.example/")
}

#[test]
fn only_followed_links_within_the_site_stay() {
    let short = |text: String| text.replace("https://shop.example", "");
    let older = format!("\"All Inlinks\"\n{}", crawl().replace("Hyperlink", "AHREF"));
    for graph in [read(crawl()).unwrap(), read(older).unwrap()] {
        assert_eq!(short(graph.listing()), "/>/cups / />/tea / /cups>/care.pdf / /gone>/ / /tea>/gone");
        assert_eq!(graph.candidates.into_iter().map(short).collect::<Vec<_>>(), ["/", "/cups", "/tea"]);
        for count in [
            "1 row dropped as nofollow",
            "3 rows dropped as a link that leaves",
            "1 row dropped for a redirect loop",
        ] {
            assert!(graph.notes.contains(count), "{}", graph.notes);
        }
    }
    let filtered =
        read_with(crawl(), |options| options.filters = vec![("link position".into(), "Navigation".into())]);
    let filtered = filtered.unwrap();
    assert_eq!((short(filtered.listing()).as_str(), filtered.candidates.len()), ("/>/cups / /gone>/", 3));
}

#[test]
fn a_crawl_that_spills_agrees_with_following_each_link() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(4);
    let address = |page: u32| format!("https://host{}.example/{page}", page % 7);
    let mut page = |below: u32| random.random_range(0..below);
    let redirects: BTreeMap<u32, u32> = (3000..6000).map(|from| (from, page(from))).collect();
    let links: Vec<(u32, u32)> = (0..8000).map(|_| (page(400) * 7 + page(5), page(6000))).collect();
    let mut text = String::from("Type,Source,Destination,Follow\n");
    for (kind, rows) in
        [("Hyperlink", links.clone()), ("HTTP Redirect", redirects.clone().into_iter().collect())]
    {
        text.extend(
            rows.iter().map(|&(from, to)| format!("{kind},{},{},true\n", address(from), address(to))),
        );
    }
    let end_of =
        |page: u32| std::iter::successors(Some(page), |page| redirects.get(page).copied()).last().unwrap();
    let followed =
        links.iter().map(|&(from, to)| (from, end_of(to))).filter(|&(from, to)| from != to && to % 7 < 5);
    let expected: BTreeSet<_> = followed.map(|(from, to)| (address(from), address(to))).collect();

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let resources = Resources::builder().cramped(40_000).build().unwrap();
    let graph = read_paths(&[file.path().into()], &ReadOptions::default(), &resources).unwrap();
    assert_eq!(graph.edges.into_keys().collect::<BTreeSet<_>>(), expected);
    assert_eq!(graph.candidates, links.iter().map(|link| address(link.0)).collect());
}
