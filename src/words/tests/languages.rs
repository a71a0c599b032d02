//! Letter case, Unicode forms, and scripts without spaces.

use super::promises::mentions;
use super::{Corpus, page, related, roomy};
use crate::Problem;

#[test]
fn a_mention_is_found_however_it_is_spelled() {
    for (name, before, spelling, after) in [
        ("Café crème", "un ", "CAFE\u{301} CRE\u{300}ME", ", merci"),
        ("Straße", "die ", "STRASSE", " hier"),
        ("ΟΔΟΣ", "η ", "οδος", "."),
        ("İstanbul", "", "istanbul", "'da"),
        ("Воздушный змей", "это ", "воздушный\u{a0}змей", ""),
        ("file", "a ", "ﬁ\u{ad}le", ""),
        ("Apache", "これは", "Ａｐａｃｈｅ", "です"),
        ("ガイド", "この", "ｶﾞｲﾄﾞ", "は"),
        ("风筝", "我喜欢放", "风筝", "。"),
        ("ว่าวไทย", "ฉันชอบ", "ว่าวไทย", "มาก"),
        ("한국", "", "\u{1112}\u{1161}\u{11ab}\u{1100}\u{116e}\u{11a8}", "에서"),
        ("पतंग", "यह ", "पतंग", " है"),
    ] {
        assert_eq!(mentions(name, &format!("{before}{spelling}{after}")), [spelling]);
    }
}

#[test]
fn a_part_of_a_word_is_no_mention() {
    for (name, text) in
        [("ログ", "このプログラム"), ("पतंग", "पतंगें"), ("cafe", "cafe\u{301}"), ("ღვინო", "ღვინოები")]
    {
        assert_eq!(mentions(name, text), [""; 0]);
    }
}

#[test]
fn pages_without_spaces_are_related_by_pairs_of_characters() {
    let corpus = Corpus::listed(vec![
        page("tea", "緑茶", "緑茶は茶葉を蒸して作ります。急須で入れると香りが立ちます。"),
        page("pot", "急須", "今日は晴れです。急須は緑茶を入れる道具で、茶葉が開きます。"),
        page("train", "新幹線", "新幹線は東京と大阪を結ぶ高速鉄道です。"),
        page("go", "囲碁", "囲碁は黒と白の石で陣地を争う遊びです。"),
    ]);
    let resources = roomy();
    let sources = related(&corpus.build(&resources), &Problem::new().target("tea").related(), &resources);
    assert_eq!(sources.keys().collect::<Vec<_>>(), ["pot"]);
    let pot = &sources["pot"];
    assert_eq!(pot.anchor.as_deref(), Some("緑茶"));
    assert_eq!(pot.excerpt.as_deref(), Some("急須は緑茶を入れる道具で、茶葉が開きます。"));
    assert!(pot.shared_words.contains(&"茶葉".into()));
}
