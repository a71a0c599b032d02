//! Self-contained HTML pages. The templates beside this file escape every value they are given.

mod chart;
mod index;
mod page;
mod plan;

use askama::Template;

pub(crate) use self::index::write_index;
pub(crate) use self::page::write_page;
pub(crate) use self::plan::write_plan_page;
use super::Sink;
use crate::error::Result;

fn render(page: &impl Template, sink: &mut Sink) -> Result<()> {
    sink.with(|out| Template::write_into(page, out))
}
