//! The Python dictionary with which networkx ends a row: `0 1 {'weight': 4, 'kind': 'a'}`.

pub(crate) fn is_dictionary(cell: &str) -> bool {
    cell.starts_with('{') && cell.ends_with('}')
}

/// The value of the dictionary's own `weight` key; empty if it has none.
pub(crate) fn weight_in(dictionary: &str) -> &str {
    let mut depth = 0;
    let mut quote = None;
    let mut escaped = false;
    let mut start = 1;
    for (at, byte) in dictionary.bytes().enumerate() {
        match (quote, byte) {
            _ if std::mem::take(&mut escaped) => {}
            (Some(_), b'\\') => escaped = true,
            (Some(open), _) if open == byte => quote = None,
            (Some(_), _) => {}
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'{' | b'[' | b'(') => depth += 1,
            (None, b',' | b'}') if depth == 1 => {
                let entry = dictionary.get(start..at).and_then(|entry| entry.split_once(':'));
                if let Some((key, value)) = entry
                    && key.trim().trim_matches(['\'', '"']).eq_ignore_ascii_case("weight")
                {
                    // NumPy 2 prints its numbers as `np.float64(0.5)`.
                    let inner = value.trim().strip_suffix(')').and_then(|call| call.split_once('('));
                    return inner.map_or(value, |(_, number)| number).trim().trim_matches(['\'', '"']);
                }
                start = at + 1;
            }
            (None, b'}' | b']' | b')') => depth -= 1,
            _ => {}
        }
    }
    ""
}
