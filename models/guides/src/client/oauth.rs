//! The `Authorization` header: a fixed token, or tokens by OAuth 2.0's client credentials grant (RFC 6749, 4.4).

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use futures_util::lock::Mutex;
use http::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE};
use http::{HeaderValue, Method, Request, Response, Uri};

use super::exchange::Engine;
use super::transport::whole;
use crate::api::base::{Origin, secret_header};
use crate::api::call::Repeat;
use crate::api::shallow::Object;
use crate::api::{Error, ErrorKind};
use crate::url_text::encode;

/// The errors of RFC 6749, 5.2. Anything else that a token endpoint says may quote the secret.
const REFUSALS: [&str; 6] = [
    "invalid_request",
    "invalid_client",
    "invalid_grant",
    "unauthorized_client",
    "unsupported_grant_type",
    "invalid_scope",
];

/// How a client gets its access tokens from an OAuth 2.0 token endpoint.
#[derive(Clone)]
#[must_use = "give it to a client's `Builder::client_credentials`"]
pub struct ClientCredentials {
    token_url: String,
    client_id: String,
    proof: Proof,
    parameters: Vec<(String, String)>,
}

#[derive(Clone)]
enum Proof {
    Basic(String),
    InBody(String),
    Assertion(Arc<dyn Fn() -> Result<String, Cause> + Send + Sync>),
}

type Cause = Box<dyn std::error::Error + Send + Sync>;

impl ClientCredentials {
    /// A client with a secret, which is sent by HTTP Basic authentication.
    pub fn new(token_url: impl Into<String>, client_id: impl Into<String>, secret: impl Into<String>) -> Self {
        Self::with(token_url.into(), client_id.into(), Proof::Basic(secret.into()))
    }

    /// A client with a secret, for an endpoint that wants it in the request's body (`client_secret_post`).
    pub fn in_body(token_url: impl Into<String>, client_id: impl Into<String>, secret: impl Into<String>) -> Self {
        Self::with(token_url.into(), client_id.into(), Proof::InBody(secret.into()))
    }

    /// A client that signs a JWT, as in SMART Backend Services (`private_key_jwt`). `sign` is called for each request
    /// to the endpoint.
    pub fn with_assertion(
        token_url: impl Into<String>,
        client_id: impl Into<String>,
        sign: impl Fn() -> Result<String, Box<dyn std::error::Error + Send + Sync>> + Send + Sync + 'static,
    ) -> Self {
        Self::with(token_url.into(), client_id.into(), Proof::Assertion(Arc::new(sign)))
    }

    /// The scopes to ask for, with spaces between them.
    pub fn scope(self, scopes: impl Into<String>) -> Self {
        self.parameter("scope", scopes)
    }

    /// Sets another parameter of the token request, such as `audience`.
    pub fn parameter(mut self, name: &str, value: impl Into<String>) -> Self {
        self.parameters.retain(|(other, _)| other != name);
        self.parameters.push((name.into(), value.into()));
        self
    }

    fn with(token_url: String, client_id: String, proof: Proof) -> Self {
        Self { token_url, client_id, proof, parameters: Vec::new() }
    }

    fn uri(&self) -> Result<Uri, Error> {
        let uri = self.token_url.parse().ok().filter(|uri| Origin::of(uri).is_some());
        uri.ok_or_else(|| Error::request("a token URL is http or https, with no user name"))
    }

    fn request(&self) -> Result<Request<String>, Error> {
        let pair = |name: &str, value: &str| format!("&{}={}", form_encode(name), form_encode(value));
        let mut request = Request::new(String::from("grant_type=client_credentials"));
        request.body_mut().extend(self.parameters.iter().map(|(name, value)| pair(name, value)));
        let id = pair("client_id", &self.client_id);
        match &self.proof {
            Proof::Basic(secret) => {
                let both = STANDARD.encode(format!("{}:{}", form_encode(&self.client_id), form_encode(secret)));
                request.headers_mut().extend([secret_header(AUTHORIZATION.as_str(), &format!("Basic {both}"))?]);
            }
            Proof::InBody(secret) => request.body_mut().extend([id, pair("client_secret", secret)]),
            Proof::Assertion(sign) => {
                let jwt = sign().map_err(|cause| no_token("the assertion could not be signed").with_cause(cause))?;
                let kind = pair("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer");
                request.body_mut().extend([id, kind, pair("client_assertion", &jwt)]);
            }
        }
        *request.method_mut() = Method::POST;
        *request.uri_mut() = self.uri()?;
        request.headers_mut().insert(ACCEPT, HeaderValue::from_static("application/json"));
        request.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("application/x-www-form-urlencoded"));
        Ok(request)
    }

    /// A redirect is not followed: it would take the secret along.
    async fn fetch(&self, engine: &Engine) -> Result<Token, Error> {
        let mut retries = engine.policy.retries;
        loop {
            let asked = Instant::now();
            let response = match engine.transport.open(self.request()?, Some(engine.policy.timeout)).await {
                Ok(response) => whole(response, 1 << 20).await,
                Err(error) => Err(error),
            };
            let wait = match &response {
                Ok(response) => retries.after_status(response.status(), response.headers(), Repeat::Freely),
                Err(error) => retries.after_error(error, Repeat::Freely),
            };
            match (wait, response) {
                (Some(wait), _) => engine.transport.sleep(wait).await,
                (None, Ok(response)) => return Token::read(&response, asked),
                (None, Err(cause)) => return Err(no_token("the token endpoint gave no answer").with_cause(cause)),
            }
        }
    }
}

/// Leaves out the client's id, its secret and the parameters.
impl fmt::Debug for ClientCredentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientCredentials").finish_non_exhaustive()
    }
}

pub(super) enum Authorization {
    None,
    Bearer(HeaderValue),
    /// The lock is held while a token is fetched, so that calls side by side fetch one between them.
    OAuth(ClientCredentials, Mutex<Option<Token>>),
}

impl Authorization {
    pub fn bearer(token: &str) -> Result<Self, Error> {
        bearer(token).map(Self::Bearer)
    }

    pub fn oauth(credentials: ClientCredentials) -> Result<Self, Error> {
        credentials.uri().map(|_| Self::OAuth(credentials, Mutex::new(None)))
    }

    pub async fn header(&self, engine: &Engine) -> Result<Option<HeaderValue>, Error> {
        match self {
            Self::None => Ok(None),
            Self::Bearer(header) => Ok(Some(header.clone())),
            Self::OAuth(credentials, kept) => {
                let mut kept = kept.lock().await;
                let token = match kept.take().filter(Token::is_fresh) {
                    Some(token) => token,
                    None => credentials.fetch(engine).await?,
                };
                Ok(Some(kept.insert(token).header.clone()))
            }
        }
    }

    /// Forgets a token that the server refused, unless it has been replaced. Whether another can be had.
    pub async fn renew(&self, refused: &HeaderValue) -> bool {
        let Self::OAuth(_, kept) = self else { return false };
        kept.lock().await.take_if(|token| token.header == refused);
        true
    }
}

pub(super) struct Token {
    header: HeaderValue,
    asked: Instant,
    lifetime: Option<Duration>,
}

impl Token {
    /// The body goes into no error.
    fn read(response: &Response<Vec<u8>>, asked: Instant) -> Result<Self, Error> {
        let body = std::str::from_utf8(response.body()).ok().and_then(Object::parse).unwrap_or_default();
        let fault = |what: &str| {
            no_token(&format!("the token endpoint answered {}{what}", response.status()))
                .with_head(response.status(), response.headers())
        };
        let Some(token) = body.text("access_token").filter(|_| response.status().is_success()) else {
            let refusal = body.text("error").filter(|error| REFUSALS.contains(&&**error));
            return Err(fault(&refusal.map(|refusal| format!(" ({refusal})")).unwrap_or_default()));
        };
        if body.text("token_type").is_some_and(|kind| !kind.eq_ignore_ascii_case("bearer")) {
            return Err(fault(" with another type of token than Bearer"));
        }
        let header = bearer(&token).map_err(|_| fault(" with a token that cannot be sent"))?;
        // Some endpoints write the number as a string.
        let seconds = body.get("expires_in").and_then(|seconds| seconds.trim_matches('"').parse().ok());
        Ok(Self { header, asked, lifetime: seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()) })
    }

    /// A token is given up a little early, so that it does not run out on the way.
    fn is_fresh(&self) -> bool {
        self.lifetime.is_none_or(|life| self.asked.elapsed() < life - (life / 2).min(Duration::from_secs(30)))
    }
}

fn bearer(token: &str) -> Result<HeaderValue, Error> {
    let value = if token.trim().is_empty() { String::new() } else { format!("Bearer {}", token.trim()) };
    secret_header(AUTHORIZATION.as_str(), &value).map(|(_, value)| value)
}

fn no_token(reason: &str) -> Error {
    Error::new(ErrorKind::Token, format!("there is no access token: {reason}"))
}

fn form_encode(text: &str) -> String {
    encode(text, |_| false).replace(':', "%3A").replace('/', "%2F")
}
