//! Random sites, written in each form and read against the plan that they were written from.

use std::collections::BTreeSet;
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::warcs::gzip;
use super::{HTML, response};
use crate::files::ReadOptions;
use crate::input::tests::{Graph, least_resources, read_paths, read_with};
use crate::resources::Resources;

const HOST: &str = "https://shop.example";

struct Page {
    /// Without an ending.
    path: String,
    links: Vec<usize>,
    redirect: Option<usize>,
    is_duplicate: bool,
}

struct Plan(Vec<Page>);

impl Plan {
    fn new(count: usize, random: &mut Random) -> Self {
        let page = |number: usize| Page {
            path: format!("{}/thé {number}", ["", "/a", "/a/b", "/c"][random.random_range(0..4)]),
            links: (0..random.random_range(1..6)).map(|_| random.random_range(0..count)).collect(),
            redirect: (number % 7 == 3).then(|| random.random_range(0..count)),
            is_duplicate: number % 11 == 5,
        };
        Self((0..count).map(page).collect())
    }

    /// One of the ways in which a page may spell a link.
    fn spell(&self, from: &Page, to: usize, random: &mut Random) -> String {
        let path = &self.0[to].path;
        let climb = "../".repeat(from.path.matches('/').count() - 1);
        match random.random_range(0..4) {
            0 => format!("{HOST}{}", path.replace(' ', "%20")),
            1 => format!("{climb}{}#top", &path[1..]),
            2 => format!("/x/..{}", path.replace('é', "%c3%a9")),
            _ => path.clone(),
        }
    }

    fn html(&self, page: &Page, random: &mut Random) -> String {
        let canonical = if page.is_duplicate { &self.0[0].path } else { &page.path };
        let mut html =
            format!("<link rel=canonical href='{HOST}{canonical}'><!-- <a href='{}'> -->", self.0[1].path);
        html.extend(
            page.redirect.map(|to| {
                format!("<meta http-equiv=refresh content='0;url={}'>", self.spell(page, to, random))
            }),
        );
        html.extend(
            page.links.iter().map(|&to| format!("<p><a href='{}'>x</a>", self.spell(page, to, random))),
        );
        html
    }

    fn note(&self, page: &Page, random: &mut Random) -> String {
        let mut note = format!("---\ndraft: {}\n", page.is_duplicate);
        note.extend(page.redirect.map(|to| format!("redirect_to: {}\n", self.0[to].path)));
        note.push_str("---\n`[[thé 1]]`\n");
        for &to in &page.links {
            let link = if random.random() {
                format!("[[THÉ {to}]]\n")
            } else {
                format!("[x](<{}>)\n", self.spell(page, to, random))
            };
            note.push_str(&link);
        }
        note
    }

    fn crawl(&self, random: &mut Random) -> String {
        let mut rows = String::from("Type,Source,Destination,Follow\n");
        for page in &self.0 {
            let mut add = |kind: &str, to: usize| {
                let path = &self.0[to].path;
                let to = if random.random() {
                    format!("{HOST}{path}")
                } else {
                    format!("HTTPS://Shop.example:443{}", path.replace('é', "%C3%A9"))
                };
                rows.push_str(&format!("{kind},{HOST}{},{to},true\n", page.path));
            };
            page.links.iter().for_each(|&to| add("Hyperlink", to));
            if let Some(to) = page.redirect {
                add("Meta Refresh Redirect", to);
            }
            if page.is_duplicate {
                add("HTML Canonical", 0);
            }
        }
        rows
    }

    fn warc(&self, random: &mut Random) -> Vec<u8> {
        let record =
            |page: &Page| response(&format!("{HOST}{}", page.path), HTML, self.html(page, random).as_bytes());
        self.0.iter().flat_map(record).collect()
    }

    fn redirect(&self, number: usize) -> Option<usize> {
        self.0[number].redirect.filter(|&to| to != number)
    }

    #[track_caller]
    fn check(&self, graph: &Graph, label: impl Fn(&str) -> String) {
        let end_of = |start| {
            std::iter::successors(Some(start), |&at| self.redirect(at))
                .take(21)
                .find(|&at| self.redirect(at).is_none())
        };
        let mut edges = BTreeSet::new();
        let mut candidates = BTreeSet::new();
        for (number, page) in self.0.iter().enumerate().filter(|(number, _)| self.redirect(*number).is_none())
        {
            let ends = page.links.iter().filter_map(|&to| end_of(to)).filter(|&end| end != number);
            edges.extend(ends.map(|end| (label(&page.path), label(&self.0[end].path))));
            candidates.extend((!page.is_duplicate).then(|| label(&page.path)));
        }
        assert_eq!(graph.edges.keys().cloned().collect::<BTreeSet<_>>(), edges);
        assert_eq!(graph.candidates, candidates);
    }
}

fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, content).unwrap();
}

#[test]
fn a_site_is_the_same_in_every_form_at_any_memory_and_threads() {
    for (seed, count) in [(1, 12), (2, 40), (3, 1500)] {
        let random = &mut Random::seed_from_u64(seed);
        let plan = Plan::new(count, random);
        let folder = tempfile::tempdir().unwrap();
        for page in &plan.0 {
            write(folder.path(), &format!("html{}.html", page.path), plan.html(page, random));
            write(folder.path(), &format!("notes{}.md", page.path), plan.note(page, random));
        }
        write(folder.path(), "crawl", plan.crawl(random));
        write(folder.path(), "warc", plan.warc(random));
        let roomy = Resources::builder().threads(3).build().unwrap();
        let cramped = Resources::builder().threads(1).cramped(4096).build().unwrap();
        for (name, start, end) in
            [("html", "", ".html"), ("notes", "", ".md"), ("crawl", HOST, ""), ("warc", HOST, "")]
        {
            let options =
                ReadOptions { base_url: (name == "notes").then(|| HOST.into()), ..ReadOptions::default() };
            let graphs = [&roomy, &cramped]
                .map(|resources| read_paths(&[folder.path().join(name)], &options, resources).unwrap());
            graphs.iter().for_each(|graph| plan.check(graph, |path| format!("{start}{path}{end}")));
            assert_eq!(graphs[0].notes, graphs[1].notes);
        }
    }
}

fn damaged(bytes: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.random_range(1..4) {
        let at = random.random_range(0..bytes.len());
        match random.random_range(0..4) {
            0 => bytes.truncate(at + 1),
            1 => bytes.insert(at, random.random()),
            _ => bytes[at] = random.random(),
        }
    }
    bytes
}

#[test]
fn a_damaged_warc_or_crawl_is_read_or_refused() {
    let random = &mut Random::seed_from_u64(4);
    let plan = Plan::new(12, random);
    let warc = plan.warc(random);
    for whole in [gzip(&warc), warc, plan.crawl(random).into_bytes()] {
        for _ in 0..150 {
            match read_with(damaged(&whole, random), |_| {}) {
                Ok(graph) => assert!(graph.candidates.is_subset(&graph.nodes)),
                Err(error) => assert!(error.is_bad_input(), "{error}"),
            }
        }
    }
}

#[test]
fn a_damaged_page_leaves_the_links_between_the_others() {
    let random = &mut Random::seed_from_u64(5);
    let plan = Plan::new(12, random);
    for ending in ["html", "md"] {
        let folder = tempfile::tempdir().unwrap();
        let name = |page: &Page| format!("{}.{ending}", &page.path[1..]);
        let texts = plan
            .0
            .iter()
            .map(|page| if ending == "md" { plan.note(page, random) } else { plan.html(page, random) });
        let texts: Vec<String> = texts.collect();
        plan.0.iter().zip(&texts).for_each(|(page, text)| write(folder.path(), &name(page), text));
        let victim = format!("/{}", name(&plan.0[2]));
        let others = || {
            let graph =
                read_paths(&[folder.path().into()], &ReadOptions::default(), &least_resources()).unwrap();
            graph.edges.into_keys().filter(|(from, _)| *from != victim).collect::<Vec<_>>()
        };
        let before = others();
        for _ in 0..100 {
            write(folder.path(), &victim[1..], damaged(texts[2].as_bytes(), random));
            assert_eq!(others(), before);
        }
    }
}
