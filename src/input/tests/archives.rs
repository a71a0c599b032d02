//! Zip and tar archives, which are read as folders.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::containers::PACKERS;
use super::properties::damage;
use super::zip::write_zip;
use super::{keeping, read, read_files, refusal};
use crate::files::ReadOptions;

type Archiver = fn(&[(&str, &[u8])]) -> Vec<u8>;

const ARCHIVERS: [Archiver; 2] = [write_zip, write_tar];

pub(super) fn write_tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for &(name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, name, content).unwrap();
    }
    archive.into_inner().unwrap()
}

#[test]
fn an_archive_reads_as_its_folder_does() {
    let long = format!("g/{}/year=2/part-2.gz", "long".repeat(50));
    let packed = PACKERS[0](b"to,from\nd,c\n");
    let members: [(&str, &[u8]); 6] = [
        ("__MACOSX/g/part-0", b"\0\x05"),
        ("g/_SUCCESS", b""),
        ("g/a/year=1/part-0", b"to,from\nb,a\n"),
        ("g/a/year=1/part-1", b"c,b\n"),
        (&long, &packed),
        ("g/readme.html", b"<html>"),
    ];
    for (options, right) in [(ReadOptions::default(), "a>b / b>c / c>d"), (keeping("year", "2"), "c>d")] {
        assert_eq!(read_files(&members, &options).unwrap().listing(), right);
        for archive in ARCHIVERS.map(|archiver| archiver(&members)) {
            for file in [PACKERS[2](&archive), archive] {
                assert_eq!(read_files(&[("g", &file)], &options).unwrap().listing(), right);
            }
        }
    }
}

#[test]
fn a_refusal_names_the_member() {
    for archiver in ARCHIVERS {
        assert!(refusal(read(archiver(&[("g/e.txt", b"1 2\n3\n")]))).contains("edges/g/e.txt, line 2"));
        assert!(refusal(read(archiver(&[("README", b"1 2\n")]))).contains("no edge files"));
        for inner in ARCHIVERS.map(|inner| inner(&[("e", b"1 2\n")])) {
            assert!(refusal(read(archiver(&[("inner", &inner)]))).contains("nested"));
        }
    }
    assert!(refusal(read(write_zip(&[("e", b"1 2\n"), ("e", b"2 3\n")]))).contains("two members"));
    assert!(refusal(read(write_zip(&[("[Content_Types].xml", b"<Types/>")]))).contains("no .xlsx"));
}

#[test]
fn a_member_that_was_replaced_or_is_a_link_is_refused() {
    let updated = [write_tar(&[("g/e", b"1 2\n")]), write_tar(&[("g/e", b"1 3\n")])].concat();
    assert!(refusal(read(updated)).contains("g/e: the archive has this member twice"));
    let documents = write_tar(&[("README", b"old"), ("e", b"1 2\n"), ("README", b"new")]);
    assert_eq!(read(documents).unwrap().listing(), "1>2");
    let with_link = |name: &str| {
        let mut zip = write_zip(&[("e", b"1 2\n"), (name, b"../elsewhere")]);
        // The member's entry in the directory now says that Unix made it, and gives the mode of a link.
        let entry = memchr::memmem::rfind(&zip, b"PK\x01\x02").unwrap();
        zip[entry + 5] = 3;
        zip[entry + 40..entry + 42].copy_from_slice(&0o120_777u16.to_le_bytes());
        read(zip)
    };
    assert!(refusal(with_link("more")).contains("more: this member is a link"));
    assert_eq!(with_link("README").unwrap().listing(), "1>2");
}

#[test]
fn names_in_code_page_437_are_decoded() {
    let mut zip = write_zip(&[("src=K?ln/p.csv", b"dst,clicks\nBonn,1\n")]);
    for at in memchr::memmem::find_iter(&zip.clone(), b"K?ln") {
        zip[at + 1] = 0x94;
    }
    assert_eq!(read(zip).unwrap().listing(), "Köln>Bonn:1");
}

#[test]
fn every_cut_is_refused() {
    let members: [(&str, &[u8]); 2] = [("a", b"1 2\n"), ("b", b"2 3\n")];
    let zip = write_zip(&members);
    let tar = write_tar(&members);
    // The first empty block shows that a tar archive is whole.
    let cuts = (4..zip.len()).map(|len| &zip[..len]).chain((512..2560).step_by(64).map(|len| &tar[..len]));
    for cut in cuts {
        assert!(refusal(read(cut)).contains("cut off"), "{}", cut.len());
    }
    assert_eq!(read([tar, write_tar(&[("c", b"3 4\n")])].concat()).unwrap().listing(), "1>2 / 2>3 / 3>4");
}

#[test]
fn damage_to_a_zip_archive_never_changes_an_edge() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(6);
    let chain: String = (1..60).map(|node| format!("{node} {}\n", node + 1)).collect();
    let zip = write_zip(&[("first", chain.as_bytes()), ("second", b"7 1\n")]);
    let right = read(&zip).unwrap().edges;
    for _ in 0..400 {
        let damaged = damage(&zip, &mut random);
        match read(&damaged) {
            // Names have no checksum, and one may come to be hidden.
            Ok(graph) if damaged.starts_with(b"PK") => {
                assert!(graph.edges.keys().all(|edge| right.contains_key(edge)))
            }
            outcome => assert!(outcome.err().is_none_or(|error| error.is_bad_input())),
        }
    }
}

#[test]
fn a_bomb_or_a_crowd_is_refused_before_it_is_read() {
    assert!(refusal(read(write_zip(&[("e", &vec![b'\n'; 65 << 20])]))).contains("500 times"));
    let names: Vec<String> = (0..100_001).map(|number| format!("{number}")).collect();
    let crowd: Vec<(&str, &[u8])> = names.iter().map(|name| (name.as_str(), &b""[..])).collect();
    assert!(refusal(read(write_zip(&crowd))).contains("100000 members"));
}
