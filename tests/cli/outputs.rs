//! What the commands print and write.

use serde_json::Value;

use crate::workspace::{Workspace, essence, labels};

const SHOP: &str = "examples/shop/links.tsv";

const HOSTILE: [&str; 9] = [
    "=HYPERLINK(\"x\")",
    "+1",
    "-2+3",
    "@SUM(A1)",
    "'=already",
    "<script>alert(1)</script>",
    "a,\"b\" & c",
    "\u{1b}[2J\u{9b}red",
    "\u{202e}txt.exe",
];

/// A ring of the hostile labels, in `ring.csv`.
fn hostile_workspace() -> Workspace {
    let workspace = Workspace::new();
    let mut ring = csv::Writer::from_path(workspace.path("ring.csv")).unwrap();
    ring.write_record(["source", "target"]).unwrap();
    for (position, label) in HOSTILE.iter().enumerate() {
        ring.write_record([label, &HOSTILE[(position + 1) % HOSTILE.len()]]).unwrap();
    }
    ring.flush().unwrap();
    workspace
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn an_answer_has_the_values_worked_out_by_hand() {
    let workspace = Workspace::new();
    workspace.write("path.txt", "a b\nb c\n");
    // Linked from c, half of the walkers there leave at each step: 1/3 of them at step 1, and
    // 1/6 + 1/3 at step 2.
    let answer = workspace.json("optimize path.txt -k 1 --steps 2");
    assert_eq!(labels(&answer), ["c"]);
    assert_eq!(answer["graph"]["nodes"], 3);
    assert_eq!(answer["graph"]["edges"], 2);
    assert!((number(&answer["after"]["ap"]) - 5.0 / 12.0).abs() < 1e-7);
    assert!((number(&answer["after"]["ht"]) - 11.0 / 6.0).abs() < 1e-7);
    assert_eq!(answer["method"], "guided");
    assert_eq!(answer["seed"], 1);
    assert_eq!(answer["problem"]["k"], 1);
    let table = workspace.run("optimize path.txt -k 1 --steps 2").succeeded().stdout;
    assert!(
        table.contains("within 2 steps goes from 0% to 41.7%") && table.contains("of the best possible"),
        "{table}"
    );
}

#[test]
fn the_words_neither_round_up_to_certainty_nor_promise_a_gain_of_nothing() {
    let workspace = Workspace::new();
    workspace.write("loop.txt", "a a\n");
    let summary = |command| workspace.json(command)["summary"].as_str().unwrap().to_string();
    // 1 - 2^-12 of the walks arrive.
    assert!(summary("optimize loop.txt -k 1 --steps 12").contains("from 0% to 99.98%"));
    workspace.write("apart.txt", "a b\nc d\n");
    workspace.write("starts.csv", "a,1\n");
    workspace.write("far.txt", "c\n");
    assert!(
        summary("optimize apart.txt -k 1 --start-weights starts.csv --candidates far.txt")
            .starts_with("No link")
    );
}

#[test]
fn a_store_and_its_edge_file_give_one_answer_in_every_format() {
    let workspace = Workspace::new();
    workspace.run(&format!("build {SHOP} -o store")).succeeded();
    assert!(workspace.run("verify store").succeeded().stdout.starts_with("ok"));
    let answer = workspace.json("optimize store -k 4");
    assert_eq!(essence(&answer), essence(&workspace.json(&format!("optimize {SHOP} -k 4"))));
    assert_eq!(answer["graph"]["edges"], workspace.json("info store")["edges"]);
    let run = workspace.run("optimize store -k 4 -o picks.csv --quiet").succeeded();
    assert_eq!((run.stdout, run.stderr), Default::default());
    assert_eq!(workspace.column("picks.csv", "node"), labels(&answer));
    for (heading, value) in [("after_ap", &answer["after"]["ap"]), ("upper_bound", &answer["upper_bound"])] {
        assert_eq!(workspace.column("picks.csv", heading)[3].parse(), Ok(number(value)));
    }
}

#[test]
fn hostile_labels_stay_text_and_read_back() {
    let workspace = hostile_workspace();
    for name in ["picks.csv", "picks.json"] {
        workspace.run(&format!("optimize ring.csv -k 9 -o {name}")).succeeded();
        let read_back = workspace.json(&format!("evaluate ring.csv --sources {name} --per-node nodes.csv"));
        assert_eq!(sorted(labels(&read_back)), sorted(HOSTILE.to_vec()));
    }
    for name in ["picks.csv", "nodes.csv"] {
        assert!(workspace.column(name, "node").iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
    }
    let run = workspace.run("optimize ring.csv -k 9 --report page.html").succeeded();
    let refusal = workspace.run("optimize ring.csv -k 1 --target \u{1b}[2Jred").stderr;
    let page = workspace.read("page.html");
    for text in [&run.stdout, &refusal, &page, &workspace.read("picks.json")] {
        assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{text}");
    }
    assert!(!page.contains("<script") && page.contains("alert(1)"));
}

#[test]
fn the_page_stands_alone_and_its_command_reproduces_it() {
    let workspace = Workspace::new();
    let command = format!("optimize {SHOP} --target /gifts/sampler -k 5 --report page.html");
    workspace.run(&command).succeeded();
    let page = workspace.read("page.html");
    assert!(page.contains("/<wbr>tea") && page.find("The links") < page.find("Where to stop"));
    let page = page.replace("<wbr>", "");
    for words in
        ["Add these 5 links pointing to /gifts/sampler", "no 5 links do better than", "PageRank", "assumes"]
    {
        assert!(page.contains(words), "{words}");
    }
    assert!(page.contains(&format!("<pre>findable {command}</pre>")));
    assert_eq!(page.matches("role=\"img\"").count(), 2);
    assert!(
        ["src=", "<link", "://", "url(", "@import", "NaN"].iter().all(|reference| !page.contains(reference))
    );
}

#[test]
fn the_table_and_the_page_give_a_gain_in_the_same_unit() {
    let workspace = Workspace::new();
    workspace.write("path.txt", "a b\nb c\n");
    let table =
        workspace.run("optimize path.txt -k 1 --steps 2 --method dp --report page.html").succeeded().stdout;
    assert!(table.contains("41.67%  c") && table.contains("41.67% of all walks"), "{table}");
    assert!(workspace.read("page.html").contains(">41.67%</td>"));
}

#[test]
fn a_long_list_is_cut_short_only_in_the_table() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 1500", "");
    let table = workspace.run("evaluate store --all").succeeded().stdout;
    assert!(table.contains("and 1,480 more"), "{table}");
    let answer = workspace.json("evaluate store --all --per-node nodes.csv");
    let sources = answer["sources"].as_array().unwrap();
    let largest = sources.iter().max_by(|a, b| number(&a["gain"]).total_cmp(&number(&b["gain"]))).unwrap();
    assert_eq!(sources.len(), 1500);
    assert_eq!(table.lines().nth(1).unwrap().split(' ').next_back(), largest["node"].as_str());
    let chances = workspace.column("nodes.csv", "probability");
    let mean = chances.iter().map(|chance| chance.parse::<f64>().unwrap()).sum::<f64>() / 1500.0;
    assert!((mean - number(&answer["after"]["ap"])).abs() < 1e-6);
}

#[test]
fn an_answer_records_the_method_that_was_named() {
    let workspace = Workspace::new();
    for method in ["guided", "dp", "walk", "refine", "degree", "in-degree", "pagerank", "random"] {
        assert_eq!(workspace.json(&format!("optimize {SHOP} -k 2 --method {method}"))["method"], method);
    }
    let estimate = workspace.json(&format!("evaluate {SHOP} --all --method walk --walks 7"));
    assert_eq!(estimate["exact"], false);
    assert_eq!(estimate["sampling"]["walks"], 7);
}

#[test]
fn a_dry_run_prints_the_plan_and_writes_nothing() {
    let workspace = Workspace::new();
    workspace.write("jobs.toml", &format!("graph = '{SHOP}'\n[[job]]\nk = 1"));
    for command in [
        format!("optimize {SHOP} -k 2 --checkpoint other"),
        format!("evaluate {SHOP} --all"),
        format!("build {SHOP}"),
        "batch jobs.toml".into(),
    ] {
        let plan = workspace.run(&format!("{command} -o out --dry-run --memory 48MiB")).succeeded().stdout;
        assert!(plan.contains("48.0 MiB") && plan.contains("scratch disk"), "{plan}");
        assert!(!workspace.path("out").exists() && !workspace.path("other").exists());
    }
}

#[test]
fn help_leads_with_examples_and_the_shell_can_complete() {
    let workspace = Workspace::new();
    for command in ["", "optimize", "evaluate", "batch", "build", "info", "verify", "generate"] {
        let help = workspace.run(&format!("{command} --help")).succeeded().stdout;
        assert!(help.find("Examples:").unwrap() < help.find("Usage:").unwrap(), "{help}");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(workspace.run(&format!("completions {shell}")).succeeded().stdout.contains("link-weight"));
    }
    let manual = workspace.run("man").succeeded().stdout;
    assert!(manual.contains(".TH findable 1") && manual.contains(r"link\-weight"));
}
