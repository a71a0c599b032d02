//! The report on one answer: what to do, what it buys, and what the model assumes.

use askama::Template;

use super::chart::{Chart, Scale, Series};
use super::context::Context;
use super::name::{NodeName, shown_title};
use super::{Card, capitalised};
use crate::error::Result;
use crate::job::{Captions, Comparison};
use crate::problem::{Objective, Score};
use crate::report::grounds::Grounds;
use crate::report::nouns::Nouns;
use crate::report::prefix::SitePrefix;
use crate::report::reasons::assumptions_of_answer;
use crate::report::text::{counted, grouped, percent, round_down, significant};
use crate::report::unit::GainUnit;
use crate::report::{Answer, Narration, Sink};
use crate::select::{GainKind, Method, Source};

/// The share of the gain at which the page suggests that a reader might stop.
const MOST_OF_THE_GAIN: f64 = 0.75;

#[derive(Template)]
#[template(path = "page.html")]
struct AnswerPage<'a> {
    title: String,
    /// Unless the title says all that there is to say of it.
    target: Option<NodeName>,
    lead: String,
    cards: Vec<Card>,
    budget_chart: Option<(String, Chart)>,
    bars: Vec<Bar>,
    arrivals_chart: Option<Chart>,
    assumptions: Vec<String>,
    sources: Vec<ListedSource>,
    unlisted: Option<String>,
    host: Option<String>,
    has_costs: bool,
    has_anchors: bool,
    gain_meaning: &'a str,
    unit: &'a GainUnit,
    nouns: Nouns,
    command: &'a str,
    provenance: String,
}

struct Bar {
    name: &'static str,
    class: &'static str,
    value: String,
    percent: f64,
}

struct ListedSource {
    name: NodeName,
    context: Context,
    standing: String,
    cost: String,
    gain: String,
}

pub(crate) fn write_page(
    answer: &Answer,
    comparison: Option<&Comparison>,
    captions: &Captions,
    command: &str,
    sink: &mut Sink,
) -> Result<()> {
    let title = answer.target().and_then(|target| captions.title(target)).map(shown_title);
    let narration = Narration::new(answer).with_title(title.as_deref());
    let nouns = answer.nouns();
    let unit = GainUnit::of(answer);
    let prefix = SitePrefix::of(answer.typical_label());
    let name = |label: &str| NodeName::new(label, captions.title(label), &prefix);
    let sources = answer.leading_sources(Captions::MOST_SOURCES)?;
    let gain = unit.column(&sources);
    let listed = sources.iter().map(|source| {
        let grounds = Grounds::of_pick(source);
        ListedSource {
            name: name(&source.node),
            context: Context::new(grounds, grounds.telling_neighbour().map(name), answer.has_related_picks()),
            standing: standing(answer, source),
            cost: significant(source.cost, 6),
            gain: gain(source.gain),
        }
    });
    let unlisted = answer.source_count - sources.len() as u64;
    let limit = narration.limit().map(|limit| format!("; {limit}")).unwrap_or_default();
    let host = prefix.sentence();
    let page = AnswerPage {
        title: narration.action(),
        target: answer.target().filter(|_| title.is_some() || host.is_some()).map(name),
        lead: capitalised(&format!("{}{limit}.", narration.effect())),
        cards: cards(answer, &narration),
        budget_chart: comparison.map(|comparison| budget_chart(answer, comparison, &unit)),
        bars: comparison.map(|comparison| bars(answer, comparison, &unit)).unwrap_or_default(),
        arrivals_chart: (!answer.after.arrivals.is_empty()).then(|| arrivals_chart(answer)),
        assumptions: assumptions_of_answer(answer, captions.basis),
        sources: listed.collect(),
        unlisted: (unlisted > 0).then(|| grouped(unlisted)),
        host,
        has_costs: answer.problem.costs.is_some(),
        has_anchors: sources.iter().any(|source| source.anchor.is_some()),
        gain_meaning: narration.gain_meaning(),
        unit: &unit,
        nouns,
        command,
        provenance: format!(
            "The graph has {} and {}. Method {}, seed {}.",
            counted(answer.graph.nodes, nouns.node),
            counted(answer.graph.edges, "link"),
            answer.strategy.method,
            answer.strategy.seed,
        ),
    };
    super::render(&page, sink)
}

/// How busy and how relevant a source is, as far as that is known.
fn standing(answer: &Answer, source: &Source) -> String {
    let mut clauses = Vec::new();
    if !source.visits.is_nan() {
        clauses.push(format!("its traffic is {} of {}s", percent(source.visits), answer.nouns().walk));
    }
    if answer.problem.relevance.is_some() {
        clauses.push(format!("its relevance is {}", significant(source.relevance, 2)));
    } else if answer.problem.related {
        clauses.push(match significant(100.0 * source.relevance, 2).as_str() {
            "100" => "the best match".into(),
            share => format!("{share}% as relevant as the best match"),
        });
    }
    capitalised(&clauses.join("; "))
}

fn cards(answer: &Answer, narration: &Narration) -> Vec<Card> {
    let Nouns { walk, step, .. } = answer.nouns();
    let mut cards = vec![Card::of_change(&format!("{walk}s that reach the target"), narration.shares())];
    if answer.problem.objective != Objective::Probability {
        let name = format!("mean {step}s, of at most {}", answer.problem.steps);
        cards.push(Card::of_change(&name, narration.times()));
    }
    if let Some(share) = narration.certified_percent() {
        let share = if share == "100%" { share } else { format!("at least {share}") };
        cards.push(Card::new("of the best possible gain", share));
    }
    if answer.problem.costs.is_some() {
        cards.push(Card::new("cost", significant(answer.cost, 9)));
    }
    cards
}

fn budget_chart(answer: &Answer, comparison: &Comparison, unit: &GainUnit) -> (String, Chart) {
    let series = |name, class, gains: &[f64]| {
        let points = comparison.spent.iter().zip(gains).map(|(&spent, gain)| (spent, gain * unit.scale));
        Series { name, class, points: [(0.0, 0.0)].into_iter().chain(points).collect() }
    };
    let lines = vec![
        series("these links, in order", "ours", &comparison.gain),
        series("no choice does better", "bound", &comparison.upper_bound),
    ];
    let has_costs = answer.problem.costs.is_some();
    let mut caption = "Where the line flattens, further links add little.".to_string();
    let enough = comparison.gain.iter().position(|&gain| gain >= MOST_OF_THE_GAIN * answer.gain);
    if let Some(enough) = enough.filter(|&enough| comparison.gain[enough] < 0.999 * answer.gain) {
        let spent = comparison.spent[enough];
        let percent = 100.0 * comparison.gain[enough] / answer.gain;
        let outlay = if has_costs {
            format!("A cost of {}", significant(spent, 3))
        } else {
            format!("Stopping at {}", counted(spent as u64, "link"))
        };
        let about = if answer.source_gains() == GainKind::Estimate { "about " } else { "" };
        caption += &format!(" {outlay} keeps {about}{}% of the gain.", round_down(percent, 0));
    }
    let x_title = if has_costs { "Budget" } else { "Links added" };
    let up = Scale { title: capitalised(&unit.meaning), sign: unit.sign };
    (caption, Chart::new(Scale::plain(x_title.into()), up, lines))
}

fn bars(answer: &Answer, comparison: &Comparison, unit: &GainUnit) -> Vec<Bar> {
    let rivals = comparison.baselines.iter().map(|&(method, gain)| {
        let name = match method {
            Method::Degree => "From those with the most links out",
            Method::InDegree => "From those with the most links in",
            Method::Pagerank => "From those with the highest PageRank",
            _ => "From any, at random",
        };
        (name, "rival", gain)
    });
    let all: Vec<_> = [("These links", "ours", answer.gain)].into_iter().chain(rivals).collect();
    let largest = all.iter().map(|&(_, _, gain)| gain).fold(f64::MIN_POSITIVE, f64::max);
    let bar = |(name, class, gain): (_, _, f64)| Bar {
        name,
        class,
        value: unit.show(gain, 3),
        percent: (1e3 * gain / largest).ceil().max(0.0) / 10.0,
    };
    all.into_iter().map(bar).collect()
}

fn arrivals_chart(answer: &Answer) -> Chart {
    let series = |name, class, score: &Score| {
        let points = (1..).map(f64::from).zip(score.arrivals.iter().map(|share| 100.0 * share));
        Series { name, class, points: points.collect() }
    };
    let lines = vec![series("after", "ours", answer.after), series("before", "rival", answer.before)];
    let Nouns { walk, step, .. } = answer.nouns();
    Chart::new(Scale::plain(capitalised(step)), Scale::percent(format!("Share of all {walk}s")), lines)
}
