//! The elements within which a new `<a>` may not go.

use super::tokens::Tag;

#[derive(Clone, Copy, PartialEq)]
enum Fence {
    Link,
    Heading,
    Choice,
    Choices,
    Preformatted,
    Button,
    Label,
    Summary,
    /// A picture or a formula.
    Foreign,
    /// What is shown only where a player or a plug-in is not.
    Fallback,
    /// The readings above ruby text.
    Reading,
}

const FENCES: usize = Fence::Reading as usize + 1;

impl Fence {
    fn of(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"a" => Self::Link,
            b"h1" | b"h2" | b"h3" | b"h4" | b"h5" | b"h6" => Self::Heading,
            b"option" => Self::Choice,
            b"select" | b"datalist" => Self::Choices,
            b"pre" | b"listing" | b"xmp" | b"plaintext" => Self::Preformatted,
            b"button" => Self::Button,
            b"label" => Self::Label,
            b"summary" => Self::Summary,
            b"svg" | b"math" => Self::Foreign,
            b"audio" | b"video" | b"canvas" | b"object" | b"applet" | b"meter" | b"progress" => {
                Self::Fallback
            }
            b"rt" | b"rp" => Self::Reading,
            _ => return None,
        })
    }

    /// Any other is ended by the start of the next of its kind.
    fn can_nest(self) -> bool {
        matches!(self, Self::Preformatted | Self::Label | Self::Summary | Self::Foreign | Self::Fallback)
    }
}

/// How many of each are open.
#[derive(Default)]
pub(super) struct Fences([u16; FENCES]);

impl Fences {
    pub(super) fn start(&mut self, tag: &Tag) {
        // A paragraph ends a picture that was left open.
        if matches!(&tag.name[..], b"p" | b"div") {
            self.0[Fence::Foreign as usize] = 0;
        }
        if let Some(fence) = Fence::of(&tag.name).filter(|_| !tag.is_empty) {
            let depth = &mut self.0[fence as usize];
            *depth = if fence.can_nest() { depth.saturating_add(1) } else { 1 };
        }
    }

    pub(super) fn end(&mut self, name: &[u8]) {
        if let Some(fence) = Fence::of(name) {
            self.0[fence as usize] = self.0[fence as usize].saturating_sub(1);
        }
        // These end an element whose own end tag may be left out.
        match name {
            b"select" | b"datalist" => self.0[Fence::Choice as usize] = 0,
            b"ruby" => self.0[Fence::Reading as usize] = 0,
            _ => {}
        }
    }

    pub(super) fn is_inside(&self) -> bool {
        self.0 != [0; FENCES]
    }
}
