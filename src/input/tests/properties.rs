//! Seeded random graphs read back the same from every format, and damage never causes a panic.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::containers::PACKERS;
use super::{Graph, nodes, read_files};
use crate::files::ReadOptions;
use crate::input::EdgeSink;

type Random = Xoshiro256PlusPlus;
/// Each edge once, with its larger end first.
type Pairs = BTreeMap<(u64, u64), f64>;

fn random_pairs(random: &mut Random, nodes: u64) -> Pairs {
    let edge = |_| {
        let source = random.random_range(2..=nodes);
        ((source, random.random_range(1..source)), f64::from(random.random_range(1..4000)) / 8.0)
    };
    (0..2 * nodes).map(edge).collect()
}

fn both_ways(pairs: &Pairs) -> Pairs {
    pairs.iter().flat_map(|(&(a, b), &weight)| [((a, b), weight), ((b, a), weight)]).collect()
}

fn rows(pairs: &Pairs, row: impl Fn(u64, u64, f64) -> String) -> String {
    pairs.iter().map(|(&(source, target), &weight)| row(source, target, weight) + "\n").collect()
}

/// The same undirected, weighted graph in each format, with the name of its file.
fn in_every_format(pairs: &Pairs, nodes: u64) -> Vec<(&'static str, Vec<u8>)> {
    let all = both_ways(pairs);
    let count = pairs.len();
    let spaced = rows(pairs, |a, b, weight| format!("{a} {b} {weight}"));
    let neighbours =
        |node| all.range((node, 0)..(node + 1, 0)).map(|((_, to), weight)| format!("{to} {weight} "));
    let lists: String = (1..=nodes).map(|node| neighbours(node).collect::<String>() + "\n").collect();
    let konect = format!("% sym posweighted\n% {count} {nodes} {nodes}\n{spaced}");
    let elements = rows(pairs, |a, b, weight| {
        format!("<edge source='{a}' target='{b}'><data key='w'>{weight}</data></edge>")
    });
    let texts = [
        (
            "g.graphml",
            format!(
                "<graphml><key id='w' attr.name='weight'/><graph edgedefault='undirected'>{elements}</graph></graphml>"
            ),
        ),
        ("g.txt", rows(&all, |a, b, weight| format!("{a}\t{b}\t{weight}"))),
        ("g.edgelist", rows(&all, |a, b, weight| format!("{a} {b} {{'weight': {weight}}}"))),
        (
            "g.csv",
            "Gewicht;Ziel;Quelle\n".to_string()
                + &rows(&all, |a, b, weight| format!("{weight};{b};{a}")).replace('.', ","),
        ),
        (
            "gephi.csv",
            "Source,Target,Type,Weight\n".to_string()
                + &rows(pairs, |a, b, weight| format!("{a},{b},Undirected,{weight}")),
        ),
        ("out.g", konect.clone()),
        (
            "g.mtx",
            format!("%%MatrixMarket matrix coordinate real symmetric\n{nodes} {nodes} {count}\n{spaced}"),
        ),
        ("g.graph", format!("{nodes} {count} 1\n{lists}")),
        ("g.net", format!("*Vertices {nodes}\n1 \"1\"\n*Edges\n{spaced}")),
    ];
    let files = texts.into_iter().map(|(name, text)| (name, text.into_bytes()));
    #[cfg(feature = "parquet")]
    let files = {
        let table: Vec<_> = all.iter().map(|(&(a, b), &weight)| (a.to_string(), b, Some(weight))).collect();
        files.chain([(
            "g.parquet",
            super::parquet::write_parquet(&table, parquet::basic::Compression::UNCOMPRESSED),
        )])
    };
    #[cfg(feature = "workbooks")]
    let files = {
        let table = "from,to,weight\n".to_string() + &rows(&all, |a, b, weight| format!("{a},{b},{weight}"));
        files.chain([("g.xlsx", super::workbooks::write_workbook(&[("Sheet1", &table)]))])
    };
    #[cfg(feature = "archives")]
    let files = {
        let members = [("g/ent.g", &b"1 a"[..]), ("g/out.g", konect.as_bytes())];
        files.chain([
            ("g.zip", super::zip::write_zip(&members)),
            ("g.tar", super::archives::write_tar(&members)),
        ])
    };
    files.collect()
}

fn read_named(name: &str, bytes: &[u8]) -> crate::Result<Graph> {
    read_files(&[(name, bytes)], &ReadOptions::default())
}

#[test]
fn a_graph_reads_back_from_every_format() {
    for seed in 0..25 {
        let mut random = Random::seed_from_u64(seed);
        let nodes = 3 + seed;
        let pairs = random_pairs(&mut random, nodes);
        let mut expected = Graph::default();
        for ((source, target), weight) in both_ways(&pairs) {
            expected.numeric_edges(&[[source, target]], Some(&[weight])).unwrap();
        }
        for (name, mut bytes) in in_every_format(&pairs, nodes) {
            if let Some(text) = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0')) {
                bytes = text.replace('\n', ["\n", "\r\n", "\r"][random.random_range(0..3)]).into();
            }
            let bytes = PACKERS.get(random.random_range(0..8)).map_or(bytes.clone(), |pack| pack(&bytes));
            assert_eq!(read_named(name, &bytes).unwrap().edges, expected.edges, "{name}, seed {seed}");
        }
    }
}

#[test]
fn any_label_reads_back_from_a_csv_writer() {
    const PIECES: [&str; 14] = ["a", "B", "7", "0", "é", "語", ",", ";", "|", "\"", "'", "x y", "x#", "\\"];
    for seed in 0..200 {
        let mut random = Random::seed_from_u64(seed);
        let style = [csv::QuoteStyle::Necessary, csv::QuoteStyle::Always][random.random_range(0..2)];
        let delimiter = b",;\t|"[random.random_range(0..4)];
        let mut csv =
            csv::WriterBuilder::new().delimiter(delimiter).quote_style(style).from_writer(Vec::new());
        let mut label =
            || (0..random.random_range(1..5)).map(|_| PIECES[random.random_range(0..14)]).collect::<String>();
        let mut expected = Graph::default();
        csv.write_record(["source", "target"]).unwrap();
        for _ in 0..1 + seed % 9 {
            let (source, target) = (label(), label());
            csv.write_record([&source, &target]).unwrap();
            expected.edge(&source, &target, None).unwrap();
        }
        assert_eq!(read_named("g", &csv.into_inner().unwrap()).unwrap().edges, expected.edges, "seed {seed}");
    }
}

#[test]
fn numbers_of_every_length_read_back_through_the_fast_path() {
    let mut random = Random::seed_from_u64(1);
    let mut text = String::new();
    let mut expected = Graph::default();
    for _ in 0..40_000 {
        let [source, target] = [(); 2].map(|()| {
            let digits = random.random_range(1..23);
            (0..digits).map(|_| char::from(b'0' + random.random_range(0..10))).collect::<String>()
        });
        let weight = f64::from(random.random_range(1..1000)) / 4.0;
        let gap = [" ", "\t", "  "][random.random_range(0..3)];
        let end = ["\n", "\r\n", " \n"][random.random_range(0..3)];
        text += &format!("{source}{gap}{target}{gap}{weight}{end}");
        expected.edge(&source, &target, Some(weight)).unwrap();
    }
    assert!(read_named("g", text.as_bytes()).unwrap().edges == expected.edges);
}

pub(super) fn damage(bytes: &[u8], random: &mut Random) -> Vec<u8> {
    const MARKS: &[u8] = b"\"\n\r\t ,;#%*{}'\\-.09e\xc3\xff";
    let mut bytes = bytes.to_vec();
    for _ in 0..random.random_range(1..4) {
        let at = random.random_range(0..bytes.len());
        let mark = MARKS[random.random_range(0..MARKS.len())];
        match random.random_range(0..6) {
            0 => bytes.truncate(at + 1),
            1 => bytes[at] ^= 1 << random.random_range(0..8),
            2 => bytes[at] = mark,
            3 => drop(bytes.splice(at..at, "é".bytes())),
            4 => drop(bytes.drain(at / 2..at)),
            _ => bytes.insert(at, mark),
        }
    }
    bytes
}

#[test]
fn damaged_files_are_read_or_refused_without_a_panic() {
    let mut random = Random::seed_from_u64(2);
    let mut samples = in_every_format(&random_pairs(&mut random, 4), 4);
    let crawl =
        "Type,Source,Destination,Follow\nHREF,http://a/,http://a/b#c,true\nRedirect,http://a/b,http://a/c,\n";
    samples.push(("crawl.csv", crawl.into()));
    samples.extend(
        [
            ("g.adjlist", "# list\na b c\nb \"c d\"\nc\n"),
            ("out.g", "% sym dynamic\n1 2 +1 7\n2 3 +1 8\n2 1 -1 9\n"),
            ("g.tsv", "a\tb\tlink\t10\nother-empty\tb\texternal\t20\n"),
            ("g.csv", "_id,_labels,_start,_end,_type\n1,:A,,,\n,,1,2,KNOWS\n"),
            ("g.paj", "Title\n*Partition p\n*Vertices 2\n1\n2\n*Network n\n*Vertices 2\n*Arcs\n1 2\n"),
            ("src=1/g.csv", "dst,clicks\n2,5\n3,6\n"),
            ("old.csv", "Type,From,To,Anchor,Code\nHREF,http://a/,http://a/b,x,301\nHREF,http://a/b,http://a/c,Redirect,200\n"),
        ]
        .map(|(name, text)| (name, text.into())),
    );
    samples.extend(PACKERS.map(|pack| ("g", pack(b"a b\nb c\n"))));
    for (name, bytes) in samples {
        for _ in 0..150 {
            let outcome = read_named(name, &damage(&bytes, &mut random));
            assert!(outcome.as_ref().err().is_none_or(|error| error.is_bad_input()), "{outcome:?}");
        }
    }
    for sample in ["node,cost\n\"Li, A\",1.5\nb,2\n", "a\nNew York\n", "{\"sources\": [{\"node\": \"a\"}]}"] {
        for _ in 0..150 {
            let text = String::from_utf8_lossy(&damage(sample.as_bytes(), &mut random)).into_owned();
            assert!(
                [nodes::list(&text), nodes::table(&text)]
                    .into_iter()
                    .filter_map(Result::err)
                    .all(|error| error.is_bad_input())
            );
        }
    }
}
