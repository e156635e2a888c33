//! The characters and names that XML 1.0 allows, in a document and in a narrative.

pub const BAD_CHARACTER: &str = "XML cannot hold this control character, not even as a reference: remove it";
pub const BAD_REFERENCE: &str = "XML knows only &amp; &lt; &gt; &quot; &apos; and numbers such as &#160;: write the character itself, or & as &amp;";

/// The offset of the first character that XML 1.0 does not allow.
pub fn forbidden_character(text: &str) -> Option<usize> {
    let control = |byte: u8| (byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r');
    // This pass has no early exit, so that it is vectorised. U+FFFE and U+FFFF start with the byte 0xEF.
    if !text.bytes().fold(false, |any, byte| any | control(byte) | (byte == 0xef)) {
        return None;
    }
    text.find(|c| u8::try_from(c).map_or(matches!(c, '\u{fffe}' | '\u{ffff}'), control))
}

/// A name's prefix, empty if it has none, and its local part; `None` if it is no name.
#[inline]
pub fn qualified_name(name: &str) -> Option<(&str, &str)> {
    if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return Some(("", name));
    }
    match name.split_once(':') {
        Some((prefix, local)) => (is_name(prefix) && is_name(local)).then_some((prefix, local)),
        None => is_name(name).then_some(("", name)),
    }
}

/// Whether it is a name with no colon.
pub fn is_name(name: &str) -> bool {
    let starts = |c: char| {
        matches!(c, 'a'..='z' | 'A'..='Z' | '_' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}'
            | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}'..='\u{200d}' | '\u{2070}'..='\u{218f}'
            | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
            | '\u{10000}'..='\u{effff}')
    };
    let continues = |c: char| starts(c) || matches!(c, '-' | '.' | '0'..='9' | '·' | '\u{300}'..='\u{36f}' | '‿' | '⁀');
    name.starts_with(starts) && name.chars().all(continues)
}
