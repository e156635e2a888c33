#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

// The derives name this crate, also from inside it.
extern crate self as wof_fhir_models;

#[cfg(feature = "api")]
pub mod api;
mod bundle_type;
mod by_name;
#[cfg(any(feature = "client", feature = "client-async"))]
pub mod client;
#[rustfmt::skip]
mod generated;
mod transaction;
mod url_text;
mod with_api;

pub use bundle_type::BundleType;
pub use generated::*;
pub use transaction::{Condition, Transaction, TransactionError};
pub use wof_fhir_derive::{Codes, Profile, date, date_time, decimal, instant, time};
#[doc(inline)]
pub use wof_fhir_r4 as r4;
#[cfg(feature = "r4b")]
#[doc(inline)]
pub use wof_fhir_r4b as r4b;
#[cfg(feature = "r5")]
#[doc(inline)]
pub use wof_fhir_r5 as r5;
pub use wof_fhir_runtime::*;

/// What nearly every program needs: `use wof_fhir_models::prelude::*;`.
pub mod prelude {
    pub use crate::r4::{self, Extension};
    #[cfg(feature = "r4b")]
    pub use crate::r4b;
    #[cfg(feature = "r5")]
    pub use crate::r5;
    pub use crate::{
        Codes, Contained, Extensions, Fhir, NonEmpty, OptionalValue, Profile, Ref, Report, ResourceType, Rest, date,
        date_time, decimal, instant, time,
    };
}

/// For the derives, generated code and the command line. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use wof_fhir_runtime::__private::*;

    pub use crate::__with_api as with_api;
    pub use crate::generated::GUIDES;

    /// One release's part of a guide that is compiled in.
    pub struct Shipped {
        /// The guide's module.
        pub module: &'static str,
        /// The release.
        pub version: FhirVersion,
        /// Its profiles and value sets.
        pub guide: &'static Guide,
    }
}
