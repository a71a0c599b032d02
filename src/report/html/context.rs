//! What a report shows below a link: its sentence, or else what ties its two ends.

use askama::Template;

use super::name::NodeName;
use crate::report::grounds::{Grounds, Sentence};

#[derive(Template)]
#[template(path = "context.html")]
pub(super) struct Context {
    sentence: Option<Sentence>,
    words_in_common: Option<String>,
    neighbour: Option<String>,
    /// Whether nothing ties the two but a link from the target.
    is_direct: bool,
}

impl Context {
    /// `neighbour` names the [telling one](Grounds::telling_neighbour).
    pub(super) fn new(grounds: Grounds, neighbour: Option<NodeName>, is_related: bool) -> Self {
        Self {
            sentence: grounds.sentence(),
            words_in_common: grounds.words_in_common(),
            neighbour: neighbour.map(|name| name.lead),
            is_direct: is_related && grounds.is_bare(),
        }
    }
}
