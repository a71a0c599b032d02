//! What a job says that it will use, and what it then does.

use crate::workspace::Workspace;

#[cfg(target_os = "linux")]
#[test]
fn the_shortest_intervals_and_the_longest_walks_stay_within_the_memory() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 1200 --edges 2400", "--interval-nodes 1");
    let answer = workspace.json("optimize store -k 1 --steps 1000 --method degree --memory 32MiB");
    assert!(answer["stats"]["peak_memory_bytes"].as_u64().unwrap() <= 32 << 20);
}

#[test]
fn long_walks_write_no_more_than_their_steps_or_the_dry_run_allow() {
    let workspace = Workspace::new();
    let ring: String = (0..400).map(|node| format!("{node} {}\n", (node + 1) % 400)).collect();
    workspace.write("ring.txt", &ring);
    workspace.run("build ring.txt -o store").succeeded();
    for walks in [20, 60] {
        let job =
            format!("optimize store -k 100 --steps 300 --link-weight 10 --walks {walks} --memory 32MiB");
        let stats = &workspace.json(&job)["stats"];
        let [written, steps] = ["bytes_written", "walk_steps"].map(|field| stats[field].as_u64().unwrap());
        let promised = workspace.json(&format!("{job} --dry-run"))["scratch_bytes"].as_u64().unwrap();
        assert!(
            written > 0 && written <= 44 * steps && written <= promised,
            "{written}, {steps}, {promised}"
        );
    }
}
