//! Mistakes on the command line get exit status 2, the cause and the way out.

use crate::workspace::Workspace;

#[test]
fn a_job_that_makes_no_sense_says_what_to_do() {
    let workspace = Workspace::new();
    workspace.write("unknown.txt", "# none is known\n/coffee\n");
    workspace.write("free.csv", "node,cost\n/tea,0\n");
    for (flags, mentions) in [
        ("", &["-k N", "--budget"][..]),
        ("-k 1 --budget 2", &["both"]),
        ("-k 1 --target /tea/gren", &["/tea/green", "--target"]),
        ("-k 1 --candidates unknown.txt", &["/coffee", "line 2"]),
        ("--budget 5 --costs free.csv", &["free.csv", "line 2"]),
        ("--budget 0.5", &["--budget"]),
        ("-k 1000", &["candidates"]),
        ("-k 1 --steps 0", &["--steps"]),
        ("-k 1 --objective ht --steps 1", &["--steps"]),
        ("-k 1 --alpha 2", &["--objective mix"]),
        ("-k 1 --link-weight -1", &["positive"]),
        ("-k 1 --memory 1MiB", &["32MiB"]),
    ] {
        let run = workspace.run(&format!("optimize examples/shop/links.tsv --quiet {flags}"));
        run.failed(2, mentions);
        assert_eq!((run.stdout.as_str(), run.stderr.lines().count()), ("", 1), "{run:?}");
    }
}

#[test]
fn files_are_checked_before_the_graph_is_read() {
    let workspace = Workspace::new();
    workspace.write("graph.txt", "a b 1\nb c -1\n");
    for (flags, mention) in [
        ("-o ./graph.txt", "also an input"),
        ("-o x --report x", "also -o"),
        ("-o examples", "a folder"),
        ("--report nowhere/page.html", "cannot write in its folder"),
        ("--exclude missing.txt", "missing.txt: no such file"),
        ("--exclude - --keep -", "named twice"),
        ("--checkpoint graph.txt", "is a file"),
        ("--steps 0", "--steps"),
    ] {
        workspace.run(&format!("optimize graph.txt -k 1 {flags}")).failed(2, &[mention]);
    }
    workspace.write("old.json", "old");
    workspace.run("optimize graph.txt -k 1 -o old.json").failed(2, &["line 2"]);
    assert_eq!(workspace.read("old.json"), "old");
}

#[test]
fn a_store_takes_only_the_reading_flags_that_it_was_built_with() {
    let workspace = Workspace::new();
    workspace.run("build examples/shop/links.tsv --reverse -o store").succeeded();
    workspace.run("optimize store -k 1 --reverse").succeeded();
    workspace.run("optimize store -k 1 --undirected").failed(2, &["--undirected", "findable build"]);
    workspace.run("optimize store examples/shop/links.tsv -k 1").failed(2, &["alone"]);
    workspace.run("optimize store -k 1 -o store/manifest.json").failed(2, &["holds a graph"]);
}

#[test]
fn a_checkpoint_is_refused_once_an_option_or_a_file_has_changed() {
    let workspace = Workspace::new();
    let run = |flags| {
        workspace
            .run(&format!("optimize examples/shop/links.tsv --exclude no.txt --checkpoint saved {flags}"))
    };
    workspace.write("no.txt", "/basket\n");
    run("-k 2").succeeded();
    assert!(run("-k 2 --memory 40MiB --threads 1").succeeded().stderr.contains("resuming"));
    run("-k 2 --steps 5").failed(2, &["--steps was 10 and is now 5"]);
    run("-k 3").failed(2, &["was -k 2 and is now -k 3"]);
    workspace.write("no.txt", "/about\n");
    run("-k 2").failed(2, &["--exclude was"]);
}
