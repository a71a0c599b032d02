//! The report on a plan: the links, grouped by the page to edit, and what they change.

use std::cell::RefCell;

use askama::Template;

use super::chart::{Chart, Scale, Series};
use super::context::Context;
use super::name::NodeName;
use super::{Card, capitalised};
use crate::error::Result;
use crate::job::Basis;
use crate::plan::Plan;
use crate::report::grounds::Grounds;
use crate::report::nouns::Nouns;
use crate::report::plan::Shortage;
use crate::report::prefix::SitePrefix;
use crate::report::reasons::{NO_FORECAST, assumptions_of_walks, relatedness};
use crate::report::text::{column_format, counted, grouped, percent, significant};
use crate::report::{PlanReport, Sink};
use crate::words::Titles;

/// A browser lays out only the groups on screen, but it must still parse them all.
const MOST_LINKS: usize = 20_000;
/// More targets than this are plotted, not listed.
const MOST_TARGETS: usize = 30;
const PERCENTILE_STEP: usize = 5;

#[derive(Template)]
#[template(path = "plan.html")]
struct PlanPage<'a> {
    title: String,
    lead: Option<String>,
    cards: Vec<Card>,
    nouns: Nouns,
    host: Option<String>,
    has_links: bool,
    has_anchors: bool,
    /// Makes one link at a time, since their texts need not fit in memory.
    links: &'a dyn Fn() -> Box<dyn Iterator<Item = ListedLink> + 'a>,
    unlisted_links: Option<String>,
    shortages: Vec<ListedShortage>,
    chart: Option<Chart>,
    /// Each with its heading.
    changes: Vec<(&'static str, Vec<ListedChange>)>,
    assumptions: Vec<String>,
    command: &'a str,
}

struct ListedLink {
    /// Only the first link of each source names it.
    source: Option<NodeName>,
    target: NodeName,
    usage: String,
    context: Context,
}

struct ListedShortage {
    heading: String,
    /// Each with the links that it gets.
    targets: Vec<(NodeName, u32)>,
    others: Option<String>,
}

struct ListedChange {
    name: NodeName,
    before: String,
    after: String,
}

/// Turns the parts of a plan into those of its page.
struct Lister<'a> {
    report: &'a PlanReport<'a>,
    titles: Titles<'a>,
    prefix: SitePrefix,
    /// That of the last link.
    source: Option<String>,
}

pub(crate) fn write_plan_page(report: &PlanReport, command: &str, sink: &mut Sink) -> Result<()> {
    let plan = report.plan;
    let anchors = plan.anchor_count()?;
    let mut lister = Lister {
        report,
        titles: Titles::new(&plan.store, &plan.resources)?,
        prefix: SitePrefix::of(&plan.first_target()?),
        source: None,
    };
    let host = lister.prefix.sentence();
    let shortages =
        report.shortages.iter().map(|shortage| lister.shortage(shortage)).collect::<Result<_>>()?;
    let changes = lister.changes()?;

    // A template cannot fail with our errors, so the list ends at one, which is reported afterwards.
    let failure = RefCell::new(Ok(()));
    let lister = RefCell::new(lister);
    let link = |&rank: &u32| lister.borrow_mut().link(rank).map_err(|error| failure.replace(Err(error))).ok();
    let ranks = plan.ranks_by_source(MOST_LINKS);
    let has_links = plan.link_count > 0;
    let unlisted_links = plan.link_count - ranks.len() as u64;
    let page = PlanPage {
        title: report.action(),
        lead: has_links.then(|| capitalised(&format!("{}. {}", report.effect(), report.certificate()))),
        cards: cards(report, anchors),
        nouns: report.nouns,
        host,
        has_links,
        has_anchors: anchors > 0,
        links: &|| Box::new(ranks.iter().map_while(link)),
        unlisted_links: (unlisted_links > 0).then(|| grouped(unlisted_links)),
        shortages,
        chart: (has_links && plan.targets.len() > MOST_TARGETS).then(|| chart(plan)),
        changes,
        assumptions: assumptions(report),
        command,
    };
    super::render(&page, sink)?;
    failure.replace(Ok(()))
}

impl Lister<'_> {
    fn name(&mut self, label: &str) -> Result<NodeName> {
        Ok(NodeName::new(label, self.titles.of(label)?.as_deref(), &self.prefix))
    }

    fn link(&mut self, rank: u32) -> Result<ListedLink> {
        let link = self.report.plan.link(rank as usize)?;
        let grounds = Grounds::of_link(&link);
        let is_first = self.source.replace(link.source.clone()).as_ref() != Some(&link.source);
        let neighbour = grounds.telling_neighbour().map(|label| self.name(label)).transpose()?;
        Ok(ListedLink {
            source: is_first.then(|| self.name(&link.source)).transpose()?,
            target: self.name(&link.target)?,
            usage: self.report.use_of(&link),
            context: Context::new(grounds, neighbour, self.report.has_related_sources()),
        })
    }

    fn shortage(&mut self, shortage: &Shortage) -> Result<ListedShortage> {
        let mut targets = Vec::new();
        for &(node, links) in &shortage.named {
            targets.push((self.name(&self.report.plan.label(node)?)?, links));
        }
        Ok(ListedShortage { heading: shortage.heading(), others: shortage.others(targets.len()), targets })
    }

    /// The traffic of the targets, if they are few, and of those that lose most.
    fn changes(&mut self) -> Result<Vec<(&'static str, Vec<ListedChange>)>> {
        let plan = self.report.plan;
        let mut targets = Vec::new();
        if plan.link_count > 0 && plan.targets.len() <= MOST_TARGETS {
            let cell = column_format(plan.targets.iter().map(|target| target.after), 3, 100.0, "%");
            for target in &plan.targets {
                let name = self.name(&plan.label(target.node)?)?;
                targets.push(ListedChange { name, before: cell(target.before), after: cell(target.after) });
            }
        }
        let mut losers = Vec::new();
        let cell = column_format(plan.losers.iter().map(|loser| loser.before), 4, 100.0, "%");
        for loser in &plan.losers {
            let name = self.name(&loser.node)?;
            losers.push(ListedChange { name, before: cell(loser.before), after: cell(loser.after) });
        }
        let mut changes = vec![("The targets", targets), ("Those that lose most", losers)];
        changes.retain(|(_, nodes)| !nodes.is_empty());
        Ok(changes)
    }
}

fn cards(report: &PlanReport, anchors: u64) -> Vec<Card> {
    let plan = report.plan;
    let mut cards = vec![
        Card::of_change("traffic to the targets", report.traffic().map(percent)),
        Card::new(&format!("{}s to edit", report.nouns.node), grouped(plan.source_count())),
    ];
    if anchors > 0 {
        let share = format!("{} of {}", grouped(anchors), grouped(plan.link_count));
        cards.push(Card::new("links whose words are there already", share));
    }
    cards
}

/// The spread of traffic over the targets, which stays readable however many there are.
fn chart(plan: &Plan) -> Chart {
    let series = |name, class, mut visits: Vec<f64>| {
        visits.sort_unstable_by(f64::total_cmp);
        let point = |percent: usize| (percent as f64, 100.0 * visits[(visits.len() - 1) * percent / 100]);
        // The very busiest would flatten all the others.
        let percents = (PERCENTILE_STEP..100).step_by(PERCENTILE_STEP);
        Series { name, class, points: percents.map(point).collect() }
    };
    let lines = vec![
        series("after", "ours", plan.targets.iter().map(|target| target.after).collect()),
        series("before", "rival", plan.targets.iter().map(|target| target.before).collect()),
    ];
    let across = Scale::percent("The targets, from the quietest to the busiest".into());
    Chart::new(across, Scale::percent("Traffic of one target".into()), lines)
}

fn assumptions(report: &PlanReport) -> Vec<String> {
    let PlanReport { options, nouns, .. } = *report;
    let Nouns { node, step, .. } = nouns;
    let share = significant(100.0 * options.link_share, 6);
    let total = options.total.map(|total| format!(", with {} in all", grouped(total))).unwrap_or_default();
    let mut assumptions = assumptions_of_walks(&options.walks, nouns);
    assumptions.extend([
        format!("A new link takes {share}% of its {node}'s {step}s, times the {node}'s relevance."),
        match report.has_related_sources() {
            true => relatedness(Basis::of(&report.plan.store, options.related_by), nouns),
            false => "Only the pairs given are considered, each with its relevance.".into(),
        },
        format!(
            "The limits are {} from one {node}, and {} to one target{total}.",
            counted(options.per_source.into(), "new link"),
            options.per_target
        ),
        "The best plan is the one whose links would be followed most today, counting any priorities given."
            .into(),
    ]);
    assumptions.extend(report.cut_searches());
    assumptions.push(NO_FORECAST.into());
    assumptions
}
