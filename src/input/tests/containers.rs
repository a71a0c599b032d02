//! Compression, encodings, folders of parts, and limits.

use std::io::{Read, Write};

use super::{Graph, keeping, least_resources, read, read_edges, read_files, read_paths, read_with, refusal};
use crate::error::Error;
use crate::files::{MAX_LABEL_BYTES, ReadOptions};
use crate::resources::{Cancel, Resources};

type Packer = fn(&[u8]) -> Vec<u8>;

pub(super) const PACKERS: [Packer; 4] = [
    |bytes| drain(flate2::read::GzEncoder::new(bytes, flate2::Compression::fast())),
    |bytes| zstd::encode_all(bytes, 1).unwrap(),
    |bytes| drain(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast())),
    |bytes| drain(liblzma::read::XzEncoder::new(bytes, 0)),
];

fn drain(mut stream: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn every_member_is_read_and_every_cut_is_refused() {
    for pack in PACKERS {
        let (first, second) = (pack(b"1 2\n2 "), pack(b"3\n3 1\n"));
        let whole = [first.clone(), second].concat();
        assert_eq!(read(&whole).unwrap().listing(), "1>2 / 2>3 / 3>1");
        for len in (10..whole.len()).filter(|&len| len != first.len()) {
            let message = refusal(read(&whole[..len]));
            assert!(message.contains("cut off") || message.contains("damaged"), "{len}: {message}");
        }
    }
}

#[test]
fn zeros_after_a_member_are_padding() {
    for pack in PACKERS {
        let padded = [pack(b"1 2\n"), vec![0; 512], pack(b"2 3\n"), vec![0; 100_000]].concat();
        assert_eq!(read(&padded).unwrap().listing(), "1>2 / 2>3");
        assert!(refusal(read([&padded[..], b"and some other data"].concat())).contains("damaged"));
    }
}

#[test]
fn bgzf_without_its_end_block_brings_a_note() {
    let block = |text: &'static [u8]| {
        drain(flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0").read(text, flate2::Compression::fast()))
    };
    let cut = [block(b"1 2\n"), block(b""), block(b"2 3\n")].concat();
    assert!(read(&cut).unwrap().notes.contains("may be cut off"));
    assert!(!read([cut, block(b"")].concat()).unwrap().notes.contains("cut off"));
}

#[test]
fn partition_folders_are_columns() {
    let read_parts = |parts: &[(&str, &str)], options: &ReadOptions| {
        let parts: Vec<_> = parts.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
        read_files(&parts, options).map(|graph| graph.listing())
    };
    let listing = |parts: &[(&str, &str)]| read_parts(parts, &ReadOptions::default()).unwrap();
    assert_eq!(
        listing(&[("src=a%2Fb/0.csv", "dst,clicks\nc,2\n"), ("src=c/0.csv", "dst,clicks\nd,3\n")]),
        "a/b>c:2 / c>d:3"
    );
    assert_eq!(listing(&[("dst=7/0.csv", "src\n1\n2\n")]), "1>7 / 2>7");
    assert_eq!(listing(&[("source=web/weight=3/0.csv", "from,to\na,b\n")]), "a>b");
    assert_eq!(
        listing(&[("site=shop.md/0", "1 2\n"), ("license=mit/0", "2 3\n"), ("_day=1/0", "3 4\n")]),
        "1>2 / 2>3 / 3>4"
    );
    let years = [("year=2023/0", "1 2\n"), ("year=2024/0", "2 3\n")];
    assert_eq!(read_parts(&years, &keeping("year", "2024")).unwrap(), "2>3");
    let days = [("day=2024-01-31%2000%3A00%3A00.000/0", "1 2\n"), ("day=2024-02-01/0", "2 3\n")];
    assert_eq!(read_parts(&days, &keeping("day", "2024-01-31")).unwrap(), "1>2");
    let asked =
        ReadOptions { columns: ["1", "2", "year"].map(String::from).into(), ..ReadOptions::default() };
    assert_eq!(read_parts(&years, &asked).unwrap(), "1>2:2023 / 2>3:2024");
    assert!(
        refusal(read_parts(&[("src=1/0.csv", "2,5\n")], &ReadOptions::default()))
            .contains("partition \"src\"")
    );
    let null = [("src=__HIVE_DEFAULT_PARTITION__/0.csv", "dst,clicks\nc,2\n")];
    assert!(refusal(read_parts(&null, &ReadOptions::default())).contains("source is missing"));
}

#[test]
fn a_large_window_counts_once_it_fills() {
    let pack = |rows: usize| {
        let mut packer = zstd::Encoder::new(Vec::new(), 1).unwrap();
        packer.window_log(27).unwrap();
        packer.write_all(format!("a b\n# {}\n", "x".repeat(1000)).repeat(rows).as_bytes()).unwrap();
        packer.finish().unwrap()
    };
    assert_eq!(read(pack(1000)).unwrap().listing(), "a>b");
    assert!(refusal(read(pack(30_000))).contains("raise it to 1.0 GiB"));
}

#[test]
fn encodings_are_found() {
    let text = "Café,Thé\r\n";
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        (mark.to_string() + text).encode_utf16().flat_map(order).collect()
    };
    let files: [Vec<u8>; 5] = [
        format!("\u{feff}{text}").into(),
        b"Caf\xe9,Th\xe9\r\n".into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ];
    for file in files {
        assert_eq!(read(file).unwrap().listing(), "Café>Thé");
    }
    let cyrillic = b"a,b\n\xcc\xee\xf1\xea\xe2\xe0,b\n";
    assert!(refusal(read(cyrillic)).contains("--encoding"));
    let named = read_with(cyrillic, |options| options.encoding = Some("cp1251".into()));
    assert_eq!(named.unwrap().listing(), "a>b / Москва>b");
    assert!(refusal(read(b"Caf\xc3\xa9,b\nTh\xe9,b\n")).contains("line 2"));
    assert!(refusal(read(b"Th\xe9,b\nCaf\xc3\xa9,b\n")).contains("only in part UTF-8"));
}

#[test]
fn the_first_wide_character_may_come_anywhere() {
    for padding in 65_524..65_534 {
        let above = format!("#{}\n", "x".repeat(padding));
        assert_eq!(read(above.clone() + "a 😀é\n").unwrap().listing(), "a>😀é");
        assert_eq!(read([above.as_bytes(), b"a \xe9t\xe9"].concat()).unwrap().listing(), "a>été");
    }
    let late = read(["1 2\n".repeat(600_000).as_bytes(), b"1 Caf\xe9\n"].concat()).unwrap();
    assert_eq!(late.listing(), "1>2 / 1>Café");
    assert!(late.notes.contains("windows-1252"));
}

#[test]
fn the_parts_of_a_folder_make_one_graph() {
    let packed = PACKERS[0](b"to,from\nd,c\n");
    let parts: [(&str, &[u8]); 7] = [
        ("_SUCCESS", b""),
        (".part-0.crc", b"crc\0\0"),
        ("README.md", b"some words"),
        ("part-0", b"to,from\nb,a\n"),
        ("part-1", b"c,b\n"),
        ("part-2", b""),
        ("year=2/part-0.gz", &packed),
    ];
    assert_eq!(read_files(&parts, &ReadOptions::default()).unwrap().listing(), "a>b / b>c / c>d");
    let mixed = read_files(&[("part-0", b"1 2\n"), ("part-1", b"2 3 4\n")], &ReadOptions::default());
    assert!(refusal(mixed).contains("--unweighted"));
    let missing = read_paths(&["no such file".into()], &ReadOptions::default(), &least_resources());
    assert!(refusal(missing).contains("no such file"));
}

#[test]
fn input_past_a_limit_is_refused() {
    let longest = "x".repeat(MAX_LABEL_BYTES);
    assert_eq!(read(format!("a {longest}\n")).unwrap().nodes.len(), 2);
    assert!(refusal(read(format!("a b\na {longest}x\n"))).contains("line 2: the target"));
    assert!(refusal(read(format!("a b\n{}", "x".repeat(3 << 20)))).contains("line 2: the line is longer"));
    assert!(refusal(read(format!("a,b\n{}\n", "x,".repeat(20_000)))).contains("16384 columns"));
}

#[test]
fn cancellation_stops_reading() {
    let cancel = Cancel::default();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "1 2\n").unwrap();
    cancel.cancel();
    let resources = Resources::builder().cancel(cancel).build().unwrap();
    let outcome =
        read_edges(&[file.path().into()], &ReadOptions::default(), &resources, &mut Graph::default());
    assert!(matches!(outcome, Err(Error::Cancelled)));
}
