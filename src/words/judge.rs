//! The formula of relevance by words, which `optimize` and `plan` share.

use std::sync::LazyLock;

use bytemuck::{Pod, Zeroable};

use super::knob;
use super::profile::{MOST_PHRASES, Profile};

struct Knobs {
    base: f64,
    power: f64,
    floor: f64,
    mfloor: f64,
    least: f64,
    least_anchor: f64,
    scale: f64,
    sp: f64,
    half: f64,
    bare: f64,
    keep: f64,
    maxtrust: f64,
    boost: f64,
    bp: f64,
    name: f64,
    op: f64,
}
static K: LazyLock<Knobs> = LazyLock::new(|| Knobs {
    base: knob("BASE", 0.03),
    power: knob("POWER", 3.0),
    floor: knob("FLOOR", 0.03),
    mfloor: knob("MFLOOR", 0.01),
    least: knob("LEAST", 0.0),
    least_anchor: knob("LEASTA", 0.0),
    scale: knob("SCALE", 0.0),
    sp: knob("SP", 1.0),
    half: knob("HALF", 100.0),
    bare: knob("BARE", 0.05),
    keep: knob("KEEP", 0.25),
    maxtrust: knob("MAXT", 1.0),
    boost: knob("BOOST", 0.0),
    bp: knob("BP", 0.333),
    name: knob("NAMEL", 0.0),
    op: knob("OP", 0.333),
});

/// A target whose body has fewer words of its own counts as having no text.
const LEAST_BODY_WORDS: u32 = 5;

/// What a scan finds of one source and one target.
#[derive(Debug, Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Evidence {
    /// The cosine of their terms.
    pub likeness: f32,
    /// A bit for each of the target's phrases that the source mentions.
    pub mentions: u32,
}

impl Evidence {
    /// Its merit if each mention were a good one, for ranking sources before the phrases are counted.
    #[inline]
    pub(crate) fn promise(self) -> f64 {
        if f64::from(self.likeness) < if self.mentions == 0 { K.floor } else { K.mfloor } {
            return 0.0;
        }
        merit(self.likeness, if self.mentions == 0 { 0.0 } else { 0.5 })
    }
}

#[inline]
fn merit(likeness: f32, mention: f64) -> f64 {
    (mention + K.base)
        * if K.power == 3.0 { f64::from(likeness).powi(3) } else { f64::from(likeness).powf(K.power) }
}

/// Weighs the evidence about one target.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Judge {
    /// Of each phrase; 0 for one that is no name for the target.
    pub(super) strengths: [f32; MOST_PHRASES],
    has_text: bool,
    trust: f32,
}

impl Judge {
    /// `mentioning_pages` has a count for each phrase.
    pub(super) fn new(profile: &Profile, mentioning_pages: impl Iterator<Item = u32>) -> Self {
        let mut strengths = [0.0; MOST_PHRASES];
        for ((strength, phrase), pages) in strengths.iter_mut().zip(&profile.phrases).zip(mentioning_pages) {
            let links = f64::from(phrase.links) + if phrase.is_name { K.name } else { 0.0 };
            let share = links / (links + f64::from(pages));
            if pages > 0 && share >= if phrase.is_name { K.least } else { K.least_anchor } {
                *strength = share.powf(K.sp) as f32;
            }
        }
        let best = strengths.into_iter().fold(f32::MIN_POSITIVE.max(K.scale as f32), f32::max);
        Self {
            strengths: strengths.map(|strength| strength / best),
            has_text: profile.has_text(),
            trust: trust(profile.body_words) as f32,
        }
    }

    /// Whether the target says enough that a source must have words in common with it.
    pub(crate) fn has_text(&self) -> bool {
        self.has_text
    }

    /// For a target that is said to be like some nodes, whose links then count for at least half.
    pub(crate) fn heeding_likes(self) -> Self {
        Self { trust: self.trust.min(0.5), ..self }
    }

    fn mention(&self, evidence: Evidence) -> f64 {
        if evidence.mentions == 0 {
            return 0.0;
        }
        let mentioned = (0..MOST_PHRASES).filter(|phrase| evidence.mentions >> phrase & 1 != 0);
        mentioned.map(|phrase| self.strengths[phrase]).fold(0.0, f32::max).into()
    }

    /// Relevance by words, up to a factor. It is 0 for a source that has next to nothing in common.
    pub(crate) fn merit(&self, evidence: Evidence) -> f64 {
        let mention = self.mention(evidence);
        let least = if mention > 0.0 { K.mfloor } else { K.floor };
        if f64::from(evidence.likeness) < least { 0.0 } else { merit(evidence.likeness, mention) }
    }

    /// The cube root of relevance, up to a factor. `by_links` is the relevance by links alone.
    #[inline]
    pub(crate) fn closeness(&self, evidence: Evidence, best_merit: f64, by_links: f64) -> f64 {
        let merit = self.merit(evidence);
        if merit == 0.0 && (self.has_text || by_links == 0.0) {
            return 0.0;
        }
        let by_words = if merit > 0.0 { (merit / best_merit).min(1.0) } else { 0.0 };
        let trust = f64::from(self.trust);
        (trust * by_words * (1.0 + K.boost * by_links.powf(K.bp))
            + (1.0 - trust) * by_links * (K.keep + (1.0 - K.keep) * by_words.powf(K.op)))
        .cbrt()
    }
}

impl Profile {
    /// Whether the target says enough that a source must have words in common with it.
    pub(crate) fn has_text(&self) -> bool {
        self.body_words >= LEAST_BODY_WORDS
    }

    /// Whether its links have any say.
    pub(crate) fn heeds_links(&self) -> bool {
        trust(self.body_words) < 1.0 || K.boost > 0.0
    }
}

fn trust(body_words: u32) -> f64 {
    (K.bare + f64::from(body_words) / K.half).min(K.maxtrust)
}
