//! Static tables that describe a FHIR version's types. The derives emit them; all shared code is driven by them.

use std::sync::OnceLock;

use super::{ForChecker, ForFormats, ForRules, Opaque};
use crate::model::{CodeSet, Element};
use crate::report::{Severity, Step};
use crate::text::{FhirVersion, Names, PrimitiveType, push_capitalised};

/// Types refer to each other through functions, because their tables form cycles.
pub type TypeFn = fn() -> &'static TypeInfo;

/// Everything that one models crate defines.
pub struct Version {
    /// Which release this is.
    pub id: FhirVersion,
    /// The concrete resources, sorted by name. A position here is a variant of the `Resource` enum.
    pub resources: &'static [TypeFn],
    /// The complex datatypes and the abstract types, sorted by name.
    pub others: &'static [TypeFn],
    /// Makes the empty `Element` that holds a primitive's id and extensions.
    pub extras: fn() -> Box<dyn Element + Send + Sync>,
    /// The profiles, extensions and value sets that ship with the release.
    pub core: &'static Opaque<ForRules>,
    /// For hints: another release, and the resources and `Type.element` names that only it has, split by spaces.
    pub foreign: &'static [(FhirVersion, &'static str)],
    /// The resources' names, gathered on first use.
    pub names: OnceLock<Names>,
}

impl Version {
    /// The position of a concrete resource in [`Version::resources`].
    pub fn resource_index(&self, name: &str) -> Option<usize> {
        self.names.get_or_init(|| Names::new(self.resources.iter().map(|info| info().name))).position(name)
    }

    /// A resource, complex datatype or abstract type.
    pub fn type_named(&self, name: &str) -> Option<&'static TypeInfo> {
        let other = || self.others.get(self.others.binary_search_by(|info| info().name.cmp(name)).ok()?);
        self.resource_index(name).and_then(|index| self.resources.get(index)).or_else(other).map(|info| info())
    }
}

/// What sort of thing a struct stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TypeKind {
    /// A concrete resource.
    Resource,
    /// A complex datatype.
    Datatype,
    /// An element whose children are defined in place, such as `Patient.contact`.
    Backbone,
    /// A type that only others derive from, such as `DomainResource`.
    Abstract,
}

/// The table of one struct.
pub struct TypeInfo {
    /// The FHIR type: `Patient`, `HumanName`, or for a backbone `BackboneElement` or `Element`.
    pub name: &'static str,
    /// Where it is defined: `Patient`, `Patient.contact`.
    pub path: &'static str,
    /// What sort of type it is.
    pub kind: TypeKind,
    /// The type that it specialises.
    pub base: Option<TypeFn>,
    /// Every field, inherited ones too, in the specification's order. At most 64.
    pub fields: &'static [FieldInfo],
    /// Bit `i` is set when field `i` is required.
    pub required: u64,
    /// The invariants that this type adds to those of its base.
    pub invariants: &'static [Invariant],
    /// The release that it belongs to.
    pub version: &'static Version,
    /// What the checker has worked out about the type, made on first use.
    pub plan: OnceLock<Box<Opaque<ForChecker>>>,
    /// Its JSON property names, made on first use.
    pub keys: OnceLock<Opaque<ForFormats>>,
}

impl TypeInfo {
    /// The field with this element name (a choice by its bare name), and its index.
    pub fn field(&self, name: &str) -> Option<(usize, &'static FieldInfo)> {
        // The first letter spares most calls that compare the whole.
        let is_it = |own: &str| own.len() == name.len() && own.bytes().next() == name.bytes().next() && own == name;
        self.fields.iter().enumerate().find(|(_, field)| is_it(field.name))
    }

    /// The field and the index in its types that a JSON property or an XML element names, such as `valueString`.
    pub fn property(&self, name: &str) -> Option<(usize, usize)> {
        self.fields.iter().enumerate().find_map(|(index, field)| Some((index, field.variant_named(name)?)))
    }

    /// This type, then each type that it derives from.
    pub fn lineage(&'static self) -> impl Iterator<Item = &'static TypeInfo> {
        std::iter::successors(Some(self), |info| info.base.map(|base| base()))
    }

    /// Whether this is the named type or derives from it.
    pub fn is_a(&'static self, name: &str) -> bool {
        self.lineage().any(|info| info.name == name)
    }
}

/// The table of one field.
pub struct FieldInfo {
    /// The element's name, without `[x]`.
    pub name: &'static str,
    /// Whether it repeats.
    pub list: bool,
    /// Whether its minimum is 1.
    pub required: bool,
    /// Whether it is a choice, whose property name ends in the type's.
    pub choice: bool,
    /// Whether it is an attribute in XML, and so can have no extensions: `Element.id` and `Extension.url`.
    pub attribute: bool,
    /// One type, or a choice's. A position here is a variant for [`super::Slot::add`].
    pub types: &'static [TypeRef],
    /// Its required binding.
    pub binding: Option<&'static CodeSet>,
    /// The resource types that a `Reference` or `CodeableReference` here may point to; empty for any.
    pub targets: &'static [&'static str],
    /// Invariants that hold for each of its values.
    pub invariants: &'static [Invariant],
}

impl FieldInfo {
    /// The step of a path that leads to one of its values.
    pub(crate) fn step(&self, index: usize, type_name: &'static str) -> Step {
        let (index, of_type) = (self.list.then_some(index), self.choice.then_some(type_name));
        Step { name: self.name.into(), slice: None, index, of_type }
    }

    /// The index in [`FieldInfo::types`] that this property name selects, if it names this field.
    #[inline]
    pub fn variant_named(&self, property: &str) -> Option<usize> {
        if !self.choice {
            return (self.name == property).then_some(0);
        }
        let (first, rest) = property.strip_prefix(self.name)?.as_bytes().split_first()?;
        self.types.iter().position(|ty| {
            ty.name().as_bytes().split_first().is_some_and(|(f, r)| f.to_ascii_uppercase() == *first && r == rest)
        })
    }

    /// Appends the property name for a value of the named type.
    #[inline]
    pub fn push_property(&self, type_name: &str, out: &mut String) {
        out.push_str(self.name);
        if self.choice {
            push_capitalised(type_name, out);
        }
    }

    /// The index in [`FieldInfo::types`] of the named type, or among the version's resources if any is allowed.
    pub fn variant_of(&self, type_name: &str, version: &Version) -> Option<usize> {
        variant_of(self.types, type_name, version)
    }
}

pub(crate) fn variant_of(types: &[TypeRef], type_name: &str, version: &Version) -> Option<usize> {
    match types {
        [TypeRef::Resource] => version.resource_index(type_name),
        [_] => Some(0),
        _ => types.iter().position(|ty| ty.name() == type_name),
    }
}

/// The type of a field's values.
#[derive(Clone, Copy)]
pub enum TypeRef {
    /// A primitive.
    Primitive(PrimitiveType),
    /// A datatype, a backbone element or one particular resource.
    Complex(TypeFn),
    /// Any resource.
    Resource,
}

impl TypeRef {
    /// The FHIR type's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Primitive(ty) => ty.name(),
            Self::Complex(info) => info().name,
            Self::Resource => "Resource",
        }
    }

    /// Whether its values are resources.
    #[inline]
    pub fn is_resource(self) -> bool {
        match self {
            Self::Primitive(_) => false,
            Self::Complex(info) => info().kind == TypeKind::Resource,
            Self::Resource => true,
        }
    }
}

/// An invariant of the core specification.
pub struct Invariant {
    /// Its key, such as `pat-1`.
    pub key: &'static str,
    /// `Error` or `Warning`.
    pub severity: Severity,
    /// Its FHIRPath, with errata applied.
    pub expr: &'static str,
    /// What to change when it fails.
    pub message: &'static str,
}
