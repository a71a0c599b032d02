//! Tables that a program holds, which are read as their files are.

use std::sync::Arc;

use super::{Graph, least_resources, read, refusal};
use crate::error::Result;
use crate::files::ReadOptions;
use crate::input::{NodeInput, Quantity, read_frame, read_node_list, read_node_table};
use crate::table::{Cell, Cells, Frame};

/// The frame that pandas would make of cells between commas.
fn frame_of(text: &str) -> Frame {
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let column = |column: usize| {
        let cells = rows[1..].iter().map(|row| row[column]);
        let float = |cell: &str| if cell.is_empty() { Ok(f64::NAN) } else { cell.parse() };
        let text = |cell: &str| if cell.is_empty() { Cell::Missing } else { Cell::Text(cell.into()) };
        let integers = cells.clone().map(str::parse).collect::<Result<_, _>>().map(Cells::Integers).ok();
        let floats = cells.clone().map(float).collect::<Result<_, _>>().map(Cells::Floats).ok();
        integers.or(floats).unwrap_or_else(|| Cells::Mixed(cells.map(text).collect()))
    };
    Frame::new("graph", rows[0].clone(), (0..rows[0].len()).map(column).collect())
}

fn read_whole(frame: Frame, options: &ReadOptions) -> Result<Graph> {
    let columns = frame.columns.clone();
    let batches =
        move |needed: &[usize]| std::iter::once(Ok(needed.iter().map(|&at| columns[at].clone()).collect()));
    let mut graph = Graph::default();
    graph.notes = read_frame(frame, batches, options, &least_resources(), &mut graph)?.notes.join("\n");
    Ok(graph)
}

fn read_text(text: &str) -> Result<Graph> {
    read_whole(frame_of(text), &ReadOptions::default())
}

#[test]
fn a_frame_is_read_as_its_file_is() {
    let crawl = "Type,Source,Destination,Status Code\nHyperlink,http://s/,http://s/a#top,200\n\
        Image,http://s/,http://s/pixel,200\nHyperlink,http://s/a,http://s/,200\n";
    for text in [
        "cited_paper,citing_paper\na,b\na,c\n",
        "user_id,follower_id\n1,2\n1,3\n",
        "Source,Target,Type,Weight\na,b,Undirected,1\nb,c,Directed,2.5\n",
        "index,u,v\n0,5,6\n1,6,7\n",
        "from,to,clicks\n1,2,0\n2,-3,4\n,,\n",
        "from, to\na, b\nb, c\n",
        crawl,
    ] {
        let [frame, file] = [read_text(text), read(text)].map(Result::unwrap);
        assert_eq!(
            (frame.edges, frame.nodes, frame.candidates),
            (file.edges, file.nodes, file.candidates),
            "{text}"
        );
    }
}

#[test]
fn a_frame_takes_a_weight_unasked_only_under_a_weights_name() {
    let text = "from,to,trips\n1,2,3\n";
    let unasked = read_text(text).unwrap();
    assert!(unasked.listing() == "1>2" && unasked.notes.contains("a file would be weighted by \"trips\""));
    let required = ReadOptions { weighted: Some(true), ..ReadOptions::default() };
    let named = ReadOptions { weight: Some("trips".into()), ..ReadOptions::default() };
    for options in [required, named] {
        assert_eq!(read_whole(frame_of(text), &options).unwrap().listing(), "1>2:3");
    }
    assert_eq!(read_text("0,1,2\n1,2,3\n").unwrap().listing(), "1>2:3");
}

#[test]
fn two_columns_of_a_frame_are_its_ends_unless_they_describe_nodes() {
    let cases = [
        ("author,title\n1,a\n", "1>a"),
        ("user,film,rating\n1,a,5\n", "1>a"),
        ("id,label\n1,a\n", "!--columns"),
        ("page,clicks\na,1\n", "!--columns"),
    ];
    super::check_by(&cases, |text| Ok(read_text(text)?.listing()));
}

#[test]
fn a_fault_is_told_by_its_position() {
    assert!(refusal(read_text("from,to\n1,2\n2,\n")).contains("graph: at position 1, the target is missing"));
    assert!(
        refusal(read_text("from,to,weight\n1,2,-1\n"))
            .contains("at position 0, the weight \"-1\" is negative")
    );
    assert!(read_text("from,to\n9007199254740993.0,1\n").unwrap().notes.contains("too large to be exact"));
}

#[test]
fn an_index_is_an_end_only_if_it_looks_like_one() {
    let cases = [
        ("no,ego,alter\n0,1,2\n1,2,0\n2,0,1\n", "0>1 / 1>2 / 2>0"),
        ("key,buyer,good\ne1,ann,tea\ne2,bob,tea\n", "ann>tea / bob>tea"),
        ("season,ego,alter\n2001,1,5\n2001,2,6\n", "1>5 / 2>6"),
        ("buyer,good,paid\nann,tea,1\nann,jam,2\n", "ann>jam / ann>tea"),
        (",0,1,2\nx,1,2,5\ny,2,3,1\n", "1>2:5 / 2>3:1"),
        ("ego,alter,trips\na,b,1\nb,c,2\n", "a>b / b>c"),
        ("u,v,trips\n0,1,1\n1,2,1\n2,0,2\n", "0>1 / 1>2 / 2>0"),
    ];
    for (text, right) in cases {
        let frame = Frame { index_columns: 1, ..frame_of(text) };
        assert_eq!(read_whole(frame, &ReadOptions::default()).unwrap().listing(), right, "{text}");
    }
}

#[test]
fn lists_and_tables_of_nodes_may_be_frames() {
    let is_node = |label: &str| Ok(["1", "2", "3", "a", " a", "#b", "cost"].contains(&label));
    let list = |text: &str| {
        let mut found = Vec::new();
        read_node_list(
            NodeInput::Frame(&Arc::new(frame_of(text))),
            &least_resources(),
            &is_node,
            &mut |label, _| {
                found.push(label.to_string());
                Ok(())
            },
        )?;
        Ok(found.join("/"))
    };
    super::check_by(
        &[
            ("rank,node\n1,3\n2,1\n", "3/1"),
            ("member,age\n3,1\n1,2\n", "3/1"),
            ("cost\n a\n#b\n", " a/#b"),
            ("0\n3\n", "3"),
            ("node\n", ""),
        ],
        list,
    );
    let visits = Quantity::new(&["visits"], "--start-column").adding_up();
    let table = |text: &str| {
        let mut found = Vec::new();
        let mut visit = |label: &str, value, _| {
            found.push(format!("{label}:{value}"));
            Ok(())
        };
        read_node_table(
            NodeInput::Frame(&Arc::new(frame_of(text))),
            &least_resources(),
            &visits,
            None,
            &is_node,
            &mut visit,
        )?;
        Ok(found.join("/"))
    };
    super::check_by(
        &[
            ("visits,node\n1.125,1\n950,2\n", "1:1.125/2:950"),
            ("member,2024\n1,3\n2,1\n", "1:3/2:1"),
            ("0,1\n1,3\n2,1\n", "1:3/2:1"),
            ("node,visits\na,1\n1,\n", "!at position 1, the visits of \"1\" is missing"),
            ("node,visits\n", "!no row has a node"),
        ],
        table,
    );
}
