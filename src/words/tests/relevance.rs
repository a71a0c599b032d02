//! The same relevance from the plain implementation, from one target's scan and from a plan's.

use std::collections::BTreeMap;

use super::{Corpus, Page, plain, related, roomy};
use crate::plan::Planner;
use crate::resources::NoJournal;
use crate::{Plan, PlanOptions, PlannedLink, Problem, RelatedBy, Resources, Source, Store, Targets, plan};

fn scores(sources: &BTreeMap<String, Source>) -> BTreeMap<String, f64> {
    sources.iter().map(|(label, source)| (label.clone(), source.relevance)).collect()
}

#[track_caller]
fn assert_alike(found: &BTreeMap<String, f64>, expected: &BTreeMap<String, f64>) {
    assert_eq!(found.keys().collect::<Vec<_>>(), expected.keys().collect::<Vec<_>>());
    for (label, expected) in expected {
        assert!(
            (found[label] - expected).abs() <= 1e-4 * expected,
            "{label}: {} for {expected}",
            found[label]
        );
    }
}

fn links_of(plan: &Plan) -> Vec<PlannedLink> {
    let mut links = Vec::new();
    let keep = |link: &PlannedLink| {
        links.push(link.clone());
        Ok(())
    };
    plan.for_each_link(keep).unwrap();
    links
}

#[test]
fn relevance_and_mentions_equal_the_plain_ones() {
    let resources = roomy();
    let mut anchored = 0;
    for seed in 0..6 {
        let corpus = Corpus::random(seed, 40);
        let store = corpus.build(&resources);
        for target in &corpus.pages[..10] {
            let problem = Problem::new().target(&target.label).related();
            let by_links =
                scores(&related(&store, &problem.clone().related_by(RelatedBy::Links), &resources));
            let links_already =
                |page: &Page| corpus.links.contains(&(page.label.clone(), target.label.clone()));
            let is_source = |page: &&Page| page.label != target.label && !links_already(page);
            let sources: Vec<&Page> = corpus.pages.iter().filter(is_source).collect();
            let found = related(&store, &problem, &resources);
            assert_alike(&scores(&found), &plain::relevance(&corpus.pages, target, &sources, &by_links));
            for source in sources.iter().filter(|source| found.contains_key(&source.label)) {
                assert_eq!(found[&source.label].anchor.is_some(), plain::mentions(source, target));
                anchored += usize::from(plain::mentions(source, target));
            }
        }
    }
    assert!(anchored > 100);
}

#[test]
fn a_plan_gives_each_pair_the_relevance_of_its_own_job() {
    let resources = roomy();
    let store = Corpus::random(7, 40).build(&resources);
    let mut options = PlanOptions::new(Targets::LeastFound(40));
    options.per_target = 40;
    options.per_source = 40;
    options.link_share = 0.01;
    let links = links_of(&plan(&store, &options, &resources).unwrap());
    assert!(links.len() > 400);
    for target in (0..40).map(|node| node.to_string()) {
        let own = links.iter().filter(|link| link.target == target);
        let planned = own.map(|link| (link.source.clone(), link.relevance)).collect();
        assert_alike(
            &planned,
            &scores(&related(&store, &Problem::new().target(&target).related(), &resources)),
        );
    }
}

/// So low that most targets follow only a part of their terms, and every shortlist overflows.
fn plan_under_low_limits(store: &Store, resources: &Resources) -> Plan {
    let mut planner =
        Planner::prepare(store, &PlanOptions::new(Targets::LeastFound(150)), resources).unwrap();
    planner.limits.all_term_pages = 0;
    planner.limits.least_term_pages = 300;
    planner.limits.part_len = 30;
    planner.limits.most_shortlisted = 0;
    planner.limits.least_shortlisted = 6;
    planner.run(&mut NoJournal).unwrap()
}

#[test]
fn threads_memory_and_row_order_change_nothing() {
    // More nodes than one thread's piece, and more text than one block.
    let corpus = Corpus::random(8, 4500);
    let answers = |corpus: &Corpus, resources: Resources| {
        let store = corpus.build(&resources);
        let plan = plan_under_low_limits(&store, &resources);
        let sources = related(&store, &Problem::new().target("3").related(), &resources);
        (store.words().unwrap().info.digest.clone(), links_of(&plan), sources)
    };
    let expected = answers(&corpus, roomy());
    assert!(expected.1.len() > 600 && expected.2.len() > 10);
    let cramped = Resources::builder().memory(64 << 20).threads(3).cramped(200 << 10).build().unwrap();
    assert!(answers(&corpus.shuffled(1), cramped) == expected);
    let threaded = Resources::builder().memory(64 << 20).threads(4).build().unwrap();
    assert!(answers(&corpus, threaded) == expected);
}

#[test]
fn a_cut_search_is_reported_and_loses_little() {
    let resources = roomy();
    let store = Corpus::random(9, 600).build(&resources);
    let cut = plan_under_low_limits(&store, &resources);
    let whole = plan(&store, &PlanOptions::new(Targets::LeastFound(150)), &resources).unwrap();
    assert!(cut.targets.iter().filter(|target| target.search_cut).count() > 100);
    assert!(cut.value > 0.7 * whole.value, "{} of {}", cut.value, whole.value);
}
