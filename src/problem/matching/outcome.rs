//! The outcome of looking for a name.

use crate::store::Node;

/// What a name stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Match {
    None,
    One(Node),
    /// Two of the nodes that it fits equally well.
    Several([Node; 2]),
}
