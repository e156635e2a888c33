//! Why a request could not be made, or a response is not the answer asked for.

use std::borrow::Cow;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use http::{HeaderMap, StatusCode};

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
    /// The wrapper keeps `Error` unwind-safe, which is sound because a cause is only ever read.
    cause: Option<Arc<AssertUnwindSafe<Cause>>>,
    status: Option<StatusCode>,
    headers: HeaderMap,
    body: Vec<u8>,
    limits: Limits,
}

pub(crate) type Cause = Box<dyn std::error::Error + Send + Sync>;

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
    /// A next link, a redirect or an export's URL leads to an origin that was not allowed.
    ForeignOrigin,
    /// Such a link is not a URL that can be followed, or leads in a circle.
    Link,
    /// The server answered 202: it has taken the request, and does not say that it is done. `Content-Location` in
    /// [`Error::headers`] may say where to ask.
    Pending,
    /// From a client: the server answered 409, or 412 to `If-Match`. Read the resource again, and redo the change.
    Conflict,
    /// From a client: there was no connection, so the request was not sent.
    Connect,
    /// From a client: the connection broke. The request may have been carried out.
    Interrupted,
    /// From a client: no whole answer came in time. The request may have been carried out.
    Timeout,
    /// From a client: the token endpoint gave no access token.
    Token,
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

    /// The response's headers, such as `Retry-After`; none if there was no response.
    pub fn headers(&self) -> &HeaderMap {
        &self.0.headers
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

    pub(crate) fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        let (message, limits) = (message.into(), Limits::default());
        let (headers, body) = (HeaderMap::new(), Vec::new());
        Self(Box::new(Details { kind, message, report: None, cause: None, status: None, headers, body, limits }))
    }

    pub(crate) fn request(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Request, message)
    }

    pub(crate) fn invalid(report: Report) -> Self {
        Self::new(ErrorKind::Invalid, "the server's answer is not valid").with_report(report)
    }

    pub(crate) fn with_report(mut self, report: Report) -> Self {
        self.0.report = Some(report);
        self
    }

    pub(crate) fn with_cause(mut self, cause: impl Into<Cause>) -> Self {
        self.0.cause = Some(Arc::new(AssertUnwindSafe(cause.into())));
        self
    }

    #[cfg(any(feature = "client", feature = "client-async"))]
    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn with_head(mut self, status: StatusCode, headers: &HeaderMap) -> Self {
        self.0.status = Some(status);
        self.0.headers = headers.clone();
        self
    }

    pub(crate) fn with_body(mut self, body: &[u8], limits: Limits) -> Self {
        self.0.limits = limits;
        if body.len() <= limits.input_bytes {
            self.0.body = body.to_vec();
        }
        self
    }
}

impl From<TransactionError> for Error {
    fn from(error: TransactionError) -> Self {
        Self::request(error.0).with_cause(error)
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

/// The source is the [`Report`], the [`TransactionError`], or what the HTTP library said.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0.cause {
            Some(cause) => Some(&*cause.0),
            None => Some(self.report()?),
        }
    }
}
