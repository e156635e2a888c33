//! Places in the type tables for what higher layers keep there.

/// Names a place. The layer that fills it implements this, so the tables hold its type without importing it.
pub trait Filled {
    /// What is kept there.
    type With;
}

/// The type that is kept at a place.
pub type Opaque<Place> = <Place as Filled>::With;

/// The place for what the formats work out about a type.
pub enum ForFormats {}

/// The place for what the checker works out about a type.
pub enum ForChecker {}

/// The place for the definitions that ship with a release.
pub enum ForRules {}
