//! One request, with the knowledge of how to read its response.

use std::fmt;

use http::header::{ACCEPT, CONTENT_LENGTH, CONTENT_TYPE, HOST, IF_MATCH, TRANSFER_ENCODING};
use http::{HeaderMap, HeaderName, HeaderValue, Method, Request, Response, StatusCode, Uri};
use wof_fhir_runtime::__private::utf8;

use super::base::Base;
use super::outcome::Outcome;
use super::shallow::Object;
use super::{Error, ErrorKind};
use crate::{Limits, Reader};

pub(super) const FHIR_JSON: &str = "application/fhir+json";

/// A request whose answer is a `T`. Send [`request`](Self::request) with any client, and hand the response to
/// [`read`](Self::read).
#[must_use = "a call does nothing until its request is sent"]
pub struct Call<T> {
    pub(crate) sent: Sent,
    pub(super) read: ReadFn<T>,
}

pub type ReadFn<T> = fn(&Answer<'_>) -> Result<T, Error>;

/// A request, and the server that it is for.
#[derive(Clone)]
pub(crate) struct Sent {
    pub base: Base,
    pub method: Method,
    pub uri: Uri,
    pub headers: HeaderMap,
    pub body: String,
    pub repeat: Repeat,
    /// The resource type that it writes, if it is a write of one resource.
    pub written: Option<&'static str>,
    pub envelope: Envelope,
}

/// Where in a response's body the answer is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Envelope {
    /// It is the body.
    Bare,
    /// It is an operation's `return`: the body, or the one resource in a `Parameters`.
    Return,
    /// The same, and it may be absent.
    OptionalReturn,
}

/// When a client may send a request a second time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Repeat {
    /// Twice may do twice the work: a create, a patch, a transaction, an operation by POST.
    Never,
    /// Twice does no harm, but may change the answer. So only when the server says that it did nothing.
    IfRefused,
    /// Twice is the same as once.
    Freely,
}

impl Sent {
    /// A request with no body. Only a `POST` and a `PATCH` are not idempotent by HTTP's own rules.
    pub fn new(base: &Base, method: Method, uri: Uri) -> Self {
        let headers = HeaderMap::from_iter([(ACCEPT, HeaderValue::from_static(FHIR_JSON))]);
        let repeat = if method.is_idempotent() { Repeat::Freely } else { Repeat::Never };
        Self {
            base: base.clone(),
            method,
            uri,
            headers,
            body: String::new(),
            repeat,
            written: None,
            envelope: Envelope::Bare,
        }
    }

    pub fn request(&self) -> Request<String> {
        let mut request = Request::new(self.body.clone());
        *request.method_mut() = self.method.clone();
        *request.uri_mut() = self.uri.clone();
        *request.headers_mut() = self.headers.clone();
        request.headers_mut().extend(self.base.headers_for(&self.uri));
        request
    }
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
        self.sent.request()
    }

    /// Reads the response.
    ///
    /// # Errors
    /// When the status is not a success or is 202, or the body is not a valid `T`. A [`Page`](super::Page) does not
    /// fail for one bad entry.
    pub fn read(&self, response: &Response<impl AsRef<[u8]>>) -> Result<T, Error> {
        let answer = Answer::new(&self.sent, response);
        answer.is_done().and_then(|()| (self.read)(&answer)).map_err(|error| answer.attach(error))
    }

    /// Makes an update, a patch or a delete depend on the resource still being at this version (`If-Match`).
    ///
    /// # Errors
    /// When the call is of another kind, or the version cannot stand in an entity tag.
    pub fn if_match(self, version: &str) -> Result<Self, Error> {
        if !matches!(self.sent.method, Method::PUT | Method::PATCH | Method::DELETE) {
            return Err(Error::request("`if_match` is for an update, a patch or a delete"));
        }
        if version.is_empty() || !version.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'"') {
            return Err(Error::request("a version is like `3`, as in `meta.versionId`: no `W/`, quotes or spaces"));
        }
        self.with_tag(&format!("W/\"{version}\""))
    }

    /// Sets a header, such as `Prefer` or `X-Request-Id`, here and for the next pages. Like a credential, it goes to no
    /// other origin than the server's and is in no `Debug` output.
    ///
    /// # Errors
    /// When the name or the value cannot stand in a header, or the header is one that frames the request.
    pub fn header(mut self, name: &str, value: &str) -> Result<Self, Error> {
        if name.eq_ignore_ascii_case(IF_MATCH.as_str()) {
            return Err(Error::request("set `If-Match` with `if_match`, so that a client knows when it may retry"));
        }
        if let Some(own) =
            [HOST, CONTENT_LENGTH, TRANSFER_ENCODING].iter().find(|own| name.eq_ignore_ascii_case(own.as_str()))
        {
            return Err(Error::request(format!("the `{own}` header is the HTTP library's to set")));
        }
        self.sent.base = self.sent.base.with_api_key(name, value)?;
        Ok(self)
    }

    pub(super) fn new(base: &Base, method: Method, uri: Uri, read: ReadFn<T>) -> Self {
        Self { sent: Sent::new(base, method, uri), read }
    }

    pub(super) fn repeated(mut self, repeat: Repeat) -> Self {
        self.sent.repeat = repeat;
        self
    }

    pub(super) fn of_operation(mut self) -> Self {
        self.sent.envelope = Envelope::Return;
        self
    }

    /// If the answer to a first sending is lost, a second would be in conflict with it.
    pub(super) fn with_tag(self, tag: &str) -> Result<Self, Error> {
        let repeat = self.sent.repeat.min(Repeat::IfRefused);
        self.repeated(repeat).with_header(IF_MATCH, tag)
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
    pub(crate) fn new(sent: &'a Sent, response: &'a Response<impl AsRef<[u8]>>) -> Self {
        Self { sent, status: response.status(), headers: response.headers(), body: response.body().as_ref() }
    }

    /// Gives an error the response that it is about.
    pub(crate) fn attach(&self, error: Error) -> Error {
        error.with_head(self.status, self.headers).with_body(self.body, self.limits())
    }

    /// Whether the status says that the request was carried out, and that this is the whole answer.
    fn is_done(&self) -> Result<(), Error> {
        match self.status {
            StatusCode::ACCEPTED => Err(Error::new(
                ErrorKind::Pending,
                "the server answered 202 Accepted: it has taken the request, and does not say that it is done",
            )),
            status if !status.is_success() || status == StatusCode::PARTIAL_CONTENT => {
                Err(self.unexpected(ErrorKind::Status))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn limits(&self) -> Limits {
        self.sent.base.limits()
    }

    pub(super) fn reader(&self) -> Reader {
        Reader::with_limits(self.limits())
    }

    /// The body of an answer that needs none: nothing, an OperationOutcome without an error, or a resource of the
    /// expected type. A sign-in page or a gateway's JSON with status 200 must not pass for a success.
    pub(super) fn confirmation(&self, expected: Option<&str>) -> Result<Option<&'a str>, Error> {
        if self.is_empty() {
            return Ok(None);
        }
        let text = self.json()?;
        let object = Object::parse(text).unwrap_or_default();
        let confirms = match (Outcome::of(&object), object.text("resourceType")) {
            (_, Some(found)) if expected == Some(&found) => true,
            (Some(outcome), _) => !outcome.is_failure(),
            (None, found) => found.is_some() && expected.is_none(),
        };
        if confirms { Ok(Some(text)) } else { Err(self.unexpected(ErrorKind::Body)) }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.start().is_empty()
    }

    /// The body, if it starts as a JSON object does.
    pub(crate) fn json(&self) -> Result<&'a str, Error> {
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
    pub(crate) fn unexpected(&self, kind: ErrorKind) -> Error {
        let opening = self.start().get(..512).unwrap_or(self.start());
        let opening = String::from_utf8_lossy(opening).to_ascii_lowercase();
        let media = self.headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
        let what = match opening.bytes().next() {
            None => "an empty body".into(),
            Some(b'{') => self.describe_json(),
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

    fn describe_json(&self) -> String {
        let Ok(text) = self.json() else { return "JSON that is too large or not UTF-8".into() };
        let Some(object) = Object::parse(text) else { return "JSON that is malformed or cut short".into() };
        match Outcome::of(&object) {
            Some(outcome) => outcome.summary(),
            None if !self.status.is_success() => "JSON that is not an OperationOutcome".into(),
            None if object.get("resourceType").is_some() => "a resource of another type than the request has".into(),
            None => "JSON that is not a FHIR resource".into(),
        }
    }
}
