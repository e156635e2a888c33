//! Text alone: the lexical forms of primitives, word tables and limits. It knows no model and no format.

pub mod business_version;
mod grammar;
pub mod lexical;
mod limits;
mod names;
mod primitive_type;
mod quote;
pub mod scan;
mod spelling;
pub mod uri;
mod version;
mod word_map;

pub use grammar::Grammar;
pub use limits::Limits;
pub use names::Names;
pub use primitive_type::PrimitiveType;
pub use quote::{in_quotes, push_capitalised, push_string};
pub use spelling::nearest;
pub use version::FhirVersion;
pub use wof_fhir_path::__private::{is_ucum_in_form, lexical as calendar};
pub use word_map::WordMap;
pub(crate) use word_map::hash as hash_of_word;
