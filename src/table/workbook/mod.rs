//! Excel's `.xlsx` workbooks. A sheet streams out as typed rows.
//!
//! A workbook is a zip archive of XML parts: a list of sheets, the sheets, the strings that their
//! cells share, and the styles, which alone tell a date from a number.

mod rows;
mod strings;
mod styles;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use self::rows::{Shared, SheetRows};
use self::strings::Strings;
use self::styles::Dates;
use super::ahead::Ahead;
use super::delimiter::Delimiter;
use super::dialect::Sample;
use super::row::Row;
use super::source::Source;
use super::typed::{Origin, Typed, TypedRows};
use crate::error::{Error, Result};
use crate::files::{Place, Xml, Zip, member_path, shown};
use crate::resources::KIB;

const MOST_SHEETS: usize = 256;
/// Names and paths are far shorter; Excel allows a sheet 31 characters.
const LONGEST_NAME: usize = 256;
/// Enough for some titles, a header and a few rows.
const PREVIEW_ROWS: usize = 25;
const PREVIEW_BYTES: usize = 64 * KIB;

pub(crate) struct Workbook {
    /// The sheets that hold anything, in order.
    pub sheets: Vec<Sheet>,
    zip: Zip,
    shared: Rc<Shared>,
}

pub(crate) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    /// The relationship that leads to the sheet's part, and then that part's name.
    id: String,
    part: String,
}

impl Workbook {
    pub(crate) fn open(zip: Zip) -> Result<Self> {
        let Contents { mut sheets, is_from_1904, awaits_calculation } =
            read_contents(&mut open_part(&zip, "xl/workbook.xml")?)?;
        let mut strings = None;
        let mut styles = None;
        let mut links = open_part(&zip, "xl/_rels/workbook.xml.rels")?;
        while links.next_child()? {
            let part = part_name(&short_attribute(&links, "Target")?);
            let id = short_attribute(&links, "Id")?;
            match short_attribute(&links, "Type")?.rsplit('/').next() {
                Some("sharedStrings") => strings = Some(part),
                Some("styles") => styles = Some(part),
                Some("worksheet") => {
                    for sheet in sheets.iter_mut().filter(|sheet| sheet.id == id) {
                        sheet.part = part.clone();
                    }
                }
                _ => {}
            }
            links.skip()?;
        }
        drop(links);
        // Some writers list a part that they had no need to write.
        let open = |part: Option<String>| {
            part.filter(|part| zip.find(part).is_some()).map(|part| open_part(&zip, &part)).transpose()
        };
        let dates = Dates::read(open(styles)?, is_from_1904)?;
        let shared = Rc::new(Shared {
            strings: Strings::read(open(strings)?, zip.resources())?,
            dates,
            awaits_calculation,
        });
        let mut workbook = Self { sheets: Vec::new(), zip, shared };
        // A chart has no worksheet.
        for sheet in sheets.into_iter().filter(|sheet| !sheet.part.is_empty()) {
            if workbook.rows(&sheet)?.read(&mut Row::default())? {
                workbook.sheets.push(sheet);
            }
        }
        if workbook.sheets.is_empty() {
            return Err(workbook.place().error("the workbook is empty", "give one with a table in it"));
        }
        Ok(workbook)
    }

    pub(crate) fn place(&self) -> Place<'_> {
        Place::file(&self.zip.path)
    }

    /// The sheet's rows, with an empty one for each gap.
    pub(crate) fn read(&self, sheet: &Sheet) -> Result<Source> {
        let origin = Origin::Sheet(sheet.name.clone());
        Ok(Typed::new(&self.path_of(sheet), origin, None, self.rows(sheet)?, self.zip.resources())?.into())
    }

    /// The sheet's first few rows.
    pub(crate) fn preview(&self, sheet: &Sheet) -> Result<Sample> {
        let mut reader = self.rows(sheet)?;
        let mut rows = Vec::new();
        let mut row = Row::default();
        while rows.len() < PREVIEW_ROWS
            && rows.iter().map(Row::bytes).sum::<usize>() < PREVIEW_BYTES
            && reader.read(&mut row)?
        {
            rows.push(row.clone());
        }
        Ok(Sample::take(Ahead::Typed { rows: &rows, has_comments: true, is_whole: false }, Delimiter::COMMA))
    }

    fn rows(&self, sheet: &Sheet) -> Result<SheetRows> {
        SheetRows::new(open_part(&self.zip, &sheet.part)?, self.shared.clone(), &self.path_of(sheet))
    }

    fn path_of(&self, sheet: &Sheet) -> PathBuf {
        if self.sheets.len() > 1 { member_path(&self.zip.path, &sheet.name) } else { self.zip.path.clone() }
    }
}

/// What the workbook's own part says.
#[derive(Default)]
struct Contents {
    sheets: Vec<Sheet>,
    /// Whether dates count from 1904.
    is_from_1904: bool,
    awaits_calculation: bool,
}

fn read_contents(xml: &mut Xml<'_>) -> Result<Contents> {
    let mut contents = Contents::default();
    while xml.next_child()? {
        let is_set = |name| Ok::<_, Error>(matches!(xml.attribute(name)?.as_deref(), Some("1" | "true")));
        match xml.name() {
            "workbookPr" => contents.is_from_1904 = is_set("date1904")?,
            "calcPr" => contents.awaits_calculation = is_set("fullCalcOnLoad")?,
            _ => {}
        }
        if xml.name() != "sheets" {
            xml.skip()?;
            continue;
        }
        while xml.next_child()? {
            if contents.sheets.len() == MOST_SHEETS {
                let cause = format!("the workbook has more than the limit of {MOST_SHEETS} sheets");
                return Err(xml.place().error(cause, "save the sheet as CSV"));
            }
            contents.sheets.push(Sheet {
                name: short_attribute(xml, "name")?,
                is_hidden: xml.attribute("state")?.is_some_and(|state| state != "visible"),
                id: short_attribute(xml, "id")?,
                part: String::new(),
            });
            xml.skip()?;
        }
    }
    Ok(contents)
}

fn short_attribute(xml: &Xml<'_>, name: &str) -> Result<String> {
    let value = xml.attribute(name)?.unwrap_or_default();
    Ok(value[..value.floor_char_boundary(LONGEST_NAME)].into())
}

/// A link's target starts from the archive's root, or else from the workbook's folder.
fn part_name(target: &str) -> String {
    match target.strip_prefix('/').or(target.strip_prefix("../")) {
        Some(from_root) => from_root.into(),
        None => format!("xl/{}", target.trim_start_matches("./")),
    }
}

/// A part, with its root element entered.
fn open_part(zip: &Zip, name: &str) -> Result<Xml<'static>> {
    let member = zip.find(name).ok_or_else(|| damaged(&zip.path, &format!("it lacks {}", shown(name))))?;
    let path = member_path(&zip.path, name);
    let mut bytes = zip.read(member, &path)?;
    let mut xml = Xml::new(&path, Box::new(move |block| bytes.read(block)), zip.resources())?;
    if xml.next_child()? { Ok(xml) } else { Err(damaged(&path, "a part is empty")) }
}

fn damaged(path: &Path, detail: &str) -> Error {
    Place::file(path).error(format!("the workbook is damaged ({detail})"), "save it again, as .xlsx or CSV")
}
