//! serde's two traits for every model type.

use serde_core::de::{self, Deserializer};
use serde_core::ser::Serializer;

use super::{Fhir, Model};
use crate::format::serde::{serialize_node, to_json_text};

/// Reads a value from any self-describing format.
pub fn deserialize<'de, T: Model, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::from_json(&to_json_text(deserializer)?).map_err(|mut report| {
        // Positions in the value's own text would mislead; the format adds its own.
        report.issues.iter_mut().for_each(|issue| issue.position = None);
        de::Error::custom(report)
    })
}

/// Writes a value to any format.
pub fn serialize<T: Model, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.with_node(|node| serialize_node(node, serializer))
}
