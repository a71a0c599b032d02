//! The formats that declare their nodes or their direction, and those given by mistake.

use super::{check, check_by, read, read_files, read_with};
use crate::files::ReadOptions;

#[test]
fn konect_snap_and_gephi_say_which_way_edges_go() {
    check(&[
        ("% sym unweighted\n% 1 3 3\n1 2 1 1082040961\n", "1>2 / 2>1"),
        ("% asym posweighted\n1 2  1.5\n", "1>2:1.5"),
        ("% bip unweighted\n% 2 1 2\n1 1\n1 2\n", "L1>R1 / L1>R2 / R1>L1 / R2>L1"),
        ("% asym unweighted\n% 17 3 3\n1 2\n", "!line 2...17"),
        ("Source,Target,Type\na,b,Undirected\nb,c,directed\n", "a>b / b>a / b>c"),
        ("Source,Target,Type\na,b,Undirected\nb,c,Both\n", "!line 3...--directed"),
        ("Source,Target,Type\na,b,friend\n", "a>b"),
    ]);
    assert_eq!(read("% sym unweighted\n% 1 3 3\n1 2\n").unwrap().nodes.len(), 3);
    assert_eq!(read("% sym unweighted\n% 1 2 2\n0 1\n").unwrap().nodes.len(), 2);
    assert_eq!(
        read_with("% sym unweighted\n1 2\n", |options| options.directed = Some(true)).unwrap().listing(),
        "1>2"
    );
    let snap = read("# Undirected graph: g\n# Nodes: 2 Edges: 5\n1\t2\n").unwrap();
    assert_eq!(snap.listing(), "1>2");
    assert!(snap.notes.contains("--undirected") && snap.notes.contains("counts 5 edges"), "{}", snap.notes);
}

#[test]
fn matrix_market_is_held_to_its_size() {
    let cases = [
        ("pattern general\n% note\n\n3 3 2\n1 2\n3 3\n", "1>2 / 3>3"),
        ("real symmetric\n% 9 9 9\n3 3 3\n2 1 .5\n2 2 1D1\n3 1 0\n", "1>2:0.5 / 2>1:0.5 / 2>2:10"),
        ("pattern general\n% 3 3 1\n2 1\n", "2>1"),
        ("pattern general\n4 4 17\n1 2\n", "!line 2...17"),
        ("pattern general\n4 4 1\n1 2\n2 3\n", "!has 2"),
        ("pattern general\n4 4 1\n0 2\n", "!line 3...from 1 to"),
        ("pattern general\n4 5 1\n1 2\n", "!square"),
        ("real general\n4 4 1\n1 2\n", "!line 3...missing"),
        ("complex general\n4 4 1\n1 2 1 1\n", "!--unweighted"),
        ("pattern general\n99999999999999999999999 9 1\n1 2\n", "!limit"),
        ("pattern general\n2000000000 2000000000 1\n1 2\n", "!limit"),
    ];
    check_by(&cases, |rest| Ok(read(format!("%%MatrixMarket matrix coordinate {rest}"))?.listing()));
    check(&[
        ("%MatrixMarket matrix coordinate integer general\n% 3 3 2\n1 1 5\n2 1 4\n", "1>1:5 / 2>1:4"),
        (
            "%%MatrixMarket matrix coordinate pattern symmetric\n% MatrixMarket file\n2 2 1\n2 1\n",
            "1>2 / 2>1",
        ),
        (
            "%MatrixMarket by me\n%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
            "1>2 / 2>1",
        ),
        (
            "%%MatrixMarket matrix coordinate pattern general\n%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
            "2>1",
        ),
        ("% MatrixMarket data, converted\n5 6\n", "5>6"),
        ("%%MatrixMarket matrix array real general\n2 2\n1\n0\n0\n1\n", "!dense"),
    ]);
}

#[test]
fn metis_lists_each_edge_from_both_ends() {
    let read_metis = |text: &str| read_files(&[("g.graph", text.as_bytes())], &ReadOptions::default());
    let cases = [
        ("% note\n4 2\n2 4\n1\n\n1\n", "1>2 / 1>4 / 2>1 / 4>1"),
        ("2 1 11 2\n7 8 2 5\n7 8 1 5\n", "1>2:5 / 2>1:5"),
        ("3 3\n2 3\n1 3\n1 2\n", "1>2 / 1>3 / 2>1 / 2>3 / 3>1 / 3>2"),
        ("1 2\n2 3\n3 1\n", "1>2 / 2>3 / 3>1"),
        ("9 1\n2\n1\n", "!9 nodes"),
        ("2 5\n2\n1\n", "!5 edges"),
        ("3 1\n2\n3\n\n", "!one end only"),
        ("2 1\n2\n7\n", "!line 3"),
    ];
    check_by(&cases, |text| Ok(read_metis(text)?.listing()));
    check(&[(cases[0].0, cases[0].1)]);
    let hub = format!("2 600000\n{}\n{}\n", "2 ".repeat(600_000), "1 ".repeat(600_000));
    assert_eq!(read_metis(&hub).unwrap().listing(), "1>2 / 2>1");
}

#[test]
fn pajek_nodes_go_by_their_names() {
    check(&[
        (
            "*Vertices 3\n1 \"a b\" 0.1 0.2\n2 c\n*Arcs\n1 2 2.5 c Blue\n*Edges\n2 3\n",
            "3>c:1 / a b>c:2.5 / c>3:1",
        ),
        ("*Network n\n*vertices 3\n*arcslist\n1 2 3\n*edgeslist\n2 3\n", "1>2 / 1>3 / 2>3 / 3>2"),
        ("*Vertices 2\n*Matrix\n0 2\n3 0\n*Partition p\n*Vertices 2\n1\n2\n", "1>2:2 / 2>1:3"),
        ("*Partition p\n*Vertices 2\n1\n2\n*Network n\n*Vertices 2\n1 a\n*Arcs\n1 2\n", "a>2"),
        ("*Vector v\n*Vertices 2\n.5\n2\n*Vertices 2\n*Arcs\n2 1\n", "2>1"),
        ("Friends, 1998\n*Title of it\n*Vertices 2\n*Edges\n1 2\n", "1>2 / 2>1"),
        ("1 2\n*Vertices 2\n*Arcs\n2 1\n*Hyperedges\n", "!line 5...not known"),
        ("*Vertices 3 1\n*Matrix\n0 1\n", "1>3 / 3>1"),
        ("*Vertices 3\n1 a\n2 a\n3 \"a #1\"\n*Arcs\n1 2\n2 3\n", "a #1 #1>a #2 / a #2>a #1 #3"),
        ("*Vertices 2\n*Matrix\n0 1\n", "!4 matrix cells"),
        ("*Vertices 2\n*Arcs\n1 3\n", "!line 3"),
        ("*Vertices 2000000000\n*Arcs\n1 3\n", "!limit"),
        ("*Vertices 2\n*Arcs\n1 2\n*Vertices 2\n", "!line 4...second network"),
    ]);
    assert_eq!(read("*Vertices 5\n*Arcs\n1 2\n").unwrap().nodes.len(), 5);
}

#[test]
fn other_formats_are_named() {
    check(&[
        ("PK\u{3}\u{4}abc", "!zip"),
        ("\u{7f}ELF\u{2}\u{1}\u{1}\0\0\0\0\0", "!binary"),
        ("<?xml version=\"1.0\"?>\n<gexf>\n", "!XML"),
        ("{\n \"nodes\": [1, 2],\n \"links\": []\n}\n", "!JSON"),
        ("{\"from\": 1, \"to\": 2}\n{\"from\": 2, \"to\": 3}\n", "!JSON"),
        ("graph [\n node [\n id 0\n", "!GML"),
        ("digraph {\na -> b\n}\n", "!DOT"),
        ("c roads\np sp 2 1\na 1 2 7\n", "!DIMACS"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12\n", "!Git LFS"),
        ("graph tree\ntree graph\n", "graph>tree / tree>graph"),
        ("PAR1 BZh9\n", "PAR1>BZh9"),
    ]);
}
