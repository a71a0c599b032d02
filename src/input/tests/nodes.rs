//! Node lists and node tables.

use super::{check_by, least_resources};
use crate::error::Result;
use crate::input::{NodeInput, Quantity, neutralise, read_node_list, read_node_table};

const NODES: [&str; 20] = [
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
    "(a)",
    "Sum",
];

const WEIGHT: Quantity =
    Quantity::new(&["weight", "views", "sessions", "clicks"], "--start-column").adding_up();

fn with_file<T>(text: impl AsRef<[u8]>, read: impl FnOnce(&std::path::Path) -> T) -> T {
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
        read_node_list(
            NodeInput::File(path),
            &least_resources(),
            &|label| Ok(NODES.contains(&label)),
            &mut visit,
        )
    })?;
    Ok(found.join(" / "))
}

pub(super) fn table(text: &str) -> Result<String> {
    table_of(text, &Quantity::new(&["cost", "price"], "--cost-column"), None)
}

fn weights(text: &str) -> Result<String> {
    table_of(text, &WEIGHT, None)
}

fn table_of(text: impl AsRef<[u8]>, quantity: &Quantity, column: Option<&str>) -> Result<String> {
    let mut found = Vec::new();
    let mut visit = |label: &str, value, _| {
        found.push(format!("{label}:{value}"));
        Ok(())
    };
    let is_node = |label: &str| Ok(NODES.contains(&label));
    with_file(text, |path| {
        read_node_table(NodeInput::File(path), &least_resources(), quantity, column, &is_node, &mut visit)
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
        ("node,cost\n,1\na,2\n(not set),3\nTotal,6\n", "a"),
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

#[test]
fn a_report_gives_only_its_rows_of_nodes() {
    let long_chart: String = (100..700).map(|day| format!("0{day},9\n")).collect();
    let below_chart = format!("# Chart\nNth day,Views\n{long_chart}\n# Pages\nPage path,Views\na,7\nb,5\n");
    let cases = [
        ("# ---\n# Report\n\nLanding page,Sessions,Users\na,7,6\n,5,5\n(not set),4,3\nb,2,1\n", "a:7 / b:2"),
        ("Landing page,Sessions,Users\n,9,7,Grand total\na,7,6\nb,2,1\n", "a:7 / b:2"),
        ("Seite,Sessions,Nutzer\n,9,7,Gesamtwert\na,7,6\nb,2,1\n", "a:7 / b:2"),
        ("Top pages,Clicks\nTotal:,9\na,7\nb,2\nGrand Total,9\n", "a:7 / b:2"),
        ("node,weight\n(a),1\nSum,2\n", "(a):1 / Sum:2"),
        (
            "Device,mobile,desktop,Totals\nLanding page,Sessions,Sessions,Sessions\na,1,2,3\nb,2,2,4\n",
            "a:3 / b:4",
        ),
        ("Page,Views per user,Organic sessions\na,1.5,3\n", "a:3"),
        ("Date,Channel,Landing page,Sessions\n20260101,Direct,a,3\n20260101,(not set),b,2\n", "a:3 / b:2"),
        ("Page,Views\na,7\n\nb,2\n\nExported on 1 May 2026\nConfidential\n", "a:7 / b:2"),
        ("Page,Views\na,7\n\nb,\n", "!line 4...missing"),
        ("Page,Views\na,7\n\nx,n/a\nb,2\n", "!line 4...not a number"),
        ("Page,Views\na,7\n\nb;2\n", "!line 4...missing"),
        ("Landing page,Users,Views\ntext,count,count\na,1,3\n", "a:3"),
        ("Page,Users,Views\n", "!no row has a node"),
        // Other tables, below and above.
        ("Page,Views,Users\na,7,1\nb,2,1\n,9,2\n\nDay Index,Views\n1,4\n2,3\n3,2\n,9\n", "a:7 / b:2"),
        ("Page;Views\na;7\n;\nBy day;\nNth day;a;b\n1;4;3\n", "a:7"),
        ("Page,Views\na,7\nb,2\n\n# Start date: 20250101\nPage,Views\nb,5\na,1\n", "a:7 / b:2"),
        ("Page,Views\na,7\n\n# Part two\nPage,Views\nb,5\n", "a:7 / b:5"),
        ("Nth day,a,b\n0000,4,1\n0001,3,1\n\n# All\nPage path,Users,Views\na,1,7\nb,1,2\n", "a:7 / b:2"),
        (&below_chart, "a:7 / b:5"),
    ];
    check_by(&cases, weights);
    check_by(&[("Landing page,Sessions\na,7\n,6\nb,5\n\nDay,Sessions\n1,9\n", "a / b")], list);
}

#[test]
fn whole_counts_are_not_in_doubt() {
    let cases = [
        ("Page,Sessions\na,\"7,000\"\nb,950\n", "a:7000 / b:950"),
        ("Page;Sessions\nb;950\na;1,234\n", "b:950 / a:1234"),
        ("Page,Views\na,1.234\nb,7.000\n1,1.000.000\n", "a:1234 / b:7000 / 1:1000000"),
        ("Page,Sessions\na,1.234\nb,2.5\n", "a:1.234 / b:2.5"),
        ("Page,Sessions\na,1.234\nb,0.125\n", "a:1.234 / b:0.125"),
        ("Seite,Sitzungen\n,2.184\na,1.234\nb,950\n", "a:1234 / b:950"),
        ("Page,Score\na,3.125\nb,2\n", "a:3.125 / b:2"),
        ("Page,Views per user\na,1.234\nb,2\n", "a:1.234 / b:2"),
        ("node,weight\na,1.234\nb,950\n", "a:1.234 / b:950"),
        ("node,weight\na,1.200\nb,950\n", "!line 2...thousands or decimals"),
    ];
    check_by(&cases, weights);
}

#[test]
fn a_column_may_be_asked_for() {
    let text = "Pages,Clics (2025),Clics (2026),Vues\na,1,2,3\n";
    let cases = [
        ("Clics (2026)", "a:2"),
        ("clics (2026)", "a:2"),
        ("3", "a:2"),
        ("Clics (2027)", "!names no column"),
        ("Pages", "!names no column"),
        ("5", "!names no column"),
    ];
    check_by(&cases, |column| table_of(text, &WEIGHT, Some(column)));
}

#[cfg(feature = "archives")]
#[test]
fn an_archive_stands_for_its_table_of_nodes() {
    let read = |members: &[(&str, &[u8])]| table_of(super::zip::write_zip(members), &WEIGHT, None);
    let filters = ("Filters.csv", &b"Filter,Value\nPage,a\n"[..]);
    let pages = ("Pages.csv", &b"Top pages,Clicks,Impressions\na,7,90\nb,5,80\n"[..]);
    let queries = ("Queries.csv", &b"Top queries,Clicks,Impressions\ntea,7,90\n"[..]);
    assert_eq!(read(&[("__MACOSX/._Pages.csv", b"\0"), filters, pages, queries]).unwrap(), "a:7 / b:5");
    let by_address = ("Queries.csv", &b"Top queries,Clicks,Impressions\ntea,7,90\nb,1,2\n"[..]);
    assert_eq!(read(&[filters, pages, by_address]).unwrap(), "a:7 / b:5");
    assert!(super::refusal(read(&[queries])).contains("no file in the archive names nodes"));
    assert!(
        super::refusal(read(&[pages, ("More.csv", pages.1)])).contains("both \"More.csv\" and \"Pages.csv\"")
    );
}

#[cfg(feature = "workbooks")]
#[test]
fn a_workbook_stands_for_the_sheet_that_names_the_most_nodes() {
    let read =
        |sheets: &[(&str, &str)]| table_of(super::workbooks::write_workbook(sheets), &WEIGHT, None).unwrap();
    let pages = ("Pages", "# Report\nTop pages,Clicks\na,1.125\nb,950");
    assert_eq!(read(&[("Queries", "Top queries,Clicks\nYork,5\ntea,4"), pages]), "a:1.125 / b:950");
    assert_eq!(read(&[("Edges", "from,to,weight\na,b,1\nb,a,1\nYork,a,1"), pages]), "a:1.125 / b:950");
    assert_eq!(
        read(&[("Dates", "Date,Clicks\nMay,1\nJune,2\nJuly,3"), ("Visits", "node,views\n2,7")]),
        "2:7"
    );
}

#[cfg(feature = "parquet")]
#[test]
fn a_table_of_nodes_may_be_parquet() {
    let rows = [("a".into(), 70, Some(1.125)), ("b".into(), 80, Some(950.0))];
    let file = super::parquet::write_parquet(&rows, parquet::basic::Compression::SNAPPY);
    assert_eq!(table_of(file, &WEIGHT, None).unwrap(), "a:1.125 / b:950");
}
