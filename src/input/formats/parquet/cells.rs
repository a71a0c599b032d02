//! The values of one Parquet column in one row group, as text.

use std::fmt::Write;

use parquet::basic::{ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::schema::types::ColumnDescriptor;

use super::pages::{ParquetFile, damaged, explain};
use crate::error::Result;
use crate::input::limits::MAX_LABEL_BYTES;
use crate::input::place::Place;

/// Strings keep their pages alive, so few are held at a time.
const BATCH_ROWS: usize = 64;

/// Appends the next cell to a string.
type WriteNext<'a> = Box<dyn FnMut(&mut String) -> Result<bool> + 'a>;

pub(super) struct Cells<'a>(WriteNext<'a>);

/// What the stored integers or bytes stand for.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Plain,
    Unsigned,
    Decimal { scale: i32 },
    Time,
    Uuid,
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType::*;
        match (column.converted_type(), column.logical_type_ref()) {
            (UINT_8 | UINT_16 | UINT_32 | UINT_64, _) => Self::Unsigned,
            (DECIMAL, _) => Self::Decimal { scale: column.type_scale() },
            (DATE | TIME_MILLIS | TIME_MICROS | TIMESTAMP_MILLIS | TIMESTAMP_MICROS, _) => Self::Time,
            (_, Some(LogicalType::Time { .. } | LogicalType::Timestamp { .. })) => Self::Time,
            (_, Some(LogicalType::Uuid)) => Self::Uuid,
            _ => Self::Plain,
        }
    }

    fn write_integer(self, signed: i128, unsigned: u64, cell: &mut String) -> Option<()> {
        match self {
            Self::Unsigned => write!(cell, "{unsigned}"),
            Self::Decimal { scale } if scale != 0 => write!(cell, "{signed}e-{scale}"),
            // Not a number, so never taken for a weight.
            Self::Time => write!(cell, "time {signed}"),
            _ => write!(cell, "{signed}"),
        }
        .ok()
    }

    fn write_bytes(self, bytes: &[u8], cell: &mut String) -> Option<()> {
        match self {
            Self::Decimal { .. } if bytes.len() <= 16 => {
                let sign = -i128::from(*bytes.first()? >= 0x80);
                self.write_integer(
                    bytes.iter().fold(sign, |value, &byte| value << 8 | i128::from(byte)),
                    0,
                    cell,
                )
            }
            Self::Uuid => bytes.iter().enumerate().try_for_each(|(at, byte)| {
                write!(cell, "{}{byte:02x}", if matches!(at, 4 | 6 | 8 | 10) { "-" } else { "" }).ok()
            }),
            _ => {
                let text = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'))?;
                // Enough to be refused as too long.
                cell.push_str(&text[..text.floor_char_boundary(4 * MAX_LABEL_BYTES)]);
                Some(())
            }
        }
    }
}

impl<'a> Cells<'a> {
    pub(super) fn open(file: &ParquetFile<'a>, group: usize, column: usize) -> Result<Self> {
        let (place, about) = (file.place, &*file.columns()[column]);
        let meaning = Meaning::of(about);
        Ok(Self(match file.column_reader(group, column)? {
            ColumnReader::Int32ColumnReader(reader) => each(place, about, reader, move |&value, cell| {
                meaning.write_integer(value.into(), (value as u32).into(), cell)
            }),
            ColumnReader::Int64ColumnReader(reader) => each(place, about, reader, move |&value, cell| {
                meaning.write_integer(value.into(), value as u64, cell)
            }),
            ColumnReader::Int96ColumnReader(reader) => {
                each(place, about, reader, |value, cell| write!(cell, "time {:?}", value.data()).ok())
            }
            ColumnReader::BoolColumnReader(reader) => each(place, about, reader, write_plain),
            ColumnReader::FloatColumnReader(reader) => each(place, about, reader, write_plain),
            ColumnReader::DoubleColumnReader(reader) => each(place, about, reader, write_plain),
            ColumnReader::ByteArrayColumnReader(reader) => {
                each(place, about, reader, move |value, cell| meaning.write_bytes(value.data(), cell))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                each(place, about, reader, move |value, cell| meaning.write_bytes(value.data(), cell))
            }
        }))
    }

    /// A null is an empty cell. Returns `false` for binary data.
    pub(super) fn write_next(&mut self, cell: &mut String) -> Result<bool> {
        (self.0)(cell)
    }
}

fn write_plain(value: &impl std::fmt::Display, cell: &mut String) -> Option<()> {
    write!(cell, "{value}").ok()
}

fn each<'a, T: DataType>(
    place: Place<'a>,
    about: &ColumnDescriptor,
    mut reader: ColumnReaderImpl<T>,
    write: impl Fn(&T::T, &mut String) -> Option<()> + 'a,
) -> WriteNext<'a> {
    let present = about.max_def_level();
    let (mut values, mut levels) = (Vec::new(), Vec::new());
    let (mut rows, mut row, mut value) = (0, 0, 0);
    Box::new(move |cell| {
        if row == rows {
            values.clear();
            levels.clear();
            let read = reader.read_records(BATCH_ROWS, Some(&mut levels), None, &mut values);
            (rows, row, value) = (read.map_err(|error| explain(place, error))?.0, 0, 0);
        }
        row += 1;
        if levels.get(row - 1).is_some_and(|&level| level < present) {
            return Ok(true);
        }
        value += 1;
        let found = values.get(value - 1).ok_or_else(|| damaged(place, "a column ends early"))?;
        Ok(write(found, cell).is_some())
    })
}
