//! What an editor is promised of anchors, excerpts and weak sources.

use super::{Corpus, page, related, roomy};
use crate::site::text::{CLOSES, OPENS, SEAM};
use crate::words::excerpt::Excerpt;
use crate::words::phrases::{PhraseBook, PhraseKey};
use crate::words::titles::{address_words, name_of};
use crate::{NodeList, PlanOptions, PlannedLink, PlannedTarget, Problem, Shortfall, Targets, plan};

pub(super) fn mentions<'a>(phrase: &str, text: &'a str) -> Vec<&'a str> {
    let mut book = PhraseBook::default();
    book.add(PhraseKey::of(phrase).unwrap());
    let mut found = Vec::new();
    book.find(text, |_, bytes| found.push(&text[bytes]));
    found
}

fn planned(corpus: &Corpus, targets: Targets) -> (Vec<PlannedLink>, Vec<PlannedTarget>) {
    let resources = roomy();
    let plan = plan(&corpus.build(&resources), &PlanOptions::new(targets), &resources).unwrap();
    let mut links = Vec::new();
    let mut targets = Vec::new();
    let keep_link = |link: &PlannedLink| {
        links.push(link.clone());
        Ok(())
    };
    plan.for_each_link(keep_link).unwrap();
    let keep_target = |target: &PlannedTarget| {
        targets.push(target.clone());
        Ok(())
    };
    plan.for_each_target(keep_target).unwrap();
    (links, targets)
}

#[test]
fn a_mention_is_whole_words_in_open_text() {
    assert_eq!(
        mentions("Box kite", "A BOX-KITE, two box  kites (box kite)."),
        ["BOX-KITE", "box  kites", "box kite"]
    );
    for text in [
        "a mailbox kite, a box kiter",
        "in a box. Kite lines",
        "a box\nkite",
        "a tool-box kite, a box kite-frame",
        "see shop.example/box-kite or #box-kite",
        &format!("{CLOSES}a box kite{OPENS} here"),
        &format!("a box {SEAM}kite{SEAM}"),
        &format!("a b{SEAM}ox kite"),
    ] {
        assert_eq!(mentions("Box kite", text), [""; 0], "{text:?}");
    }
    let after_heading = format!("{CLOSES}Box kite\nA {SEAM}box kite{SEAM} flies");
    assert_eq!(mentions("Box kite", &after_heading), ["box kite"]);
}

#[test]
fn a_name_has_no_numbering_or_closing_brackets() {
    for (title, name) in [
        ("Chapter 5. Data Definition", "Data Definition"),
        ("F.12.\u{a0}dblink", "dblink"),
        ("3.2 Knots", "Knots"),
        ("Mercury (planet)", "Mercury"),
        ("sqlite3_open()", "sqlite3_open"),
        ("John F. Kennedy", "John F. Kennedy"),
        ("10 Downing Street", "10 Downing Street"),
        ("(untitled)", "(untitled)"),
    ] {
        assert_eq!(name_of(title), name);
    }
    assert_eq!(address_words("https://a.example/blog/2020/caf%C3%A9_life/index.html?p=1"), "blog\ncafé life");
}

#[test]
fn an_excerpt_is_the_sentence_and_at_most_400_characters() {
    let around = |text: &str| {
        let start = text.find("kite").unwrap();
        let excerpt = Excerpt::around(text, start..start + 4);
        assert!(excerpt.text[excerpt.focus_start..].starts_with("kite"), "{:?}", excerpt.text);
        excerpt.text
    };
    assert_eq!(
        around("It rains. At St. Ives, e.g. a kite flies 2.5 m. up! Then it falls."),
        "At St. Ives, e.g. a kite flies 2.5 m. up!"
    );
    assert_eq!(around("雨です。kiteが飛ぶ。終わり"), "kiteが飛ぶ。");
    let long_word = format!("a {} b", "w".repeat(500));
    assert_eq!(Excerpt::around(&long_word, 2..502).text.chars().count(), 400);
    for filler in ["wörd ", "凧"] {
        for before in [0, 1, 39, 40, 79, 80, 197, 198, 199, 395, 396, 397, 900] {
            for after in [0, 1, 39, 40, 79, 80, 197, 198, 199, 395, 396, 397, 900] {
                let text = format!("{}kite {}", filler.repeat(before), filler.repeat(after));
                let excerpt = around(&text);
                assert!(excerpt.chars().count() <= 400 && text.contains(excerpt.trim_matches('…')));
                assert_eq!(excerpt.contains('…'), text.trim().chars().count() > 400);
            }
        }
    }
}

#[test]
fn no_two_links_claim_the_same_words() {
    let (links, _) = planned(&Corpus::random(3, 60), Targets::LeastFound(60));
    let anchored: Vec<&PlannedLink> = links.iter().filter(|link| link.anchor.is_some()).collect();
    assert!(anchored.len() > 30);
    let bytes = |link: &PlannedLink| {
        let start = link.spot.unwrap().start as usize;
        start..start + link.anchor.as_ref().unwrap().len()
    };
    let words = |link: &PlannedLink| link.anchor.as_ref().unwrap().to_lowercase();
    for (index, link) in anchored.iter().enumerate() {
        assert!(link.excerpt.as_ref().unwrap().contains(link.anchor.as_ref().unwrap()));
        for other in anchored[..index].iter().filter(|other| other.source == link.source) {
            assert!(bytes(link).end <= bytes(other).start || bytes(other).end <= bytes(link).start);
            assert_ne!(words(link), words(other));
        }
    }
}

fn blog() -> Corpus {
    Corpus::listed(vec![
        page("box", "Box kite", "The box kite has a frame of spruce spars, and lifts well in a strong wind."),
        page("kite", "Kite", "A kite is a frame and a sail on a line, which the wind lifts."),
        page("spars", "Spars", "Spruce spars suit the frame of a box kite, and carbon suits any other kite."),
        page("hours", "Opening hours", "The shop is open from nine to five, and closed on a Sunday."),
        page(
            "magento",
            "Magento",
            "We moved the checkout to a new platform, and payments now settle faster.",
        ),
        page("valentine", "Valentine's Day", "Send roses and a card to the one you love this February."),
    ])
}

#[test]
fn the_longer_name_has_its_words_and_the_shorter_finds_others() {
    let (links, _) = planned(&blog(), Targets::List(NodeList::labels(["box", "kite"])));
    let from_spars =
        |target| links.iter().find(|link| link.source == "spars" && link.target == target).unwrap();
    assert_eq!(from_spars("box").anchor.as_deref(), Some("box kite"));
    assert!(from_spars("box").shared_words.contains(&"spars".into()));
    assert_eq!(from_spars("kite").spot.unwrap().start, 70);
}

#[test]
fn one_list_in_common_is_no_advice() {
    let (links, targets) = planned(&blog(), Targets::List(NodeList::labels(["box", "magento"])));
    let mut sources: Vec<_> = links.iter().map(|link| [&link.source[..], &link.target]).collect();
    sources.sort_unstable();
    assert_eq!(sources, [["kite", "box"], ["spars", "box"]]);
    let told: Vec<_> = targets.iter().map(|target| (target.few_alike, target.shortfall)).collect();
    assert_eq!(told, [(true, None), (true, Some(Shortfall::LittleInCommon))]);

    let resources = roomy();
    let magento = Problem::new().target("magento").related();
    assert!(related(&blog().build(&resources), &magento, &resources).is_empty());
    let mut titles_alone = blog();
    titles_alone.pages.iter_mut().for_each(|page| page.body.clear());
    assert_eq!(related(&titles_alone.build(&resources), &magento, &resources).len(), 5);
}
