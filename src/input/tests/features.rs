//! A build without a Cargo feature names it.

use super::{read_files, refusal};
use crate::files::ReadOptions;

#[test]
fn a_file_that_needs_a_feature_names_it() {
    let tar = [&[b'x'; 257][..], b"ustar\0"].concat();
    let files: [(bool, &str, &[u8], &str); 5] = [
        (cfg!(feature = "pages"), "g.warc", b"WARC/1.1\r\n", "`pages`"),
        (cfg!(feature = "parquet"), "g.parquet", b"PAR1\x15", "`parquet`"),
        (
            cfg!(feature = "workbooks"),
            "g.xlsx",
            include_bytes!("../../../tests/fixtures/readers/site.xlsx"),
            "`workbooks`",
        ),
        (cfg!(feature = "archives"), "g.zip", &[&b"PK\x05\x06"[..], &[0; 18]].concat(), "`archives`"),
        (cfg!(feature = "archives"), "g.tar", &tar, "`archives`"),
    ];
    for (_, name, bytes, feature) in files.into_iter().filter(|(is_on, ..)| !is_on) {
        assert!(refusal(read_files(&[(name, bytes)], &ReadOptions::default())).contains(feature), "{name}");
    }
}
