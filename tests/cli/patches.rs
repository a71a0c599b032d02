//! `--patch`: from a folder of pages to a diff, and on to the pages with their new links.

use std::fs;

use serde_json::Value;

use crate::workspace::Workspace;

const TOPICS: [(&str, &str); 6] = [
    ("Copper kettles", "Copper kettles boil water fast, and their spouts pour slowly."),
    ("Green tea", "Green tea wants cooler water, so let copper kettles rest before the spouts pour."),
    ("Black tea", "Black tea takes water straight from copper kettles, as they boil fast."),
    ("Gift cards", "Gift cards arrive by post within a week, like all parcels."),
    ("Shipping", "Parcels go by post, and so do gift cards, within a week."),
    ("Returns", "Returns are free for a month."),
];

/// The home page links to all but the kettles and the gift cards.
fn site(ending: &str) -> Workspace {
    let workspace = Workspace::new();
    fs::create_dir(workspace.path("site")).unwrap();
    let link = |name: &str| match ending {
        "html" => format!("<a href=\"{name}.html\">more</a> "),
        _ => format!("[[{name}|more]] "),
    };
    let write = |name: &str, text: String| workspace.write(&format!("site/{name}.{ending}"), &text);
    write("index", ["green-tea", "black-tea", "shipping", "returns"].map(link).concat());
    for (title, text) in TOPICS {
        let head =
            if ending == "html" { format!("<title>{title}</title><p>") } else { format!("# {title}\r\n") };
        write(&title.to_lowercase().replace(' ', "-"), format!("{head}\r\n{text}\r\n\r\n{}", link("index")));
    }
    workspace.write("targets.txt", "/copper-kettles\n/gift-cards\n");
    workspace
}

fn anchored_pairs(plan: &Value) -> Vec<[&Value; 2]> {
    let links = plan["links"].as_array().unwrap().iter().filter(|link| link["anchor"].is_string());
    links.map(|link| [&link["source"], &link["target"]]).collect()
}

#[test]
fn a_second_run_suggests_none_of_the_links_that_the_patch_made() {
    for ending in ["html", "md"] {
        let workspace = site(ending);
        let job = "plan site --targets targets.txt --patch links.diff --format json";
        let run = workspace.run(job).succeeded();
        assert!(run.stderr.contains("links.diff makes 3 links on 3 pages"), "{run:#?}");
        let first: Value = serde_json::from_str(&run.stdout).unwrap();
        workspace.shell("cd site && patch -p1 -i ../links.diff").succeeded();
        let page = workspace.read(&format!("site/shipping.{ending}"));
        assert!(
            page.contains("<a href=\"gift-cards.html\">gift cards</a>")
                || page.contains("[[gift-cards|gift cards]]")
        );

        let second: Value = serde_json::from_str(&workspace.run(job).succeeded().stdout).unwrap();
        let made = anchored_pairs(&first);
        assert!(
            second["links"]
                .as_array()
                .unwrap()
                .iter()
                .all(|link| !made.contains(&[&link["source"], &link["target"]]))
        );
        assert_eq!(workspace.read("links.diff"), "");
    }
}

#[test]
fn optimize_writes_a_patch_and_counts_what_it_leaves() {
    let workspace = site("html");
    let run = workspace.run("optimize site --target /copper-kettles -k 6 --patch links.diff").succeeded();
    assert!(
        run.stderr.contains("makes 2 links on 2 pages") && run.stderr.contains("4 links without an anchor"),
        "{run:#?}"
    );
    assert!(workspace.read("links.diff").starts_with("--- a/black-tea.html\n+++ b/black-tea.html\n@@ "));
}

#[test]
fn a_batch_writes_a_patch_for_each_job_also_from_its_records() {
    let workspace = site("md");
    let jobs = "graph = 'site'\nk = 6\ntargets = 'targets.txt'\n";
    workspace.write("jobs.toml", jobs);
    workspace.run("batch jobs.toml -o results").succeeded();
    workspace.write("jobs.toml", &format!("{jobs}patch = 'links.diff'"));
    workspace.run("batch jobs.toml -o results").failed(2, &["{name}"]);
    workspace.write("jobs.toml", &format!("{jobs}patch = '{{name}}.diff'"));
    for tally in ["2 jobs done", "2 skipped"] {
        assert!(workspace.run("batch jobs.toml -o results").succeeded().stderr.contains(tally));
        assert!(workspace.read("gift-cards.diff").contains("[[gift-cards|gift cards]]"));
        fs::remove_file(workspace.path("gift-cards.diff")).unwrap();
    }
}

#[test]
fn what_cannot_be_patched_is_refused_before_the_job() {
    let workspace = site("html");
    workspace.run("build site -o store").succeeded();
    workspace.shell("tar cf site.tar site && mkdir edges site/sub && echo a b > edges/e.txt && echo x > site/sub/a.css").succeeded();
    for (arguments, words) in [
        ("plan store --least-found 1 --patch p.diff", "is a store"),
        ("plan site.tar --least-found 1 --patch p.diff", "is no folder"),
        ("plan edges/e.txt --least-found 1 --patch p.diff", "is no folder"),
        ("plan edges --least-found 1 --patch p.diff", "is not read as one"),
        ("plan site --least-found 1 --reverse --patch p.diff", "--reverse"),
        ("optimize site -k 1 --patch p.diff", "has no address"),
        ("plan site --least-found 1 --patch site/index.html", "--patch site/index.html"),
        ("plan site --least-found 1 --patch site/sub/new.html", "of the site"),
        ("plan site --least-found 1 --patch site/sub/a.css", "of the site"),
        ("plan site --least-found 1 --patch p.diff -o p.diff", "also"),
    ] {
        let run = workspace.run(arguments);
        run.failed(2, &[words]);
        assert!(!run.stderr.contains("read as a site") && !workspace.path("p.diff").exists(), "{run:#?}");
    }
}
