//! One request, with the knowledge of how to read its response.

use std::fmt;

use http::header::{ACCEPT, CONTENT_TYPE};
use http::{HeaderMap, HeaderName, HeaderValue, Method, Request, Response, StatusCode, Uri};
use wof_fhir_runtime::__private::utf8;

use super::base::Base;
use super::shallow::Object;
use super::{Error, ErrorKind};
use crate::{Codes, Reader, r4};

pub(super) const FHIR_JSON: &str = "application/fhir+json";

/// A request whose answer is a `T`. Send [`request`](Self::request) with any client, and hand the response to
/// [`read`](Self::read).
#[must_use = "a call does nothing until its request is sent"]
pub struct Call<T> {
    sent: Sent,
    read: ReadFn<T>,
}

pub type ReadFn<T> = fn(&Answer<'_>) -> Result<T, Error>;

/// A request, and the server that it is for.
#[derive(Clone)]
pub(super) struct Sent {
    pub base: Base,
    pub method: Method,
    pub uri: Uri,
    pub headers: HeaderMap,
    pub body: String,
}

/// A successful response, and the request that it answers.
pub struct Answer<'a> {
    pub(super) sent: &'a Sent,
    pub(super) status: StatusCode,
    pub(super) headers: &'a HeaderMap,
    pub(super) body: &'a [u8],
}

impl<T> Call<T> {
    /// The request to send. Add your own headers, such as `Authorization`, to it. Call it again to retry.
    pub fn request(&self) -> Request<String> {
        let mut request = Request::new(self.sent.body.clone());
        *request.method_mut() = self.sent.method.clone();
        *request.uri_mut() = self.sent.uri.clone();
        *request.headers_mut() = self.sent.headers.clone();
        request
    }

    /// Reads the response.
    ///
    /// # Errors
    /// When the status is not a success, or the body is not a valid `T`. A [`Page`](super::Page) does not fail for
    /// one bad entry.
    pub fn read(&self, response: &Response<impl AsRef<[u8]>>) -> Result<T, Error> {
        let (status, body) = (response.status(), response.body().as_ref());
        let answer = Answer { sent: &self.sent, status, headers: response.headers(), body };
        let result = if status.is_success() { (self.read)(&answer) } else { Err(answer.unexpected(ErrorKind::Status)) };
        result.map_err(|error| error.with_response(status, body, self.sent.base.limits()))
    }

    pub(super) fn new(base: &Base, method: Method, uri: Uri, read: ReadFn<T>) -> Self {
        let headers = HeaderMap::from_iter([(ACCEPT, HeaderValue::from_static(FHIR_JSON))]);
        Self { sent: Sent { base: base.clone(), method, uri, headers, body: String::new() }, read }
    }

    pub(super) fn with_body(mut self, content_type: &'static str, body: String) -> Self {
        self.sent.headers.insert(CONTENT_TYPE, HeaderValue::from_static(content_type));
        self.sent.body = body;
        self
    }

    pub(super) fn with_header(mut self, name: HeaderName, value: &str) -> Result<Self, Error> {
        let value =
            value.parse().map_err(|_| Error::request(format!("the `{name}` header must be percent-encoded")))?;
        self.sent.headers.insert(name, value);
        Ok(self)
    }
}

impl<T> Clone for Call<T> {
    fn clone(&self) -> Self {
        Self { sent: self.sent.clone(), read: self.read }
    }
}

/// Leaves out the path, query and body, which may hold patient data.
impl<T> fmt::Debug for Call<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Sent { method, base, .. } = &self.sent;
        f.debug_struct("Call").field("method", method).field("base", &base.as_str()).finish_non_exhaustive()
    }
}

impl<'a> Answer<'a> {
    pub(super) fn reader(&self) -> Reader {
        Reader::with_limits(self.sent.base.limits())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.start().is_empty()
    }

    /// The body, if it starts as a JSON object does.
    pub(super) fn json(&self) -> Result<&'a str, Error> {
        if !self.start().starts_with(b"{") {
            return Err(self.unexpected(ErrorKind::Body));
        }
        let limit = self.sent.base.limits().input_bytes;
        if self.body.len() > limit {
            let message = format!("the body is larger than {limit} bytes (`Limits::input_bytes`)");
            return Err(Error::new(ErrorKind::Body, message));
        }
        utf8(self.body).map(|text| text.trim_start_matches('\u{feff}')).map_err(Error::invalid)
    }

    /// An error that says what came in place of the answer.
    pub(super) fn unexpected(&self, kind: ErrorKind) -> Error {
        let opening = self.start().get(..512).unwrap_or(self.start());
        let opening = String::from_utf8_lossy(opening).to_ascii_lowercase();
        let media = self.headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
        let what = match opening.bytes().next() {
            None => "an empty body".into(),
            Some(b'{') => self.outcome_codes().unwrap_or_else(|| "JSON that is not an OperationOutcome".into()),
            _ if media.contains("html") || opening.contains("<html") || opening.starts_with("<!doctype html") => {
                "an HTML page, as a proxy, a sign-in page or a wrong base URL gives".into()
            }
            Some(b'<') => "XML, though JSON was asked for".into(),
            Some(_) => "a body that is not FHIR JSON".into(),
        };
        Error::new(kind, format!("the server answered {} with {what}", self.status))
    }

    fn start(&self) -> &'a [u8] {
        self.body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(self.body).trim_ascii_start()
    }

    /// Names an OperationOutcome by its issue types, which unlike its words cannot be patient data.
    fn outcome_codes(&self) -> Option<String> {
        let outcome = Object::parse(self.json().ok()?).filter(|object| object.is_a("OperationOutcome"))?;
        let known = |issue: &str| r4::codes::IssueType::from_code(&Object::parse(issue)?.text("code")?);
        let mut codes: Vec<_> =
            outcome.list("issue").into_iter().flatten().filter_map(known).map(Codes::code).collect();
        codes.sort_unstable();
        codes.dedup();
        let codes = if codes.is_empty() { String::new() } else { format!(" ({})", codes.join(", ")) };
        Some(format!("an OperationOutcome{codes}: `Error::outcome` has its details"))
    }
}
