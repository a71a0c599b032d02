//! Tells files by their first bytes, and names those given by mistake, with what to do instead.

pub(crate) const PARQUET_MAGIC: &[u8] = b"PAR1";

const EXPORT: &str = "export the table as CSV or Parquet";
const UNPACK: &str = "unpack it and name the file inside";

/// Whether the bytes begin a zip archive, which a workbook is too.
pub(crate) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06\0\0")
}

/// Text may begin with the same letters, but no control character follows them there.
pub(crate) fn is_parquet(head: &[u8]) -> bool {
    head.strip_prefix(PARQUET_MAGIC).is_some_and(|rest| matches!(rest, [0 | 0x15, ..]))
}

pub(crate) fn is_tar(head: &[u8]) -> bool {
    head.get(257..).is_some_and(|rest| rest.starts_with(b"ustar\0") || rest.starts_with(b"ustar  \0"))
}

pub(crate) fn is_warc(head: &[u8]) -> bool {
    head.starts_with(b"WARC/1.") || head.starts_with(b"WARC/0.")
}

/// The refusal of a file that a Cargo feature, which this build lacks, would read.
#[cfg(not(all(feature = "archives", feature = "pages", feature = "parquet", feature = "workbooks")))]
pub(crate) fn needs_feature(path: &std::path::Path, what: &str, feature: &str) -> crate::Error {
    let cause = format!("this is {what}, which this build of findable cannot read");
    crate::Error::bad_input(path, None, cause, format!("build it with the Cargo feature `{feature}`"))
}

/// The name of a binary file's format, and the remedy to suggest.
pub(super) fn binary_format(head: &[u8]) -> Option<(&'static str, &'static str)> {
    if is_zip(head) && !cfg!(feature = "workbooks") {
        return Some((
            "a zip archive or a workbook",
            "unpack the archive, save the sheet as CSV, or build findable with the Cargo feature `workbooks`",
        ));
    } else if is_zip(head) || is_tar(head) {
        return Some(("an archive", UNPACK));
    }
    const KNOWN: [(&[u8], &str, &str); 11] = [
        (
            b"\xd0\xcf\x11\xe0",
            "an Excel 97 workbook, or one with a password",
            "save it as .xlsx or CSV, with no password",
        ),
        (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
        (b"Rar!\x1a", "a RAR archive", UNPACK),
        (b"\x04\x22\x4d\x18", "an LZ4 archive", UNPACK),
        (b"SQLite format 3\0", "an SQLite database", EXPORT),
        (b"ARROW1\0", "an Arrow file", EXPORT),
        (b"\x93NUMPY", "a NumPy array", EXPORT),
        (b"\x89HDF", "an HDF5 file", EXPORT),
        (b"%PDF-", "a PDF document", EXPORT),
        (b"PAR1\x15", "a Parquet file", "leave out --input-format"),
        (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    ];
    KNOWN.iter().find(|(magic, ..)| head.starts_with(magic)).map(|&(_, name, remedy)| (name, remedy))
}

/// What a text is, if it is in a known format that would be misread as rows of edges.
pub(crate) fn other_text_format(text: &str) -> Option<&'static str> {
    let lines = text.split(['\n', '\r']).map(str::trim);
    let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with(['#', '%'])).take(200);
    let first: String = lines.clone().next()?.chars().take(200).flat_map(char::to_lowercase).collect();
    let second = lines.clone().nth(1).unwrap_or_default();
    let starts = |starts: &[&str]| starts.iter().any(|start| first.starts_with(start));
    let packed: String = first.chars().chain(second.chars().take(2)).filter(|c| *c != ' ').take(3).collect();
    let opens =
        |bracket: char| first.ends_with(bracket) || second.starts_with(bracket) || second.ends_with(bracket);
    let is_problem_line = |line: &str| line.starts_with("p ") && line.split_whitespace().count() == 4;
    Some(if starts(&["version https://git-lfs"]) {
        "a Git LFS pointer to a file that was not fetched"
    } else if starts(&["<!doctype html", "<html"]) {
        "a web page"
    } else if starts(&["<?xml", "<!doctype", "<gexf"]) {
        "XML other than GraphML"
    } else if ["{\"", "[{", "[[", "[\""].iter().any(|start| packed.starts_with(start))
        && !first.contains('\t')
        && (first.len() >= 200 || first.ends_with(['{', '[', '}', ']', ',']))
    {
        "JSON"
    } else if starts(&["creator \""]) || (starts(&["graph"]) && opens('[')) {
        "GML"
    } else if starts(&["digraph", "graph", "strict "]) && (opens('{') || first.contains('{')) {
        "Graphviz DOT"
    } else if starts(&["nodedef>"]) {
        "GDF"
    } else if first == "dl" || starts(&["dl n=", "dl n =", "dl, n="]) {
        "UCINET DL"
    } else if lines.find(|line| *line != "c" && !line.starts_with("c ")).is_some_and(is_problem_line) {
        "a DIMACS problem"
    } else {
        return None;
    })
}
