//! Signs that a struct which was just read meets FHIR's own rules for its type. They cover the usual values of the
//! commonest types, and any other value goes to the full checker's functions.

use super::expansion::Expansion;
use super::program::Program;
use crate::check::base::Particular;
use crate::check::base::code::CodeFields;
use crate::check::base::uri::{ANY_URI, is_absolute};
use crate::check::links::relative_kind;
use crate::check::plan::{Plan, Role};
use crate::model::FieldInfo;
use crate::rules::{Loaded, is_hl7_value_set};
use crate::text::Grammar;

#[derive(Clone, Copy)]
pub(super) struct Short {
    /// The fields that a usual value does not have. All, for a type that has no short way.
    pub unusual: u64,
    pub kind: Kind,
}

/// What is left to look at, with the indexes of its fields.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Nothing,
    Coding { system: u8, code: u8 },
    Identifier { system: u8 },
    Reference { reference: u8 },
    Extension { url: u8 },
}

impl Short {
    pub fn new(plan: &Plan, expansion: &Expansion) -> Self {
        let bit = |field: Option<usize>| field.map_or(0, |field| 1 << field);
        let (unusual, kind) = match (plan.role, plan.code, plan.particular) {
            _ if !expansion.choices.is_empty() => (u64::MAX, Kind::Nothing),
            (Role::Other, CodeFields::None, Particular::None) => (0, Kind::Nothing),
            (Role::Other, CodeFields::Coding { system, code, version, .. }, Particular::Coded { .. }) => {
                (bit(version), Kind::Coding { system: system as u8, code: code as u8 })
            }
            (Role::Other, CodeFields::None, Particular::Identifier { system, .. }) => {
                (0, Kind::Identifier { system: system as u8 })
            }
            (Role::Reference { reference, ty }, CodeFields::None, Particular::None) => {
                (bit(Some(ty)), Kind::Reference { reference: reference as u8 })
            }
            (Role::Extension { url }, CodeFields::None, Particular::None) => (0, Kind::Extension { url: url as u8 }),
            _ => (u64::MAX, Kind::Nothing),
        };
        Self { unusual: unusual | !plan.content, kind }
    }
}

/// Whether a code is in its system, or nothing is known of that system.
#[inline]
pub(super) fn is_sound_coding<'a>(program: &Program, system: &str, code: impl Fn() -> Option<&'a str>) -> bool {
    if let Some(grammar) = Grammar::of_system(system) {
        return code().is_none_or(|code| grammar.contains(None, code));
    }
    let mut is_loaded = false;
    for guide in &program.all_guides {
        match guide.code_system(system, None) {
            Some(Loaded::Meant(known)) if code().is_some_and(|code| known.concept(code).is_some()) => {
                return is_absolute(system);
            }
            found => is_loaded |= found.is_some(),
        }
    }
    !is_loaded && is_absolute(system) && !is_hl7_value_set(system)
}

#[inline]
pub(super) fn is_sound_identifier(system: &str) -> bool {
    is_absolute(system) && system != ANY_URI
}

/// The type that a relative reference names, if its field allows that.
#[inline]
pub(super) fn allowed_kind<'a>(reference: &'a str, field: &FieldInfo) -> Option<&'a str> {
    relative_kind(reference).filter(|kind| matches!(field.targets, [] | ["Resource"]) || field.targets.contains(kind))
}
