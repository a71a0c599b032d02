//! Likeness, mentions and anchors, against a plain implementation and against what they promise.

mod languages;
mod plain;
mod promises;
mod relevance;

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{BuildOptions, Cell, Cells, Frame, Method, Problem, Resources, Source, Store, evaluate};

#[derive(Clone)]
struct Page {
    label: String,
    title: String,
    body: String,
}

fn page(label: &str, title: &str, body: &str) -> Page {
    Page { label: label.into(), title: title.into(), body: body.into() }
}

#[derive(Clone)]
struct Corpus {
    pages: Vec<Page>,
    links: Vec<(String, String)>,
}

impl Corpus {
    /// Pages that one list links to, and that link back to it.
    fn listed(pages: Vec<Page>) -> Self {
        let both_ways =
            |page: &Page| [("list".into(), page.label.clone()), (page.label.clone(), "list".into())];
        Self { links: pages.iter().flat_map(both_ways).collect(), pages }
    }

    /// Few words, so that names clash and likeness ties. Some pages have no body, and some are copies.
    fn random(seed: u64, count: usize) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let words = |random: &mut Xoshiro256PlusPlus, len: usize| -> String {
            let word = |_| {
                let rank = (200.0_f64.powf(random.random()) - 1.0) as usize;
                let capital = if random.random_bool(0.2) { "W" } else { "w" };
                let after = if random.random_bool(0.1) { "." } else { "" };
                format!("{capital}{rank}x{after}")
            };
            (0..len).map(word).collect::<Vec<_>>().join(" ")
        };
        let mut pages: Vec<Page> = Vec::new();
        for index in 0..count {
            let title_len = random.random_range(1..3);
            let body_len = [0, 4, 12, 60, 300][random.random_range(0..5)];
            let title = words(&mut random, title_len).replace('.', "");
            let mut new = Page { label: index.to_string(), title, body: words(&mut random, body_len) };
            if index > 0 && random.random_bool(0.1) {
                new = Page { label: new.label, ..pages[index - 1].clone() };
            }
            pages.push(new);
        }
        let link = |index: usize| ((index % count).to_string(), random.random_range(0..count).to_string());
        Self { pages, links: (0..2 * count).map(link).collect() }
    }

    fn shuffled(&self, seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut shuffled = self.clone();
        shuffled.pages.shuffle(&mut random);
        shuffled.links.shuffle(&mut random);
        shuffled
    }

    fn build(&self, resources: &Resources) -> Store {
        let column = |cell: fn(&Page) -> &String| {
            Cells::Mixed(self.pages.iter().map(|page| Cell::Text(cell(page).clone())).collect())
        };
        let columns = vec![column(|page| &page.label), column(|page| &page.title), column(|page| &page.body)];
        let frame = Frame::new("text", ["node", "title", "text"], columns);
        let options = BuildOptions { text_frame: Some(Arc::new(frame)), ..BuildOptions::default() };
        Store::temporary_from_edges(self.links.clone(), &options, resources).unwrap()
    }
}

fn roomy() -> Resources {
    Resources::builder().memory(256 << 20).threads(1).build().unwrap()
}

/// Every source that has any relevance, by its label.
fn related(store: &Store, problem: &Problem, resources: &Resources) -> BTreeMap<String, Source> {
    let mut sources = BTreeMap::new();
    let evaluation = match evaluate(store, problem, None, &Method::Dp.into(), resources) {
        Err(error) if error.to_string().contains("nothing to go by") => return sources,
        outcome => outcome.unwrap(),
    };
    let keep = |source: &Source| {
        sources.insert(source.node.clone(), source.clone());
        Ok(())
    };
    evaluation.for_each_source(keep).unwrap();
    sources
}
