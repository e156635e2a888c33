//! Text as JSON strings and as property names.

use super::scan::plain_end;

/// Appends a text as a JSON string.
pub fn push_string(text: &str, out: &mut String) {
    in_quotes(text, |part| out.push_str(part));
}

/// Gives the parts of a text as a JSON string.
pub fn in_quotes(text: &str, mut put: impl FnMut(&str)) {
    put("\"");
    let mut start = 0;
    loop {
        let end = plain_end(text.as_bytes(), start);
        put(&text[start..end]);
        match text.as_bytes().get(end) {
            None => return put("\""),
            Some(b'"') => put("\\\""),
            Some(b'\\') => put("\\\\"),
            Some(b'\n') => put("\\n"),
            Some(b'\r') => put("\\r"),
            Some(b'\t') => put("\\t"),
            Some(0x08) => put("\\b"),
            Some(0x0c) => put("\\f"),
            Some(control) => put(&format!("\\u{control:04x}")),
        }
        start = end + 1;
    }
}

/// Appends a name with a capital first letter, as a type has in `valueString`.
pub fn push_capitalised(name: &str, out: &mut String) {
    let mut letters = name.chars();
    out.extend(letters.next().map(|first| first.to_ascii_uppercase()));
    out.push_str(letters.as_str());
}
