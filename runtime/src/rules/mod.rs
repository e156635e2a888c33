//! Rules as data: what a profile adds to its base type, in a form that the derive and the generator both produce.

mod code_system;
mod code_systems;
mod cross_version;
mod definition;
mod entries;
mod guide;
pub(crate) mod matcher;
pub(crate) mod questionnaire;
mod search;
mod text;
mod value_set;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};

pub use code_system::{CodeSystem, Concept, Content, is_hl7_value_set};
pub(crate) use code_systems::Loaded;
pub use cross_version::{CrossVersion, cross_version_parts};
pub use definition::{Base, Definition, PartInfo};
pub(crate) use guide::Scope;
pub use guide::{Guide, core_type_name};
use matcher::Matcher;
pub use questionnaire::Questionnaire;
pub use value_set::{Membership, ValueSet};

use crate::invariant::{Error, Regex, Test};
use crate::model::{Opaque, TypeInfo};
use crate::report::Severity;
use crate::syntax::json::Json;

/// The rules for one element or slice.
#[derive(Clone, Default, PartialEq)]
pub struct Rules {
    /// The fewest values.
    pub min: u32,
    /// The most values. At the root of an extension: how often one element should have it.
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
    /// Why the rules that should be here cannot be read. No value meets them.
    pub unreadable: Option<String>,
    /// The Rust method that gives it, if it has one.
    pub method: Option<String>,
    /// The Rust type of the field.
    pub part: Option<PartInfo>,
    /// The Rust types of a choice enum's variants.
    pub one_of: Vec<PartInfo>,
    /// The Rust enum that a coding or concept must have a code from.
    pub codes: Option<PartInfo>,
    /// The only children that the struct can hold.
    pub only: Option<Vec<String>>,
    /// What the checker has worked out about these rules.
    pub cache: Cache<Derived>,
}

impl Rules {
    /// The rules for the named child.
    pub fn child(&self, name: &str) -> Option<&Rules> {
        self.children.iter().find(|(child, _)| child == name).map(|(_, rules)| rules)
    }

    /// Whether there is no rule at all, not even a must-support flag.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Calls `visit` on these rules and on all below them, parents first.
    pub fn for_each_mut(&mut self, visit: &mut dyn FnMut(&mut Rules)) {
        visit(self);
        self.types.iter_mut().for_each(|ty| ty.rules.for_each_mut(visit));
        self.children.iter_mut().chain(&mut self.slices).for_each(|(_, rules)| rules.for_each_mut(visit));
    }
}

impl std::fmt::Debug for Rules {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.to_text())
    }
}

/// Something worked out on first use. A clone starts empty, and it plays no part in equality.
pub struct Cache<T>(pub(crate) T);

impl<T: Default> Default for Cache<T> {
    fn default() -> Self {
        Self(T::default())
    }
}

impl<T: Default> Clone for Cache<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<T> PartialEq for Cache<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// What is worked out from one [`Rules`].
#[derive(Default)]
pub struct Derived {
    pub(crate) field: FieldHint,
    pub(crate) digest: OnceLock<Option<Opaque<ForDigest>>>,
    /// Without a terminology service, and with one.
    pub(crate) matchers: [OnceLock<Box<[Matcher]>>; 2],
    pub(crate) regex: OnceLock<Option<Box<Regex>>>,
}

/// The place for what the checker works out about the rules for children.
pub enum ForDigest {}

/// A FHIRPath expression, parsed on first use, or why it cannot be.
pub(crate) type Compiled = OnceLock<Box<Result<Test, Error>>>;

/// Where an element's name was last found among a type's fields, so that it is seldom searched for.
#[derive(Default)]
pub struct FieldHint(AtomicU8);

impl FieldHint {
    #[inline]
    pub(crate) fn find(&self, info: &TypeInfo, name: &str) -> Option<usize> {
        let hint = usize::from(self.0.load(Ordering::Relaxed));
        if info.fields.get(hint).is_some_and(|field| field.name == name) {
            return Some(hint);
        }
        let (index, _) = info.field(name)?;
        self.0.store(u8::try_from(index).ok()?, Ordering::Relaxed);
        Some(index)
    }
}

/// One allowed type of an element.
#[derive(Clone, Default, PartialEq)]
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
#[derive(Clone, PartialEq)]
pub struct Constraint {
    /// Its key.
    pub key: String,
    /// `Error` or `Warning`.
    pub severity: Severity,
    /// Its FHIRPath.
    pub expr: String,
    /// What to change when it fails.
    pub message: String,
    /// The parsed expression.
    pub cache: Cache<Compiled>,
}

impl Constraint {
    /// The key of the warning that stands for an extensible binding.
    pub const EXTENSIBLE: &str = "extensible";

    /// An invariant that is not parsed yet.
    pub fn new(key: &str, severity: Severity, expr: &str, message: &str) -> Self {
        Self { key: key.into(), severity, expr: expr.into(), message: message.into(), cache: Cache::default() }
    }

    /// The parsed expression.
    #[inline]
    pub(crate) fn test(&self) -> &Result<Test, Error> {
        self.cache.0.get_or_init(|| Box::new(Test::parse(&self.expr)))
    }
}

/// How a list is sliced.
#[derive(Clone, Default, PartialEq)]
pub struct Slicing {
    /// Each discriminator's kind and path.
    pub by: Vec<(Discriminator, String)>,
    /// Whether values must come in the slices' order.
    pub ordered: bool,
    /// Whether other values may be there.
    pub openness: Openness,
    /// Whether a required slice that the discriminators leave empty takes the first other value that meets its rules.
    pub fallback: bool,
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
