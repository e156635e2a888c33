//! What users call: the traits, `Reader`, streams, references and FHIRPath. It knows no profile struct.

#[cfg(feature = "serde_with")]
pub mod adapters;
pub mod bulk;
pub mod path;
mod reader;
mod reference;
mod release;
mod serde;
mod traits;
#[cfg(feature = "xml")]
mod xml;

pub(crate) use reader::{JSON, Syntax};
pub use reader::{Reader, check_size, read_to_check, take_read, utf8};
pub(crate) use reference::set_text;
pub use reference::{Contained, Ref};
pub use serde::{deserialize, serialize};
pub use traits::{BaseType, Fhir, Model, ResourceType, validate_within};
#[cfg(feature = "xml")]
pub(crate) use xml::XML;
