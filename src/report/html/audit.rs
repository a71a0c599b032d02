//! The report on an audit: what is buried, and how unevenly the traffic falls.

use askama::Template;

use super::chart::{Chart, Scale, Series};
use super::name::NodeName;
use super::{Card, capitalised};
use crate::error::Result;
use crate::plan::AuditedNode;
use crate::report::nouns::Nouns;
use crate::report::prefix::SitePrefix;
use crate::report::reasons::{NO_FORECAST, assumptions_of_walks};
use crate::report::text::{counted, grouped, percent};
use crate::report::{AuditReport, Sink};
use crate::words::Titles;

const MOST_LISTED: u64 = 1000;

#[derive(Template)]
#[template(path = "audit.html")]
struct AuditPage<'a> {
    title: String,
    lead: String,
    cards: Vec<Card>,
    nouns: Nouns,
    host: Option<String>,
    buried: Vec<BuriedNode>,
    /// How to list the rest, if there are more.
    rest: Option<&'static str>,
    chart: Option<Chart>,
    assumptions: Vec<String>,
    command: &'a str,
}

struct BuriedNode {
    name: NodeName,
    standing: String,
    traffic: String,
}

pub(crate) fn write_audit_page(report: &AuditReport, command: &str, sink: &mut Sink) -> Result<()> {
    let AuditReport { audit, nouns, .. } = *report;
    let curve = audit.concentration()?;
    let mut cards =
        vec![Card::new(&format!("{}s that nothing links to", nouns.node), grouped(audit.orphans))];
    if !curve.is_empty() && audit.node_count > 1 {
        let quiet_share = 1.0 - audit.share_after(audit.node_count / 2)?;
        cards.push(Card::new("traffic that goes to the quieter half", percent(quiet_share)));
        cards.push(Card::new(
            &format!("traffic that goes to the {}", report.busiest()),
            percent(audit.top_share),
        ));
    }

    let mut titles = Titles::new(&audit.store, &audit.resources)?;
    let mut prefix = None;
    let mut buried = Vec::new();
    let count = report.count.unwrap_or(u64::MAX).min(MOST_LISTED);
    audit.for_each_node(Some(count), |node| {
        let prefix = prefix.get_or_insert_with(|| SitePrefix::of(node.node));
        let name = NodeName::new(node.node, titles.of(node.node)?.as_deref(), prefix);
        buried.push(BuriedNode { name, standing: standing(&node, nouns), traffic: percent(node.visits) });
        Ok(())
    })?;
    let rest = if count < MOST_LISTED { "-n lists more." } else { "--all with --format csv lists the rest." };
    let mut assumptions = assumptions_of_walks(report.options, nouns);
    assumptions.push(NO_FORECAST.into());
    let page = AuditPage {
        title: format!("The {}s that are hardest to find", nouns.node),
        lead: report.summary(),
        cards,
        nouns,
        host: prefix.and_then(|prefix| prefix.sentence()),
        buried,
        rest: (count < audit.node_count).then_some(rest),
        chart: (!curve.is_empty()).then(|| chart(curve, nouns)),
        assumptions,
        command,
    };
    super::render(&page, sink)
}

/// "Linked from 2 pages; 3 clicks from the home page".
fn standing(node: &AuditedNode, nouns: Nouns) -> String {
    let links = match node.in_links {
        0 => "nothing links to it".into(),
        count => format!("linked from {}", counted(count.into(), nouns.node)),
    };
    capitalised(&match node.depth {
        Some(0) => format!("{links}; a home page"),
        Some(depth) => format!("{links}; {} from the home page", counted(depth.into(), nouns.step)),
        None => links,
    })
}

fn chart(curve: Vec<(f64, f64)>, Nouns { node, .. }: Nouns) -> Chart {
    let points = curve.into_iter().map(|(nodes, visits)| (100.0 * nodes, 100.0 * visits)).collect();
    let lines = vec![
        Series { name: "as it is", class: "ours", points },
        Series { name: "if all had the same", class: "even", points: vec![(0.0, 0.0), (100.0, 100.0)] },
    ];
    let across = Scale::percent(format!("Share of the {node}s, busiest first"));
    Chart::new(across, Scale::percent("Their share of all traffic".into()), lines)
}
