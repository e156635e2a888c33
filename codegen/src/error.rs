//! The generator's one error type: what kind of fault, where, and why.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// Why the generator could not go on. Its text names the file and the element, where there is one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    element: Option<String>,
    message: String,
    cause: Option<Cause>,
}

type AnyError = Box<dyn std::error::Error + Send + Sync>;

/// The error that this one wraps. Its text is in the message too, so it takes no part in comparing.
#[derive(Debug)]
struct Cause(AssertUnwindSafe<Arc<AnyError>>);

impl Clone for Cause {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Cause {}

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or folder could not be read or written.
    Io,
    /// A package could not be fetched, or has the wrong checksum.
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
        Self { kind, file: None, element: None, message: message.into(), cause: None }
    }

    pub(crate) fn io(path: &std::path::Path, cause: impl Into<AnyError>) -> Self {
        let cause = cause.into();
        Self::new(ErrorKind::Io, cause.to_string()).caused_by(cause).in_file(path.display())
    }

    /// An error that reads `what: cause`, and has that cause as its source.
    pub(crate) fn because(kind: ErrorKind, what: impl fmt::Display, cause: impl Into<AnyError>) -> Self {
        let cause = cause.into();
        Self::new(kind, format!("{what}: {cause}")).caused_by(cause)
    }

    /// Sets what [`source`](std::error::Error::source) gives.
    pub(crate) fn caused_by(self, cause: impl Into<AnyError>) -> Self {
        Self { cause: Some(Cause(AssertUnwindSafe(Arc::new(cause.into())))), ..self }
    }

    /// Names the file, unless an earlier step has.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the file, in place of a temporary one.
    #[cfg(feature = "fetch")]
    pub(crate) fn moved_to(self, file: &str) -> Self {
        Self { file: Some(file.to_owned()), ..self }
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

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&***self.cause.as_ref()?.0)
    }
}

/// Text from a file, with the control characters that could drive a terminal replaced.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
