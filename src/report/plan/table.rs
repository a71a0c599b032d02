//! A plan for the terminal: its links by the page to edit, in lines of at most [`LINE`] columns.

use super::PlanReport;
use crate::error::Result;
use crate::plan::PlannedLink;
use crate::report::Sink;
use crate::report::grounds::Grounds;
use crate::report::nouns::Nouns;
use crate::report::prefix::SitePrefix;
use crate::report::text::{column_format, counted};
use crate::report::width::{LINE, width, wrapped};

/// The targets that are named for each shortage.
const NAMED: usize = 10;
const ARROW: &str = "  -> ";
const INDENT: usize = ARROW.len();

pub(super) fn write(report: &PlanReport, sink: &mut Sink) -> Result<()> {
    let prefix = SitePrefix::of(&report.plan.first_target()?);
    if let Some(sentence) = prefix.sentence() {
        writeln!(sink, "{sentence}\n")?;
    }
    write_links(report, &prefix, sink)?;
    write_shortages(report, &prefix, sink)?;
    write_losers(report, &prefix, sink)?;
    report.verdict().iter().try_for_each(|sentence| write!(sink, "{}", wrapped(sentence, 0)))
}

fn write_links(report: &PlanReport, prefix: &SitePrefix, sink: &mut Sink) -> Result<()> {
    let mut source = None;
    let mut has_anchors = false;
    for rank in report.plan.ranks_by_source(usize::MAX) {
        let link = report.plan.link(rank as usize)?;
        if source.as_ref() != Some(&link.source) {
            let gap = if source.is_some() { "\n" } else { "" };
            writeln!(sink, "{gap}{}", prefix.show(&link.source, LINE))?;
        }
        write_link(report, &link, prefix, sink)?;
        has_anchors |= link.anchor.is_some();
        source = Some(link.source);
    }
    if source.is_none() {
        return Ok(());
    }
    let Nouns { node, walk, .. } = report.nouns;
    writeln!(
        sink,
        "\nBelow each {node} to edit are its new links, with the share of {walk}s that would follow them."
    )?;
    if has_anchors {
        writeln!(sink, "The words to link are in [[brackets]].")?;
    }
    writeln!(sink)
}

fn write_link(report: &PlanReport, link: &PlannedLink, prefix: &SitePrefix, sink: &mut Sink) -> Result<()> {
    const VIA: &str = "via ";
    let grounds = Grounds::of_link(link);
    let usage = report.use_of(link);
    let target = prefix.show(&link.target, LINE - INDENT - usage.len() - "  ()".len());
    let line = format!("{ARROW}{target}  ({usage}");
    let neighbour = grounds.telling_neighbour();
    match neighbour.map(|neighbour| format!("{VIA}{}", prefix.show(neighbour, LINE - INDENT - VIA.len()))) {
        Some(via) if width(&line) + width(&via) + "; )".len() <= LINE => writeln!(sink, "{line}; {via})")?,
        Some(via) => writeln!(sink, "{line})\n{:INDENT$}{via}", "")?,
        None => writeln!(sink, "{line})")?,
    }
    write!(sink, "{}", grounds.lines(INDENT))
}

fn write_shortages(report: &PlanReport, prefix: &SitePrefix, sink: &mut Sink) -> Result<()> {
    for shortage in &report.shortages {
        write!(sink, "{}", wrapped(&format!("{}:", shortage.heading()), 0))?;
        for &(node, links) in shortage.named.iter().take(NAMED) {
            let links =
                if links > 0 { format!("  ({})", counted(links.into(), "link")) } else { String::new() };
            writeln!(sink, "  {}{links}", prefix.show(&report.plan.label(node)?, LINE - 2 - links.len()))?;
        }
        if let Some(others) = shortage.others(NAMED) {
            writeln!(sink, "  ... {others}, which --format json lists")?;
        }
        writeln!(sink)?;
    }
    Ok(())
}

fn write_losers(report: &PlanReport, prefix: &SitePrefix, sink: &mut Sink) -> Result<()> {
    let losers = &report.plan.losers;
    if losers.is_empty() {
        return Ok(());
    }
    writeln!(sink, "These lose the most traffic to the new links:")?;
    let cell = column_format(losers.iter().map(|loser| loser.before), 4, 100.0, "%");
    let widest = losers.iter().map(|loser| cell(loser.before).len()).max().unwrap_or(0);
    for loser in losers {
        let change = format!("  {:>widest$} -> {:>widest$}  ", cell(loser.before), cell(loser.after));
        writeln!(sink, "{change}{}", prefix.show(&loser.node, LINE - change.len()))?;
    }
    writeln!(sink, "{}\n", report.nouns.traffic_meaning())
}
