//! Why a request could not be made, or a response is not the answer asked for.

use std::borrow::Cow;
use std::fmt;

use http::StatusCode;

use crate::{BaseType, Limits, Reader, Report, TransactionError};

/// Why a request could not be made, or a response is not the answer asked for.
///
/// Its text never repeats a search value or the server's words, which may be patient data. Those are in
/// [`outcome`](Self::outcome) and [`body`](Self::body).
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: Cow<'static, str>,
    report: Option<Report>,
    status: Option<StatusCode>,
    body: Vec<u8>,
    limits: Limits,
}

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A base URL, an id or a value cannot go into a request.
    Request,
    /// The server answered with a status other than success.
    Status,
    /// The status is a success, but the body is not the kind of thing asked for: it is empty or HTML, say.
    Body,
    /// The body breaks the rules of FHIR or of the declared profile. See [`Error::report`].
    Invalid,
    /// The next link leads to an origin that was not allowed.
    ForeignOrigin,
    /// The next link is not a URL that can be followed.
    Link,
}

impl Error {
    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The response's status, if it got as far as a response.
    pub fn status(&self) -> Option<StatusCode> {
        self.0.status
    }

    /// The server's own account, if the body is one: `error.outcome::<r4::OperationOutcome>()`.
    pub fn outcome<O: BaseType>(&self) -> Option<O> {
        self.resource()
    }

    /// The body, read leniently as a base type. This is how to get at a resource that breaks its profile.
    pub fn resource<T: BaseType>(&self) -> Option<T> {
        let text = std::str::from_utf8(&self.0.body).ok()?;
        Reader::with_limits(self.0.limits).json_lenient(text).ok().map(|(resource, _)| resource)
    }

    /// The rules that the body, or an operation's input, breaks.
    pub fn report(&self) -> Option<&Report> {
        self.0.report.as_ref()
    }

    /// The response's body; empty if there was no response, or the body is past the size limit.
    pub fn body(&self) -> &[u8] {
        &self.0.body
    }

    pub(super) fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        let (message, limits) = (message.into(), Limits::default());
        Self(Box::new(Details { kind, message, report: None, status: None, body: Vec::new(), limits }))
    }

    pub(super) fn request(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Request, message)
    }

    pub(super) fn invalid(report: Report) -> Self {
        Self::new(ErrorKind::Invalid, "the server's answer is not valid").with_report(report)
    }

    pub(super) fn with_report(mut self, report: Report) -> Self {
        self.0.report = Some(report);
        self
    }

    pub(super) fn with_response(mut self, status: StatusCode, body: &[u8], limits: Limits) -> Self {
        self.0.status = Some(status);
        self.0.limits = limits;
        if body.len() <= limits.input_bytes {
            self.0.body = body.to_vec();
        }
        self
    }
}

impl From<TransactionError> for Error {
    fn from(error: TransactionError) -> Self {
        Self::request(error.0)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        self.report().map_or(Ok(()), |report| write!(f, ":\n{report}"))
    }
}

/// The same as `Display`, so that `?` in `main` reads well and logs no body.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
