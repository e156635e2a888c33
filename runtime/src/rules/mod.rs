//! Rules as data: what a profile adds to its base type, in a form that the derive and the generator both produce.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::binding::CodeSet;
use crate::json::Json;
use crate::report::Severity;
use crate::schema::TypeRef;

/// A profile, or the part of one that a nested struct stands for.
pub struct Definition {
    /// The canonical URL; empty for a nested struct.
    pub url: Cow<'static, str>,
    /// The business version; empty if none is stated.
    pub version: Cow<'static, str>,
    /// The published computable name.
    pub name: Cow<'static, str>,
    /// The type that it constrains.
    pub base: Base,
    /// Where an extension may be used: `element:Patient`, `extension:url`, `fhirpath:…`, `invariant:…`.
    pub contexts: Cow<'static, [Cow<'static, str>]>,
    /// Whether an extension is a modifier.
    pub modifier: bool,
    /// The root's rules as JSON.
    pub text: Cow<'static, str>,
    /// The Rust types that the text's `part` and `oneOf` indexes name.
    pub parts: &'static [PartInfo],
    /// Where its URLs are looked up before the release's core.
    pub guide: Option<&'static Guide>,
    /// The parsed text.
    pub parsed: OnceLock<Box<Rules>>,
}

impl Definition {
    /// The root's rules.
    pub fn rules(&self) -> &Rules {
        self.parsed.get_or_init(Box::default)
    }
}

/// The type that a definition constrains.
pub enum Base {
    /// Given by a Rust type.
    Typed(&'static [TypeRef]),
    /// Given by name.
    Named(Cow<'static, str>),
    /// Any of the types of a choice enum's variants.
    Choice,
}

/// What the Rust type of a profile's field demands of a value.
#[derive(Clone, Copy)]
pub enum PartInfo {
    /// A base type: the value must be of one of these types.
    Base(&'static [TypeRef]),
    /// An enum on a text primitive of any type: the value must be one of these codes.
    Codes(&'static CodeSet),
    /// A profile type: the value must be of its base type and meet its rules.
    Profile(fn() -> &'static Definition),
}

/// The definitions and value sets of one guide and of what it needs.
pub struct Guide {
    /// The profiles that have Rust types.
    pub types: &'static [fn() -> &'static Definition],
    /// The other definitions and the value sets, one a line.
    pub text: Cow<'static, str>,
}

impl Guide {
    /// A guide that is compiled in.
    pub const fn new(types: &'static [fn() -> &'static Definition], text: &'static str) -> Self {
        Self { types, text: Cow::Borrowed(text) }
    }
}

/// The rules for one element or slice.
#[derive(Clone, Default)]
pub struct Rules {
    /// The fewest values.
    pub min: u32,
    /// The most values.
    pub max: Option<u32>,
    /// The most characters.
    pub max_length: Option<u32>,
    /// A regular expression that a primitive's whole text must match.
    pub regex: Option<String>,
    /// Whether the profile flags it as must-support.
    pub must_support: bool,
    /// The exact value.
    pub fixed: Option<Json>,
    /// What the value must hold at least.
    pub pattern: Option<Json>,
    /// The lowest value.
    pub min_value: Option<Json>,
    /// The highest value.
    pub max_value: Option<Json>,
    /// The value set of a required binding.
    pub binding: Option<String>,
    /// Invariants for each value.
    pub invariants: Vec<Constraint>,
    /// The allowed types; empty for all that the base allows.
    pub types: Vec<TypeRules>,
    /// Rules for children, by element name.
    pub children: Vec<(String, Rules)>,
    /// How the values are told apart.
    pub slicing: Option<Slicing>,
    /// The slices, in order.
    pub slices: Vec<(String, Rules)>,
    /// Definitions of the guide that apply here too.
    pub include: Vec<String>,
    /// Why some rule here cannot be enforced.
    pub not_checked: Vec<String>,
    /// The Rust type of the field.
    pub part: Option<PartInfo>,
    /// The Rust types of a choice enum's variants.
    pub one_of: Vec<PartInfo>,
    /// The only children that the struct can hold.
    pub only: Option<Vec<String>>,
}

/// One allowed type of an element.
#[derive(Clone, Default)]
pub struct TypeRules {
    /// The type's name.
    pub code: String,
    /// Profiles of which a value must meet one.
    pub profiles: Vec<String>,
    /// Profiles or core types of which a reference's target must meet one.
    pub targets: Vec<String>,
    /// Rules for values of this type alone.
    pub rules: Rules,
}

/// A profile's invariant.
#[derive(Clone)]
pub struct Constraint {
    /// Its key.
    pub key: String,
    /// `Error` or `Warning`.
    pub severity: Severity,
    /// Its FHIRPath.
    pub expr: String,
    /// What to change when it fails.
    pub message: String,
}

/// How a list is sliced.
#[derive(Clone, Default)]
pub struct Slicing {
    /// Each discriminator's kind and path.
    pub by: Vec<(Discriminator, String)>,
    /// Whether values must come in the slices' order.
    pub ordered: bool,
    /// Whether other values may be there.
    pub openness: Openness,
}

/// A kind of discriminator.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Discriminator {
    /// By a fixed value, a pattern or a required binding.
    Value,
    /// The same, under its older name.
    Pattern,
    /// By whether an element is there.
    Exists,
    /// By type.
    Type,
    /// By the profile that a value meets.
    Profile,
    /// By place in the list.
    Position,
}

/// Whether a sliced list may hold values that fit no slice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Openness {
    /// Anywhere.
    #[default]
    Open,
    /// After the slices.
    OpenAtEnd,
    /// No.
    Closed,
}
