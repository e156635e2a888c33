//! One release's own types as plain data, with their Rust names.

use std::collections::BTreeMap;

use crate::load::FhirVersion;
use crate::terminology::{Code, Grammar};

/// Every type of a release.
#[derive(Debug)]
pub struct Release {
    pub version: FhirVersion,
    /// The names of the primitive types.
    pub primitives: Vec<String>,
    /// Each resource, datatype and abstract type, by name.
    pub types: BTreeMap<String, Type>,
    /// The value sets of required bindings, by URL.
    pub value_sets: BTreeMap<String, ValueSet>,
    /// The types of the choice that allows nearly all, as `Extension.value[x]` does.
    pub open_types: Vec<String>,
}

impl Release {
    /// The struct for a type or a backbone element, by its path.
    pub fn structure(&self, path: &str) -> Option<(&Type, &Structure)> {
        let owner = self.types.get(path.split('.').next()?)?;
        Some((owner, owner.structures.iter().find(|structure| structure.path == path)?))
    }

    pub fn is_primitive(&self, name: &str) -> bool {
        self.primitives.iter().any(|primitive| primitive == name)
    }

    /// The concrete resources, sorted by name.
    pub fn resources(&self) -> impl Iterator<Item = &Type> {
        self.types.values().filter(|ty| ty.kind == Kind::Resource)
    }
}

/// A resource, datatype or abstract type, with its backbone elements.
#[derive(Debug)]
pub struct Type {
    pub name: String,
    pub module: String,
    pub kind: Kind,
    /// The type itself first.
    pub structures: Vec<Structure>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Resource,
    Datatype,
    Abstract,
}

/// One struct.
#[derive(Debug)]
pub struct Structure {
    /// `Patient` or `Patient.contact`.
    pub path: String,
    pub rust_name: String,
    /// The name of the type that it derives from.
    pub base: Option<String>,
    pub invariants: Vec<Invariant>,
    pub fields: Vec<Field>,
}

#[derive(Debug)]
pub struct Field {
    /// The element's name, without `[x]`.
    pub name: String,
    pub rust_name: String,
    pub required: bool,
    pub list: bool,
    /// Whether XML writes it as an attribute.
    pub attribute: bool,
    /// The names of its types, or the path of its backbone element.
    pub types: Vec<String>,
    pub choice: Option<Choice>,
    /// The URL of its required binding's value set.
    pub binding: Option<String>,
    /// The resource types that a reference may point to; empty for any.
    pub targets: Vec<String>,
    pub invariants: Vec<Invariant>,
}

/// Which enum a choice element has.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Choice {
    /// The release's `AnyValue`.
    Open,
    /// One of this name in its type's module.
    Own(String),
}

#[derive(Debug, Clone)]
pub struct Invariant {
    pub key: String,
    pub expr: String,
    /// Our own words, where we have them.
    pub message: Option<String>,
    pub warning: bool,
}

#[derive(Debug)]
pub struct ValueSet {
    pub url: String,
    pub rust_name: String,
    pub members: Members,
}

#[derive(Debug)]
pub enum Members {
    /// Few enough for an enum: each variant's name and code.
    Enum(Vec<(String, Code)>),
    Listed(Vec<Code>),
    Grammar(Grammar),
    Unknown,
}
