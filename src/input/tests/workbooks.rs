//! Excel workbooks.

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::properties::damage;
use super::zip::write_zip;
use super::{check_by, keeping, read, read_files, read_paths, read_with, refusal};
use crate::files::ReadOptions;
use crate::resources::Resources;

/// The styles 1 and 2 are dates, and 3 is a number with a unit.
const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\-mmm;@"/>
    <numFmt numFmtId="165" formatCode="[Red]0 &quot;days&quot;"/></numFmts>
    <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>"#;

/// The parts of a workbook whose sheets have these rows of XML. One called Hidden is hidden.
fn parts(sheets: &[(&str, String)], strings: &str) -> Vec<(String, Vec<u8>)> {
    let link =
        |id: &str, kind: &str| format!(r#"<Relationship Id="{id}" Type="x/{kind}" Target="{id}.xml"/>"#);
    let mut list = String::new();
    let mut links = link("strings", "sharedStrings") + &link("styles", "styles");
    let mut parts =
        vec![("strings".to_string(), format!("<sst>{strings}</sst>")), ("styles".into(), STYLES.into())];
    for (at, (name, rows)) in sheets.iter().enumerate() {
        let state = if *name == "Hidden" { "hidden" } else { "visible" };
        list += &format!(r#"<sheet name="{name}" sheetId="9" state="{state}" r:id="sheet{at}"/>"#);
        links += &link(&format!("sheet{at}"), "worksheet");
        parts.push((
            format!("sheet{at}"),
            format!("<x:worksheet><cols/><x:sheetData>{rows}</x:sheetData></x:worksheet>"),
        ));
    }
    parts.push(("workbook".into(), format!("<workbook><sheets>{list}</sheets></workbook>")));
    let links =
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>").into());
    parts.into_iter().map(|(name, xml)| (format!("xl/{name}.xml"), xml.into())).chain([links]).collect()
}

fn zip_parts(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    write_zip(&parts.iter().map(|(name, xml)| (name.as_str(), &xml[..])).collect::<Vec<_>>())
}

/// A workbook of sheets given as cells between commas. Text goes into the shared strings.
pub(super) fn write_workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut strings = String::new();
    let mut count = 0;
    let mut cell = |text: &str| {
        if text.parse::<f64>().is_ok() {
            return format!("<c><v>{text}</v></c>");
        }
        strings += &format!("<si><t>{text}</t></si>");
        count += 1;
        format!(r#"<c t="s"><v>{}</v></c>"#, count - 1)
    };
    let mut row = |line: &str| format!("<row>{}</row>", line.split(',').map(&mut cell).collect::<String>());
    let sheets: Vec<_> =
        sheets.iter().map(|(name, text)| (*name, text.lines().map(&mut row).collect())).collect();
    zip_parts(&parts(&sheets, &strings))
}

const STRINGS: &str = "<si><t>from</t></si><si><t>to</t></si><si><t>on</t></si>\
    <si><r><rPr><b/></rPr><t>Tea</t></r><r><t xml:space='preserve'> &amp; \"cups\", too</t></r><rPh><t>x</t></rPh></si>\
    <si><t>#a_x005F_x000D_</t></si>";
const HEADER: &str =
    r#"<row r="2"><c r="A2" t="s"><v>0</v></c><c t="s"><v>1</v></c><c r="D2" t="s"><v>2</v></c></row>"#;

fn with_row(cells: &str) -> Vec<(String, Vec<u8>)> {
    parts(&[("Sheet1", format!(r#"{HEADER}<row r="7">{cells}</row>"#))], STRINGS)
}

#[test]
fn a_workbook_from_another_writer_reads_as_its_csv_does() {
    let workbook = read(include_bytes!("../../../tests/fixtures/readers/site.xlsx")).unwrap();
    let csv = read(include_bytes!("../../../tests/fixtures/readers/site.csv")).unwrap();
    assert_eq!((workbook.edges, workbook.candidates), (csv.edges, csv.candidates));
}

#[test]
fn cells_are_their_values() {
    let cases = [
        (r#"<c t="s"><v>4</v></c><c t="s"><v>3</v></c>"#, "#a_x000D_>Tea & \"cups\", too"),
        (
            r#"<c><v>7.0</v></c><c t="inlineStr"><is><t>007</t></is></c><c/><c s="3"><v>0.10000000000000001</v></c>"#,
            "7>007:0.1",
        ),
        (
            r#"<c t="str"><f>A1</f><v>a</v></c><c t="b"><v>1</v></c><c r="D7" s="2"><v>45322</v></c>"#,
            "a>true",
        ),
        (
            r#"<c s="1"><v>45322.5</v></c><c><v>1.23456789012345E+18</v></c>"#,
            "2024-01-31 12:00:00>1.23456789012345E+18",
        ),
        (r#"<c><v>1</v></c><c t="e"><v>#N/A</v></c>"#, "!line 7...target is missing"),
        (r#"<c t="s"><v>5</v></c>"#, "!line 7...no string"),
        (r#"<c r="B7"><v>1</v></c><c r="A7"><v>2</v></c>"#, "!out of place"),
        (r#"<c r="XFE7"><v>1</v></c>"#, "!out of place"),
    ];
    check_by(&cases, |cells| Ok(read(zip_parts(&with_row(cells)))?.listing()));
    let dated = zip_parts(&with_row(cases[2].0));
    assert_eq!(read_files(&[("g", &dated)], &keeping("on", "2024-01-31")).unwrap().listing(), "a>true");
}

#[test]
fn a_formula_that_was_never_calculated_is_refused_where_it_is_needed() {
    let read_row = |cells: &str, is_awaited: bool, options: &ReadOptions| {
        let mut parts = with_row(cells);
        let (_, contents) = parts.iter_mut().find(|(name, _)| name == "xl/workbook.xml").unwrap();
        let flagged = format!(r#"</sheets><calcPr fullCalcOnLoad="{is_awaited}"/>"#);
        *contents = String::from_utf8_lossy(contents).replace("</sheets>", &flagged).into();
        read_files(&[("g", &zip_parts(&parts))], options)
    };
    let plain = ReadOptions::default();
    let zero = "<c><v>1</v></c><c><f>A1</f><v>0</v></c>";
    assert_eq!(read_row(zero, false, &plain).unwrap().listing(), "1>0");
    let skipping = ReadOptions { skip_bad_rows: true, ..ReadOptions::default() };
    assert!(refusal(read_row(zero, true, &skipping)).contains("line 7: column 2 has a formula"));
    let weight = "<c><v>1</v></c><c><v>2</v></c><c/><c><f>A1</f><v/></c>";
    assert!(refusal(read_row(weight, false, &plain)).contains("column 4 has a formula"));
    let unweighted = ReadOptions { weighted: Some(false), ..ReadOptions::default() };
    assert_eq!(read_row(weight, false, &unweighted).unwrap().listing(), "1>2");
}

#[test]
fn a_stored_number_is_not_read_as_text() {
    let sheet = [("Edges", "from,to,weight\na,b,1.125\nb,c,950\nc,a,1 000")];
    assert_eq!(read(write_workbook(&sheet)).unwrap().listing(), "a>b:1.125 / b>c:950 / c>a:1000");
}

#[test]
fn a_sheet_may_be_an_adjacency_list() {
    let workbook = write_workbook(&[("Lists", "# neighbours\na,b,c\nb,c")]);
    let graph = read_with(workbook, |options| options.format = Some(crate::InputFormat::AdjacencyList));
    assert_eq!(graph.unwrap().listing(), "a>b / a>c / b>c");
}

#[test]
fn the_sheet_of_edges_is_found_or_asked_for() {
    let listing = |sheets: &[(&str, &str)]| read(write_workbook(sheets)).unwrap().listing();
    assert_eq!(listing(&[("Empty", ""), ("Hidden", "x,y"), ("Data", "a,b")]), "a>b");
    assert_eq!(listing(&[("Nodes", "Id,Label\n1,a"), ("Ties", "Source,Target\n1,2")]), "1>2");
    assert_eq!(listing(&[("Notes", "Made by me"), ("Edges", "1,2")]), "1>2");
    assert_eq!(listing(&[("1", "Links\nfrom,to\na,b"), ("2", "from,to\nb,c")]), "a>b / b>c");
    let unclear = write_workbook(&[("Old", "from,to\na,b"), ("New", "from,to,kind\nb,c,x")]);
    assert!(refusal(read(&unclear)).contains("\"Old\", \"New\""));
    assert_eq!(read_with(&unclear, |options| options.sheet = Some("new".into())).unwrap().listing(), "b>c");
    assert!(
        refusal(read_with(&unclear, |options| options.sheet = Some("All".into()))).contains("no sheet named")
    );
    assert!(refusal(read(write_workbook(&[("Empty", "")]))).contains("empty"));
}

#[test]
fn shared_strings_spill() {
    let edges: BTreeSet<(String, String)> =
        (0..5000).map(|at| (format!("né{at}"), format!("né{}", at * 7 % 5000))).collect();
    let rows: String = edges.iter().map(|(source, target)| format!("{source},{target}\n")).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, write_workbook(&[("Sheet1", &format!("from,to\n{rows}"))])).unwrap();
    let resources = Resources::builder().cramped(40_000).build().unwrap();
    let graph = read_paths(&[file.path().into()], &ReadOptions::default(), &resources).unwrap();
    assert_eq!(graph.edges.into_keys().collect::<BTreeSet<_>>(), edges);
}

#[test]
fn damaged_parts_are_read_or_refused_without_a_panic() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    let whole = with_row(r#"<c t="s"><v>4</v></c><c t="s"><v>3</v></c><c r="D7" s="1"><v>45322.5</v></c>"#);
    for at in (0..whole.len()).cycle().take(600) {
        let mut parts = whole.clone();
        parts[at].1 = damage(&parts[at].1, &mut random);
        let outcome = read(zip_parts(&parts));
        assert!(outcome.as_ref().err().is_none_or(|error| error.is_bad_input()), "{outcome:?}");
    }
}
