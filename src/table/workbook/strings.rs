//! The strings that a workbook's cells share, on disk if they are many.

use crate::error::Result;
use crate::files::{Xml, room_to_sort};
use crate::resources::{Resources, Spool};

/// The strings leave most of the reader's room to the sorts of a crawl.
const SHARE_OF_ROOM: usize = 8;

pub(super) struct Strings {
    text: Spool<u8>,
    /// Where each string starts in `text`, and where the last one ends.
    bounds: Spool<u64>,
}

impl Strings {
    pub(super) fn read(part: Option<Xml<'_>>, resources: &Resources) -> Result<Self> {
        let bytes = if part.is_some() { room_to_sort(resources) / SHARE_OF_ROOM } else { 0 };
        let mut strings =
            Self { text: Spool::new(resources, bytes)?, bounds: Spool::new(resources, bytes / 4)? };
        strings.bounds.extend(&[0])?;
        let Some(mut xml) = part else { return Ok(strings) };
        let mut string = String::new();
        while xml.next_child()? {
            string.clear();
            take_string(&mut xml, &mut string)?;
            strings.text.extend(string.as_bytes())?;
            strings.bounds.extend(&[strings.text.len()])?;
        }
        Ok(strings)
    }

    /// Makes `string` the one at `index`, and returns whether there is one.
    pub(super) fn get(&self, index: u64, string: &mut String) -> Result<bool> {
        if index >= self.bounds.len() - 1 {
            return Ok(false);
        }
        let mut bounds = [0; 2];
        let mut bytes = std::mem::take(string).into_bytes();
        self.bounds.read(index, &mut bounds)?;
        bytes.resize((bounds[1] - bounds[0]) as usize, 0);
        self.text.read(bounds[0], &mut bytes)?;
        *string = String::from_utf8(bytes).unwrap_or_default();
        Ok(true)
    }
}

/// Leaves an element that holds a string, whole or in runs of several fonts, and appends that. Hints
/// at its pronunciation are left out.
pub(super) fn take_string(xml: &mut Xml<'_>, string: &mut String) -> Result<()> {
    take_runs(xml, string)?;
    if string.contains("_x") {
        *string = unescape(string);
    }
    Ok(())
}

fn take_runs(xml: &mut Xml<'_>, string: &mut String) -> Result<()> {
    while xml.next_child()? {
        match xml.name() {
            "t" => xml.take_text(string)?,
            "r" => take_runs(xml, string)?,
            _ => xml.skip()?,
        }
    }
    Ok(())
}

/// Excel writes a control character as `_x000D_`, and the underscore of such a text as `_x005F_`.
fn unescape(mut rest: &str) -> String {
    let mut plain = String::new();
    while let Some((before, after)) = rest.split_once("_x") {
        plain.push_str(before);
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_'));
        let code = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        match code.and_then(char::from_u32).filter(|&c| c == '_' || c.is_control()) {
            Some(character) => {
                plain.push(character);
                rest = &after[5..];
            }
            None => {
                plain.push_str("_x");
                rest = after;
            }
        }
    }
    plain + rest
}
