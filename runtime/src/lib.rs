//! Primitives, readers, writers and the checker behind `wof-fhir-models`.
//!
//! This crate knows no FHIR release and no guide: the model crates describe their types in static tables, and
//! everything here is written once over those. Use it through `wof-fhir-models`, which re-exports what you need.

mod binding;
mod boxed;
mod bulk;
mod check;
mod field;
mod json;
mod limits;
mod many;
mod model;
mod names;
pub mod path;
mod primitive;
mod profile;
mod reader;
mod reading;
mod reference;
mod release;
mod report;
mod rules;
mod schema;
mod serde;
mod view;
#[cfg(feature = "xml")]
mod xml;

pub use binding::Codes;
pub use boxed::Boxed;
pub use bulk::{BundleEntries, NdjsonLines, NdjsonWriter};
pub use chrono;
pub use limits::Limits;
pub use many::Many;
pub use model::{BaseType, Fhir, ResourceType};
pub use primitive::values::{Date, DateTime, Decimal, Instant, Time, ValueError};
pub use primitive::{Primitive, kind};
pub use profile::{Extensions, NonEmpty, Profile, Rejected, Rest, input};
pub use reader::Reader;
pub use reference::{Contained, Ref};
pub use report::{Issue, IssueKind, Position, Report, Severity};
pub use schema::FhirVersion;

/// For the derives, the generator and the command line. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use std::borrow::Cow::Borrowed as Text;
    pub use std::marker::PhantomData as State;

    pub use serde_core;

    pub use crate::binding::*;
    pub use crate::bulk::{LineSplitter, on_line, unreadable};
    pub use crate::check::*;
    pub use crate::field::*;
    pub use crate::json::*;
    pub use crate::model::{Model, Struct};
    pub use crate::path::internal::*;
    pub use crate::primitive::{Raw, lexical};
    pub use crate::profile::*;
    pub use crate::reader::{check_size, utf8};
    pub use crate::report::{nearest, printable};
    pub use crate::rules::*;
    pub use crate::schema::*;
    pub use crate::serde::{deserialize, serialize};
    pub use crate::view::*;
    #[cfg(feature = "xml")]
    pub use crate::xml::{Layout as XmlLayout, locate as locate_xml, read as read_xml, write as write_xml};
}
