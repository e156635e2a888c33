//! The generator's one error type: what kind of fault, where, and why.

use std::fmt;

/// Why the generator could not go on. Its text names the file and the element, where there is one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    element: Option<String>,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or folder could not be read or written.
    Io,
    /// One of HL7's packages could not be fetched, or has the wrong checksum.
    Fetch,
    /// A file is not well-formed JSON, XML or a tarball.
    Malformed,
    /// An input is past a limit.
    Limit,
    /// A definition that is needed is in none of the packages.
    Missing,
    /// A definition contradicts itself or its parent.
    Definition,
    /// The input needs something that the generator does not do.
    Unsupported,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, file: None, element: None, message: message.into() }
    }

    pub(crate) fn io(path: &std::path::Path, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Io, cause.to_string()).in_file(path.display())
    }

    /// Names the file, unless an earlier step has.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the element, unless an earlier step has placed the fault.
    pub(crate) fn at_element(mut self, id: impl Into<String>) -> Self {
        if self.file.is_none() {
            self.element.get_or_insert_with(|| id.into());
        }
        self
    }

    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The id of the element at fault, such as `Patient.identifier:personalNumber`.
    pub fn element(&self) -> Option<&str> {
        self.element.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for place in [&self.file, &self.element].into_iter().flatten() {
            write!(f, "{}: ", printable(place))?;
        }
        f.write_str(&printable(&self.message))
    }
}

impl std::error::Error for Error {}

/// Text from a file, with the control characters that could drive a terminal replaced.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
