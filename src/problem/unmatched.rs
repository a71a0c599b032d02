//! The tally of the rows of a list or table that name no node.

#[derive(Default)]
pub(super) struct Unmatched {
    count: u64,
    amount: f64,
    /// The first of the rows with the largest amount.
    example: Option<Example>,
}

struct Example {
    label: String,
    amount: f64,
    line: Option<u64>,
}

impl Unmatched {
    pub(super) fn add(&mut self, label: &str, amount: f64, line: Option<u64>) {
        self.count += 1;
        self.amount += amount;
        if self.example.as_ref().is_none_or(|example| amount > example.amount) {
            self.example = Some(Example { label: label.into(), amount, line });
        }
    }

    /// The label and line of one of the rows, if there are any.
    pub(super) fn example(&self) -> Option<(&str, Option<u64>)> {
        self.example.as_ref().map(|example| (example.label.as_str(), example.line))
    }

    /// As in `2 rows, such as "a"`.
    pub(super) fn rows(&self) -> String {
        format!("{}{}", self.counted(), self.such_as())
    }

    pub(super) fn sentence(&self) -> String {
        format!("skipped {} for unknown nodes{}", self.counted(), self.such_as())
    }

    /// A percentage that is never rounded to none or all.
    pub(super) fn share_of(&self, total: f64) -> Option<String> {
        let percent = 100.0 * self.amount / total;
        (total > 0.0).then(|| match percent {
            _ if percent > 0.0 && percent < 0.1 => "under 0.1%".into(),
            _ if percent > 99.9 && percent < 100.0 => "over 99.9%".into(),
            _ => format!("{percent:.1}%"),
        })
    }

    fn counted(&self) -> String {
        format!("{} {}", self.count, if self.count == 1 { "row" } else { "rows" })
    }

    fn such_as(&self) -> String {
        self.example().map(|(label, _)| format!(", such as {label:?}")).unwrap_or_default()
    }
}
