//! serde's two traits for every model type.

use serde_core::de::{self, Deserializer};
use serde_core::ser::Serializer;

use super::{Fhir, Model};
use crate::format::serde::{serialize_node, to_json_text};
use crate::model::{Item, TypeRef};
use crate::report::Report;
use crate::text::Limits;

/// Reads a value from any self-describing format.
pub fn deserialize<'de, T: Model, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::from_json(&json_text::<T, D>(deserializer)?).map_err(|report| de::Error::custom(without_positions(report)))
}

/// Writes a value to any format.
pub fn serialize<T: Model, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.with_node(|node| serialize_node(node, serializer))
}

/// What a format holds for a value of this type, as FHIR's JSON.
pub(super) fn json_text<'de, T: Model, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let ty = T::Base::TYPES.first().copied().unwrap_or(TypeRef::Resource);
    to_json_text(deserializer, ty, T::fhir_version(), &Limits::DEFAULT)
}

/// Positions in the value's own text would mislead; the format adds its own.
pub(super) fn without_positions(mut report: Report) -> Report {
    report.issues.iter_mut().for_each(|issue| issue.position = None);
    report
}
