//! Excel's `.xlsx` workbooks. A sheet streams out as CSV, so that the rules are those of any table.
//!
//! A workbook is a zip archive of XML parts: a list of sheets, the sheets, the strings that their
//! cells share, and the styles, which alone tell a date from a number.

mod rows;
mod strings;
mod styles;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use self::rows::{Rows, Shared};
use self::strings::Strings;
use self::styles::Dates;
use crate::error::{Error, Result};
use crate::files::{Bytes, Place, Xml, Zip, is_zip, member_path, shown};
use crate::resources::KIB;

const MOST_SHEETS: usize = 256;
/// Names and paths are far shorter; Excel allows a sheet 31 characters.
const LONGEST_NAME: usize = 256;
/// Enough for some titles, a header and a few rows.
const PREVIEW_BYTES: usize = 4 * KIB;

pub(crate) struct Workbook {
    /// The sheets that hold anything, in order.
    pub sheets: Vec<Sheet>,
    zip: Zip,
    shared: Rc<Shared>,
}

pub(crate) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    /// The first rows, as CSV.
    pub preview: String,
    /// The relationship that leads to the sheet's part, and then that part's name.
    id: String,
    part: String,
}

impl Workbook {
    pub(crate) fn open(zip: Zip) -> Result<Self> {
        let (mut sheets, is_from_1904) = read_sheet_list(&mut open_part(&zip, "xl/workbook.xml")?)?;
        let (mut strings, mut styles) = (None, None);
        let mut links = open_part(&zip, "xl/_rels/workbook.xml.rels")?;
        while links.next_child()? {
            let part = part_name(&short_attribute(&links, "Target")?);
            let id = short_attribute(&links, "Id")?;
            match short_attribute(&links, "Type")?.rsplit('/').next() {
                Some("sharedStrings") => strings = Some(part),
                Some("styles") => styles = Some(part),
                Some("worksheet") => {
                    sheets
                        .iter_mut()
                        .filter(|sheet| sheet.id == id)
                        .for_each(|sheet| sheet.part = part.clone());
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
        let shared = Rc::new(Shared { strings: Strings::read(open(strings)?, zip.resources())?, dates });
        let mut workbook = Self { sheets: Vec::new(), zip, shared };
        // A chart has no worksheet.
        for mut sheet in sheets.into_iter().filter(|sheet| !sheet.part.is_empty()) {
            sheet.preview = workbook.preview(&sheet)?;
            if !sheet.preview.is_empty() {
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

    /// The sheet as CSV, with an empty line for each empty row.
    pub(crate) fn read(&self, sheet: &Sheet) -> Result<Bytes> {
        let path = self.path_of(sheet);
        let rows = Rows::new(open_part(&self.zip, &sheet.part)?, self.shared.clone(), &path)?;
        let mut bytes = Bytes::from_stream(&path, Box::new(rows), self.zip.resources())?;
        bytes.sheet = Some(sheet.name.clone());
        Ok(bytes)
    }

    fn path_of(&self, sheet: &Sheet) -> PathBuf {
        if self.sheets.len() > 1 { member_path(&self.zip.path, &sheet.name) } else { self.zip.path.clone() }
    }

    fn preview(&self, sheet: &Sheet) -> Result<String> {
        let mut rows = Rows::new(open_part(&self.zip, &sheet.part)?, self.shared.clone(), &self.zip.path)?;
        let mut preview = String::new();
        while preview.len() < PREVIEW_BYTES && rows.advance()? {
            let line = rows.line.trim_start_matches('\n');
            preview.push_str(&line[..line.floor_char_boundary(PREVIEW_BYTES - preview.len() + 3)]);
        }
        Ok(preview)
    }
}

/// For a workbook, its first sheet that holds addresses or paths, or else its first. Search Console
/// exports put a sheet of queries before the one of pages.
pub(crate) fn sheet_if_workbook(bytes: Bytes) -> Result<Bytes> {
    if !is_zip(&bytes.head) {
        return Ok(bytes);
    }
    let zip = Zip::open(bytes)?;
    if !zip.is_workbook()? {
        return Err(
            Place::file(&zip.path).error("this is a zip archive", "unpack it and name the file inside")
        );
    }
    let workbook = Workbook::open(zip)?;
    let is_address = |line: &str| ["/", "http://", "https://"].iter().any(|start| line.starts_with(start));
    let demerit = |sheet: &&Sheet| (sheet.is_hidden, !sheet.preview.lines().any(is_address));
    workbook.read(workbook.sheets.iter().min_by_key(demerit).unwrap_or(&workbook.sheets[0]))
}

/// The sheets, and whether dates count from 1904.
fn read_sheet_list(xml: &mut Xml<'_>) -> Result<(Vec<Sheet>, bool)> {
    let (mut sheets, mut is_from_1904) = (Vec::new(), false);
    while xml.next_child()? {
        if xml.name() == "workbookPr" {
            is_from_1904 = matches!(xml.attribute("date1904")?.as_deref(), Some("1" | "true"));
        }
        if xml.name() != "sheets" {
            xml.skip()?;
            continue;
        }
        while xml.next_child()? {
            if sheets.len() == MOST_SHEETS {
                let cause = format!("the workbook has more than the limit of {MOST_SHEETS} sheets");
                return Err(xml.place().error(cause, "save the sheet as CSV"));
            }
            sheets.push(Sheet {
                name: short_attribute(xml, "name")?,
                is_hidden: xml.attribute("state")?.is_some_and(|state| state != "visible"),
                preview: String::new(),
                id: short_attribute(xml, "id")?,
                part: String::new(),
            });
            xml.skip()?;
        }
    }
    Ok((sheets, is_from_1904))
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
