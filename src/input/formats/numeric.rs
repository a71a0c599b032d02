//! The fast path for rows of plain numbers.
//!
//! It takes only rows that are beyond doubt, and stops at any other, which the general code then
//! reads or refuses. So it needs no errors of its own.

use std::ops::RangeInclusive;

use crate::error::Result;
use crate::files::Text;
use crate::input::edges::Edges;
use crate::resources::KIB;
use crate::table::Delimiter;

/// Rows of a source, a target, perhaps a weight, and then `ignored` more numbers.
#[derive(Clone)]
pub(super) struct Shape {
    pub delimiter: Delimiter,
    pub weighted: bool,
    /// Whether a point in a weight is known to be the decimal mark.
    pub decimal_point: bool,
    pub ignored: usize,
    pub ids: RangeInclusive<u64>,
    pub mirror: bool,
}

/// Consumes rows for as long as they have the shape, and returns their count.
#[inline]
pub(super) fn read_rows(text: &mut Text, shape: &Shape, edges: &mut Edges) -> Result<u64> {
    let mut total = 0;
    loop {
        let view = text.at_least(4 * KIB)?.as_bytes();
        let (taken, rows) = match (shape.delimiter, shape.weighted || shape.ignored > 0) {
            (Delimiter::Blanks, false) => scan::<true, false>(view, shape, edges)?,
            (Delimiter::Blanks, true) => scan::<true, true>(view, shape, edges)?,
            (_, false) => scan::<false, false>(view, shape, edges)?,
            (_, true) => scan::<false, true>(view, shape, edges)?,
        };
        if rows == 0 {
            return Ok(total);
        }
        text.advance(taken, rows);
        total += rows;
    }
}

fn scan<const BLANKS: bool, const WIDE: bool>(
    view: &[u8],
    shape: &Shape,
    edges: &mut Edges,
) -> Result<(usize, u64)> {
    let mut taken = 0;
    let mut rows = 0;
    let shape = shape.clone();
    while let Some((ends, weight, next)) = row::<BLANKS, WIDE>(view, taken, &shape) {
        edges.add_numeric(ends, weight, shape.mirror);
        edges.make_room()?;
        taken = next;
        rows += 1;
    }
    Ok((taken, rows))
}

/// The edge in the row that starts at `at`, and the start of the next row.
#[inline(always)]
fn row<const BLANKS: bool, const WIDE: bool>(
    view: &[u8],
    at: usize,
    shape: &Shape,
) -> Option<([u64; 2], Option<f64>, usize)> {
    let blanks =
        |at: usize| at + view[at..].iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count();
    let separator = |at: usize| match (*view.get(at)?, *view.get(at + 1)?) {
        (b' ' | b'\t', b'0'..) if BLANKS => Some(at + 1),
        (b' ' | b'\t', _) if BLANKS => Some(blanks(at)),
        (byte, _) => (shape.delimiter == Delimiter::Byte(byte)).then_some(at + 1),
    };
    let (source, at) = id(view, at)?;
    let (target, mut at) = id(view, separator(at)?)?;
    if !(shape.ids.contains(&source) && shape.ids.contains(&target)) {
        return None;
    }
    let mut weight = None;
    if WIDE && shape.weighted {
        let (value, end) = positive(view, separator(at)?, shape.decimal_point)?;
        weight = Some(value);
        at = end;
    }
    for _ in 0..if WIDE { shape.ignored } else { 0 } {
        let start = separator(at)?;
        at = start + numeral(&view[start..])?.len();
    }
    if *view.get(at)? != b'\n' {
        at = blanks(at);
        // The byte after a CR must be in view, as it may be the LF of the same line end.
        match view.get(at..at + 2)? {
            b"\r\n" => at += 1,
            [b'\n' | b'\r', _] => {}
            _ => return None,
        }
    }
    Some(([source, target], weight, at + 1))
}

/// The canonical decimal at `at`, and where it ends.
#[inline(always)]
fn id(view: &[u8], mut at: usize) -> Option<(u64, usize)> {
    const POWERS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let (mut value, mut len) = leading_digits(view, at)?;
    if len == 0 || (view[at] == b'0' && len > 1) {
        return None;
    }
    while len == 8 {
        at += 8;
        let more;
        (more, len) = leading_digits(view, at)?;
        value = value.checked_mul(POWERS[len])?.checked_add(more)?;
    }
    Some((value, at + len))
}

/// The value and the count of the digits that start the eight bytes at `at`, read as one word.
#[inline(always)]
fn leading_digits(view: &[u8], at: usize) -> Option<(u64, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let digits = u64::from_le_bytes(*view.get(at..)?.first_chunk()?) ^ (EACH * b'0' as u64);
    // A byte's top bit is set if it is above 9. A carry can spoil only bytes after such a one.
    let others = (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80);
    let len = others.trailing_zeros() / 8;
    // Neighbours merge into numbers of two, then four, then eight digits.
    let mut value = digits.unbounded_shl(64 - 8 * len);
    value = (value.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    value = (value.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    value = value.wrapping_mul(1 + (10_000 << 32)) >> 32;
    Some((value, len as usize))
}

#[inline(always)]
fn positive(view: &[u8], at: usize, decimal_point: bool) -> Option<(f64, usize)> {
    if let Some((whole @ 1.., end)) = id(view, at)
        && !matches!(view.get(end)?, b'.' | b'e' | b'E')
    {
        return Some((whole as f64, end));
    }
    let numeral = numeral(&view[at..]).filter(|numeral| decimal_point || !numeral.contains(&b'.'))?;
    let value: f64 = str::from_utf8(numeral).ok()?.parse().ok()?;
    (value > 0.0 && value.is_finite()).then_some((value, at + numeral.len()))
}

/// The characters at the start of `rest` that a number may have.
#[inline(always)]
fn numeral(rest: &[u8]) -> Option<&[u8]> {
    let len = rest
        .iter()
        .take(64)
        .position(|byte| !matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-'))?;
    (len > 0).then_some(&rest[..len])
}
