//! How a user's text goes into a URL and stays text.

use std::fmt::Write;

/// Why an id was refused.
pub const ID_RULE: &str =
    "an id in a URL has only letters, digits, `-`, `.`, `:` and `_`, does not start with `_`, and is not only dots";

/// Whether the id can only be read as one path segment that names a resource.
///
/// This is wider than FHIR's `id`, because real servers hand out longer ids, and ids with `:` or `_`.
pub fn is_safe_id(id: &str) -> bool {
    id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-.:_".contains(&byte))
        && !id.starts_with('_')
        && id.bytes().any(|byte| byte != b'.')
}

/// Puts FHIR's backslash before each character that has a meaning in a search value.
pub fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if matches!(c, '\\' | ',' | '|' | '$') {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

/// Percent-encodes an escaped search value. A `,` or `$` that separates values stays as it is.
pub fn encode_search(value: &str) -> String {
    let mut escaped = false;
    encode(value, |byte| {
        let separates = !escaped && matches!(byte, b',' | b'$');
        escaped = !escaped && byte == b'\\';
        separates
    })
}

/// Percent-encodes every byte but the unreserved ones, `:`, `/` and those that `keep` asks for.
pub fn encode(text: &str, mut keep: impl FnMut(u8) -> bool) -> String {
    let mut out = String::with_capacity(text.len());
    for byte in text.bytes() {
        if keep(byte) || byte.is_ascii_alphanumeric() || b"-._~:/".contains(&byte) {
            out.push(char::from(byte));
        } else {
            let _ = write!(out, "%{byte:02X}");
        }
    }
    out
}

/// Undoes percent-encoding. `None` when an escape is malformed, or the result is not UTF-8.
#[cfg(feature = "api")]
pub fn decode(text: &str) -> Option<String> {
    let mut parts = text.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}
