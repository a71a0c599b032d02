//! The host that a site's addresses share, which is named once and then left out.

use super::text::harmless;
use super::width::shortened;
use crate::site::path_of;

const WIDEST_HOST: usize = 70;

/// A scheme and a host, such as `https://shop.example`.
pub(super) struct SitePrefix(Option<String>);

impl SitePrefix {
    /// That of one label. Addresses on other hosts will be shown whole.
    pub(super) fn of(label: &str) -> Self {
        Self(path_of(label).map(|path| label.strip_suffix(path).unwrap_or(label).into()))
    }

    pub(super) fn sentence(&self) -> Option<String> {
        Some(format!("Paths are on {}", shortened(&harmless(self.0.as_ref()?), WIDEST_HOST)))
    }

    /// The label without the prefix, harmless, and in at most `columns`.
    pub(super) fn show(&self, label: &str, columns: usize) -> String {
        let path = self.0.as_ref().and_then(|prefix| label.strip_prefix(prefix));
        shortened(&harmless(path.filter(|path| path.starts_with('/')).unwrap_or(label)), columns)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_very_same_host_is_left_out() {
        let prefix = SitePrefix::of("https://shop.example/tea");
        assert_eq!(prefix.show("https://shop.example/gifts", 80), "/gifts");
        for other in ["https://shop.example.org/a", "http://shop.example/a", "https://shop.example", "tea"] {
            assert_eq!(prefix.show(other, 80), other);
        }
    }
}
