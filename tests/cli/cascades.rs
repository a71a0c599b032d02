//! `findable cascades`.

use crate::workspace::Workspace;

/// The path a → b → c → d, with a set of sensors at each end.
fn path() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("path.txt", "a b\nb c\nc d\n");
    workspace.write("=first.txt", "a\n");
    workspace.write("last.txt", "d\n");
    workspace
}

#[test]
fn every_format_tells_each_set_in_order() {
    let workspace = path();
    for model in ["walk", "independent"] {
        let command =
            format!("cascades path.txt --sources last.txt --sources =first.txt --count 4000 --model {model}");
        let answer = workspace.json(&command);
        let last = &answer["sets"][0];
        let first = &answer["sets"][1];
        assert!(answer["model"] == model && last["name"] == "last.txt" && first["name"] == "=first.txt");
        assert!(last["coverage"] == 1.0 && (last["delay"].as_f64().unwrap() - 1.5).abs() < 0.08);
        assert!(first["delay"] == 0.0 && (first["coverage"].as_f64().unwrap() - 0.25).abs() < 0.03);

        workspace.run(&format!("{command} -o sets.csv")).succeeded();
        assert_eq!(workspace.column("sets.csv", "name"), ["last.txt", "'=first.txt"]);
        assert_eq!(workspace.column("sets.csv", "detected"), ["4000".into(), first["detected"].to_string()]);
        assert!(workspace.run(&command).succeeded().stdout.contains("4,000  1.00000 ± 0.00000"));
    }
}

#[test]
fn reversing_the_edges_reverses_the_flow_and_picks_are_read_back() {
    let workspace = path();
    workspace.run("optimize path.txt --reverse -k 1 -o picks.json").succeeded();
    let answer = workspace.json("cascades path.txt --reverse --sources picks.json last.txt");
    assert!(answer["sets"][0]["coverage"] == 1.0 && answer["sets"][1]["delay"] == 0.0);
}

#[test]
fn bad_requests_are_refused() {
    let workspace = path();
    workspace.write("typo.txt", "a\ndd\n");
    workspace.run("cascades path.txt --sources last.txt typo.txt").failed(2, &["typo.txt, line 2", "dd"]);
    workspace.run("cascades path.txt --sources absent.txt").failed(2, &["absent.txt"]);
    workspace.run("cascades path.txt --sources last.txt --count 0").failed(2, &["--count"]);
    workspace.run("cascades path.txt --sources last.txt -o last.txt").failed(2, &["overwritten"]);
}

#[test]
fn the_coverage_of_walks_is_what_evaluate_gives_for_heavy_links() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 3000 --weighted", "");
    workspace.run("optimize store -k 10 --link-weight 1e12 -o picks.json").succeeded();
    // A walk that is at a sensor at step 5 takes its link at step 6.
    let exact = workspace.json("evaluate store --sources picks.json --link-weight 1e12 --steps 6");
    let seen = &workspace.json("cascades store --sources picks.json --steps 5 --memory 32MiB")["sets"][0];
    let [exact, coverage, error] = [&exact["after"]["ap"], &seen["coverage"], &seen["coverage_error"]]
        .map(|value| value.as_f64().unwrap());
    assert!((coverage - exact).abs() < 4.0 * error, "{seen} against {exact}");
}
