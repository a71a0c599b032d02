//! Self-contained HTML pages. The templates beside this file escape every value they are given.

mod audit;
mod chart;
mod context;
mod index;
mod name;
mod page;
mod plan;

use askama::Template;

pub(crate) use self::audit::write_audit_page;
pub(crate) use self::index::write_index;
pub(crate) use self::page::write_page;
pub(crate) use self::plan::write_plan_page;
use super::Sink;
use crate::error::Result;

/// A headline figure.
struct Card {
    name: String,
    value: String,
}

impl Card {
    fn new(name: &str, value: String) -> Self {
        Self { name: capitalised(name), value }
    }

    fn of_change(name: &str, [before, after]: [String; 2]) -> Self {
        Self::new(name, format!("{before} → {after}"))
    }
}

fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    match characters.next() {
        Some(first) => first.to_uppercase().chain(characters).collect(),
        None => String::new(),
    }
}

fn render(page: &impl Template, sink: &mut Sink) -> Result<()> {
    sink.with(|out| Template::write_into(page, out))
}
