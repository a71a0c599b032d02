//! Builds that are killed for real.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use findable::{Resources, Store};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn findable(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_findable"));
    command.args(arguments.split(' ')).arg("--quiet").current_dir(folder).stdout(Stdio::null());
    command
}

#[test]
fn a_kill_at_any_moment_leaves_a_whole_store_and_no_lasting_litter() {
    let folder = tempfile::tempdir().unwrap();
    let resources = Resources::builder().build().unwrap();
    let root = folder.path();
    let store = root.join("store");
    let run = |arguments: &str| assert!(findable(root, arguments).status().unwrap().success());
    let build = |graph: usize| format!("build {graph}.tsv -o store --force --memory 32MiB");
    let files = || fs::read_dir(&store).unwrap().count();

    let began = Instant::now();
    let fingerprints = [0, 1].map(|graph| {
        run(&format!("generate --nodes 5000 --weighted --seed {graph} -o {graph}.tsv"));
        run(&build(graph));
        Store::open(&store).unwrap().info().fingerprint.clone()
    });
    let mut patience = began.elapsed() / 2;
    let clean = files();

    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut present = 1;
    let mut kills = 0;
    while kills < 50 {
        let mut child = findable(root, &build(1 - present)).spawn().unwrap();
        std::thread::sleep(patience.mul_f64(random.random()));
        child.kill().unwrap();
        if child.wait().unwrap().success() {
            patience = patience.mul_f64(0.95);
        } else {
            kills += 1;
        }
        let opened = Store::open(&store).unwrap();
        opened.verify(&resources).unwrap();
        present = fingerprints.iter().position(|known| *known == opened.info().fingerprint).unwrap();
    }
    run(&build(0));
    assert_eq!(files(), clean);
}
