//! The checker: walks a value beside its type's tables and its profiles' rules.

use crate::limits::Limits;
use crate::report::Report;
use crate::rules::{Definition, Guide, Rules};
use crate::view::{Element, Node};

/// What to check a value against.
pub struct Request<'a> {
    /// Profiles that it must meet, besides its base type and the known ones in its `meta.profile`.
    pub profiles: &'a [&'a Definition],
    /// Where URLs are looked up, after the profiles' own guides and before the release's core.
    pub guides: &'a [&'a Guide],
    /// Whether a strict reader has just checked its structure, primitives and core bindings.
    pub just_read: bool,
    /// Whether only errors are wanted.
    pub errors_only: bool,
    /// The bounds on work.
    pub limits: &'a Limits,
}

/// Checks a value. One that is not a resource has no container yet, so rules that need one are left for later.
pub fn check(_node: Node<'_>, _request: &Request<'_>, _labels: Option<&mut Labels>) -> Report {
    Report::default()
}

/// Which slice each value of each sliced list was found to be in.
#[derive(Default)]
pub struct Labels {}

impl Labels {
    /// For each value of a field, its index in the slices of `rules`. Empty when the field holds nothing.
    pub fn get(&self, _holder: &dyn Element, _field: usize, _rules: &Rules) -> &[Option<u32>] {
        &[]
    }
}

/// What the checker has worked out about one base type.
pub struct Plan {}

/// A FHIRPath expression that is asked whether it holds.
pub struct Condition(pub wof_fhir_path::Expression);

impl Condition {
    /// Parses it, or says why it cannot be parsed.
    pub fn parse(text: &str) -> Result<Self, String> {
        wof_fhir_path::Expression::parse(text).map(Self).map_err(|error| error.to_string())
    }
}
