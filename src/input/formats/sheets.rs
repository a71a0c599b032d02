//! Chooses the sheets of a workbook that hold the edges.

use xxhash_rust::xxh3::xxh3_64;

use crate::error::Result;
use crate::files::{Notes, shown};
use crate::table::{Name, Row, Sheet, Workbook, find_ends};

/// The sheet that is named; else the only one, or the one called Edges; else those under one and
/// the same header, as a table too long for a sheet is.
pub(super) fn choose<'a>(
    workbook: &'a Workbook,
    named: Option<&str>,
    notes: &mut Notes,
) -> Result<Vec<&'a Sheet>> {
    let sheets = &workbook.sheets;
    if let Some(name) = named {
        let sheet = sheets.iter().find(|sheet| sheet.name.to_lowercase() == name.to_lowercase());
        let cause = || format!("no sheet named {} holds anything; there is {}", shown(name), listing(sheets));
        return Ok(vec![
            sheet.ok_or_else(|| workbook.place().error(cause(), "pass one of these as --sheet"))?,
        ]);
    }
    let visible = sheets.iter().filter(|sheet| !sheet.is_hidden);
    let visible = visible.map(|sheet| SheetTop::of(workbook, sheet)).collect::<Result<Vec<_>>>()?;
    let those = |test: fn(&SheetTop<'_>) -> bool| visible.iter().filter(|top| test(top)).collect();
    let choices: [Vec<&SheetTop<'_>>; 3] =
        [those(|top| top.names_ends), those(|top| Name::new(&top.sheet.name).is("edges")), those(|_| true)];
    let is_one_table =
        |tops: &Vec<&SheetTop<'_>>| !tops.is_empty() && tops.iter().all(|top| top.row == tops[0].row);
    let chosen = choices.into_iter().find(is_one_table).ok_or_else(|| {
        let cause = format!("it is not clear which sheet holds the edges, of {}", listing(sheets));
        workbook.place().error(cause, "name it with --sheet")
    })?;
    let chosen: Vec<&Sheet> = chosen.iter().map(|top| top.sheet).collect();
    if chosen.len() < sheets.len() {
        let others = sheets.iter().filter(|sheet| !chosen.iter().any(|own| own.name == sheet.name));
        notes.remark(
            workbook.place().path,
            format!("passed over {}; --sheet chooses another sheet", listing(others)),
        );
    }
    Ok(chosen)
}

/// How a sheet begins.
struct SheetTop<'a> {
    sheet: &'a Sheet,
    /// Whether a row names a source and a target.
    names_ends: bool,
    /// A hash of that row, or else of the first.
    row: u64,
}

impl<'a> SheetTop<'a> {
    fn of(workbook: &Workbook, sheet: &'a Sheet) -> Result<Self> {
        let sample = workbook.preview(sheet)?;
        let header = sample.find_header(|row| find_ends(row).is_some());
        let cells: Vec<&str> =
            sample.rows.get(header.unwrap_or(0)).into_iter().flat_map(Row::cells).collect();
        Ok(Self { sheet, names_ends: header.is_some(), row: xxh3_64(cells.join("\n").as_bytes()) })
    }
}

fn listing<'a>(sheets: impl IntoIterator<Item = &'a Sheet>) -> String {
    sheets.into_iter().take(20).map(|sheet| shown(&sheet.name)).collect::<Vec<_>>().join(", ")
}
