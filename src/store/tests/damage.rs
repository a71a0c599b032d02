//! Damaged stores.

use std::fs;
use std::path::Path;

use super::formats::feed_sample;
use super::{dump, files_in, roomy, with_intervals};
use crate::error::{Error, Result};
use crate::store::Store;
use crate::store::build::build_graph;

fn assert_names<T: std::fmt::Debug>(outcome: Result<T>, file: &Path) {
    match outcome {
        Err(Error::Damaged { path, .. } | Error::NewerFormat { path, .. }) => assert_eq!(path, file),
        other => panic!("{}: {other:?}", file.display()),
    }
}

#[test]
fn any_damage_to_any_file_is_found_and_named() {
    let [text, numbers] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let resources = roomy();
    let options = with_intervals(2);
    build_graph(Some(text.path()), Box::new(feed_sample), &options, &resources).unwrap();
    Store::build_from_edges([(1, 5, 0.1), (5, 9, 0.2)], &numbers, &options, &resources).unwrap();
    for folder in [text.path(), numbers.path()] {
        for (name, bytes) in files_in(folder) {
            let path = folder.join(name);
            for index in 0..bytes.len() {
                let mut flipped = bytes.clone();
                flipped[index] ^= 1 << (index % 8);
                fs::write(&path, flipped).unwrap();
                assert_names(Store::open(folder).and_then(|store| dump(&store)), &path);
                assert_names(Store::open(folder).and_then(|store| store.verify(&resources)), &path);
            }
            for len in [0, bytes.len() / 2, bytes.len() - 1, bytes.len() + 1] {
                let mut resized = bytes.clone();
                resized.resize(len, b'\n');
                fs::write(&path, resized).unwrap();
                assert_names(Store::open(folder), &path);
            }
            fs::remove_file(&path).unwrap();
            assert!(Store::is_store(folder));
            assert_names(Store::open(folder), &path);
            fs::write(&path, bytes).unwrap();
        }
        Store::open(folder).unwrap().verify(&resources).unwrap();
    }
}

#[test]
fn a_page_is_checked_when_first_used_and_a_cut_under_a_reader_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let resources = roomy();
    let star = (1..60_000).map(|leaf| (0, leaf));
    Store::build_from_edges(star, &folder, &with_intervals(4096), &resources).unwrap();
    let (name, mut bytes) =
        files_in(folder.path()).into_iter().find(|file| file.0.starts_with("out-targets")).unwrap();
    let path = folder.path().join(name);
    bytes[4 * 32_768] ^= 1;
    fs::write(&path, &bytes).unwrap();

    let store = Store::open(&folder).unwrap();
    let last_of = |items| store.out_targets().map(&resources, items).map(|window| window.last().copied());
    assert_eq!(last_of(5..32_768).unwrap(), Some(32_768));
    assert_eq!(last_of(40_000..40_000).unwrap(), None);
    assert_names(last_of(5..32_769), &path);
    assert_names(last_of(0..60_000), &path);
    fs::write(&path, &bytes[..100]).unwrap();
    assert_names(last_of(5..32_768), &path);
    assert_names(last_of(500..501), &path);
}

#[test]
fn a_sound_file_of_another_store_is_not_taken_for_ours() {
    let [ours, theirs] = [(0, 1), (1, 0)].map(|edge| {
        let folder = tempfile::tempdir().unwrap();
        Store::build_from_edges([edge], &folder, &with_intervals(2), &roomy()).unwrap();
        let name = files_in(folder.path()).into_keys().find(|name| name.starts_with("degrees")).unwrap();
        (folder.path().join(name), folder)
    });
    fs::copy(&theirs.0, &ours.0).unwrap();
    assert_names(Store::open(&ours.1), &ours.0);
}
