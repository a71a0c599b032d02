//! A node as a report names it: by its title, if it has one, and by its label.

use askama::Template;

use crate::report::prefix::SitePrefix;
use crate::report::text::{harmless, is_unsafe};
use crate::report::width::cut_at_end;
use crate::site::path_of;

const WIDEST_TITLE: usize = 200;
const WIDEST_LABEL: usize = 300;
/// In bytes. A longer address is only shown.
const LONGEST_ADDRESS: usize = 2048;

#[derive(Template)]
#[template(path = "name.html")]
pub(super) struct NodeName {
    /// The title, or else the label.
    pub lead: String,
    /// The label, if the title leads.
    label: Option<String>,
    /// Where a click goes. Only web addresses have this, so that no label can run a script.
    address: Option<String>,
}

impl NodeName {
    pub(super) fn new(label: &str, title: Option<&str>, prefix: &SitePrefix) -> Self {
        let is_address =
            path_of(label).is_some() && label.len() <= LONGEST_ADDRESS && !label.contains(is_unsafe);
        let address = is_address.then(|| label.into());
        let shown = prefix.show(label, WIDEST_LABEL);
        match title.filter(|&title| title != label) {
            Some(title) => Self { lead: shown_title(title), label: Some(shown), address },
            None => Self { lead: shown, label: None, address },
        }
    }
}

pub(super) fn shown_title(title: &str) -> String {
    cut_at_end(&harmless(title), WIDEST_TITLE)
}
