//! What a report shows below a link: its sentence, or else what ties its two ends.

use askama::Template;

use super::name::Name;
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
    /// `neighbour` names that of the grounds. A sentence says more, and takes its place.
    pub(super) fn new(grounds: Grounds, neighbour: Option<Name>, is_related: bool) -> Self {
        Self {
            sentence: grounds.sentence(),
            words_in_common: grounds.words_in_common(),
            neighbour: neighbour.filter(|_| grounds.excerpt.is_none()).map(|name| name.lead),
            is_direct: is_related && grounds.is_bare(),
        }
    }
}
