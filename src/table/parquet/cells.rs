//! The values of one Parquet column in one row group, as text.

use std::fmt::Write;

use num_bigint::BigInt;
use parquet::basic::{ConvertedType, LogicalType, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::schema::types::ColumnDescriptor;

use super::pages::{ParquetFile, damaged, explain};
use crate::error::Result;
use crate::files::{MAX_LABEL_BYTES, Place};
use crate::table::dates::{NANOS_A_DAY, NANOS_A_SECOND, write_moment, write_time_of_day};

/// Strings keep their pages alive, so few are held at a time.
const BATCH_ROWS: usize = 64;

/// Appends the next cell to a string.
type WriteNext<'a> = Box<dyn FnMut(&mut String) -> Result<bool> + 'a>;

pub(crate) struct Cells<'a>(WriteNext<'a>);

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
            Self::HalfFloat => write_plain(&half::f16::from_le_bytes(bytes.try_into().ok()?).to_f64(), cell),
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

impl<'a> Cells<'a> {
    pub(crate) fn open(file: &ParquetFile<'a>, group: usize, column: usize) -> Result<Self> {
        let (place, about) = (file.place, &*file.columns()[column]);
        let meaning = Meaning::of(about);
        Ok(Self(match file.column_reader(group, column)? {
            ColumnReader::Int32ColumnReader(reader) => each(place, about, reader, move |&value, cell| {
                meaning.write_integer(value.into(), (value as u32).into(), cell)
            }),
            ColumnReader::Int64ColumnReader(reader) => each(place, about, reader, move |&value, cell| {
                meaning.write_integer(value, value as u64, cell)
            }),
            ColumnReader::Int96ColumnReader(reader) => {
                each(place, about, reader, |value, cell| {
                    // Whole seconds reach years that 64 bits of nanoseconds do not.
                    let nanos_of_day = i128::from(value.data()[1]) << 32 | i128::from(value.data()[0]);
                    write_moment(
                        i128::from(value.to_seconds()) * NANOS_A_SECOND + nanos_of_day % NANOS_A_SECOND,
                        cell,
                    );
                    Some(())
                })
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
    pub(crate) fn write_next(&mut self, cell: &mut String) -> Result<bool> {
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
