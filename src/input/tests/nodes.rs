//! Node lists and node tables.

use super::{check_by, least_resources};
use crate::error::Result;
use crate::input::{Quantity, neutralise, read_node_list, read_node_table};

const NODES: [&str; 18] = [
    "a",
    "b",
    "1",
    "2",
    "3",
    "New York",
    "York",
    "Li, A",
    "#rust",
    "%x",
    "=1+1",
    "'=1+1",
    "-5",
    " padded",
    "\"q\"",
    "two\nlines",
    "{\"",
    "cost",
];

fn with_file<T>(text: &str, read: impl FnOnce(&std::path::Path) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    read(file.path())
}

pub(super) fn list(text: &str) -> Result<String> {
    let mut found = Vec::new();
    let mut visit = |label: &str, _| {
        found.push(label.to_string());
        Ok(())
    };
    with_file(text, |path| {
        read_node_list(path, &least_resources(), &|label| Ok(NODES.contains(&label)), &mut visit)
    })?;
    Ok(found.join(" / "))
}

pub(super) fn table(text: &str) -> Result<String> {
    let mut found = Vec::new();
    let mut visit = |label: &str, value, _| {
        found.push(format!("{label}:{value}"));
        Ok(())
    };
    let is_node = |label: &str| Ok(NODES.contains(&label));
    with_file(text, |path| {
        read_node_table(
            path,
            &least_resources(),
            &Quantity::new(&["cost", "price"], "--cost-column"),
            None,
            &is_node,
            &mut visit,
        )
    })?;
    Ok(found.join(" / "))
}

#[test]
fn lists_are_read_with_the_graph_at_hand() {
    let cases = [
        ("a\r\n\r\n b \r\nunknown", "a / b / unknown"),
        ("unknown\na\n", "unknown / a"),
        ("Node\nNew York\nLi, A\n", "New York / Li, A"),
        ("Old York\n", "Old York"),
        ("My picks\n\nURL\na\n", "a"),
        ("# picks\n#rust\n%x\n\"q\"\n{\"\n", "#rust / %x / \"q\" / {\""),
        ("\"node\"\n\"Li, A\"\n\"a\"\n", "Li, A / a"),
        ("node,\na,\nb,\n,\n", "a / b"),
        ("score;Page\n1;a\n2;\"Li, A\"\n", "a / Li, A"),
        ("rank,node,cost,gain\n1,3,1,0.5\n2,1,1,0.25\n", "3 / 1"),
        ("rank,node,cost,gain\n", ""),
        ("hero,score\na,7\nb,8\n", "a / b"),
        ("unknown,7\nb,8\n", "unknown / b"),
        ("a 0.5\nb 0.25\n", "a / b"),
        ("1, 2, 3\n", "1 / 2 / 3"),
        ("1 2 3\n", "1 / 2 / 3"),
        (",0\n0,3\n1,2\n", "3 / 2"),
        ("\"\",\"x\"\n\"1\",3\n\"2\",1\n", "3 / 1"),
        ("1, 2,\n3\n", "!more than one column"),
        ("1,2\n2,3\n", "!more than one column"),
        ("node,cost\n,1\n", "!line 2...missing"),
        ("'=1+1\n'-5\n", "'=1+1 / -5"),
        (
            "{\n\"graph\": {\"node\": \"x\"},\n\"sources\": [{\"cost\": 1.0, \"node\": \" padded\"}, {\"node\": \"\\u00e9\"}]}",
            " padded / é",
        ),
        ("[\"a\", 2]", "a / 2"),
        ("{\"sets\": []}", "!sources"),
        ("{\"sources\": [\n{\"node\": \"a\"},\n", "!line 3"),
    ];
    check_by(&cases, list);
}

#[test]
fn every_label_returns_from_the_csv_of_a_result() {
    let mut csv = csv::Writer::from_writer(Vec::new());
    csv.write_record(["rank", "node", "cost", "gain"]).unwrap();
    for label in NODES {
        assert!(!neutralise(label).starts_with(['=', '+', '-', '@']));
        csv.write_record(["1", &neutralise(label), "1", "0.5"]).unwrap();
    }
    assert_eq!(list(str::from_utf8(&csv.into_inner().unwrap()).unwrap()).unwrap(), NODES.join(" / "));
}

#[test]
fn tables_are_read_with_the_graph_at_hand() {
    let cases = [
        ("node,cost\na,1.5\nunknown,2\n", "a:1.5 / unknown:2"),
        ("unknown 1\na -2\n", "unknown:1 / a:-2"),
        ("Prices, March\n\nPrice (EUR);Visits;Page\n1,5;7;a\n2 €;8;\"Li, A\"\n", "a:1.5 / Li, A:2"),
        (",hero,effort\n0,a,3\n1,b,4\n", "a:3 / b:4"),
        ("cost,who\n1,2\n2,3\n", "2:1 / 3:2"),
        ("1,2\n2,3\n", "1:2 / 2:3"),
        (",0\n1,2\n2,3\n", "1:2 / 2:3"),
        (",effort\n1,2\n2,3\n", "1:2 / 2:3"),
        ("1;2,5\n2;3,5\n", "1:2.5 / 2:3.5"),
        ("a 1,5\nb 2,5\n", "a:1.5 / b:2.5"),
        ("New York 3\na 2\n", "New York:3 / a:2"),
        ("#rust\t3\n# note\na\t2\n", "#rust:3 / a:2"),
        ("node,cost\n#rust,3\ncost,2\nnode,cost\n", "#rust:3 / cost:2"),
        ("node,cost\na,\"$1,234.50\"\n", "a:1234.5"),
        ("node,cost\na,$1\nb,€2\n", "!line 3...currency"),
        ("node,cost\na,1\nb,\n", "!line 3...missing"),
        ("node,cost\na,n/a\nb,1\n", "!line 2...not a number"),
        ("a,n/a\nb,1\n", "!line 1...not a number"),
        ("node,cost\na,inf\n", "!line 2...finite"),
        ("node,cost\na,1,5\n", "!line 2...3 cells"),
        ("node,x,y\na,1,5\n", r#"!--cost-column: "x", "y""#),
        ("a\nb\n", "!line 1...missing"),
    ];
    check_by(&cases, table);
}
