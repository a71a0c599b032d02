//! What shells and spreadsheets do around the command: limits, redirections and cells.

use crate::workspace::{Workspace, essence};

#[cfg(target_os = "linux")]
#[test]
fn a_job_keeps_within_a_limit_on_its_addresses() {
    let workspace = Workspace::new();
    workspace.run("generate --nodes 20000 -o edges.tsv").succeeded();
    let job = "optimize edges.tsv -k 3 --threads 8";
    let unlimited = workspace.json(job);
    for (limit, memory) in [("-v 150000", ""), ("-d 100000", ""), ("-v 300000", "--memory 8GiB")] {
        let run =
            workspace.shell(&format!("ulimit {limit}; findable {job} {memory} -o picks.json")).succeeded();
        assert_eq!(essence(&workspace.read_json("picks.json")), essence(&unlimited));
        assert_eq!(run.stderr.contains("more than ulimit allows"), !memory.is_empty(), "{run:?}");
    }
}

#[test]
fn output_to_an_open_descriptor_goes_where_the_shell_put_it() {
    let workspace = Workspace::new();
    workspace.write("edges.csv", "a,b\nb,c\n");
    std::os::unix::fs::symlink("/dev/stdout", workspace.path("link")).unwrap();
    let job = "optimize edges.csv -k 1 --quiet";
    let table = workspace.run(job).succeeded().stdout;
    for (path, descriptor) in
        [("/dev/stdout", 1), ("/dev/fd/1", 1), ("link", 1), ("/dev/stderr", 2), ("/dev/fd/7", 7)]
    {
        let lines = format!("{{ findable {job} -o {path} && echo after >&{descriptor}; }}");
        workspace.shell(&format!("echo before > log; {lines} {descriptor}>> log")).succeeded();
        assert_eq!(workspace.read("log"), format!("before\n{table}after\n"), "{path}");
        workspace.shell(&format!("{lines} {descriptor}> log")).succeeded();
        assert_eq!(workspace.read("log"), format!("{table}after\n"), "{path}");
    }
    workspace.run(&format!("{job} -o /dev/fd/77")).failed(2, &["not open"]);
}

#[test]
fn no_spreadsheet_finds_a_formula_in_the_csv() {
    let workspace = Workspace::new();
    let labels = ["＝1+1", "＋1", "－1", "＠a", "a;=1+1", "a\t=1+1"];
    let rows: String = labels.iter().map(|label| format!("\"{label}\",end\n")).collect();
    workspace.write("edges.csv", &format!("source,target\n{rows}"));
    let picked = workspace.json("optimize edges.csv -k 7 --method dp");
    workspace.run("optimize edges.csv -k 7 --method dp -o picks.csv").succeeded();
    let csv = workspace.read("picks.csv");
    for cell in [",'＝1+1,", ",'＋1,", ",'－1,", ",'＠a,", ",\"a;=1+1\",", ",\"a\t=1+1\","] {
        assert!(csv.contains(cell), "{cell} in {csv}");
    }
    assert_eq!(workspace.json("evaluate edges.csv --sources picks.csv")["after"], picked["after"]);
}
