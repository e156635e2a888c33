//! The one error type of parsing, checking and evaluating.

use std::fmt;

/// Why an expression could not be parsed or evaluated. It never repeats a value from the data.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// The class of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not FHIRPath.
    Syntax,
    /// It names an element, type or variable that does not exist, or applies a function to the wrong type.
    Semantic,
    /// It cannot be applied to this data, as when one item is expected and there are several.
    Execution,
    /// The answer cannot be known here, as when it needs a value set that is not loaded.
    Unknown,
    /// The bound on work was reached.
    Limit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<usize>,
}

impl Error {
    /// An error of any kind.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), position: None }))
    }

    /// What a host answers when it cannot know.
    pub fn unknown(reason: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unknown, reason)
    }

    /// Its class.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The byte offset in the expression's text, if the error has one place.
    pub fn position(&self) -> Option<usize> {
        self.0.position
    }

    #[cfg(feature = "eval")]
    pub(crate) fn execution(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Execution, message)
    }

    #[cfg(feature = "eval")]
    pub(crate) fn semantic(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Semantic, message)
    }

    pub(crate) fn syntax(position: usize, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, message).at(position)
    }

    /// Gives it a position unless it has one.
    #[cold]
    pub(crate) fn at(mut self, position: usize) -> Self {
        self.0.position.get_or_insert(position);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())?;
        self.position().map_or(Ok(()), |position| write!(f, " (at offset {position} of the expression)"))
    }
}

impl std::error::Error for Error {}
