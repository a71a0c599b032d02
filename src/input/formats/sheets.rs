//! Chooses the sheets of a workbook that hold the edges.

use crate::error::Result;
use crate::files::{Notes, shown};
use crate::table::{Delimiter, Name, Row, Sample, Sheet, Workbook, find_ends};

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
    let visible: Vec<&Sheet> = sheets.iter().filter(|sheet| !sheet.is_hidden).collect();
    let those = |test: fn(&Sheet) -> bool| visible.iter().copied().filter(|sheet| test(sheet)).collect();
    let choices: [Vec<&Sheet>; 3] = [
        those(|sheet| edge_header(sheet).is_some()),
        those(|sheet| Name::new(&sheet.name).is("edges")),
        those(|_| true),
    ];
    let is_one_table = |chosen: &Vec<&Sheet>| {
        !chosen.is_empty() && chosen.iter().all(|sheet| top_of(sheet) == top_of(chosen[0]))
    };
    let chosen = choices.into_iter().find(is_one_table).ok_or_else(|| {
        let cause = format!("it is not clear which sheet holds the edges, of {}", listing(sheets));
        workbook.place().error(cause, "name it with --sheet")
    })?;
    if chosen.len() < sheets.len() {
        let others = sheets.iter().filter(|sheet| !chosen.iter().any(|own| own.name == sheet.name));
        notes.remark(
            workbook.place().path,
            format!("passed over {}; --sheet chooses another sheet", listing(others)),
        );
    }
    Ok(chosen)
}

/// The row that names a source and a target, if there is one.
fn edge_header(sheet: &Sheet) -> Option<Row> {
    let mut sample = Sample::take(&sheet.preview, 1, Delimiter::COMMA);
    sample.find_header(|row| find_ends(row).is_some()).map(|at| sample.rows.swap_remove(at))
}

/// The header, or else the first line.
fn top_of(sheet: &Sheet) -> String {
    match edge_header(sheet) {
        Some(header) => header.cells().collect::<Vec<_>>().join(","),
        None => sheet.preview.lines().next().unwrap_or_default().into(),
    }
}

fn listing<'a>(sheets: impl IntoIterator<Item = &'a Sheet>) -> String {
    sheets.into_iter().take(20).map(|sheet| shown(&sheet.name)).collect::<Vec<_>>().join(", ")
}
