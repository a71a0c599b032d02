//! What the readers of lines share.

/// The trimmed lines of `text` that are not empty.
pub(super) fn filled_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty())
}

/// The numbers on a line, if it holds a few whole numbers and nothing else. One that is too large
/// to hold stands as the largest, which every limit refuses.
pub(super) fn whole_numbers(line: &str) -> Option<Vec<u64>> {
    let read =
        |word: &str| word.bytes().all(|byte| byte.is_ascii_digit()).then(|| word.parse().unwrap_or(u64::MAX));
    let numbers: Option<Vec<u64>> = line.split_whitespace().take(5).map(read).collect();
    numbers.filter(|numbers| numbers.len() < 5)
}

/// The end of a description of how a file was read.
pub(super) fn kind_of_graph(mirrored: bool, weighted: bool) -> String {
    let un = |is: bool| if is { "" } else { "un" };
    format!("{}directed, {}weighted", un(!mirrored), un(weighted))
}
