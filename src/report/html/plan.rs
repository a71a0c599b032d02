//! The page on a whole plan: the links, grouped by the page to edit, and what they change.

use std::cell::RefCell;

use askama::Template;

use super::chart::{Chart, Series};
use crate::error::Result;
use crate::plan::{PlannedLink, PlannedTarget};
use crate::report::plan::per_thousand;
use crate::report::text::{counted, grouped, harmless, significant};
use crate::report::{PlanReport, Sink};

/// A browser lays out only the groups on screen, but it must still parse them all.
const MOST_LINKS: usize = 20_000;
const MOST_UNLINKED: usize = 200;
const PERCENTILE_STEP: usize = 5;

#[derive(Template)]
#[template(path = "plan.html")]
struct Page<'a> {
    title: String,
    cards: Vec<(&'static str, String)>,
    chart: Chart,
    /// Makes one group at a time, since their labels need not fit in memory.
    groups: &'a dyn Fn() -> Box<dyn Iterator<Item = Group> + 'a>,
    unlisted_links: u64,
    /// Each with its visits before and after.
    losers: Vec<[String; 3]>,
    /// Each with the cause.
    unlinked: Vec<(String, &'static str)>,
    unlisted_targets: u64,
    assumptions: Vec<String>,
    command: &'a str,
}

struct Group {
    source: String,
    links: Vec<ListedLink>,
}

struct ListedLink {
    target: String,
    worth: String,
    reason: String,
}

pub(crate) fn write_plan_page(report: &PlanReport, command: &str, sink: &mut Sink) -> Result<()> {
    let plan = report.plan;
    let [before, after] = report.totals();
    let ranks = plan.ranks_by_source(MOST_LINKS);
    let failure = RefCell::new(Ok(()));
    let group = |ranks: &Vec<usize>| {
        let links = ranks.iter().map(|&rank| plan.link(rank)).collect::<Result<Vec<_>>>();
        links.map(|links| group(report, &links)).map_err(|error| *failure.borrow_mut() = Err(error)).ok()
    };
    let mut unlinked = Vec::new();
    plan.for_each_target(|PlannedTarget { node, shortfall, search_cut, .. }| {
        if let Some(shortfall) = *shortfall
            && unlinked.len() < MOST_UNLINKED
        {
            unlinked.push((harmless(node).into(), report.cause(shortfall, *search_cut)));
        }
        Ok(())
    })?;
    let losers = plan
        .losers
        .iter()
        .map(|loser| [harmless(&loser.node).into(), per_thousand(loser.before), per_thousand(loser.after)]);
    let share = match report.certified_percent() {
        all if all == "100%" => all,
        share => format!("at least {share}"),
    };
    let page = Page {
        title: report.action(),
        cards: vec![
            ("Visits to the targets, in 1,000 walks", format!("{before} → {after}")),
            ("Of the best plan's worth", share),
            ("Targets with no link", grouped(report.unlinked())),
        ],
        chart: chart(report),
        groups: &|| Box::new(ranks.iter().map_while(group)),
        unlisted_links: plan.link_count.saturating_sub(MOST_LINKS as u64),
        losers: losers.collect(),
        unlisted_targets: report.unlinked() - unlinked.len() as u64,
        unlinked,
        assumptions: assumptions(report),
        command,
    };
    super::render(&page, sink)?;
    failure.replace(Ok(()))
}

fn group(report: &PlanReport, links: &[PlannedLink]) -> Group {
    let row = |link: &PlannedLink| ListedLink {
        target: harmless(&link.target).into(),
        worth: per_thousand(link.worth),
        reason: harmless(&report.reason(link)).into(),
    };
    Group { source: harmless(&links[0].source).into(), links: links.iter().map(row).collect() }
}

/// The spread of visits over the targets, which stays readable however many there are.
fn chart(report: &PlanReport) -> Chart {
    let series = |name, class, mut visits: Vec<f64>| {
        visits.sort_unstable_by(f64::total_cmp);
        let point = |percent: usize| {
            Some((percent as f64, 1000.0 * visits.get(visits.len().checked_sub(1)? * percent / 100)?))
        };
        Series { name, class, points: (0..=100).step_by(PERCENTILE_STEP).filter_map(point).collect() }
    };
    let targets = || report.plan.targets.iter();
    let lines = vec![
        series("after", "ours", targets().map(|target| target.after).collect()),
        series("before", "rival", targets().map(|target| target.before).collect()),
    ];
    Chart::new("Percent of the targets, least visited first".into(), "Visits in 1,000 walks".into(), lines)
}

fn assumptions(report: &PlanReport) -> Vec<String> {
    let options = report.options;
    let walks = &options.walks;
    let percent = |share: f64| significant(100.0 * share, 6);
    let start = if walks.start_weights.is_some() { "by the start weights given" } else { "at random" };
    let relevance = match options.pairs {
        Some(_) => "Only the pairs given are considered, each with its relevance.",
        None => "A page is relevant if it shares neighbours with the target; each target's closest has 1.",
    };
    let mut assumptions = vec![
        format!(
            "A walk starts at a page drawn {start}, and follows up to {}.",
            counted(walks.steps.into(), "link")
        ),
        format!(
            "Before each click, {}% of walks leave. They also end on a page with no links.",
            percent(walks.leave)
        ),
        format!(
            "A new link takes {}% of its page's clicks, times its relevance.",
            percent(options.link_share)
        ),
        relevance.into(),
        format!(
            "A page gets at most {}, and a target {}.",
            counted(options.per_source.into(), "new link"),
            options.per_target
        ),
        "Real people do not move at random, so use the figures to compare choices, not as a forecast.".into(),
    ];
    assumptions.extend(report.cut_searches());
    assumptions
}
