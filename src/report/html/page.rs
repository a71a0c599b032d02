//! The report on one answer: what to do, what it buys, and what the model assumes.

use askama::Template;

use super::chart::{Chart, Series};
use crate::error::Result;
use crate::job::Comparison;
use crate::problem::{Objective, Score};
use crate::report::reasons::{assumptions, reason};
use crate::report::text::{column_format, counted, grouped, harmless, round_down, significant};
use crate::report::{Answer, Sink, Words};
use crate::select::{GainKind, Method};

const MOST_ROWS: usize = 1000;
/// The share of the gain at which the page suggests that a reader might stop.
const MOST_OF_THE_GAIN: f64 = 0.75;

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    title: String,
    lead: String,
    cards: Vec<(String, String)>,
    budget_chart: Option<(String, Chart)>,
    bars: Vec<Bar>,
    arrivals_chart: Option<Chart>,
    assumptions: Vec<String>,
    rows: Vec<Row>,
    unlisted: Option<String>,
    has_costs: bool,
    gain_meaning: &'a str,
    unit: &'a str,
    node: &'a str,
    walk: &'a str,
    step: &'a str,
    command: &'a str,
    provenance: String,
}

struct Bar {
    name: &'static str,
    class: &'static str,
    value: String,
    percent: f64,
}

struct Row {
    node: String,
    reason: String,
    cost: String,
    gain: String,
}

/// The unit in which the page gives gains.
struct Unit {
    name: String,
    per_gain: f64,
}

pub(crate) fn write_page(
    answer: &Answer,
    comparison: Option<&Comparison>,
    command: &str,
    sink: &mut Sink,
) -> Result<()> {
    let words = Words::new(answer);
    let unit = match answer.problem.objective {
        Objective::Probability => Unit { name: "percentage points".into(), per_gain: 100.0 },
        Objective::HittingTime => Unit { name: format!("{}s saved", words.step), per_gain: 1.0 },
        Objective::Mix { .. } => Unit { name: "units of the mixed objective".into(), per_gain: 1.0 },
    };
    let sources = answer.leading_sources(MOST_ROWS)?;
    let gain = column_format(sources.iter().map(|source| source.gain * unit.per_gain), 3);
    let rows = sources.iter().map(|source| Row {
        node: harmless(&source.node).into(),
        reason: capitalised(&harmless(&reason(answer, &words, source))),
        cost: significant(source.cost, 6),
        gain: gain(source.gain * unit.per_gain),
    });
    let unlisted = answer.source_count - sources.len() as u64;
    let limit = words.limit().map(|limit| format!("; {limit}")).unwrap_or_default();
    let page = Page {
        title: words.action(),
        lead: capitalised(&format!("{}{limit}.", words.effect())),
        cards: cards(answer, &words),
        budget_chart: comparison.map(|comparison| budget_chart(answer, comparison, &unit)),
        bars: comparison.map(|comparison| bars(answer, comparison, &unit)).unwrap_or_default(),
        arrivals_chart: (!answer.after.arrivals.is_empty()).then(|| arrivals_chart(answer, &words)),
        assumptions: assumptions(answer, &words),
        rows: rows.collect(),
        unlisted: (unlisted > 0).then(|| grouped(unlisted)),
        has_costs: answer.problem.costs.is_some(),
        gain_meaning: words.gain_meaning(),
        unit: &unit.name,
        node: words.node,
        walk: words.walk,
        step: words.step,
        command,
        provenance: format!(
            "The graph has {} and {}. Method {}, seed {}.",
            counted(answer.graph.nodes, words.node),
            counted(answer.graph.edges, "link"),
            answer.strategy.method,
            answer.strategy.seed,
        ),
    };
    super::render(&page, sink)
}

fn cards(answer: &Answer, words: &Words) -> Vec<(String, String)> {
    let change = |[before, after]: [String; 2]| format!("{before} → {after}");
    let mut cards = vec![
        (capitalised(&format!("{}s that arrive", words.walk)), change(words.shares())),
        (format!("Mean {}s, of at most {}", words.step, answer.problem.steps), change(words.times())),
    ];
    cards.extend(
        words
            .certified_percent()
            .map(|percent| ("Of the best possible gain".into(), format!("at least {percent}"))),
    );
    if answer.problem.costs.is_some() {
        cards.push(("Cost".into(), significant(answer.cost, 9)));
    }
    cards
}

fn budget_chart(answer: &Answer, comparison: &Comparison, unit: &Unit) -> (String, Chart) {
    let series = |name, class, gains: &[f64]| {
        let points = comparison.spent.iter().zip(gains).map(|(&spent, gain)| (spent, gain * unit.per_gain));
        Series { name, class, points: [(0.0, 0.0)].into_iter().chain(points).collect() }
    };
    let lines = vec![
        series("these picks, in order", "ours", &comparison.gain),
        series("upper bound for any choice", "bound", &comparison.upper_bound),
    ];
    let has_costs = answer.problem.costs.is_some();
    let mut caption = "Where the line flattens, further links add little.".to_string();
    let enough = comparison.gain.iter().position(|&gain| gain >= MOST_OF_THE_GAIN * answer.gain);
    if let Some(enough) = enough.filter(|&enough| comparison.gain[enough] < 0.999 * answer.gain) {
        let (spent, percent) = (comparison.spent[enough], 100.0 * comparison.gain[enough] / answer.gain);
        let outlay = if has_costs {
            format!("A cost of {}", significant(spent, 3))
        } else {
            format!("Stopping at {}", counted(spent as u64, "link"))
        };
        let about = if answer.source_gains() == GainKind::Estimate { "about " } else { "" };
        caption += &format!(" {outlay} keeps {about}{}% of the gain.", round_down(percent, 0));
    }
    let x_title = if has_costs { "Budget" } else { "Links added" };
    (caption, Chart::new(x_title.into(), format!("Gain, in {}", unit.name), lines))
}

fn bars(answer: &Answer, comparison: &Comparison, unit: &Unit) -> Vec<Bar> {
    let rivals = comparison.baselines.iter().map(|&(method, gain)| {
        let name = match method {
            Method::Degree => "Highest out-degree",
            Method::InDegree => "Highest in-degree",
            Method::Pagerank => "Highest PageRank",
            _ => "Random",
        };
        (name, "rival", gain)
    });
    let all: Vec<_> = [("These picks", "ours", answer.gain)].into_iter().chain(rivals).collect();
    let largest = all.iter().map(|&(_, _, gain)| gain).fold(f64::MIN_POSITIVE, f64::max);
    let bar = |(name, class, gain): (_, _, f64)| Bar {
        name,
        class,
        value: significant(gain * unit.per_gain, 3),
        percent: (1e3 * gain / largest).ceil().max(0.0) / 10.0,
    };
    all.into_iter().map(bar).collect()
}

fn arrivals_chart(answer: &Answer, words: &Words) -> Chart {
    let series = |name, class, score: &Score| {
        let points = (1..).map(f64::from).zip(score.arrivals.iter().map(|share| 100.0 * share));
        Series { name, class, points: points.collect() }
    };
    let lines = vec![series("after", "ours", answer.after), series("before", "rival", answer.before)];
    Chart::new(capitalised(words.step), format!("Percent of {}s", words.walk), lines)
}

fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
