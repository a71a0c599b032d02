//! Checkpoints under damage, under a failing disk, and across releases.

use std::fs;
use std::path::Path;

use super::log::INDEXED_STEPS;
use super::{Checkpoint, FILE_NAME};
use crate::error::{Error, Result};
use crate::job::{OptimizeOptions, optimize};
use crate::problem::{Budget, Problem};
use crate::resources::{KIB, Resources, ResourcesBuilder, StepKey};
use crate::select::{Method, Solution, Strategy};
use crate::store::{BuildOptions, Store};

type Step = (u64, Vec<Vec<u8>>);

fn builder() -> ResourcesBuilder {
    Resources::builder().memory(64 << 20).threads(1)
}

fn open(folder: &Path, resources: &Resources) -> Result<Checkpoint> {
    Checkpoint::open(folder, &[("--steps", "10".into())], resources)
}

/// Runs a job of these steps, checks each that is replayed, and counts them.
fn replayed(folder: &Path, steps: &[Step], resources: &Resources) -> Result<usize> {
    open(folder, resources)?.record(|journal| {
        let mut replayed = 0;
        for (key, pieces) in steps {
            let mut shown = Vec::new();
            let mut show = |piece: &[u8]| {
                shown.push(piece.to_vec());
                Ok(())
            };
            if journal.replay(StepKey(*key), &mut show)? {
                assert!(shown == *pieces, "step {key} came back altered");
                replayed += 1;
            } else {
                assert!(shown.is_empty(), "a part of step {key} was shown");
                pieces.iter().try_for_each(|piece| journal.append(piece))?;
                journal.commit(StepKey(*key))?;
            }
        }
        Ok(replayed)
    })
}

fn small_steps() -> Vec<Step> {
    vec![(7, vec![b"first".to_vec(), vec![]]), (0, vec![]), (9, vec![vec![0; 30], b"last".to_vec()])]
}

#[test]
fn pieces_of_every_size_come_back_as_appended() {
    let folder = tempfile::tempdir().unwrap();
    let resources = builder().build().unwrap();
    let sizes = [0, 1, 256 * KIB, 256 * KIB - 3, 5, 100 * KIB, 200 * KIB, 256 * KIB, 0];
    let pieces = sizes.map(|size| (0..size).map(|at| (at * 31 % 251) as u8).collect::<Vec<u8>>());
    let steps: Vec<Step> = (0..sizes.len()).map(|first| (first as u64, pieces[first..].to_vec())).collect();
    assert_eq!(replayed(folder.path(), &steps, &resources).unwrap(), 0);
    assert_eq!(replayed(folder.path(), &steps, &resources).unwrap(), steps.len());
}

#[test]
fn a_cut_or_a_flipped_bit_anywhere_costs_only_the_steps_from_there_on() {
    let folder = tempfile::tempdir().unwrap();
    let resources = builder().build().unwrap();
    let steps = small_steps();
    let path = folder.path().join(FILE_NAME);
    let ends: Vec<usize> = (1..=steps.len())
        .map(|count| {
            replayed(folder.path(), &steps[..count], &resources)
                .map(|_| fs::read(&path).unwrap().len())
                .unwrap()
        })
        .collect();
    let whole = fs::read(&path).unwrap();
    for at in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[at] ^= 0x10;
        for damaged in [&whole[..at], &flipped] {
            fs::write(&path, damaged).unwrap();
            match replayed(folder.path(), &steps, &resources) {
                Ok(count) => {
                    assert_eq!(count, ends.iter().filter(|&&end| end <= at).count(), "damage at {at}");
                    assert_eq!(fs::read(&path).unwrap(), whole, "damage at {at} was not mended");
                }
                Err(Error::Damaged { .. }) => assert!(at < 16 && damaged == flipped),
                Err(Error::NewerFormat { .. }) => assert!((16..20).contains(&at) && damaged == flipped),
                Err(other) => panic!("damage at {at}: {other}"),
            }
        }
    }
}

#[test]
fn early_steps_are_found_in_any_order_and_late_ones_in_sequence() {
    let folder = tempfile::tempdir().unwrap();
    let resources = builder().build().unwrap();
    let run = |steps: &[Step]| replayed(folder.path(), steps, &resources).unwrap();
    let mut steps: Vec<Step> =
        (0..INDEXED_STEPS as u64 + 10).map(|key| (key, vec![key.to_le_bytes().to_vec()])).collect();
    assert_eq!((run(&steps), run(&steps)), (0, steps.len()));
    steps[..INDEXED_STEPS].reverse();
    steps[INDEXED_STEPS + 4].0 = u64::MAX;
    assert_eq!((run(&steps), run(&steps)), (INDEXED_STEPS + 4, steps.len()));
}

#[test]
fn a_folder_has_one_user_at_a_time() {
    let folder = tempfile::tempdir().unwrap();
    let resources = builder().build().unwrap();
    let _first = open(folder.path(), &resources).unwrap();
    assert!(matches!(open(folder.path(), &resources), Err(Error::Locked { .. })));
}

fn graph(nodes: u64) -> Store {
    let edges = (0..nodes).flat_map(|node| [(node, node / 3), (node, (7 * node + 1) % nodes)]);
    let options = BuildOptions { interval_nodes: Some(16), ..BuildOptions::default() };
    Store::temporary_from_edges(edges, &options, &builder().build().unwrap()).unwrap()
}

fn solve(
    store: &Store,
    method: Method,
    checkpoint: Option<&Path>,
    resources: ResourcesBuilder,
) -> Result<Solution> {
    let options = OptimizeOptions {
        strategy: Strategy::from(method).with_small_samples(),
        checkpoint: checkpoint.map(Into::into),
    };
    optimize(store, &Problem::default(), Budget::Count(3), &options, &resources.build()?)
}

fn assert_same(found: &Solution, expected: &Solution) {
    assert_eq!(found.sources, expected.sources);
    assert_eq!((&found.after, found.upper_bound), (&expected.after, expected.upper_bound));
}

#[test]
fn a_failure_at_every_write_sync_and_rename_is_a_clear_error_and_resumable() {
    let store = graph(40);
    for method in [Method::Guided, Method::Dp, Method::Walk, Method::Refine, Method::Pagerank] {
        let unbroken = solve(&store, method, None, builder()).unwrap();
        for change in 0.. {
            let folder = tempfile::tempdir().unwrap();
            let outcome = solve(&store, method, Some(folder.path()), builder().fail_disk_from(change));
            let resumed = solve(&store, method, Some(folder.path()), builder()).unwrap();
            assert_same(&resumed, &unbroken);
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
            match outcome {
                Err(error) => assert!(error.to_string().contains("the disk is full"), "{error}"),
                Ok(solution) => {
                    assert_same(&solution, &unbroken);
                    assert!(change > 7, "only {change} changes were tried");
                    assert!(resumed.stats.sweeps < unbroken.stats.sweeps);
                    break;
                }
            }
        }
    }
}

#[test]
fn another_jobs_checkpoint_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let store = graph(40);
    solve(&store, Method::Guided, Some(folder.path()), builder()).unwrap();
    for (store, method, name) in
        [(&store, Method::Dp, "--method was guided and is now dp"), (&graph(41), Method::Guided, "store was")]
    {
        match solve(store, method, Some(folder.path()), builder()) {
            Err(Error::CheckpointMismatch { difference, .. }) => {
                assert!(difference.starts_with(name), "{difference}")
            }
            other => panic!("{other:?}"),
        }
    }
}

/// The fixture is of `optimize -k 3 --method dp` on the edges of `graph(40)`.
#[test]
fn a_version_1_checkpoint_still_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let store = graph(40);
    let fixture = include_bytes!("../../../tests/fixtures/checkpoint-v1/findable.checkpoint");
    fs::write(folder.path().join(FILE_NAME), fixture).unwrap();
    let resumed = solve(&store, Method::Dp, Some(folder.path()), builder()).unwrap();
    let unbroken = solve(&store, Method::Dp, None, builder()).unwrap();
    assert!(resumed.sources.iter().map(|source| &source.node).eq(["0", "1", "8"]));
    assert!((resumed.gain - unbroken.gain).abs() < 1e-7 && resumed.upper_bound >= resumed.gain);
    assert!(fs::read(folder.path().join(FILE_NAME)).unwrap().starts_with(fixture), "steps were dropped");
}
