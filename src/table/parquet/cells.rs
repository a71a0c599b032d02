//! The values of one Parquet column in one row group, as cells.

use std::fmt::Write;
use std::path::Path;
use std::rc::Rc;

use num_bigint::BigInt;
use parquet::basic::{ConvertedType, LogicalType, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::schema::types::ColumnDescriptor;

use super::pages::{ParquetFile, damaged, explain};
use crate::error::Result;
use crate::files::{MAX_LABEL_BYTES, Place};
use crate::table::dates::{NANOS_A_DAY, NANOS_A_SECOND, write_moment, write_time_of_day};
use crate::table::row::{CellKind, Row};

/// Strings keep their pages alive, so few are held at a time.
const BATCH_ROWS: usize = 64;

/// Adds the next cell to a row, and returns `false` for binary data. A null is a missing cell.
pub(super) type PushNext = Box<dyn FnMut(&mut Row) -> Result<bool>>;

/// Decimals of 256 bits have 76 digits.
const LONGEST_DECIMAL_BYTES: usize = 64;
const MOST_DECIMAL_PLACES: usize = 160;

/// What the stored integers or bytes stand for.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Plain,
    Unsigned,
    Decimal {
        places: usize,
    },
    HalfFloat,
    /// Counted from 1970, in units of so many nanoseconds.
    Moment {
        unit: i128,
    },
    TimeOfDay {
        unit: i128,
    },
    Uuid,
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType::*;
        const MILLISECOND: i128 = 1_000_000;
        const MICROSECOND: i128 = 1000;
        match (column.converted_type(), column.logical_type_ref()) {
            (UINT_8 | UINT_16 | UINT_32 | UINT_64, _) => Self::Unsigned,
            (DECIMAL, _) => Self::Decimal { places: column.type_scale().max(0) as usize },
            (DATE, _) => Self::Moment { unit: NANOS_A_DAY },
            (TIMESTAMP_MILLIS, _) => Self::Moment { unit: MILLISECOND },
            (TIMESTAMP_MICROS, _) => Self::Moment { unit: MICROSECOND },
            (TIME_MILLIS, _) => Self::TimeOfDay { unit: MILLISECOND },
            (TIME_MICROS, _) => Self::TimeOfDay { unit: MICROSECOND },
            // The crate gives the others a converted type, which nanoseconds lack.
            (_, Some(LogicalType::Timestamp { .. })) => Self::Moment { unit: 1 },
            (_, Some(LogicalType::Time { .. })) => Self::TimeOfDay { unit: 1 },
            (_, Some(LogicalType::Float16)) => Self::HalfFloat,
            (_, Some(LogicalType::Uuid)) => Self::Uuid,
            _ => Self::Plain,
        }
    }

    fn kind(self, plain: CellKind) -> CellKind {
        match self {
            Self::Plain => plain,
            Self::Unsigned | Self::Decimal { .. } | Self::HalfFloat => CellKind::Number,
            Self::Moment { .. } | Self::TimeOfDay { .. } | Self::Uuid => CellKind::Text,
        }
    }

    fn push_integer(self, signed: i64, unsigned: u64, row: &mut Row) -> Option<()> {
        row.push_as(self.kind(CellKind::Number), |cell| self.write_integer(signed, unsigned, cell))
    }

    fn push_bytes(self, bytes: &[u8], row: &mut Row) -> Option<()> {
        match (self, bytes) {
            (Self::HalfFloat, &[low, high]) => {
                row.push_float(half::f16::from_le_bytes([low, high]).to_f64(), half::f16::MANTISSA_DIGITS);
                Some(())
            }
            _ => row.push_as(self.kind(CellKind::Text), |cell| self.write_bytes(bytes, cell)),
        }
    }

    fn write_integer(self, signed: i64, unsigned: u64, cell: &mut String) -> Option<()> {
        match self {
            Self::Unsigned => cell.push_str(itoa::Buffer::new().format(unsigned)),
            Self::Decimal { places } => write_decimal(itoa::Buffer::new().format(signed), places, cell)?,
            Self::Moment { unit } => write_moment(i128::from(signed) * unit, cell),
            Self::TimeOfDay { unit } => write_time_of_day(i128::from(signed) * unit, cell),
            _ => cell.push_str(itoa::Buffer::new().format(signed)),
        }
        Some(())
    }

    fn write_bytes(self, bytes: &[u8], cell: &mut String) -> Option<()> {
        match self {
            Self::Decimal { .. } if bytes.len() > LONGEST_DECIMAL_BYTES => None,
            Self::Decimal { places } => {
                write_decimal(&BigInt::from_signed_bytes_be(bytes).to_string(), places, cell)
            }
            Self::HalfFloat => None,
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

/// Whether a column's type is one of numbers.
pub(crate) fn holds_numbers(column: &ColumnDescriptor) -> bool {
    let is_number = match Meaning::of(column) {
        Meaning::Plain => {
            matches!(column.physical_type(), Type::INT32 | Type::INT64 | Type::FLOAT | Type::DOUBLE)
        }
        meaning => matches!(meaning, Meaning::Unsigned | Meaning::Decimal { .. } | Meaning::HalfFloat),
    };
    is_number && column.max_rep_level() == 0
}

/// Moves the point of a whole number left, and drops closing zeros, so that 7.00 is the node 7.
fn write_decimal(unscaled: &str, places: usize, cell: &mut String) -> Option<()> {
    let (sign, digits) = unscaled.split_at(usize::from(unscaled.starts_with('-')));
    let digits = (places <= MOST_DECIMAL_PLACES).then(|| format!("{digits:0>width$}", width = places + 1))?;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let fraction = fraction.trim_end_matches('0');
    cell.extend([sign, whole, if fraction.is_empty() { "" } else { "." }, fraction]);
    Some(())
}

/// Starts to decode a column of a row group.
pub(super) fn open(file: &ParquetFile, group: usize, column: usize) -> Result<PushNext> {
    let meaning = Meaning::of(&file.columns()[column]);
    let chunk = Chunk { path: file.path.clone(), present: file.columns()[column].max_def_level() };
    Ok(match file.column_reader(group, column)? {
        ColumnReader::Int32ColumnReader(reader) => chunk
            .each(reader, move |&value, row| meaning.push_integer(value.into(), (value as u32).into(), row)),
        ColumnReader::Int64ColumnReader(reader) => {
            chunk.each(reader, move |&value, row| meaning.push_integer(value, value as u64, row))
        }
        ColumnReader::Int96ColumnReader(reader) => chunk.each(reader, |value, row| {
            // Whole seconds reach years that 64 bits of nanoseconds do not.
            let nanos_of_day = i128::from(value.data()[1]) << 32 | i128::from(value.data()[0]);
            let nanos = i128::from(value.to_seconds()) * NANOS_A_SECOND + nanos_of_day % NANOS_A_SECOND;
            row.push_as(CellKind::Text, |cell| write_moment(nanos, cell));
            Some(())
        }),
        ColumnReader::BoolColumnReader(reader) => chunk.each(reader, |&truth, row| {
            row.push_truth(truth);
            Some(())
        }),
        ColumnReader::FloatColumnReader(reader) => chunk.each(reader, |&value, row| {
            row.push_float(value, f32::MANTISSA_DIGITS);
            Some(())
        }),
        ColumnReader::DoubleColumnReader(reader) => chunk.each(reader, |&value, row| {
            row.push_float(value, f64::MANTISSA_DIGITS);
            Some(())
        }),
        ColumnReader::ByteArrayColumnReader(reader) => {
            chunk.each(reader, move |value, row| meaning.push_bytes(value.data(), row))
        }
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            chunk.each(reader, move |value, row| meaning.push_bytes(value.data(), row))
        }
    })
}

/// A column of one row group.
struct Chunk {
    path: Rc<Path>,
    /// The definition level of a value that is no null.
    present: i16,
}

impl Chunk {
    fn each<T: DataType>(
        self,
        mut reader: ColumnReaderImpl<T>,
        push: impl Fn(&T::T, &mut Row) -> Option<()> + 'static,
    ) -> PushNext {
        let mut values = Vec::new();
        let mut levels = Vec::new();
        let mut unread_rows = 0..0;
        let mut unread_values = 0..0;
        Box::new(move |row| {
            let place = Place::file(&self.path);
            if unread_rows.is_empty() {
                values.clear();
                levels.clear();
                let read = reader.read_records(BATCH_ROWS, Some(&mut levels), None, &mut values);
                unread_rows = 0..read.map_err(|error| explain(place, error))?.0;
                unread_values = 0..values.len();
            }
            let level = unread_rows.next().and_then(|at| levels.get(at));
            if level.is_some_and(|&level| level < self.present) {
                row.push_missing();
                return Ok(true);
            }
            let at = unread_values.next().ok_or_else(|| damaged(place, "a column ends early"))?;
            Ok(push(&values[at], row).is_some())
        })
    }
}
