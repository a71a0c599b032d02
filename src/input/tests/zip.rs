//! Writes the zip archives that other tests read.

use std::io::Write;

use flate2::write::DeflateEncoder;
use rawzip::{CompressionMethod, ZipArchiveWriter};

/// Short members are stored as they are, so that damage reaches their text.
pub(super) fn write_zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for &(name, content) in members {
        let is_short = content.len() < 100;
        let method = if is_short { CompressionMethod::STORE } else { CompressionMethod::DEFLATE };
        let (mut entry, config) = archive.new_file(name).compression_method(method).start().unwrap();
        let packer: Box<dyn Write> = if is_short {
            Box::new(&mut entry)
        } else {
            Box::new(DeflateEncoder::new(&mut entry, flate2::Compression::default()))
        };
        let mut writer = config.wrap(packer);
        writer.write_all(content).unwrap();
        let (packer, descriptor) = writer.finish().unwrap();
        drop(packer);
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}
