#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod api;
mod base;
mod config;
mod diff;
mod emit;
mod error;
#[cfg(feature = "cli")]
mod flags;
mod generator;
#[cfg(feature = "fetch")]
mod http;
mod load;
mod name;
mod output;
mod profile;
mod rename;
mod resolve;
mod snapshot;
mod terminology;
mod workspace;

pub use error::{Error, ErrorKind};
pub use generator::{Generator, Summary};
pub use wof_fhir_runtime::FhirVersion;

/// The generator's stages, for this project's own crates. Not covered by the stability promise.
#[doc(hidden)]
pub mod __private {
    pub use crate::diff::{Change, Edition, Effect, compare};
    #[cfg(feature = "cli")]
    pub use crate::flags::{FetchFlags, TerminologyFlags};
    #[cfg(feature = "fetch")]
    pub use crate::http::{Http, Response, Url};
    pub use crate::load::*;
    pub use crate::resolve::*;
    pub use crate::snapshot::{Finding, FindingKind, Generated, joined_pattern};
    pub use crate::terminology::{Code, Expansion, Grammar, TerminologyServer};
    pub use crate::workspace::{Models, generate_models};
}
