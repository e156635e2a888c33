//! What is wrong with a differential that still gives a snapshot.

use crate::error::Error;

/// One fault of a differential. The snapshot has the reading of it that loses none of the parent's rules.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    /// What sort of fault it is.
    pub kind: FindingKind,
    /// The file, the element and the cause.
    pub error: Error,
}

/// The sorts of [`Finding`]. Each caller decides which are fatal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FindingKind {
    /// The differential is allowed, but its author probably meant something else.
    Doubt,
    /// A row is not in its parent's order. Rows go by path and slice name, so nothing is lost.
    Order,
    /// A form that can be enforced as it is written, but that the Java generator refuses.
    Unusual,
    /// A mistake whose meaning is plain, such as slices with no `slicing`.
    Mistake,
    /// A cardinality is looser than the parent's.
    LooserBounds,
}
