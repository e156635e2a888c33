//! Typed requests to FHIR servers, and typed answers. It needs the feature `api`.
//!
//! Each guide that has a CapabilityStatement has a module `api` with a type for its server, which offers what the
//! statement declares. This module holds what those share: search values, [`Call`], [`Page`] and [`Error`].
//!
//! Nothing here touches the network. A [`Call`] gives an [`http::Request`] for any client to send, and reads the
//! [`http::Response`]. The features `client` and `client-async` add clients that do so.

pub(crate) mod base;
pub(crate) mod call;
mod entries;
mod error;
mod interaction;
pub mod kind;
mod links;
mod macros;
mod operation;
mod outcome;
mod output;
mod page;
mod param;
mod query;
mod receipt;
mod retyped;
mod saved;
pub(crate) mod shallow;
pub(crate) mod typed;
mod value;
mod version;

pub use call::Call;
pub use entries::{Entries, Entry};
pub use error::{Error, ErrorKind};
pub use http;
pub use interaction::Read;
pub use operation::{ReferenceInput, ResourceInput, Unchecked};
pub use page::{InvalidEntry, Page};
pub use param::{AnyOf, Compared, Missing, Ordered, Param, Verbatim, any_of, ap, eb, eq, ge, gt, le, lt, ne, sa};
pub use query::Summary;
pub use receipt::Receipt;
pub use saved::Saved;
pub use value::{ByIdentifier, Near, Number, Point, Quantity, Text, Token, TypedId, Uri};
pub use version::Versioned;

/// For generated code. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use super::base::Base;
    pub use super::interaction::Endpoint;
    pub use super::operation::{Inputs, Operation};
    pub use super::outcome::has_error_code;
    pub use super::output::{Outputs, read};
    pub use super::query::Search;
    pub use crate::__server_methods as server_methods;
    pub use crate::{__operation_methods as operation_methods, __search_methods as search_methods};
}
