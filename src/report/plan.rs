//! A plan: one sheet of links, and what they do to the targets and to others.

use serde_json::json;

use super::audit::TABLE_ROWS;
use super::csv::CsvRows;
use super::json::JsonDocument;
use super::table::{Column, write_rows};
use super::text::{column_format, counted, grouped, harmless, round_down, significant, trimmed};
use super::{Format, Sink};
use crate::error::Result;
use crate::job::GraphSummary;
use crate::plan::{Plan, PlanOptions, PlannedLink, Shortfall};
use crate::resources::Stats;

/// The nodes of each kind that a table names.
const NAMED: usize = 10;

pub(crate) struct PlanReport<'a> {
    pub graph: GraphSummary,
    pub options: &'a PlanOptions,
    pub plan: &'a Plan,
    pub stats: Stats,
}

/// Visits in one walk, as visits in 1,000.
pub(super) fn per_thousand(visits: f64) -> String {
    significant(1000.0 * visits, 3)
}

impl PlanReport<'_> {
    pub(crate) fn write(&self, format: Format, sink: &mut Sink) -> Result<()> {
        match format {
            Format::Table => self.write_table(sink),
            Format::Csv => self.write_csv(sink),
            Format::Json => self.write_json(sink),
        }
    }

    /// "Add these 40 links to 9 of the 10 targets".
    pub(super) fn action(&self) -> String {
        let plan = self.plan;
        let linked = plan.target_count - self.unlinked();
        let targets = counted(plan.target_count, "target");
        match plan.link_count {
            0 => format!("No link can be added for the {targets}"),
            count if linked == plan.target_count => format!("Add {} to {targets}", counted(count, "link")),
            count => format!("Add {} to {} of the {targets}", counted(count, "link"), grouped(linked)),
        }
    }

    /// The visits of all targets together, before and after.
    pub(super) fn totals(&self) -> [String; 2] {
        let sums = self
            .plan
            .targets
            .iter()
            .fold([0.0; 2], |[before, after], target| [before + target.before, after + target.after]);
        sums.map(per_thousand)
    }

    pub(super) fn certified_percent(&self) -> String {
        format!("{}%", trimmed(round_down(100.0 * self.plan.certified_share(), 1), 1))
    }

    pub(super) fn unlinked(&self) -> u64 {
        self.plan.targets.iter().filter(|target| target.links == 0).count() as u64
    }

    pub(crate) fn sentences(&self) -> Vec<String> {
        let [before, after] = self.totals();
        let share = self.certified_percent();
        let mut sentences = vec![
            format!("{}: in 1,000 walks, the targets' visits go from {before} to {after}.", self.action()),
            match share.as_str() {
                "100%" => "No plan within the caps is worth more.".into(),
                _ => format!("The plan has at least {share} of the worth of the best one within the caps."),
            },
        ];
        sentences.extend(self.cut_searches());
        sentences
    }

    /// Tells of the targets whose search for sources met a limit, if there are any.
    pub(super) fn cut_searches(&self) -> Option<String> {
        let count = self.plan.targets.iter().filter(|target| target.search_cut).count() as u64;
        (count > 0).then(|| {
            format!(
                "The neighbours of {} have too many links to follow, so only the most promising were considered.",
                counted(count, "target")
            )
        })
    }

    /// The causes of targets without a link, with the count of each. Other formats name the targets.
    pub(crate) fn shortfalls(&self) -> impl Iterator<Item = String> {
        use Shortfall::*;
        let kinds = [NoSource, LittleInCommon, NoWorth, SourcesFull, TotalSpent].into_iter();
        let mut causes: Vec<&str> =
            kinds.flat_map(|kind| [false, true].map(|cut| self.cause(kind, cut))).collect();
        causes.dedup();
        causes.into_iter().filter_map(|cause| {
            let causes = self
                .plan
                .targets
                .iter()
                .filter_map(|target| Some(self.cause(target.shortfall?, target.search_cut)));
            let count = causes.filter(|&other| other == cause).count() as u64;
            (count > 0).then(|| format!("No link for {}: {cause}.", counted(count, "target")))
        })
    }

    pub(super) fn cause(&self, shortfall: Shortfall, search_cut: bool) -> &'static str {
        match shortfall {
            Shortfall::NoSource if search_cut => {
                "a limit cut the search before it found a source; --pairs can name sources"
            }
            Shortfall::NoSource if self.options.pairs.is_some() => "no pair can be used",
            Shortfall::NoSource => "nothing related is left to link from; --pairs can name sources",
            Shortfall::LittleInCommon => "no source has enough words in common",
            Shortfall::NoWorth => "no walk comes to the possible sources, or the priority is 0",
            Shortfall::SourcesFull => "the possible sources are at --per-source",
            Shortfall::TotalSpent => "the links that -k allows went to better pairs",
        }
    }

    pub(super) fn reason(&self, link: &PlannedLink) -> String {
        let tie = match &link.shared_neighbour {
            Some(neighbour) => format!("; tied to the target through {neighbour}"),
            None if self.options.pairs.is_none() => "; tied to the target directly".into(),
            None => String::new(),
        };
        let clicks = per_thousand(link.source_clicks);
        let relevance = significant(link.relevance, 2);
        format!("the source has {clicks} clicks in 1,000 walks; relevance {relevance}{tie}")
    }

    fn write_table(&self, sink: &mut Sink) -> Result<()> {
        let mut links = Vec::new();
        self.plan.for_each_link(|link| {
            links.push(link.clone());
            if links.len() == TABLE_ROWS { write_links(&std::mem::take(&mut links), sink) } else { Ok(()) }
        })?;
        if !links.is_empty() {
            write_links(&links, sink)?;
        }
        writeln!(
            sink,
            "A link's worth is the clicks that it would get today in one walk, times the target's priority."
        )?;
        if !self.plan.losers.is_empty() {
            writeln!(sink, "\nThese lose the most visits, in 1,000 walks:")?;
        }
        for loser in &self.plan.losers {
            let [before, after] = [loser.before, loser.after].map(per_thousand);
            writeln!(sink, "  {before} -> {after}  {}", harmless(&loser.node))?;
        }
        self.write_unlinked(sink)?;
        writeln!(sink, "\n{}", self.sentences().join("\n"))
    }

    fn write_unlinked(&self, sink: &mut Sink) -> Result<()> {
        let mut named = 0;
        self.plan.for_each_target(|target| {
            let Some(shortfall) = target.shortfall else { return Ok(()) };
            named += 1;
            if named == 1 {
                writeln!(sink, "\nThese get no link:")?;
            }
            if named > NAMED {
                Ok(())
            } else {
                writeln!(sink, "  {}  ({})", harmless(&target.node), self.cause(shortfall, target.search_cut))
            }
        })?;
        if named > NAMED {
            writeln!(sink, "  ... and {} more, which --format json lists", grouped((named - NAMED) as u64))?;
        }
        Ok(())
    }

    fn write_csv(&self, sink: &mut Sink) -> Result<()> {
        let headings = [
            "source",
            "target",
            "worth",
            "reason",
            "chance",
            "source_clicks",
            "relevance",
            "shared_neighbour",
            "anchor",
            "excerpt",
            "shared_words",
        ];
        let mut rows = CsvRows::new(sink, &headings)?;
        self.plan.for_each_link(|link| {
            rows.text(&link.source)?.text(&link.target)?.number(link.worth)?.text(&self.reason(link))?;
            rows.number(link.chance)?.number(link.source_clicks)?.number(link.relevance)?;
            rows.text(link.shared_neighbour.as_deref().unwrap_or_default())?;
            rows.placement(link.anchor.as_deref(), link.excerpt.as_deref(), &link.shared_words)?.end_row(&[])
        })?;
        rows.finish()
    }

    fn write_json(&self, sink: &mut Sink) -> Result<()> {
        let Self { options, plan, .. } = self;
        let mut document = JsonDocument::new(sink);
        document.fields(&json!({
            "version": env!("CARGO_PKG_VERSION"),
            "graph": self.graph,
            "steps": options.walks.steps,
            "leave": options.walks.leave,
            "link_share": options.link_share,
            "per_target": options.per_target,
            "per_source": options.per_source,
            "k": options.total,
            "related_by": options.related_by,
        }))?;
        document.list("links", |list| {
            plan.for_each_link(|link| {
                let mut fields = json!(link);
                fields["reason"] = self.reason(link).into();
                list.push(&fields)
            })
        })?;
        document.list("targets", |list| plan.for_each_target(|target| list.push(target)))?;
        document.list("losers", |list| plan.losers.iter().try_for_each(|loser| list.push(loser)))?;
        document.fields(&json!({
            "value": plan.value,
            "upper_bound": plan.upper_bound,
            "summary": self.sentences().join(" "),
            "stats": self.stats,
        }))?;
        document.finish()
    }
}

fn write_links(links: &[PlannedLink], sink: &mut Sink) -> Result<()> {
    let worth = column_format(links.iter().map(|link| link.worth), 3);
    let columns = [
        Column::new("worth", |at| worth(links[at].worth)),
        Column::new("relevance", |at| format!("{:.3}", links[at].relevance)),
    ];
    let ends = |at: usize| {
        let PlannedLink { source, target, shared_neighbour, .. } = &links[at];
        let via = shared_neighbour.as_ref().map(|neighbour| format!("  (via {neighbour})"));
        format!("{source} -> {target}{}", via.unwrap_or_default())
    };
    write_rows(links.len(), &columns, Column::new("source -> target", ends), sink)
}
