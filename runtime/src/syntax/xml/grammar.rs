//! The productions of XML 1.0 that `quick-xml` leaves to its caller, and words for the errors that it finds.

use quick_xml::errors::{Error, IllFormedError, SyntaxError};

pub const CUT_OFF: &str = "the text ends before the XML does: it may have been cut off";
pub const BAD_CHARACTER: &str = "XML cannot hold this control character, not even as a reference: remove it";
pub const BAD_REFERENCE: &str = "XML knows only &amp; &lt; &gt; &quot; &apos; and numbers such as &#160;: write the character itself, or & as &amp;";

/// Whether the character is XML's white space.
pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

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

/// What to tell the user. The parser's own messages quote the input, which may be patient data.
#[cold]
pub fn explain(error: &Error) -> &'static str {
    match error {
        Error::Syntax(SyntaxError::InvalidBangMarkup) => "expected a comment or a CDATA section after `<!`",
        Error::Syntax(SyntaxError::UnclosedComment) => "this comment is never closed with `-->`",
        Error::Syntax(_) => "this markup is never closed: a quote or `>` is missing, or the text was cut off",
        Error::IllFormed(IllFormedError::MismatchedEndTag { .. }) => {
            "this end tag is not that of the open element: an earlier one may lack its end tag, or the / of `/>`"
        }
        Error::IllFormed(IllFormedError::UnmatchedEndTag(_)) => "this end tag has no start tag",
        Error::IllFormed(IllFormedError::DoubleHyphenInComment) => "a comment cannot hold `--`",
        Error::IllFormed(IllFormedError::UnclosedReference) => BAD_REFERENCE,
        _ => "this is not well-formed XML",
    }
}
