//! HTTP for package registries and terminology servers: time-outs, proxies, retries, and a token for one origin alone.

mod agent;
mod url;

use std::io::Read;
use std::time::Duration;

use ureq::http::{Request, header};
use ureq::{Agent, Body};

pub use self::url::Url;
use crate::error::{Error, ErrorKind, Result};

const MAX_REDIRECTS: usize = 8;

/// The pause before each new try.
pub(crate) const PAUSES: [Duration; 3] = [Duration::from_millis(200), Duration::from_secs(1), Duration::from_secs(3)];

/// The most that a server's `Retry-After` makes us wait.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

/// A client of one server. It follows redirects to others, but without the token.
pub struct Http {
    agent: Agent,
    base: Url,
    token: Option<String>,
}

/// An answer of any status, with its body still to be read.
pub struct Response {
    /// The HTTP status.
    pub status: u16,
    /// Where it came from, after any redirects.
    pub url: Url,
    body: Body,
}

impl Http {
    /// A client of the server at `base`. The environment variable `token_variable`, if set, holds its bearer token.
    pub fn new(base: &str, token_variable: Option<&str>) -> Result<Self> {
        let token = token_variable.and_then(agent::variable);
        if token.as_ref().is_some_and(|token| !token.bytes().all(|byte| byte.is_ascii_graphic())) {
            let message = format!("{} must hold the token alone, in ASCII", token_variable.unwrap_or_default());
            return Err(Error::new(ErrorKind::Fetch, message));
        }
        Ok(Self { agent: agent::new()?, base: Url::parse(base.trim_end_matches('/'))?, token })
    }

    /// The server's address.
    pub fn base(&self) -> &Url {
        &self.base
    }

    /// Sends a GET. It is sent again after a 429 or a 5xx, a few times.
    pub fn get(&self, url: &Url, accept: &str) -> Result<Response> {
        self.send(url, accept, None)
    }

    /// Sends a POST that is safe to repeat, as [`get`](Self::get) does. The body goes to no other origin.
    pub fn post(&self, url: &Url, media_type: &str, body: &[u8]) -> Result<Response> {
        self.send(url, media_type, Some(body))
    }

    fn send(&self, url: &Url, media_type: &str, body: Option<&[u8]>) -> Result<Response> {
        let (mut url, mut pauses, mut redirects) = (url.clone(), PAUSES.into_iter(), 0..MAX_REDIRECTS);
        loop {
            let (head, answer) = self.once(&url, media_type, body)?.into_parts();
            let field = |name| head.headers.get(name).and_then(|value| value.to_str().ok());
            let status = head.status.as_u16();
            if let (301..=303 | 307 | 308, Some(location)) = (status, field(header::LOCATION)) {
                let next = url.join(location)?;
                if redirects.next().is_none() {
                    return Err(failure(&url, "it redirects too many times"));
                } else if body.is_some() && !next.has_origin_of(&self.base) {
                    return Err(failure(&url, &format!("it redirects to {next}: give that address if you trust it")));
                }
                url = next;
            } else if matches!(status, 429 | 500..=599)
                && let Some(pause) = pauses.next()
            {
                let asked = field(header::RETRY_AFTER).and_then(|text| text.trim().parse().ok());
                std::thread::sleep(asked.map_or(pause, Duration::from_secs).min(LONGEST_PAUSE));
            } else {
                return Ok(Response { status, url, body: answer });
            }
        }
    }

    fn once(&self, url: &Url, media_type: &str, body: Option<&[u8]>) -> Result<ureq::http::Response<Body>> {
        let mut request = Request::builder().uri(url.uri()).header(header::ACCEPT, media_type);
        if let Some(token) = self.token.as_ref().filter(|_| url.has_origin_of(&self.base)) {
            request = request.header(header::AUTHORIZATION, format!("Bearer {token}"));
        }
        let outcome = match body {
            Some(body) => self.run(request.method("POST").header(header::CONTENT_TYPE, media_type).body(body), url)?,
            None => self.run(request.body(()), url)?,
        };
        outcome.map_err(|cause| Error::because(ErrorKind::Fetch, format!("no answer from {url}"), cause))
    }

    fn run(
        &self,
        request: ureq::http::Result<Request<impl ureq::AsSendBody>>,
        url: &Url,
    ) -> Result<Result<ureq::http::Response<Body>, ureq::Error>> {
        let request = request.map_err(|cause| Error::because(ErrorKind::Fetch, format!("cannot ask {url}"), cause))?;
        Ok(self.agent.run(self.agent.configure_request(request).proxy(agent::proxy(url)?).build()))
    }
}

impl std::fmt::Debug for Http {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Http({})", self.base)
    }
}

impl Response {
    /// The size that the server announced.
    pub fn length(&self) -> Option<u64> {
        self.body.content_length()
    }

    /// Whether the server says that the body is JSON.
    pub fn is_json(&self) -> bool {
        self.body.mime_type().is_some_and(|media_type| media_type.ends_with("json"))
    }

    /// The body as a stream.
    pub fn into_reader(self) -> impl Read {
        self.body.into_reader()
    }

    /// The whole body. More than `limit` bytes is an error.
    pub fn bytes(self, limit: u64) -> Result<Vec<u8>> {
        let (url, mut bytes) = (self.url.clone(), Vec::new());
        let read = self.into_reader().take(limit.saturating_add(1)).read_to_end(&mut bytes);
        read.map_err(|cause| Error::because(ErrorKind::Fetch, format!("the answer from {url} broke off"), cause))?;
        if bytes.len() as u64 > limit {
            return Err(Error::new(ErrorKind::Limit, format!("the answer from {url} is larger than {limit} bytes")));
        }
        Ok(bytes)
    }
}

fn failure(url: &Url, cause: &str) -> Error {
    Error::new(ErrorKind::Fetch, format!("no answer from {url}: {cause}"))
}
