//! Labels and numbers as people read them.

use std::borrow::Cow;
use std::ops::Range;

/// The sizes of number that are written without an exponent.
const ORDINARY: Range<f64> = 1e-9..1e12;

/// Whether a terminal or browser would obey the character, and not show it.
pub(crate) fn is_unsafe(c: char) -> bool {
    // Besides the controls: line separators, and the marks that reorder the text around them.
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with each control character spelled out, as `\n` or `\u{1b}`.
pub(crate) fn harmless(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    text.chars().map(|c| if is_unsafe(c) { c.escape_default().to_string() } else { c.into() }).collect()
}

/// A count with its thousands set apart: `119,882`.
pub(crate) fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// A count with its noun: `1 link`, `2,000 links`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// The decimals that show `digits` significant digits of `value`.
pub(crate) fn decimals(value: f64, digits: i32) -> usize {
    if !value.is_normal() {
        return 0;
    }
    (digits - 1 - value.abs().log10().floor() as i32).clamp(0, 15) as usize
}

/// A number to at most `decimals` places, without trailing zeros.
pub(crate) fn trimmed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0".into() } else { text.into() }
}

/// A number to `digits` significant digits, with an exponent only if it is extreme.
pub(crate) fn significant(value: f64, digits: i32) -> String {
    if value == 0.0 || ORDINARY.contains(&value.abs()) {
        trimmed(value, decimals(value, digits))
    } else {
        format!("{value:.*e}", digits as usize - 1)
    }
}

/// A share as people read it: `0.363%`.
pub(crate) fn percent(share: f64) -> String {
    significant(100.0 * share, 3) + "%"
}

/// A share that is proved, rounded so that it stays true.
pub(crate) fn percent_at_least(share: f64) -> String {
    trimmed(round_down(100.0 * share, 1), 1) + "%"
}

/// Formats the numbers of one column alike, so that the largest shows `digits` significant digits.
/// Each is multiplied by `scale`, and followed by `sign`.
pub(crate) fn column_format<I: Iterator<Item = f64>>(
    values: I,
    digits: i32,
    scale: f64,
    sign: &'static str,
) -> impl Fn(f64) -> String + use<I> {
    let largest = scale * values.fold(0.0, f64::max);
    move |value| match scale * value {
        value if value.is_nan() => "-".into(),
        value if ORDINARY.contains(&largest) => format!("{value:.*}{sign}", decimals(largest, digits)),
        value => significant(value, digits) + sign,
    }
}

/// Rounds up to `decimals` places, so that an upper bound stays one. Noise far below the last
/// place does not count, or an exact answer would seem to fall short of itself.
pub(crate) fn round_up(value: f64, decimals: usize) -> f64 {
    let scale = 10f64.powi(decimals as i32);
    (value * scale - 1e-4).ceil() / scale
}

pub(crate) fn round_down(value: f64, decimals: usize) -> f64 {
    -round_up(-value, decimals)
}

/// The words of a command, quoted for a POSIX shell.
pub(crate) fn shell_command<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> String {
    let quoted = |word: &str| {
        if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./:=,+@%".contains(c)) {
            return word.to_string();
        }
        let spell = |c: char| match c {
            '\'' => r"'\''".into(),
            _ if is_unsafe(c) => c.to_string().bytes().map(|byte| format!(r"'$'\x{byte:02x}''")).collect(),
            _ => c.to_string(),
        };
        format!("'{}'", word.chars().map(spell).collect::<String>())
    };
    words.into_iter().map(|word| quoted(word.as_ref())).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_spelled_out() {
        assert_eq!(harmless("a\x1b[2J\r\n\u{9b}\u{202e}é"), r"a\u{1b}[2J\r\n\u{9b}\u{202e}é");
    }

    #[test]
    fn numbers_keep_their_significant_digits() {
        for (value, text) in
            [(0.0, "0"), (0.000123456, "0.000123"), (9.996, "10"), (1200.0, "1200"), (3e-20, "3.00e-20")]
        {
            assert_eq!(significant(value, 3), text);
        }
    }

    #[test]
    fn bounds_round_outwards() {
        assert_eq!(round_up(1.201, 2), 1.21);
        assert_eq!(round_up(1.2 + 1e-12, 2), 1.2);
        assert_eq!(round_down(94.99, 1), 94.9);
    }

    #[test]
    fn commands_are_quoted() {
        let words = ["findable", "--target=a", "it's $x", "", "a\nb"];
        assert_eq!(shell_command(words), r"findable --target=a 'it'\''s $x' '' 'a'$'\x0a''b'");
    }
}
