#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

// The layers, lowest first. Each uses only those before it, and a test holds them to that.
mod text;

mod report;

mod syntax;

mod model;

mod primitive;

mod format;

mod invariant;

mod rules;

mod check;

mod api;

mod profile;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

#[cfg(feature = "serde_with")]
pub use api::adapters;
pub use api::bulk::{BundleEntries, NdjsonLines, NdjsonWriter};
pub use api::{BaseType, Contained, Fhir, Reader, Ref, ResourceType, path};
pub use check::{CodeQuestion, Terminology};
pub use chrono;
pub use model::{Boxed, Codes, Many};
pub use primitive::values::{Date, DateTime, Decimal, Instant, Time, ValueError};
pub use primitive::{OptionalValue, Primitive, kind};
pub use profile::{Extensions, NonEmpty, Profile, Rejected, Rest, Waivable, Waived, WaivedView, input};
pub use report::{Issue, IssueCode, IssueKind, Position, Report, Severity, Waiver, WaiverError, Waivers};
pub use text::{FhirVersion, Limits};
