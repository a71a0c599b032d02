//! A build leaves the old store or the new, and harms nothing else.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use super::{builder, dump, files_in, roomy};
use crate::error::{Error, Result};
use crate::resources::{Cancel, Resources};
use crate::store::{BuildOptions, Store};

fn build_ring(nodes: u64, folder: &Path, force: bool, resources: &Resources) -> Result<Store> {
    let edges = (0..nodes).map(|node| (format!("n{node}"), format!("n{}", (node + 1) % nodes), 2.0));
    Store::build_from_edges(edges, folder, &BuildOptions { force, ..BuildOptions::default() }, resources)
}

#[test]
fn a_failure_at_any_write_sync_or_rename_leaves_a_whole_store_or_none() {
    let root = tempfile::tempdir().unwrap();
    let [folder, model] = ["store", "model"].map(|name| root.path().join(name));
    build_ring(140, &model, false, &roomy()).unwrap();
    for replaces in [false, true] {
        if replaces {
            build_ring(3, &folder, true, &roomy()).unwrap();
        }
        let before = files_in(&folder);
        for change in 0.. {
            let resources = builder().cramped(4096).fail_disk_from(change).build().unwrap();
            match build_ring(140, &folder, true, &resources) {
                Ok(_) if change > 50 => break,
                Ok(_) => panic!("the build made only {change} changes"),
                Err(error) => assert!(error.to_string().contains("the disk is full"), "{error}"),
            }
            let after = files_in(&folder);
            if after.get("manifest.json") == before.get("manifest.json") {
                assert!(after == before && folder.exists() == replaces, "change {change}");
            } else {
                // Only the last sync failed.
                assert_eq!(dump(&Store::open(&folder).unwrap()).unwrap().labels.len(), 140);
            }
        }
        assert!(files_in(&folder) == files_in(&model));
    }
}

#[test]
fn cancelling_at_any_event_leaves_the_old_store() {
    let folder = tempfile::tempdir().unwrap();
    build_ring(3, folder.path(), false, &roomy()).unwrap();
    let before = files_in(folder.path());
    for stop_at in 0.. {
        let cancel = Cancel::default();
        let events = AtomicU32::new(0);
        let resources = builder().cancel(cancel.clone()).on_event(move |_| {
            if events.fetch_add(1, Relaxed) == stop_at {
                cancel.cancel();
            }
        });
        match build_ring(9, folder.path(), true, &resources.build().unwrap()) {
            Ok(_) => return assert!(stop_at > 10),
            Err(error) => assert!(matches!(error, Error::Cancelled) && files_in(folder.path()) == before),
        }
    }
}

#[test]
fn only_a_store_is_replaced_and_only_by_force_and_stray_files_stay() {
    let root = tempfile::tempdir().unwrap();
    let resources = roomy();
    let is_refused =
        |path: &Path, force| matches!(build_ring(4, path, force, &resources), Err(Error::BadInput { .. }));
    let foreign = root.path().join("manifest.json");
    fs::write(&foreign, "{}").unwrap();
    assert!(is_refused(root.path(), true) && is_refused(&foreign, true) && !Store::is_store(&root));
    assert!(matches!(Store::open(&root), Err(Error::BadInput { .. })));
    assert_eq!(files_in(root.path()).into_values().collect::<Vec<_>>(), [b"{}"]);

    let folder = root.path().join("new/store");
    let files = build_ring(3, &folder, false, &resources).map(|_| files_in(&folder).len()).unwrap();
    let strays = ["notes.txt", "degrees-old.bin", "degrees-0123456789abcdef.bin.bak"];
    strays.iter().for_each(|name| fs::write(folder.join(name), "mine").unwrap());
    assert!(is_refused(&folder, false));
    for damaged in [false, true] {
        if damaged {
            fs::write(folder.join("manifest.json"), "").unwrap();
        }
        build_ring(5 + u64::from(damaged), &folder, true, &resources).unwrap();
        let after = files_in(&folder);
        assert!(after.len() == files + strays.len() && strays.iter().all(|&name| after[name] == b"mine"));
    }
}

#[test]
fn what_a_killed_build_left_is_cleared_by_the_next() {
    let [folder, model] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    for name in [".findable-degrees.draft", ".findable-x7Qp2a.draft", "in-edges-0123456789abcdef.bin"] {
        fs::write(folder.path().join(name), "half").unwrap();
    }
    assert!(matches!(Store::open(&folder), Err(Error::Damaged { .. })));
    for folder in [&folder, &model] {
        build_ring(3, folder.path(), false, &roomy()).unwrap();
    }
    assert_eq!(files_in(folder.path()), files_in(model.path()));
}

#[test]
fn a_second_writer_is_told_so() {
    let folder = tempfile::tempdir().unwrap();
    let edges = std::iter::once_with(|| {
        assert!(matches!(build_ring(3, folder.path(), true, &roomy()), Err(Error::Locked { .. })));
        (1, 2)
    });
    assert_eq!(
        Store::build_from_edges(edges, &folder, &BuildOptions::default(), &roomy()).unwrap().nodes(),
        2
    );
}

#[test]
fn rebuilds_break_no_reader() {
    let folder = tempfile::tempdir().unwrap();
    let resources = roomy();
    let first = build_ring(2, folder.path(), false, &resources).unwrap();
    let is_done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Relaxed) {
                Store::open(&folder).unwrap().verify(&resources).unwrap();
            }
        });
        let rebuilt =
            (3..20).try_for_each(|nodes| build_ring(nodes, folder.path(), true, &resources).map(drop));
        is_done.store(true, Relaxed);
        rebuilt.unwrap();
    });
    assert_eq!(dump(&first).unwrap().labels, ["n0", "n1"]);
}

/// The file has a hole, so it takes no space itself.
#[cfg(target_os = "linux")]
#[test]
fn a_build_that_cannot_fit_says_so_before_it_reads() {
    use std::os::unix::fs::FileExt;
    let root = tempfile::tempdir().unwrap();
    let input = root.path().join("edges");
    let folder = root.path().join("store");
    let file = fs::File::create(&input).unwrap();
    let len = 15 << 40;
    file.set_len(len).unwrap();
    for part in 0..4 {
        file.write_all_at("1 2\n".repeat(4096).as_bytes(), len / 4 * part).unwrap();
    }
    let outcome = Store::build(&[input], &folder, &BuildOptions::default(), &roomy());
    assert!(matches!(outcome, Err(Error::NotEnoughDisk { needed, .. }) if needed == len / 4 * 5));
    assert!(!folder.exists());
}
