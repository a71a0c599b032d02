//! The language of a page, in four bytes.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::address::{Reference, is_among};

/// ISO 639-1, and then the codes of countries that sites use in its place.
const CODES: &str = "aa ab ae af ak am an ar as av ay az ba be bg bi bm bn bo br bs ca ce ch co cr cs cu cv cy \
    da de dv dz ee el en eo es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr ht hu hy hz ia id ie \
    ig ii ik io is it iu ja jv ka kg ki kj kk kl km kn ko kr ks ku kv kw ky la lb lg li ln lo lt lu lv mg mh mi \
    mk ml mn mr ms mt my na nb nd ne ng nl nn no nr nv ny oc oj om or os pa pi pl ps pt qu rm rn ro ru rw sa sc \
    sd se sg si sk sl sm sn so sq sr ss st su sv sw ta te tg th ti tk tl tn to tr ts tt tw ty ug uk ur uz ve vi \
    vo wa wo xh yi yo za zh zu \
    at au cn cz dk gb gr hk jp mx ua us";
const VARIETY_BITS: u32 = 17;

/// The letters of a language's code, five bits each, above a hash of its variety, such as the `GB`
/// of `en-GB`. Either part is 0 if the page does not declare it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Language(pub u32);

impl Language {
    pub(crate) const NONE: Self = Self(0);

    /// Whether a link between pages of the two makes sense. `en` goes with `en-GB`, and `en-US` does not.
    pub(crate) fn goes_with(self, other: Self) -> bool {
        let agree = |own: u32, other: u32| own == other || own == 0 || other == 0;
        agree(self.0 >> VARIETY_BITS, other.0 >> VARIETY_BITS) && agree(self.variety(), other.variety())
    }

    fn variety(self) -> u32 {
        self.0 % (1 << VARIETY_BITS)
    }

    /// The language of a tag such as `pt-BR`.
    #[cfg(any(test, feature = "pages"))]
    pub(super) fn declared(tag: &str) -> Self {
        let (code, variety) = split_tag(tag.trim());
        let is_code = matches!(code.len(), 2 | 3) && code.bytes().all(|byte| byte.is_ascii_alphabetic());
        if is_code && !is_among("und mul zxx", code) {
            Self::new(code, Some(variety).filter(|variety| !variety.is_empty()))
        } else {
            Self::NONE
        }
    }

    /// The language by the code that leads an address's path or host. Each code is a section of the
    /// site that goes with no other, and so are the addresses without one.
    pub(super) fn of_address(address: &str) -> Self {
        let Reference { authority, path, .. } = Reference::split(address);
        let in_path = path.split('/').nth(1);
        let in_host = authority.and_then(|host| host.split_once('.')).filter(|(_, rest)| rest.contains('.'));
        let mut tags = in_path.into_iter().chain(in_host.map(|(first, _)| first));
        let (code, variety) = split_tag(tags.find(|tag| is_known_tag(tag)).unwrap_or("und"));
        Self::new(code, Some(variety))
    }

    fn new(code: &str, variety: Option<&str>) -> Self {
        let letters = code.bytes().fold(0, |bits, letter| bits << 5 | u32::from(letter % 32));
        let hash = |variety: &str| xxh3_64(variety.to_ascii_lowercase().replace('_', "-").as_bytes());
        let variety = variety.map_or(0, |variety| 1 + hash(variety) % ((1 << VARIETY_BITS) - 1));
        Self(letters << VARIETY_BITS | variety as u32)
    }
}

fn split_tag(tag: &str) -> (&str, &str) {
    tag.split_once(['-', '_']).unwrap_or((tag, ""))
}

/// Whether a word that might be anything is a language's code, perhaps with a region or a script.
pub(super) fn is_known_tag(tag: &str) -> bool {
    let (code, variety) = split_tag(tag);
    let is_region = |part: &str| part.len() == 2 && part.bytes().all(|byte| byte.is_ascii_alphabetic());
    let is_variety = |part: &str| is_region(part) || is_among("419 hans hant latn cyrl", part);
    code.len() == 2
        && is_among(CODES, code)
        && (variety.is_empty() || variety.split(['-', '_']).all(is_variety))
}

#[cfg(test)]
mod tests {
    use super::Language;

    #[test]
    fn a_language_goes_with_itself_its_varieties_and_none() {
        let goes = |(one, other)| Language::declared(one).goes_with(Language::declared(other));
        assert!(
            [("en", "EN"), ("en", "en-GB"), ("pt_BR", "pt-br"), ("fr", ""), ("fr", "und")]
                .into_iter()
                .all(goes)
        );
        assert!(
            ![("en", "fr"), ("en-US", "en-GB"), ("zh-Hans", "zh-Hant"), ("fi", "fil")].into_iter().any(goes)
        );
    }

    #[test]
    fn a_code_that_leads_an_address_sets_its_section_apart() {
        let goes = |(one, other): (&str, &str)| {
            Language::of_address(&format!("https://{one}"))
                .goes_with(Language::of_address(&format!("https://{other}")))
        };
        let together = [
            ("a.example/", "a.example/go/fr/"),
            ("a.example/fr", "fr.a.example/tea"),
            ("it.example/", "a.example/it-jobs"),
        ];
        assert!(together.into_iter().all(goes));
        let apart = [
            ("a.example/", "a.example/fr/"),
            ("a.example/en/", "a.example/en-gb/"),
            ("de.a.example/", "www.a.example/"),
        ];
        assert!(!apart.into_iter().any(goes));
    }
}
