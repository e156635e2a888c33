//! What is public only because other crates of this project, and the code that they generate, must reach it.

pub use frozen::*;
pub use internal::*;

/// What the source files of users' generated crates name. Those files are stored, so these items never change.
mod frozen {
    pub use crate::api::validate_within;
    pub use crate::profile::definition_of;
    pub use crate::rules::Guide;
}

/// What only the derives and our own crates use. They pin this crate's exact version, so it may change in any release.
mod internal {
    pub use std::borrow::Cow::Borrowed as Text;
    pub use std::marker::PhantomData as State;

    pub use serde_core;

    pub use crate::api::bulk::{LineSplitter, on_line, unreadable};
    pub use crate::api::{Model, check_size, deserialize, read_to_check, serialize, take_read, utf8};
    pub use crate::check::{
        Labels, Question, Request, check, check_past, errors_beside, extensible_advice, hidden_by_repairs, name_owners,
    };
    pub use crate::format::Origin;
    pub use crate::format::json::to_text;
    pub use crate::invariant::{Coded, Env, Guard, Test};
    pub use crate::model::{
        CodeSet, Codes, Element, FieldInfo, Invariant, Item, Members, Node, NodeMut, Presence, Raw, Slot, Struct,
        TypeInfo, TypeKind, TypeRef, Version, bits, copy_element, push, set, set_boxed,
    };
    pub use crate::profile::{
        Draft, ExtensionType, Fields, Fill, Given, Layout, Member, Missing, Opened, Part, Place, Proof, Seen, Sink,
        SliceKey, Source, Versioned, Widen, as_base, code_of, fields_to_json, is_part, is_target, narrow, prove,
        prove_read, slice_value, take_boxed, take_list, take_optional, view_list, view_non_empty, waive, widen,
    };
    pub use crate::report::{printable, quoted_name, take_issues, with_room_for_waived};
    pub use crate::rules::{
        Base, Cache, Constraint, CrossVersion, Definition, Discriminator, Openness, PartInfo, Questionnaire, Rules,
        Slicing, TypeRules, ValueSet, core_type_name, cross_version_parts,
    };
    pub use crate::rules::{CodeSystem, Concept, Content, Membership, is_hl7_value_set};
    pub use crate::syntax::json::{Json, lexer, locate};
    #[cfg(feature = "xml")]
    pub use crate::syntax::xml::locate as locate_xml;
    pub use crate::text::{FhirVersion, Grammar, PrimitiveType, business_version, lexical, nearest, push_string};
}
