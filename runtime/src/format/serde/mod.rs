//! Any self-describing format, through serde. It holds the tree of FHIR's JSON.
//!
//! serde has no number that keeps its digits. Where a float would change them, `serde_json` is handed the text of the
//! number, and every other format a string.

mod read;
mod restore;
mod write;

use std::any::type_name;

pub use read::to_json_text;
pub use write::serialize_node;

/// The name by which `serde_json`'s `raw_value` feature hands over a value's text untouched. Other formats, and
/// serde's own buffers (`flatten`, `untagged`), treat it as a plain newtype, and the value is then transcoded.
const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// What is behind a serializer or a deserializer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Json,
    /// Any format, perhaps JSON, behind `erased-serde`.
    Erased,
    /// TOML, which has no `null`.
    Toml,
    Other,
}

impl Format {
    /// serde has no way to ask. The error type tells, also through `flatten` and adapters that wrap a format.
    #[inline]
    fn with_error<E>() -> Self {
        match type_name::<E>() {
            name if name == type_name::<serde_json::Error>() => Self::Json,
            name if name.starts_with("erased_serde::") => Self::Erased,
            name if name.starts_with("toml::") || name.starts_with("toml_edit::") => Self::Toml,
            _ => Self::Other,
        }
    }

    /// Whether it may be JSON, where a decimal is never a string.
    #[inline]
    fn may_be_json(self) -> bool {
        matches!(self, Self::Json | Self::Erased)
    }
}
