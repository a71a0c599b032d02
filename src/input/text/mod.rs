//! From a path to UTF-8 text: compression, encodings and lines, and the zip and XML of a workbook.

mod bytes;
mod compression;
mod decode;
mod members;
#[cfg(any(feature = "archives", feature = "parquet", feature = "workbooks"))]
mod seekable;
mod signatures;
mod view;
#[cfg(feature = "workbooks")]
mod workbook;
mod xml;
#[cfg(any(feature = "archives", feature = "workbooks"))]
mod zip;

pub(super) use bytes::{Bytes, cannot_open, is_standard_input};
#[cfg(feature = "parquet")]
pub(super) use seekable::Seekable;
#[cfg(not(all(feature = "archives", feature = "parquet", feature = "workbooks")))]
pub(super) use signatures::needs_feature;
pub(super) use signatures::{PARQUET_MAGIC, is_tar, is_zip, other_text_format};
pub(super) use view::{Text, first_line};
#[cfg(feature = "workbooks")]
pub(super) use workbook::{Sheet, Workbook};
pub(super) use xml::Xml;
#[cfg(any(feature = "archives", feature = "workbooks"))]
pub(super) use zip::Zip;
