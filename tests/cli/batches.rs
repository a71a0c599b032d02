//! `findable batch`.

use std::fs;

use crate::workspace::{Workspace, essence, labels};

const DEFAULTS: &str = "graph = 'examples/shop/links.tsv'\nk = 2\n";

fn with_jobs(jobs: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("jobs.toml", &format!("{DEFAULTS}{jobs}"));
    workspace
}

#[test]
fn each_result_is_what_optimize_gives_and_a_second_run_computes_nothing() {
    let workspace = Workspace::new();
    let command = "batch examples/shop/jobs.toml -o out --report";
    assert!(workspace.run(command).succeeded().stderr.contains("6 jobs done"));
    assert_eq!(workspace.column("out/summary.csv", "status"), ["done"; 6]);
    for (name, flags) in [
        ("tea-black-lapsang", "--target /tea/black/lapsang"),
        ("new-page", "--like /tea/black/assam"),
        ("sampler-soon", "--target /gifts/sampler --objective ht --steps 5"),
    ] {
        let alone =
            workspace.json(&format!("optimize examples/shop/links.tsv -k 3 --related --leave 0.3 {flags}"));
        assert_eq!(essence(&workspace.read_json(&format!("out/{name}.json"))), essence(&alone));
        assert!(workspace.read("out/index.html").contains(&format!("href=\"{name}.html\"")));
        assert!(workspace.read(&format!("out/{name}.html")).contains("PageRank"));
    }
    let result = workspace.read("out/new-page.json");
    let summary = workspace.read("out/summary.csv");
    workspace.write("out/new-page.json", "{");
    assert!(workspace.run(command).succeeded().stderr.contains("0 jobs done, 6 skipped"));
    assert_eq!(workspace.read("out/new-page.json"), result);
    assert_eq!(workspace.read("out/summary.csv"), summary);
}

#[test]
fn a_changed_job_never_keeps_its_old_result() {
    let workspace = with_jobs("[[job]]\nname = 'a'\nexclude = 'no.txt'\n[[job]]\nname = 'b'\n");
    workspace.write("no.txt", "/about\n");
    workspace.run("batch jobs.toml -o out").succeeded();
    let best = labels(&workspace.read_json("out/a.json"))[0].to_string();
    workspace.write("no.txt", &format!("{best}\n"));
    assert!(workspace.run("batch jobs.toml -o out").succeeded().stderr.contains("1 job done, 1 skipped"));
    assert!(!labels(&workspace.read_json("out/a.json")).contains(&best.as_str()));
    workspace.write("no.txt", "/coffee\n");
    workspace.run("batch jobs.toml -o out --keep-going").failed(1, &["job a", "/coffee"]);
    assert!(!workspace.path("out/a.json").exists());
    assert_eq!(workspace.column("out/summary.csv", "status"), ["failed", "done"]);
}

#[test]
fn every_faulty_job_is_named_before_any_starts() {
    let workspace = with_jobs("targets = ['/tea', '/cofee']\n[[job]]\nname = 'greedy'\nk = 999\n");
    workspace.run("batch jobs.toml -o out").failed(2, &["job cofee", "job greedy", "--keep-going"]);
    assert!(!workspace.path("out").exists());
}

#[test]
fn an_unreadable_graph_is_the_fault_of_its_own_jobs_only() {
    let workspace = with_jobs("[[job]]\ngraph = 'gone.txt'\ntargets = ['a', 'b']\n[[job]]\n");
    workspace.run("batch jobs.toml -o out --keep-going").failed(1, &["job a and 1 more: gone.txt"]);
    assert_eq!(workspace.column("out/summary.csv", "status"), ["failed", "failed", "done"]);
}

#[test]
fn a_mistake_in_the_file_is_named_with_its_line() {
    for (jobs, mentions) in [
        ("[[job]]\ntraget = '/tea'", &["line 4", "did you mean target"][..]),
        ("[[job]]\n\nsteps = 'many'", &["line 5", "many"]),
        ("[[job]]\nsteps = 0", &["line 3", "--steps"]),
        ("[[job]]\nundirected = 1", &["line 4", "true or false"]),
        ("[[job]\n", &["line 3", "TOML"]),
        ("targets = 7", &["line 3", "list of labels"]),
        ("", &["no jobs"]),
    ] {
        with_jobs(jobs).run("batch jobs.toml -o out").failed(2, mentions);
    }
}

#[test]
fn a_job_that_fails_does_not_stop_the_others_and_is_retried() {
    let workspace = with_jobs("targets = ['/tea/green', '/gifts', '/tea/black']");
    fs::create_dir_all(workspace.path("out/gifts.json")).unwrap();
    workspace.run("batch jobs.toml -o out").failed(1, &["job gifts", "2 jobs done", "1 failed"]);
    assert_eq!(workspace.column("out/summary.csv", "status"), ["done", "failed", "done"]);
    fs::remove_dir(workspace.path("out/gifts.json")).unwrap();
    workspace.run("batch jobs.toml -o out").succeeded();
    assert_eq!(workspace.column("out/summary.csv", "status"), ["done"; 3]);
}

#[test]
fn shared_work_is_done_once() {
    let workspace = with_jobs("[[job]]\nk = 4\n[[job]]\n[[job]]\nk = 4\n");
    let log = workspace.run("batch jobs.toml -o out").succeeded().stderr;
    assert_eq!(log.matches(": done").count(), 2, "{log}");
    assert_eq!(workspace.read("out/job-1.json"), workspace.read("out/job-3.json"));
    let shared = workspace.read_json("out/job-2.json");
    let alone = workspace.json("optimize examples/shop/links.tsv -k 2");
    assert_eq!(essence(&shared), essence(&alone));
    assert!(shared["stats"]["sweeps"].as_u64() < alone["stats"]["sweeps"].as_u64());
}

#[test]
fn parts_split_the_jobs_and_share_a_folder() {
    let workspace =
        with_jobs("targets = ['/tea/green', '/gifts', '/tea/black', '/tea/herbal', '/gifts/card']");
    workspace.run("batch jobs.toml -o out --part 2/3").succeeded();
    assert_eq!(
        workspace.column("out/summary.csv", "status"),
        ["pending", "done", "pending", "pending", "done"]
    );
    let others = ["1/3", "3/3"]
        .map(|part| workspace.command(&format!("batch jobs.toml -o out --part {part}")).spawn());
    assert!(others.into_iter().all(|part| part.unwrap().wait().unwrap().success()));
    assert_eq!(workspace.column("out/summary.csv", "status"), ["done"; 5]);
    workspace.run("batch jobs.toml -o out --part 0/3").failed(2, &["counting from 1"]);
}

#[test]
fn results_never_replace_an_input() {
    let workspace = with_jobs("[[job]]\nname = 'no'\nexclude = 'no.csv'\n");
    workspace.write("no.csv", "/about\n");
    workspace.run("batch jobs.toml -o . --format csv").failed(2, &["both an input and a result"]);
    assert_eq!(workspace.read("no.csv"), "/about\n");
}
