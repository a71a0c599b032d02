//! Parquet files, and the partitioned folders that they come in.

use std::sync::Arc;

use parquet::basic::Compression;
use parquet::column::writer::ColumnWriter;
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, FixedLenByteArray, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::{keeping, read, read_files, refusal};
use crate::files::ReadOptions;

/// A Parquet file with a text source, an unsigned target and a weight, in groups of three rows.
pub(super) fn write_parquet(rows: &[(String, u64, Option<f64>)], compression: Compression) -> Vec<u8> {
    let schema = "message edges { optional double weight; required int64 dst (INTEGER(64,false)); \
        required binary src (STRING); }";
    let properties = WriterProperties::builder().set_compression(compression).build();
    let mut bytes = Vec::new();
    let schema = Arc::new(parse_message_type(schema).unwrap());
    let mut file = SerializedFileWriter::new(&mut bytes, schema, Arc::new(properties)).unwrap();
    for rows in rows.chunks(3) {
        let weights: Vec<f64> = rows.iter().filter_map(|row| row.2).collect();
        let levels: Vec<i16> = rows.iter().map(|row| row.2.is_some().into()).collect();
        let targets: Vec<i64> = rows.iter().map(|row| row.1 as i64).collect();
        let sources: Vec<ByteArray> = rows.iter().map(|row| row.0.as_str().into()).collect();
        let mut group = file.next_row_group().unwrap();
        for index in 0..3 {
            let mut column = group.next_column().unwrap().unwrap();
            match index {
                0 => column.typed::<DoubleType>().write_batch(&weights, Some(&levels), None),
                1 => column.typed::<Int64Type>().write_batch(&targets, None, None),
                _ => column.typed::<ByteArrayType>().write_batch(&sources, None, None),
            }
            .unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    file.close().unwrap();
    bytes
}

#[test]
fn parquet_columns_go_by_name_and_type() {
    let mut rows = vec![("a".to_string(), u64::MAX, Some(0.125)), ("b".into(), 7, Some(2.0))];
    let file = write_parquet(&rows, Compression::SNAPPY);
    assert_eq!(read(&file).unwrap().listing(), "a>18446744073709551615:0.125 / b>7:2");
    assert!(refusal(read(&file[..file.len() - 9])).contains("cut off"));
    rows.push(("c".into(), 1, None));
    assert!(
        refusal(read(write_parquet(&rows, Compression::SNAPPY))).contains("row 3, the weight is missing")
    );
    rows[2].0 = "c".repeat(24 << 20);
    assert!(refusal(read(write_parquet(&rows, Compression::SNAPPY))).contains("--memory"));
}

/// A file of the given required columns. Each value is stored as an integer, as its lowest bytes, as the
/// bits of a float, or as text.
fn write_typed(columns: &[(&str, &[i128])]) -> Vec<u8> {
    let fields: String = columns.iter().map(|(field, _)| format!("required {field};")).collect();
    let schema = Arc::new(parse_message_type(&format!("message edges {{ {fields} }}")).unwrap());
    let properties = WriterProperties::builder().set_dictionary_enabled(false).build();
    let mut bytes = Vec::new();
    let mut file = SerializedFileWriter::new(&mut bytes, schema, Arc::new(properties)).unwrap();
    let mut group = file.next_row_group().unwrap();
    for (_, values) in columns {
        let mut column = group.next_column().unwrap().unwrap();
        let values = values.iter();
        match column.untyped() {
            ColumnWriter::Int32ColumnWriter(writer) => {
                writer.write_batch(&values.map(|&value| value as i32).collect::<Vec<_>>(), None, None)
            }
            ColumnWriter::Int64ColumnWriter(writer) => {
                writer.write_batch(&values.map(|&value| value as i64).collect::<Vec<_>>(), None, None)
            }
            ColumnWriter::ByteArrayColumnWriter(writer) => writer.write_batch(
                &values.map(|value| ByteArray::from(&*format!("w{value}"))).collect::<Vec<_>>(),
                None,
                None,
            ),
            ColumnWriter::FixedLenByteArrayColumnWriter(writer) => {
                let len = writer.get_descriptor().type_length() as usize;
                let stored = |value: &i128| {
                    FixedLenByteArray::from([[0; 16], value.to_be_bytes()].concat()[32 - len..].to_vec())
                };
                writer.write_batch(&values.map(stored).collect::<Vec<_>>(), None, None)
            }
            ColumnWriter::DoubleColumnWriter(writer) => writer.write_batch(
                &values.map(|&bits| f64::from_bits(bits as u64)).collect::<Vec<_>>(),
                None,
                None,
            ),
            _ => unreachable!(),
        }
        .unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    file.close().unwrap();
    bytes
}

const SOURCES: (&str, &[i128]) = ("int32 src", &[1, 2]);
const TARGETS: (&str, &[i128]) = ("int32 dst", &[2, 3]);

#[test]
fn decimals_and_half_floats_are_their_values() {
    let listing = |columns: &[(&str, &[i128])]| read(write_typed(columns)).unwrap().listing();
    assert_eq!(listing(&[("int64 src (DECIMAL(10,2))", &[1000, -5]), TARGETS]), "-0.05>3 / 10>2");
    let wide =
        ("fixed_len_byte_array(32) weight (DECIMAL(76,20))", &[15 * 10i128.pow(19), 10i128.pow(22)][..]);
    assert_eq!(listing(&[SOURCES, TARGETS, wide]), "1>2:1.5 / 2>3:100");
    // 0x3e00 and 0x4400, with the low byte first.
    assert_eq!(
        listing(&[SOURCES, TARGETS, ("fixed_len_byte_array(2) trips (FLOAT16)", &[0x3e, 0x44])]),
        "1>2:1.5 / 2>3:4"
    );
}

#[test]
fn a_float_id_may_be_missing_or_rounded() {
    let with_source =
        |id: f64| read(write_typed(&[("double src", &[1f64, id].map(|id| id.to_bits().into())), TARGETS]));
    assert!(refusal(with_source(f64::NAN)).contains("in row 2, the source is missing"));
    let largest_exact = with_source(2f64.powi(53) - 1.0).unwrap();
    assert_eq!(largest_exact.listing(), "1>2 / 9007199254740991>3");
    assert!(!largest_exact.notes.contains("too large"));
    assert!(with_source(2f64.powi(53)).unwrap().notes.contains("1 row with an id that is a float too large"));
}

#[test]
fn dates_are_filtered_as_they_are_written() {
    const DAY: i128 = 19_753;
    let cases: [(&str, [i128; 2], &str); 6] = [
        ("int32 on (DATE)", [DAY, DAY + 1], "2024-01-31"),
        ("int32 on (DATE)", [-1, 0], "1969-12-31"),
        ("int64 on (TIMESTAMP(MILLIS,false))", [DAY * 86_400_000, 0], "2024-01-31 00:00:00"),
        (
            "int64 on (TIMESTAMP(MICROS,true))",
            [DAY * 86_400_000_000 + 60_500_000, 0],
            "2024-01-31T00:01:00.500Z",
        ),
        ("int64 on (TIMESTAMP(NANOS,false))", [DAY * 86_400_000_000_000, 0], "2024-01-31"),
        ("int32 on (TIME(MILLIS,false))", [3_600_000, 0], "01:00:00"),
    ];
    for (field, values, asked) in cases {
        let file = write_typed(&[SOURCES, TARGETS, (field, &values)]);
        assert_eq!(read_files(&[("g", &file)], &keeping("on", asked)).unwrap().listing(), "1>2", "{field}");
    }
}

#[test]
fn an_unused_column_is_not_decoded() {
    let mut file =
        write_typed(&[SOURCES, TARGETS, ("binary note (STRING)", &[70, 71]), ("int32 trips", &[4, 5])]);
    // The length of the first string now runs past its page.
    let at = memchr::memmem::find(&file, b"\x03\0\0\0w70").unwrap();
    file[at + 2] = 0x7f;
    assert_eq!(read(&file).unwrap().listing(), "1>2:4 / 2>3:5");
    assert!(refusal(read_files(&[("g", &file)], &keeping("note", "w70"))).contains("damaged"));
}

#[test]
fn a_page_that_fails_its_checksum_is_refused() {
    let file = include_bytes!("../../../tests/fixtures/readers/bad-checksum.parquet");
    assert!(refusal(read(file)).contains("checksum"));
}

#[test]
fn a_partition_can_hold_an_end() {
    let part = |targets| write_typed(&[("int32 dst", targets), ("int32 clicks", &[4, 5])]);
    let parts: [(&str, &[u8]); 2] =
        [("year=2024/src=1/0.parquet", &part(&[2, 3])), ("year=2024/src=2/0.parquet", &part(&[1, 3]))];
    assert_eq!(
        read_files(&parts, &ReadOptions::default()).unwrap().listing(),
        "1>2:4 / 1>3:5 / 2>1:4 / 2>3:5"
    );
}
