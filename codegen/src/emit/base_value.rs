//! Which profile structs have setters that take a value of their base type too, such as an `r4::Quantity`.
//!
//! Nearly all of a complex datatype or a backbone element do. But a setter also takes a struct's main element alone, so
//! where one struct is the main element of another with the same base, only one of the two can.

use crate::base::{Kind, Release};
use crate::profile::{Field, Fill, Module, Profile, Shape, Struct, Type};

/// Far more structs than lie one within another in any profile.
const DEEPEST: usize = 32;

pub fn is_accepted(module: &Module<'_>, release: &Release, profile: &Profile<'_>, made: &Struct<'_>) -> bool {
    is_complex(release, &made.base)
        && !is_main_part(module, profile, made)
        && !main_takes(module, profile, made, &made.base, 0)
}

/// Whether the type is neither a primitive nor a resource.
pub fn is_complex(release: &Release, name: &str) -> bool {
    let is_resource = name.ends_with("Resource") || release.types.get(name).is_some_and(|ty| ty.kind == Kind::Resource);
    (name.contains('.') || !is_resource) && !release.is_primitive(name)
}

/// Whether it is a part of a complex extension that can stand for the whole. A plain `Extension` means the whole.
fn is_main_part(module: &Module<'_>, profile: &Profile<'_>, made: &Struct<'_>) -> bool {
    let takes_any_url = made.fields.iter().any(|field| field.element == "url" && field.fill == Fill::No);
    let has_main = |within: &Profile<'_>, is_it: &dyn Fn(&Type<'_>) -> bool| {
        let extensions = within.structs.iter().filter(|outer| outer.base == "Extension");
        extensions.filter_map(main_field).any(|main| is_it(&main.ty))
    };
    let is_nested = |ty: &Type<'_>| matches!(ty, Type::Nested(name) if *name == made.name);
    let is_named = |ty: &Type<'_>| matches!(ty, Type::Profile(name) if *name == made.name);
    let is_used = || match made.name == profile.name {
        true => module.profiles.iter().any(|other| has_main(other, &is_named)),
        false => has_main(profile, &is_nested),
    };
    made.base == "Extension" && !takes_any_url && is_used()
}

/// Whether the struct's main element takes a value of the base type `name`, itself or through its own main element.
fn main_takes(module: &Module<'_>, profile: &Profile<'_>, made: &Struct<'_>, name: &str, depth: usize) -> bool {
    let Some(main) = main_field(made) else { return false };
    let within = |profile: &Profile<'_>, inner: Option<&Struct<'_>>| {
        inner.is_some_and(|inner| {
            let is_same = inner.base == name && !is_main_part(module, profile, inner);
            depth >= DEEPEST || is_same || main_takes(module, profile, inner, name, depth + 1)
        })
    };
    let converts = |ty: &str| ty == name || (ty == "CodeableConcept" && name == "Coding");
    match &main.ty {
        Type::Inherited(_, field) => field.types.iter().any(|ty| converts(ty)),
        Type::Base(ty) => converts(ty),
        Type::Coded(_) => false,
        Type::Nested(inner) => match profile.choices.iter().find(|choice| choice.name == *inner) {
            Some(choice) => choice.variants.iter().any(|(ty, _)| ty == name),
            None => within(profile, profile.structs.iter().find(|made| made.name == *inner)),
        },
        Type::Profile(inner) => {
            let found = module.profiles.iter().find(|other| other.name == *inner);
            found.is_some_and(|other| within(other, other.structs.first()))
        }
    }
}

/// The element that the derive lets stand for the whole struct: its one demanded element, or else its substance.
fn main_field<'s, 'a>(made: &'s Struct<'a>) -> Option<&'s Field<'a>> {
    let is_demanded = |field: &&Field<'_>| {
        let is_needed = matches!(field.shape, Shape::One | Shape::NonEmpty) || (field.slice.is_some() && field.min > 0);
        is_needed && field.fill == Fill::No
    };
    let substance =
        |name| made.fields.iter().find(|f| f.element == name && f.slice.is_none() && f.fill != Fill::Settled);
    let main = match made.fields.iter().filter(is_demanded).collect::<Vec<_>>()[..] {
        [] => ["value", "code", "coding", "resource"].into_iter().find_map(substance)?,
        [only] => only,
        _ => return None,
    };
    let is_excluded = matches!(main.element.as_str(), "extension" | "modifierExtension" | "reference" | "url");
    (main.slice.is_some() || !is_excluded).then_some(main)
}
