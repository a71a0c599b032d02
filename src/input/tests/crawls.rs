//! Site crawls.

use std::collections::{BTreeMap, BTreeSet};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{check_by, keeping, read, read_files, read_paths, read_with};
use crate::files::ReadOptions;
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
HTML Canonical,@/cups,@/cups,200,true,,Head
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
        let redirects: Vec<String> =
            graph.redirects.iter().map(|(from, to)| short(format!("{from}>{to}"))).collect();
        assert_eq!(redirects, ["http://www.shop.example/cups>/cups", "/cups/>/cups"]);
        for count in [
            "1 link dropped as nofollow",
            "3 links dropped for leaving the site",
            "1 link dropped for a redirect loop",
        ] {
            assert!(graph.notes.contains(count), "{}", graph.notes);
        }
    }
    let filtered =
        read_with(crawl(), |options| options.filters = vec![("link position".into(), "Navigation".into())]);
    let filtered = filtered.unwrap();
    assert_eq!((short(filtered.listing()).as_str(), filtered.candidates.len()), ("/>/cups / /gone>/", 3));
}

/// The edges and then the candidates of a table in which `@` stands for the site and `&` for another.
fn read_site(text: &str, options: &ReadOptions) -> crate::Result<String> {
    let text = text.replace('@', "https://shop.example").replace('&', "https://other.example");
    let graph = read_files(&[("links.csv", text.as_bytes())], options)?;
    let candidates: Vec<&str> = graph.candidates.iter().map(String::as_str).collect();
    Ok(format!("{}; {}", graph.listing(), candidates.join(" ")).replace("https://shop.example", ""))
}

#[test]
fn only_its_own_hyperlinks_show_that_a_page_was_crawled() {
    let cases = [
        (
            "Hyperlink,@/a,@/b,,200\nHyperlink,@/a,&/,,200\nHTML Hreflang,&/,&/fr,,200\nImage,@/b,@/c.png,,200",
            "/a>/b; /a",
        ),
        (
            "HREF,@/a,@/b,,301\nHREF,@/b,@/c,Redirect,200\nHREF,@/a,&/,,301\nHREF,&/,&/en,Redirect,200",
            "/a>/c; /a",
        ),
        ("HREF,@/a,@/b,Redirect,200\nHREF,@/a,@/c,Tea,200", "/a>/b / /a>/c; /a"),
        ("Hyperlink,@/a,@/b,Redirect,200", "/a>/b; /a"),
    ];
    check_by(&cases, |rows| {
        read_site(&format!("Type,Source,Destination,Anchor,Status Code\n{rows}\n"), &ReadOptions::default())
    });
}

#[test]
fn the_spellings_of_an_address_are_one_node() {
    let cases = [
        ("Hyperlink,@/,@/a,200\nHyperlink,@/a,@,301\nHTTP Redirect,@,@/,200", "/>/a / /a>/; / /a"),
        ("Hyperlink,@/thé,@/x/../%61,200\nHyperlink,@/a,@:443/th%c3%a9,404", "/a>/thé / /thé>/a; /a /thé"),
        ("Hyperlink,@/a,@/~b,200\nHyperlink,@/c,@/%7Eb,200", "/a>/%7Eb / /c>/%7Eb; /a /c"),
        (
            "Hyperlink,@/a,@/b/,200\nHyperlink,@/a,@/b,200\nHyperlink,@/a,@/B,200",
            "/a>/B / /a>/b / /a>/b/; /a",
        ),
        (
            "Hyperlink,https://thé.example/,https://XN--TH-CJA.example/a,200",
            "https://thé.example/>https://XN--TH-CJA.example/a; https://thé.example/",
        ),
    ];
    check_by(&cases, |rows| {
        read_site(&format!("Type,Source,Destination,Status Code\n{rows}\n"), &ReadOptions::default())
    });
}

#[test]
fn each_address_has_its_standing() {
    const BOTH: &str = "Hyperlink,@/a,@/b,200\nHyperlink,@/b,@/a,200";
    let cases = [
        ("HTML Canonical,@/b,@/a,200\nHTML Canonical,@/a,@:443/a,200", "/a>/b / /b>/a; /a"),
        ("HTML Canonical,@/b,&/x,200\nHTML Canonical,@/a,&/a,200", "/a>/b / /b>/a; /a"),
        ("HTML Canonical,@/b,@/gone,404\nHTML Rel Prev,@/b,@/a,200", "/a>/b / /b>/a; /a /b"),
        ("Hyperlink,@/page/2/,@/a,200", "/a>/b / /b>/a / /page/2/>/a; /a /b"),
        ("Meta Refresh Redirect,@/b,@/c,200", "/a>/c; /a"),
        ("Hyperlink,@/node.js,@/a,200", "/a>/b / /b>/a / /node.js>/a; /a /b /node.js"),
        ("Hyperlink,@/app.js,@/a,200\nJavaScript,@/a,@/app.js,200", "/a>/b / /app.js>/a / /b>/a; /a /b"),
        ("Hyperlink,@/sitemap.xml,@/a,200", "/a>/b / /b>/a / /sitemap.xml>/a; /a /b"),
    ];
    check_by(&cases, |rows| {
        read_site(&format!("Type,Source,Destination,Status Code\n{BOTH}\n{rows}\n"), &ReadOptions::default())
    });
    let kindless = "url,link,nofollow\n@/a,@/node.js,False\n@/a,@/app.js,False\n@/node.js,@/a,False\n";
    assert_eq!(
        read_site(kindless, &ReadOptions::default()).unwrap(),
        "/a>/node.js / /node.js>/a; /a /node.js"
    );
}

#[test]
fn pages_that_were_not_crawled_are_counted_once() {
    let rows = ["@/a,@/b", "@/a,@/c", "@/b,@/c", "@/b,@/d.html", "@/b,@/e.pdf"]
        .map(|ends| format!("Hyperlink,{ends}\n"));
    let notes =
        read(format!("Type,Source,Destination\n{}", rows.concat()).replace('@', "http://a")).unwrap().notes;
    assert!(notes.contains("2 pages linked but not crawled"), "{notes}");
}

#[test]
fn a_crawl_is_known_by_its_values() {
    const RIGHT: &str = "/a>/c; /a";
    let cases = [
        (
            "Typ,Quelle,Ziel,Größe (Bytes),Statuscode,Folgen,Ziel\nHyperlink,@/a,@/b,70,301,WAHR,_blank\n\
            HTTP-Weiterleitung,@/b,@/c,80,200,WAHR,\nBild,@/a,@/d,90,200,WAHR,\nHyperlink,@/a,@/e,9,200,FALSCH,",
            RIGHT,
        ),
        (
            "Type,From,To,Target,Status Code,Size\nHyperlink,@/a,@/c,_blank,200,70\nHyperlink,@/a,&/,,200,9",
            RIGHT,
        ),
        (
            "種類,元,先,大きさ,状態,追跡\nハイパーリンク,@/a,@/c,70,200,true\nハイパーリンク,@/a,@/d,9,200,true\nハイパーリンク,@/a,@/e,8,200,false",
            "/a>/c / /a>/d; /a",
        ),
        (
            "Link type,Is nofollow,Source URL,Source HTTP status code,Target URL,Target HTTP status code\n\
            Href link,false,@/a,200,@/b,301\nRedirect,false,@/b,301,@/c,200\nHref link,true,@/a,200,@/d,200",
            RIGHT,
        ),
        (
            "from,to,source_status,target_status\n@/a,@/b,200,301\n@/b,@/c,301,200\n@/a,@/logo.png,200,200",
            RIGHT,
        ),
        (
            ",url,link,text,nofollow,internal\n0,@/a,@/c,x,False,True\n0,@/a,@/d,x,True,True\n1,@/c,,,,",
            "/a>/c; /a /c",
        ),
        ("Target URL,Referring URL,Code\n@/c,@/a,200\n&/,@/a,404", RIGHT),
        ("source,target,rel\n@/a,@/c,\n@/a,@/d,noopener nofollow", RIGHT),
        ("@/a,@/c,200\n@/a,&/,200", RIGHT),
        ("from,to,followed\n@/a,&/,2024-01-31", "/a>https://other.example/; "),
        ("Link type,Source,Target\nHref\u{a0}link,@/a,@/c", RIGHT),
        ("from,to\n@/a,&/", "/a>https://other.example/; "),
        ("from,to,clicks\n@/a,@/b,200\n@/b,@/a,404", "/a>/b:200 / /b>/a:404; "),
        ("from,to,visits,mutual\n@/a,@/b,17,true\n@/b,@/a,200,false", "/a>/b:17 / /b>/a:200; "),
        ("Type,Source,Destination,Follow\nEnllaç,@/a,@/c,true", "!not known...--where 1=\"Enllaç\""),
        (
            "Address,Content Type,Status Code,Size,Canonical\n@/a,text/html,200,7,@/a\n@/b,text/html,200,9,@/a",
            "!list of pages...All Inlinks",
        ),
    ];
    check_by(&cases, |text| read_site(text, &ReadOptions::default()));
    let catalan = "Type,Source,Destination,Follow\nEnllaç,@/a,@/c,true\nImatge,@/a,@/d,true";
    assert_eq!(read_site(catalan, &keeping("1", "Enllaç")).unwrap(), RIGHT);
}

#[test]
fn a_crawl_is_weighted_only_when_asked_and_tells_what_it_ignores() {
    let text = "Type,Source,Destination,Clicks\nHyperlink,@/a,@/b,3\nHyperlink,@/a,@/c,4\nRedirect,@/b,@/c,\nBeacon,@/a,@/d,1";
    assert_eq!(read_site(text, &ReadOptions::default()).unwrap(), "/a>/c; /a");
    let asked =
        ReadOptions { columns: ["2", "3", "Clicks"].map(String::from).into(), ..ReadOptions::default() };
    assert_eq!(read_site(text, &asked).unwrap(), "/a>/c:7; /a");
    let notes = read(text.replace('@', "http://a")).unwrap().notes;
    assert!(notes.contains("not known to be a hyperlink (first: \"Beacon\")"), "{notes}");
    assert!(notes.contains("not understood \"Clicks\"") && notes.contains("no follow flags"), "{notes}");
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
    let inside = redirects.keys().map(|&from| (from, end_of(from))).filter(|&(_, to)| to % 7 < 5);
    assert_eq!(graph.redirects, inside.map(|(from, to)| (address(from), address(to))).collect());
    assert_eq!(graph.candidates, links.iter().map(|link| address(link.0)).collect());
}
