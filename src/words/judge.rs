//! The formula of relevance by words, which `optimize` and `plan` share.
//!
//! With likeness `c` and the strength `m` of its best mention, a source's *merit* is `(m + 0.01) c³`. Let `W` be
//! its merit and `L` its relevance by links, each as a share of the best source's. Its relevance is then
//! `t W (1 + ∛L) + (1 - t) L (1 + ∛W)`, where the *trust* `t` in words grows with the target's text.
//! `docs/advice.md` has the trials behind the numbers.

use bytemuck::{Pod, Zeroable};

use super::profile::{MOST_PHRASES, Profile};

/// What likeness counts for without a mention. Editors often add a link that had none.
const WITHOUT_MENTION: f64 = 0.01;
/// Words of other links that are weaker than this, such as "here", name nothing.
const LEAST_ANCHOR_STRENGTH: f64 = 0.05;

/// A target whose body has fewer words of its own counts as having no text.
const LEAST_BODY_WORDS: u32 = 5;
/// The trust in a target without a body, and the words of one that has it all.
const LEAST_TRUST: f64 = 0.05;
const TRUSTED_WORDS: f64 = 40.0;

/// A source has enough in common with a text if it mentions it and is this alike...
const ENOUGH_WITH_MENTION: f64 = 0.01;
/// ...or if it is this alike...
const AMPLE: f64 = 0.25;
/// ...or this alike to a very short text, and this alike to a long one without the word that ties them most.
/// Long texts share more by chance, and one word may be a pun.
const ENOUGH: f64 = 0.06;
const ENOUGH_FOR_LONG_TEXT: f64 = 0.085;
/// Up to this many words, a text is somewhere between the two.
const LONG_TEXT_WORDS: f64 = 150.0;

/// What a scan finds of one source and one target.
#[derive(Debug, Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Evidence {
    /// The cosine of their terms.
    pub likeness: f32,
    /// A bit for each of the target's phrases that the source mentions.
    pub mentions: u16,
    /// The share of the likeness that the strongest term gives, in units of `u16::MAX`.
    pub strongest_share: u16,
}

impl Evidence {
    /// Its merit if a mention were a middling one, for ranking sources before the phrases are counted.
    #[inline]
    pub(crate) fn promise(self, target_has_text: bool) -> f64 {
        let likeness = f64::from(self.likeness);
        let least = if self.mentions == 0 && target_has_text { ENOUGH } else { ENOUGH_WITH_MENTION };
        let mention = if self.mentions == 0 { 0.0 } else { 0.5 };
        if likeness >= least { merit(likeness, mention) } else { 0.0 }
    }
}

#[inline]
fn merit(likeness: f64, mention: f64) -> f64 {
    (mention + WITHOUT_MENTION) * likeness.powi(3)
}

impl Profile {
    /// Whether the target says enough that a source must have words in common with it.
    pub(crate) fn has_text(&self) -> bool {
        self.body_words >= LEAST_BODY_WORDS
    }
}

/// Weighs the evidence about one target.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Judge {
    /// Of each phrase, as a share of the strongest that is mentioned; 0 for one that names nothing.
    pub(super) strengths: [f32; MOST_PHRASES],
    body_words: u32,
    trust: f32,
}

impl Judge {
    /// `mentioning_pages` has a count for each phrase.
    pub(super) fn new(profile: &Profile, mentioning_pages: impl Iterator<Item = u32>) -> Self {
        let mut strengths = [0.0; MOST_PHRASES];
        for ((strength, phrase), pages) in strengths.iter_mut().zip(&profile.phrases).zip(mentioning_pages) {
            let links = f64::from(phrase.links);
            let share = links / (links + f64::from(pages));
            if pages > 0 && (phrase.is_name || share >= LEAST_ANCHOR_STRENGTH) {
                *strength = share as f32;
            }
        }
        let best = strengths.into_iter().fold(f32::MIN_POSITIVE, f32::max);
        Self {
            strengths: strengths.map(|strength| strength / best),
            body_words: profile.body_words,
            trust: (LEAST_TRUST + f64::from(profile.body_words) / TRUSTED_WORDS).min(1.0) as f32,
        }
    }

    pub(crate) fn has_text(&self) -> bool {
        self.body_words >= LEAST_BODY_WORDS
    }

    /// For a target that is said to be like some nodes, whose links then count for at least half.
    pub(crate) fn heeding_likes(self) -> Self {
        Self { trust: self.trust.min(0.5), ..self }
    }

    fn mention(&self, evidence: Evidence) -> f64 {
        let mentioned = (0..MOST_PHRASES).filter(|phrase| evidence.mentions >> phrase & 1 != 0);
        mentioned.map(|phrase| self.strengths[phrase]).fold(0.0, f32::max).into()
    }

    /// It is 0 for a source that has next to nothing in common with the target.
    #[inline]
    pub(crate) fn merit(&self, evidence: Evidence) -> f64 {
        let likeness = f64::from(evidence.likeness);
        if likeness < ENOUGH_WITH_MENTION {
            return 0.0;
        }
        let mention = self.mention(evidence);
        let strongest = f64::from(evidence.strongest_share) / f64::from(u16::MAX);
        let length = (f64::from(self.body_words) / LONG_TEXT_WORDS).min(1.0);
        let enough = ENOUGH + length * (ENOUGH_FOR_LONG_TEXT - ENOUGH);
        let is_enough = mention > 0.0 || likeness >= AMPLE || likeness * (1.0 - length * strongest) >= enough;
        if is_enough || !self.has_text() { merit(likeness, mention) } else { 0.0 }
    }

    /// The cube root of relevance, up to a factor. `by_links` is the relevance by links alone.
    #[inline]
    pub(crate) fn closeness(&self, evidence: Evidence, best_merit: f64, by_links: f64) -> f64 {
        let merit = self.merit(evidence);
        if merit == 0.0 && (self.has_text() || by_links == 0.0) {
            return 0.0;
        }
        let by_words = if merit > 0.0 { (merit / best_merit).min(1.0) } else { 0.0 };
        let led_by_words = by_words * (1.0 + by_links.cbrt());
        let led_by_links = by_links * (1.0 + by_words.cbrt());
        let trust = f64::from(self.trust);
        (trust * led_by_words + (1.0 - trust) * led_by_links).cbrt()
    }
}
