//! FHIR's types and profiles as Rust types, and the type names of one server's module.

use super::{Allowed, Type, TypeSet};
use crate::load::{CORE_PREFIX, Library, StructureKind, split_canonical};
use crate::name::{Scope, pascal};

pub struct Types<'a> {
    pub library: &'a Library,
    pub sets: Vec<TypeSet>,
    type_of: &'a dyn Fn(&str) -> Option<String>,
    names: Scope,
}

impl<'a> Types<'a> {
    pub fn new(library: &'a Library, type_of: &'a dyn Fn(&str) -> Option<String>) -> Self {
        let mut names = Scope::of_types();
        for used in ["AsRef", "Call", "Error", "Fhir", "Param", "Result", "T"] {
            names.claim([used.to_owned()]);
        }
        Self { library, sets: Vec::new(), type_of, names }
    }

    pub fn claim(&mut self, name: &str) -> String {
        self.names.claim([pascal(name)])
    }

    /// Whether it names a concrete resource type.
    pub fn is_resource(&self, name: &str) -> bool {
        self.core(name)
            .is_some_and(|(kind, is_abstract, ty)| kind == StructureKind::Resource && !is_abstract && ty == name)
    }

    /// Whether it stands for resources of several types.
    pub fn is_any_resource(&self, name: &str) -> bool {
        name == "Any"
            || self.core(name).is_some_and(|(kind, is_abstract, _)| kind == StructureKind::Resource && is_abstract)
    }

    pub fn is_primitive(&self, name: &str) -> bool {
        self.core(name).is_some_and(|(kind, ..)| kind == StructureKind::PrimitiveType)
    }

    /// A datatype; for an abstract or unknown one, the enum of them all.
    pub fn of_value(&self, name: &str) -> Type {
        match self.core(name) {
            Some((StructureKind::PrimitiveType, false, _)) if name == "string" => Type::base("FhirString"),
            Some((StructureKind::PrimitiveType, false, _)) => Type::Base(pascal(name)),
            Some((StructureKind::ComplexType, false, ty)) => Type::Base(ty),
            _ => Type::base("AnyValue"),
        }
    }

    /// The profile's type, if it has one and is of this resource type; else the base type.
    pub fn of_profile(&self, resource_type: &str, profile: Option<&str>) -> Type {
        let fits =
            |url: &&str| !is_core(url, resource_type) && self.resource_of(url).is_some_and(|ty| ty == resource_type);
        profile.filter(fits).and_then(self.type_of).map_or_else(|| Type::base(resource_type), Type::Profile)
    }

    /// The concrete resource type that a definition constrains.
    pub fn resource_of(&self, url: &str) -> Option<String> {
        self.library.definition(url).ok().map(|found| found.type_name.clone()).filter(|ty| self.is_resource(ty))
    }

    /// The targets of a reference. One that is unknown may be of any type.
    pub fn targets(&mut self, types: impl Iterator<Item = Option<String>>) -> Allowed {
        let known = |ty: Option<String>| ty.filter(|ty| self.is_resource(ty)).map(Type::Base);
        let members = types.map(known).collect::<Option<Vec<_>>>();
        self.allowed(members.unwrap_or_default())
    }

    pub fn allowed(&mut self, mut members: Vec<Type>) -> Allowed {
        /// A list this long stands for `Reference(Any)`, which core's search parameters spell out.
        const NEARLY_ALL: usize = 100;
        members.sort();
        members.dedup();
        let name = match members.as_slice() {
            [only] => return Allowed::Only(only.clone()),
            all if all.is_empty() || all.len() > NEARLY_ALL => return Allowed::Any,
            all => match self.sets.iter().find(|set| set.members == all) {
                Some(set) => return Allowed::Set(set.rust_name.clone()),
                None => {
                    let names = all.iter().take(3).map(Type::name).chain((all.len() > 3).then_some("Other"));
                    names.collect::<Vec<_>>().join(" or ")
                }
            },
        };
        let rust_name = self.claim(&name);
        self.sets.push(TypeSet { rust_name: rust_name.clone(), members });
        Allowed::Set(rust_name)
    }

    /// A core type's kind, whether it is abstract, and the type that it is or constrains.
    fn core(&self, name: &str) -> Option<(StructureKind, bool, String)> {
        let found = self.library.definition_of(self.library.core_type(name)?).ok()?;
        Some((found.kind, found.is_abstract, found.type_name.clone()))
    }
}

/// Whether the URL is that of the resource type itself.
pub fn is_core(url: &str, resource_type: &str) -> bool {
    split_canonical(url).0.strip_prefix(CORE_PREFIX) == Some(resource_type)
}
