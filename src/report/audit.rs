//! An audit: a row a node, least visited first, and the graph in words.

use serde_json::json;

use super::csv::CsvRows;
use super::json::JsonDocument;
use super::table::{TableColumn, write_rows};
use super::text::{column_format, counted, grouped, percent};
use super::{Format, Nouns, Sink};
use crate::error::Result;
use crate::job::GraphSummary;
use crate::plan::{Audit, AuditOptions, AuditedNode};
use crate::resources::Stats;

/// A long table is set a part at a time, each with its headings, so that it need not fit in memory.
const TABLE_ROWS: usize = 200;

pub(crate) struct AuditReport<'a> {
    pub options: &'a AuditOptions,
    pub audit: &'a Audit,
    pub nouns: Nouns,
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
        let node = self.nouns.node;
        let nodes = counted(node_count, node);
        let links = match (orphans, node_count) {
            (_, 0) => return format!("There is no {node} to list."),
            (0, 1) => return format!("The only {node} has a link to it."),
            (_, 1) => return format!("Nothing links to the only {node}."),
            (0, _) => format!("Each of the {nodes} has a link to it."),
            _ if orphans == node_count => format!("Nothing links to any of the {nodes}."),
            _ => format!("Nothing links to {} of the {nodes}.", grouped(orphans)),
        };
        if top_share == 0.0 {
            return links;
        }
        format!("{links} The {} gets {} of all traffic.", self.busiest(), percent(top_share))
    }

    /// What [`Audit::top_share`] is the share of.
    pub(super) fn busiest(&self) -> String {
        format!("busiest {}", if self.audit.node_count <= 100 { self.nouns.node } else { "1%" })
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
        writeln!(sink, "{}\n\n{}", self.nouns.traffic_meaning(), self.summary())
    }

    fn write_part(&self, rows: &[(String, AuditedNode<'_>)], sink: &mut Sink) -> Result<()> {
        let visits = column_format(rows.iter().map(|row| row.1.visits), 3, 100.0, "%");
        let mut columns = vec![
            TableColumn::new("traffic", |at| visits(rows[at].1.visits)),
            TableColumn::new("in_links", |at| rows[at].1.in_links.to_string()),
            TableColumn::new("out_links", |at| rows[at].1.out_links.to_string()),
        ];
        if self.audit.is_crawl() {
            columns.push(TableColumn::new("depth", |at| {
                rows[at].1.depth.map_or("-".into(), |depth| depth.to_string())
            }));
        }
        write_rows(rows.len(), &columns, TableColumn::new("node", |at| rows[at].0.clone()), sink)
    }

    fn write_csv(&self, sink: &mut Sink) -> Result<()> {
        let is_crawl = self.audit.is_crawl();
        let mut headings = vec!["node", "visits", "in_links", "out_links"];
        if is_crawl {
            headings.push("depth");
        }
        let mut rows = CsvRows::new(sink, &headings)?;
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
            "graph": GraphSummary::of(&self.audit.store),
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
