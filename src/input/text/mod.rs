//! From paths to UTF-8 text: folders, compression, encodings and lines.

mod compression;
mod decode;
mod files;
mod signatures;
mod view;

pub(super) use files::{Bytes, list_files};
pub(super) use signatures::{PARQUET_MAGIC, other_text_format};
pub(super) use view::{Text, first_line};
