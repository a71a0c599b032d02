//! File names for jobs, made from any text.

use std::collections::HashMap;

const LONGEST_NAME: usize = 80;
/// The batch's own files, and the devices of Windows.
const RESERVED: [&str; 6] = ["summary", "index", "con", "prn", "aux", "nul"];

/// Hands out names that are safe in a path and a URL, and unique even where case is ignored.
#[derive(Default)]
pub(crate) struct Names {
    /// For each name given out, in lower case, the last number tried as its suffix.
    taken: HashMap<String, u32>,
}

impl Names {
    pub(crate) fn make(&mut self, text: &str) -> String {
        let stem = stem(text);
        let key = stem.to_lowercase();
        let mut name = stem.clone();
        let mut number = self.taken.get(&key).copied().unwrap_or(1);
        while self.taken.contains_key(&name.to_lowercase()) {
            number += 1;
            name = format!("{stem}-{number}");
        }
        self.taken.insert(name.to_lowercase(), 1);
        self.taken.insert(key, number);
        name
    }
}

fn stem(text: &str) -> String {
    let text = text.replace("https://", "").replace("http://", "");
    let words = text.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == '.'));
    let words: Vec<&str> = words.map(|word| word.trim_matches('.')).filter(|word| !word.is_empty()).collect();
    let joined = words.join("-");
    let stem = joined[..joined.floor_char_boundary(LONGEST_NAME)].trim_end_matches(['.', '-']);
    let first = stem.split('.').next().unwrap_or_default().to_lowercase();
    let is_port = matches!(first.trim_end_matches(|c: char| c.is_ascii_digit()), "com" | "lpt");
    match stem {
        "" => "job".into(),
        _ if is_port || RESERVED.contains(&first.as_str()) => format!("job-{stem}"),
        _ => stem.into(),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;

    use super::*;

    #[test]
    fn names_stay_readable() {
        let mut names = Names::default();
        for (text, name) in [
            ("https://shop.example/tea/green?page=2", "shop.example-tea-green-page-2"),
            ("../../etc/passwd", "etc-passwd"),
            ("Åland", "Åland"),
            ("åland", "åland-2"),
            ("åland-2", "åland-2-2"),
            ("/", "job"),
            ("Summary", "job-Summary"),
            ("COM1", "job-COM1"),
        ] {
            assert_eq!(names.make(text), name);
        }
    }

    proptest! {
        #[test]
        fn names_are_safe_and_unique(texts in prop::collection::vec("[aA2./ -]{0,4}|.{0,200}", 1..40)) {
            let mut names = Names::default();
            let mut seen = HashSet::new();
            for text in texts {
                let name = names.make(&text);
                prop_assert!(!name.is_empty() && name.len() < 100 && !name.starts_with(['.', '-']));
                prop_assert!(name.chars().all(|c| c.is_alphanumeric() || "._-".contains(c)));
                prop_assert!(seen.insert(name.to_lowercase()));
            }
        }
    }
}
