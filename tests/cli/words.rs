//! `--text`, `--about` and `--related-by`, as users give them.

use std::fs;

use serde_json::{Value, json};

use crate::workspace::{Workspace, essence, labels};

const EDGES: &str = "source,target\nlist,box\nlist,spars\nlist,hours\nbox,list\nspars,list\nhours,list\n";
const TEXT: &str = "node,title,price,description
box,Box kite,20,\"It has a frame of spruce spars, and lifts well in a strong wind.\"
spars,Spars,3,\"We cut them by hand. Spruce spars suit the frame of a box kite, and carbon that of a delta.\"
hours,Opening hours,0,The shop is open from nine to five.
";
const JOB: &str = "--target box -k 3 --related";

fn shop() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("edges.csv", EDGES);
    workspace.write("text.csv", TEXT);
    workspace
}

#[track_caller]
fn assert_advises_spars(answer: &Value) {
    assert_eq!(labels(answer), ["spars"]);
    let source = &answer["sources"][0];
    assert_eq!(source["anchor"], "box kite");
    assert_eq!(source["excerpt"], "Spruce spars suit the frame of a box kite, and carbon that of a delta.");
}

#[test]
fn a_table_of_any_usual_shape_gives_the_same_advice() {
    let workspace = shop();
    let headerless = TEXT.replace("node,title,price,description\n", "");
    let renamed = TEXT.replace("node,title,price,description", "SKU,Product name,Price,Body (HTML)");
    let wrapped = TEXT.replace("suit the", "suit\r\nthe");
    let dated = TEXT.replace("price", "added").replace(",20,", ",1 March 2024,").replace(",3,", ",2.05E+01,");
    let mut tables = vec![TEXT.into(), dated, headerless, renamed, wrapped];
    if cfg!(feature = "pages") {
        tables.push(TEXT.replace("We cut them by hand. Spruce", "<p>Cut by <b>hand</b></p><p>Spruce"));
    }
    for table in tables {
        workspace.write("text.csv", &table);
        assert_advises_spars(&workspace.json(&format!("optimize edges.csv --text text.csv {JOB}")));
    }
    let run = workspace.run(&format!("optimize edges.csv --text text.csv {JOB} -o links.csv")).succeeded();
    assert!(run.stderr.contains("fewer picks"), "{run:#?}");
    assert_eq!(workspace.column("links.csv", "anchor"), ["box kite"]);
    assert!(workspace.column("links.csv", "shared_words")[0].contains("spars"));
}

#[test]
fn rows_for_unknown_nodes_add_orphans_unless_no_row_matches() {
    let workspace = shop();
    workspace.write("more.csv", &format!("{TEXT}delta,Delta,9,Its carbon frame bends in every gust.\n"));
    let run = workspace.run("build edges.csv --text more.csv -o store").succeeded();
    assert!(run.stderr.contains("1 row named no node of the edges, and added an orphan"), "{run:#?}");
    let plan = workspace.json("plan store --least-found 1");
    assert_eq!([&plan["links"][0]["target"], &plan["links"][0]["anchor"]], ["delta", "delta"]);

    workspace.write("other.csv", "node,title\n17,Tea\n");
    workspace.run("audit edges.csv --text other.csv").failed(2, &["other.csv", "matches no node"]);
    workspace.write("bare.csv", "node\nbox\n");
    workspace.run("audit edges.csv --text bare.csv").failed(2, &["no column of words"]);
    workspace.run("audit store --text text.csv").failed(2, &["--text"]);
}

fn crawl(workspace: &Workspace) {
    let mut rows = String::from("Type,Source,Destination,Anchor,Status Code,Follow\n");
    for (post, anchor) in
        [("p1", "Autumn sale"), ("p2", "Winder repair"), ("p3", "Winder sizes"), ("p4", "Staff")]
    {
        rows += &format!("Hyperlink,https://k.example/,https://k.example/{post},{anchor},200,true\n");
        rows += &format!("Hyperlink,https://k.example/{post},https://k.example/,Home,200,true\n");
    }
    workspace.write("crawl.csv", &rows);
}

#[test]
fn anchors_order_the_sources_that_a_crawl_ties() {
    let workspace = Workspace::new();
    crawl(&workspace);
    let answer = workspace.json("optimize crawl.csv --target /p3 -k 3 --related");
    assert_eq!(labels(&answer).len(), 3);
    assert_eq!(labels(&answer)[0], "https://k.example/p2");
    assert_eq!(answer["sources"][0]["shared_words"], json!(["Winder"]));
    assert_eq!(answer["sources"][0]["anchor"], Value::Null);
}

/// Going by links, a job records what version 0.2 did.
#[test]
fn a_checkpoint_that_knows_no_anchors_is_accepted_and_recomputed() {
    let workspace = Workspace::new();
    crawl(&workspace);
    let job = "optimize crawl.csv --target /p3 -k 3 --related";
    let by_links = workspace.json(&format!("{job} --related-by links --checkpoint progress"));
    let resumed = workspace.json(&format!("{job} --checkpoint progress"));
    assert_eq!(essence(&resumed), essence(&workspace.json(job)));
    assert_ne!(resumed["gain"], by_links["gain"]);
}

#[test]
fn on_a_crawl_only_rows_that_are_pages_are_added() {
    let workspace = Workspace::new();
    crawl(&workspace);
    let rows = [
        "Address,Content Type,Status Code,Indexability,Title 1,Title 1 Length,H1-1",
        "http://k.example/p1/,text/html,200,Indexable,Sale,4,Our sale",
        "https://k.example/lost,text/html,200,Indexable,Lost,4,Lost",
        "https://k.example/gone,text/html,404,Non-Indexable,Not found,9,",
        "https://k.example/photo,image/png,200,Indexable,,0,",
        "https://k.example/guide.pdf,,200,Indexable,Guide,5,",
        "https://k.example/blog/page/2/,text/html,200,Indexable,Blog,4,",
        "https://other.example/,text/html,200,Indexable,Other,5,",
    ];
    workspace.write("pages.csv", &rows.join("\n"));
    let audit = workspace.json("audit crawl.csv --text pages.csv --all");
    assert_eq!(audit["graph"]["nodes"], 6);
    assert_eq!(audit["nodes"][0]["node"], "https://k.example/lost");
}

#[test]
fn a_draft_is_placed_whatever_its_markup() {
    let workspace = shop();
    let text = "Carbon spars make a light frame that survives every crash.";
    let mut drafts = vec![("draft.txt", format!("Delta\n{text}"))];
    if cfg!(feature = "pages") {
        drafts.push(("draft.md", format!("# Delta\n\n{text}")));
        drafts.push(("draft.html", format!("<title>Delta</title><nav>Opening hours</nav><p>{text}")));
    }
    for (name, draft) in drafts {
        workspace.write(name, &draft);
        let answer =
            workspace.json(&format!("optimize edges.csv --text text.csv -k 1 --related --about {name}"));
        assert_eq!([&answer["sources"][0]["node"], &answer["sources"][0]["anchor"]], ["spars", "delta"]);
    }
    workspace.run("optimize edges.csv -k 1 --related --about draft.txt").failed(2, &["no words", "--text"]);
    workspace.run("optimize edges.csv --text text.csv -k 1 --about draft.txt").failed(2, &["add --related"]);
    workspace
        .run(&format!("optimize edges.csv --text text.csv {JOB} --about draft.txt"))
        .failed(2, &["--target"]);
}

#[test]
fn a_checkpoint_knows_its_text_and_its_draft() {
    let workspace = shop();
    workspace.write("draft.txt", "Delta\nCarbon spars.");
    let jobs = [
        "optimize edges.csv --text text.csv -k 1 --related --about draft.txt --checkpoint one",
        "plan edges.csv --text text.csv --least-found 3 --checkpoint many",
    ];
    for job in jobs {
        let [first, resumed] = [(); 2].map(|()| workspace.json(job));
        assert_eq!([&first["sources"], &first["links"]], [&resumed["sources"], &resumed["links"]]);
    }
    workspace.write("draft.txt", "Delta\nSpruce spars.");
    workspace.run(jobs[0]).failed(2, &["--about"]);
    workspace.write("text.csv", &TEXT.replace("nine", "ten"));
    workspace.run(jobs[1]).failed(2, &["the text"]);
}

#[test]
fn a_batch_takes_the_same_settings() {
    let workspace = shop();
    let jobs = "[defaults]\ngraph = 'edges.csv'\ntext = 'text.csv'\nrelated = true\nk = 3\ntarget = 'box'\n\
        [[job]]\nname = 'words'\n[[job]]\nname = 'links'\nrelated-by = 'links'\n";
    workspace.write("jobs.toml", jobs);
    for _ in 0..2 {
        workspace.run("batch jobs.toml -o out").succeeded();
        assert_advises_spars(&workspace.read_json("out/words.json"));
        assert_eq!(labels(&workspace.read_json("out/links.json")).len(), 2);
    }
}

#[test]
fn words_are_checked_when_used_and_not_read_otherwise() {
    let workspace = shop();
    workspace.run("build edges.csv --text text.csv -o store").succeeded();
    for entry in fs::read_dir(workspace.path("store")).unwrap().map(Result::unwrap) {
        if entry.file_name().to_string_lossy().starts_with("te") {
            let mut bytes = fs::read(entry.path()).unwrap();
            bytes[0] ^= 1;
            fs::write(entry.path(), bytes).unwrap();
        }
    }
    workspace.run("audit store").succeeded();
    workspace.run("optimize store -k 1").succeeded();
    workspace.run("plan store --least-found 1 --related-by links").succeeded();
    let by_links = workspace.json(&format!("optimize store {JOB} --related-by links"));
    assert_eq!(essence(&by_links), essence(&workspace.json(&format!("optimize edges.csv {JOB}"))));
    let run = workspace.run(&format!("optimize store {JOB}"));
    assert!(run.status != Some(0) && run.stderr.contains("damaged"), "{run:#?}");
}

#[test]
fn a_released_store_keeps_its_words() {
    let store = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/store-v3-words");
    let workspace = shop();
    let output = workspace.command(&format!("optimize {JOB} --format json")).arg(store).output().unwrap();
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_advises_spars(&answer);
    assert_eq!(
        essence(&answer),
        essence(&workspace.json(&format!("optimize edges.csv --text text.csv {JOB}")))
    );
}

#[cfg(feature = "pages")]
#[test]
fn what_all_pages_repeat_is_neither_name_nor_mention() {
    let workspace = Workspace::new();
    fs::create_dir(workspace.path("site")).unwrap();
    for (name, title, text) in [
        ("index", "Home", "<a href=spars.html>Spars</a> <a href=lines.html>Lines</a>"),
        ("box", "2. Box kite (classic)", "A frame of spruce spars lifts well in a strong wind."),
        (
            "spars",
            "Spars",
            "<h2>Box kite</h2><pre>box kite</pre><p>Spruce spars suit the frame of a box kite.",
        ),
        ("lines", "Lines", "Braided polyester never stretches."),
    ] {
        let page =
            format!("<title>{title} | Kite Shop</title><p>{text}<div>Every box kite ships free.</div>");
        workspace.write(&format!("site/{name}.html"), &page);
    }
    let answer = workspace.json("optimize site --target /box -k 3 --related");
    assert_eq!(answer["sources"][0]["excerpt"], "Spruce spars suit the frame of a box kite.");
    let sources = answer["sources"].as_array().unwrap();
    assert_eq!(sources.iter().filter(|source| source["anchor"].is_string()).count(), 1);
    assert!(!labels(&answer).contains(&"/lines.html"));
}

#[cfg(feature = "pages")]
#[test]
fn the_common_words_of_one_language_among_several_tie_no_pages() {
    let workspace = Workspace::new();
    fs::create_dir(workspace.path("site")).unwrap();
    for (language, common) in [("en", "the of and to in is it"), ("fr", "le de et un dans est il")] {
        for page in 0..25 {
            let own = format!("{language}{page}a {language}{page}b");
            let html =
                format!("<html lang={language}><title>{own}</title><p>{common} {own} {common} {common}");
            workspace.write(&format!("site/{language}{page}.html"), &(html + "<a href=en0.html></a>"));
        }
    }
    let plan = workspace.json("plan site --least-found 40");
    assert_eq!(plan["links"], json!([]));
}
