//! A model to and from JSON, XML and serde, with the checks that are made while reading. It knows no invariant.

mod hint;
pub mod json;
mod reading;
mod retired;
pub mod serde;
#[cfg(feature = "xml")]
pub mod xml;

pub use reading::{Fate, Mode, Origin, Reading, Target, prune, too_deep, too_large, too_many_elements};
