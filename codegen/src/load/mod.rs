//! The first stage: packages on disk become a [`Library`] of definitions that are parsed when asked for.

mod additional;
mod cache;
pub(crate) mod contained;
mod definition;
mod digest;
mod element;
mod errata;
mod files;
mod hash;
mod index;
mod library;
mod memo;
mod object;
mod package;
mod pinned;
mod read;
mod release;
mod saved;
mod shorthand;
mod supply;
mod tarball;
mod text;
mod version;
mod xml;

pub use cache::Cache;
pub use definition::{ContextKind, Derivation, ExtensionContext, RawExtension, StructureDefinition, StructureKind};
pub use digest::{stale_digests, write_digests};
pub use element::{
    Binding, BindingStrength, ConditionalBinding, Constraint, Discriminator, DiscriminatorKind, ElementBase,
    ElementDefinition, Max, Representation, Severity, Slicing, SlicingRules, TypeRef, TypedValue,
};
pub(crate) use errata::Errata;
pub use index::Resource;
pub use library::{Library, LoadOptions};
pub use package::Package;
pub use pinned::pinned_package;
pub use supply::{Lock, Network, names_a_package};
pub(crate) use version::compare as compare_versions;
pub use version::{FhirVersion, split_canonical};

/// What the canonical URL of every core type starts with.
pub const CORE_PREFIX: &str = "http://hl7.org/fhir/StructureDefinition/";

/// The resources whose loss would drop rules, so that a broken file of one is an error and not a warning.
const DEFINITION_TYPES: [&str; 3] = ["StructureDefinition", "ValueSet", "CodeSystem"];
