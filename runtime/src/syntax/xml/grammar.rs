//! The productions of XML 1.0 that `quick-xml` leaves to its caller, and words for the errors that it finds.

use quick_xml::errors::{Error, IllFormedError, SyntaxError};

pub use crate::syntax::characters::{BAD_CHARACTER, BAD_REFERENCE, forbidden_character, is_name, qualified_name};

pub const CUT_OFF: &str = "the text ends before the XML does: it may have been cut off";

/// Whether the character is XML's white space.
pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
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
