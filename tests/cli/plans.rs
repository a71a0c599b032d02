//! `audit` and `plan`, and the sheets and pages that go to an editor.

use serde_json::Value;

use crate::workspace::{Workspace, labels};

const CRAWL: &str = "examples/shop/all_inlinks.csv";

fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|entry| &entry[field]).collect()
}

#[test]
fn an_audit_of_a_crawl_lists_pages_with_their_depth() {
    let audit = Workspace::new().json(&format!("audit {CRAWL} --all"));
    let depth_of = |path: &str| {
        let page = each(&audit["nodes"], "node")
            .iter()
            .position(|node| **node == format!("https://shop.example{path}"));
        page.map(|page| audit["nodes"][page]["depth"].as_u64())
    };
    assert_eq!(depth_of("/"), Some(Some(0)));
    assert_eq!(depth_of("/gifts/sampler"), Some(Some(3)));
    assert_eq!(depth_of("/tea/green/hojicha"), Some(None));
    assert_eq!(depth_of("/tea/white"), None, "an error page is no page");
    assert_eq!(audit["orphans"], 3);
}

#[test]
fn an_audit_counts_its_orphans_in_a_plain_sentence() {
    let workspace = Workspace::new();
    for (edges, start) in [
        ("a b\nb a\n", "Each of the 2 nodes has a link to it."),
        ("a b\n", "Nothing links to 1 of the 2 nodes. The busiest node gets 100% of all traffic."),
        ("a a\n", "The only node has a link to it."),
    ] {
        workspace.write("g.txt", edges);
        let audit = workspace.json("audit g.txt --report audit.html");
        assert!(audit["summary"].as_str().unwrap().starts_with(start), "{audit}");
        assert!(!workspace.read("audit.html").contains("NaN"));
    }
}

#[test]
fn the_plot_of_an_audit_passes_through_the_true_shares() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 5000", "");
    let audit = workspace.json("audit store --all --report audit.html");
    let visits: Vec<f64> =
        each(&audit["nodes"], "visits").iter().map(|value| value.as_f64().unwrap()).collect();
    let page = workspace.read("audit.html");
    let line = page.split("<polyline points=\"").nth(1).unwrap().split('"').next().unwrap();
    let points: Vec<_> = line.split_whitespace().map(|point| point.split_once(',').unwrap()).collect();
    assert!((20..500).contains(&points.len()) && points.last() == Some(&("100", "0")), "{line}");
    for (across, down) in points {
        let busiest = (across.parse::<f64>().unwrap() / 100.0 * visits.len() as f64).round() as usize;
        let share = visits.iter().rev().take(busiest).sum::<f64>() / visits.iter().sum::<f64>();
        assert!((100.0 * (1.0 - share) - down.parse::<f64>().unwrap()).abs() < 0.01, "{across},{down}");
    }
    assert_eq!(page.matches("class=\"name\"").count(), 1000);
}

#[test]
fn a_plan_names_the_host_once_and_each_page_to_edit_once() {
    let workspace = Workspace::new();
    let command = format!("plan {CRAWL} --least-found 12");
    let table = workspace.run(&format!("{command} --report plan.html")).succeeded().stdout;
    assert_eq!(table.matches("https://shop.example").count(), 1, "{table}");
    let plan = workspace.json(&command);
    assert_eq!(table.matches("\n  -> ").count(), plan["links"].as_array().unwrap().len());
    let page = workspace.read("plan.html");
    for source in each(&plan["links"], "source") {
        let address = source.as_str().unwrap();
        let path = address.strip_prefix("https://shop.example").unwrap();
        assert_eq!(table.lines().filter(|line| *line == path).count(), 1, "{path} in {table}");
        assert!(page.contains(&format!("<h3><a class=\"name\" href=\"{address}\"")), "{address}");
    }
}

#[test]
fn a_plan_takes_its_targets_from_an_audit_in_either_format() {
    let workspace = Workspace::new();
    let direct = workspace.json(&format!("plan {CRAWL} --least-found 6"));
    assert!(each(&direct["targets"], "links").iter().all(|links| **links != 0));
    for file in ["buried.csv", "buried.json"] {
        workspace.run(&format!("audit {CRAWL} -n 6 -o {file}")).succeeded();
        assert_eq!(workspace.json(&format!("plan {CRAWL} --targets {file}"))["links"], direct["links"]);
    }
}

#[test]
fn priorities_and_pairs_are_read_by_their_headings() {
    let workspace = Workspace::new();
    workspace.write("g.csv", "a,b\nb,c\nc,a\nx,a\ny,a\n");
    workspace.write("targets.csv", "visits,node,priority\n7,x,1\n8,y,10\n");
    let plan = |pairs: &str| {
        workspace.write("pairs.csv", pairs);
        workspace.run("plan g.csv --targets targets.csv --pairs pairs.csv -k 1 -o plan.json")
    };
    for (pairs, target, chance) in [
        ("target;relevance;source\nx;1;a\ny;0,5;a\n", "y", 0.05),
        ("source,target\na,x\na,y\n", "y", 0.1),
        ("a x 2\na y 0.125\n", "x", 0.2),
    ] {
        plan(pairs).succeeded();
        let link = &workspace.read_json("plan.json")["links"][0];
        assert_eq!(
            (link["target"].as_str(), link["chance"].as_f64()),
            (Some(target), Some(chance)),
            "{pairs}"
        );
    }
    plan("source,target,relevance\na,x,1\na,y,-1\n").failed(2, &["line 3", "relevance -1"]);
    plan("left,right,how,why\na,x,1,2\n").failed(2, &["source,target"]);
    plan("source,target\nq,r\n").failed(2, &["no row names two nodes"]);
}

#[test]
fn labels_stay_text_in_the_sheet_and_the_page() {
    let workspace = Workspace::new();
    workspace.write("g.tsv", "from\tto\n=1+1\t<script>\n<script>\t=1+1\n@x\t=1+1\n");
    workspace.run("plan g.tsv --least-found 1 -o links.csv --report plan.html").succeeded();
    assert_eq!(workspace.column("links.csv", "target"), ["'@x", "'@x"]);
    assert!(workspace.column("links.csv", "shared_neighbour").contains(&"'=1+1".to_string()));
    let page = workspace.read("plan.html");
    assert!(!page.contains("<script") && page.matches("<section class=\"group\">").count() == 2);
}

#[test]
fn a_plan_tells_when_it_followed_only_a_part_of_a_hub() {
    let workspace = Workspace::new();
    let edges: String = (0..9000).map(|product| format!("category,p{product}\n")).collect();
    workspace.write("g.csv", &format!("source,target\n{edges}"));
    workspace.write("targets.txt", "p7\n");
    let plan = workspace.json("plan g.csv --targets targets.txt --report plan.html");
    assert_eq!(each(&plan["links"], "shared_neighbour"), ["category"; 5]);
    assert_eq!(plan["targets"][0]["search_cut"], true);
    for text in [plan["summary"].to_string(), workspace.read("plan.html")] {
        assert!(text.contains("For 1 target the search met a limit"));
    }
}

#[test]
fn related_picks_come_with_their_reasons_and_read_back() {
    let workspace = Workspace::new();
    let job = format!("{CRAWL} --target /gifts/sampler --related --leave 0.3");
    workspace.run(&format!("optimize {job} -k 3 -o links.csv --report page.html")).succeeded();
    assert_eq!(workspace.column("links.csv", "target"), ["https://shop.example/gifts/sampler"; 3]);
    assert!(
        workspace.column("links.csv", "reason")[0]
            .contains("tied to the target through https://shop.example/")
    );
    let page = workspace.read("page.html");
    assert!(
        ["30% of visits leave", "takes 10% of its page", "shares neighbours"]
            .iter()
            .all(|words| page.contains(words))
    );
    let again = workspace.json(&format!("evaluate {job} --sources links.csv"));
    assert_eq!(labels(&again).len(), 3);
    assert_eq!(again["after"]["ap"].to_string(), workspace.column("links.csv", "after_ap")[0]);
}

#[test]
fn a_batch_takes_the_new_settings_and_a_checkpoint_knows_them() {
    let workspace = Workspace::new();
    let jobs = "graph = 'examples/shop/links.tsv'\nk = 2\nmethod = 'degree'\nlink-weight = 2\n\
                [[job]]\nname = 'new'\nrelated = true\nlike = ['/gifts', '/gifts/card']\nlink-share = 0.2\nleave = 0.3\n";
    workspace.write("jobs.toml", jobs);
    workspace.run("batch jobs.toml -o out").succeeded();
    let job = "optimize examples/shop/links.tsv -k 2 --method degree --related --like /gifts --like /gifts/card --link-share 0.2";
    let alone = workspace.json(&format!("{job} --leave 0.3 --checkpoint saved"));
    assert_eq!(workspace.read_json("out/new.json")["sources"], alone["sources"]);
    workspace.run(&format!("{job} --checkpoint saved")).failed(2, &["--leave was 0.3 and is now not given"]);
}
