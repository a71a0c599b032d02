//! Advice on a site's own pages: languages, and the pages that may stay buried.

use serde_json::Value;

use crate::workspace::{Workspace, labels};

/// Each language has a home page that links to its own posts and to their translations.
fn site(workspace: &Workspace, languages: [&str; 2]) {
    for (folder, language) in ["en", "fr"].into_iter().zip(languages) {
        std::fs::create_dir_all(workspace.path(&format!("site/{folder}"))).unwrap();
        let page = |name: &str, links: &str| {
            let links: String = links.split(' ').map(|link| format!("<a href={link}>x</a>")).collect();
            workspace
                .write(&format!("site/{folder}/{name}.html"), &format!("<html lang='{language}'>{links}"));
        };
        page("index", "tea cups /en/tea /fr/tea /en/cups /fr/cups /plain");
        ["tea", "cups", "pots", "author"].into_iter().for_each(|name| page(name, "./ /en/ /fr/"));
    }
    workspace.write("site/plain.html", "<a href=en/>x</a><a href=fr/>x</a>");
}

fn texts<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|entry| entry[field].as_str().unwrap()).collect()
}

#[test]
fn a_page_is_related_only_to_its_own_language_or_none() {
    let workspace = Workspace::new();
    site(&workspace, ["en", "fr-CA"]);
    workspace.run("build site -o store").succeeded();
    for job in ["--target /fr/pots", "--like /fr/"] {
        let answer = workspace.json(&format!("optimize store {job} --related -k 4 --method dp"));
        let picks = labels(&answer);
        assert!(picks.len() == 4 && picks.iter().all(|pick| !pick.starts_with("/en/")), "{picks:?}");
    }
    workspace.write("targets.txt", "/en/pots\n");
    let plan = workspace.json("plan store --targets targets.txt --per-target 20");
    let expected = ["/en/author.html", "/en/cups.html", "/en/index.html", "/en/tea.html", "/plain.html"];
    let mut sources = texts(&plan["links"], "source");
    sources.sort_unstable();
    assert_eq!(sources, expected);
}

#[test]
fn a_checkpoint_is_not_replayed_for_other_languages() {
    let workspace = Workspace::new();
    workspace.write("targets.txt", "/en/pots\n");
    let counts = [["en", "en"], ["en", "fr"], ["en", "en-GB"]].map(|languages| {
        site(&workspace, languages);
        let plan = workspace.json("plan site --targets targets.txt --per-target 20 --checkpoint progress");
        texts(&plan["links"], "source").len()
    });
    assert_eq!(counts, [10, 5, 10]);
}

#[test]
fn excluded_targets_stay_buried_unless_they_are_named() {
    let workspace = Workspace::new();
    site(&workspace, ["en", "fr"]);
    let flags = "--exclude-targets-matching /*/author --exclude-targets-matching /fr/*";
    let audit = workspace.json(&format!("audit site -n 1 {flags}"));
    assert_eq!(texts(&audit["nodes"], "node"), ["/en/pots.html"]);
    assert_eq!([&audit["node_count"], &audit["orphans"]], [5, 1]);
    let plan = workspace.json(&format!("plan site --least-found 1 {flags}"));
    assert_eq!(texts(&plan["targets"], "node"), ["/en/pots.html"]);
    assert!(texts(&plan["links"], "source").contains(&"/en/author.html"));

    workspace.write("targets.txt", "/fr/author\n");
    let plan = workspace.json(&format!("plan site --targets targets.txt {flags}"));
    assert_eq!(texts(&plan["targets"], "node"), ["/fr/author.html"]);
    workspace.run("plan site --least-found 3 --exclude-targets-matching *").failed(2, &["leaves no target"]);
    assert_eq!(workspace.json("audit site --exclude-targets-matching *")["node_count"], 0);
}
