//! An audit: a row a node, least visited first, and the graph in words.

use serde_json::json;

use super::csv::CsvRows;
use super::json::JsonDocument;
use super::table::{Column, write_rows};
use super::text::{column_format, counted, grouped, significant};
use super::{Format, Sink};
use crate::error::Result;
use crate::job::GraphSummary;
use crate::plan::{Audit, AuditOptions, AuditedNode};
use crate::resources::Stats;

/// A long table is set a part at a time, each with its headings, so that it need not fit in memory.
pub(super) const TABLE_ROWS: usize = 200;

pub(crate) struct AuditReport<'a> {
    pub graph: GraphSummary,
    pub options: &'a AuditOptions,
    pub audit: &'a Audit,
    /// How many nodes to list, if not all.
    pub count: Option<u64>,
    pub stats: Stats,
}

impl AuditReport<'_> {
    pub(crate) fn write(&self, format: Format, sink: &mut Sink) -> Result<()> {
        match format {
            Format::Table => self.write_table(sink),
            Format::Csv => self.write_csv(sink),
            Format::Json => self.write_json(sink),
        }
    }

    pub(crate) fn summary(&self) -> String {
        let Audit { node_count, orphans, top_share, .. } = *self.audit;
        let nodes = counted(node_count, if self.audit.is_crawl() { "page" } else { "node" });
        let unlinked = match orphans {
            0 => format!("There is no orphan among the {nodes}"),
            _ => format!("Nothing links to {} of the {nodes}", grouped(orphans)),
        };
        let share = significant(100.0 * top_share, 3);
        format!("{unlinked}. The most visited 1% take {share}% of all visits.")
    }

    fn write_table(&self, sink: &mut Sink) -> Result<()> {
        let mut rows = Vec::new();
        self.audit.for_each_node(self.count, |node| {
            rows.push((node.node.to_owned(), AuditedNode { node: "", ..node }));
            if rows.len() == TABLE_ROWS { self.write_part(&std::mem::take(&mut rows), sink) } else { Ok(()) }
        })?;
        if !rows.is_empty() {
            self.write_part(&rows, sink)?;
        }
        writeln!(sink, "Visits are arrivals by a link, in one walk.\n\n{}", self.summary())
    }

    fn write_part(&self, rows: &[(String, AuditedNode<'_>)], sink: &mut Sink) -> Result<()> {
        let visits = column_format(rows.iter().map(|row| row.1.visits), 3);
        let mut columns = vec![
            Column::new("visits", |at| visits(rows[at].1.visits)),
            Column::new("in_links", |at| rows[at].1.in_links.to_string()),
            Column::new("out_links", |at| rows[at].1.out_links.to_string()),
        ];
        if self.audit.is_crawl() {
            columns.push(Column::new("depth", |at| {
                rows[at].1.depth.map_or("-".into(), |depth| depth.to_string())
            }));
        }
        write_rows(rows.len(), &columns, Column::new("node", |at| rows[at].0.clone()), sink)
    }

    fn write_csv(&self, sink: &mut Sink) -> Result<()> {
        let (headings, is_crawl) =
            (["node", "visits", "in_links", "out_links", "depth"], self.audit.is_crawl());
        let mut rows = CsvRows::new(sink, &headings[..headings.len() - usize::from(!is_crawl)])?;
        self.audit.for_each_node(self.count, |node| {
            rows.text(node.node)?
                .number(node.visits)?
                .number(node.in_links.into())?
                .number(node.out_links.into())?;
            if is_crawl {
                rows.number(node.depth.map_or(f64::NAN, f64::from))?;
            }
            rows.end_row(&[])
        })?;
        rows.finish()
    }

    fn write_json(&self, sink: &mut Sink) -> Result<()> {
        let mut document = JsonDocument::new(sink);
        document.fields(&json!({
            "version": env!("CARGO_PKG_VERSION"),
            "graph": self.graph,
            "steps": self.options.steps,
            "leave": self.options.leave,
        }))?;
        document.list("nodes", |list| self.audit.for_each_node(self.count, |node| list.push(&node)))?;
        document.fields(&json!({
            "node_count": self.audit.node_count,
            "orphans": self.audit.orphans,
            "top_share": self.audit.top_share,
            "summary": self.summary(),
            "stats": self.stats,
        }))?;
        document.finish()
    }
}
