//! From paths to bytes and text: folders, archives, compression, encodings and XML.
//!
//! [`folder`] lists the files, [`parts`] opens the archives among them, [`bytes`] takes off any
//! compression, and [`text`] decodes what is left. All readers share the [`options`], [`limits`] and
//! [`notes`] that are kept here.

mod bytes;
mod compression;
mod decode;
mod folder;
mod limits;
mod members;
mod notes;
mod options;
mod partition;
mod parts;
mod place;
mod roles;
#[cfg(any(feature = "archives", feature = "parquet", feature = "workbooks"))]
mod seekable;
mod signatures;
#[cfg(all(feature = "archives", feature = "pages"))]
mod stored;
#[cfg(feature = "archives")]
mod tar;
mod text;
mod xml;
#[cfg(any(feature = "archives", feature = "workbooks"))]
mod zip;
#[cfg(any(feature = "archives", feature = "workbooks"))]
mod zip_names;

pub(crate) use bytes::Bytes;
#[cfg(feature = "pages")]
pub(crate) use bytes::cannot_open;
#[cfg(feature = "pages")]
pub(crate) use decode::{declared_in_xml, encoding_by_name, unmarked_utf16};
pub(crate) use folder::{Listed, list_files};
pub(crate) use limits::{
    Allowance, MAX_COLUMNS, MAX_LABEL_BYTES, MAX_NODES, MAX_ROW_BYTES, check_label, read_memory,
    release_freed_memory, room_to_sort,
};
pub(crate) use notes::Notes;
pub use options::{InputFormat, ReadOptions};
pub(crate) use partition::Partition;
pub(crate) use parts::{Part, unpack};
#[cfg(any(feature = "archives", feature = "workbooks"))]
pub(crate) use place::member_path;
pub(crate) use place::{Numbering, Place, counted, shown};
pub(crate) use roles::Role;
#[cfg(feature = "parquet")]
pub(crate) use seekable::Seekable;
#[cfg(feature = "parquet")]
pub(crate) use signatures::PARQUET_MAGIC;
#[cfg(not(all(feature = "archives", feature = "pages", feature = "parquet", feature = "workbooks")))]
pub(crate) use signatures::needs_feature;
pub(crate) use signatures::{is_parquet, is_warc, is_zip, other_text_format};
pub(crate) use text::{Text, first_line};
pub(crate) use xml::Xml;
#[cfg(any(feature = "archives", feature = "workbooks"))]
pub(crate) use zip::Zip;
#[cfg(all(feature = "archives", feature = "pages"))]
pub(crate) use {stored::each_stored, tar::Stored};
