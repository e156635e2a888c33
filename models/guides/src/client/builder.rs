//! A client's policy, as its user sets it.

use std::fmt;
use std::marker::PhantomData;
use std::net::IpAddr;
use std::time::Duration;

use http::HeaderMap;

use super::ClientCredentials;
use super::oauth::Authorization;
use super::retry::Retries;
use super::tls::Tls;
use crate::Limits;
use crate::api::Error;
use crate::api::base::{Base, Origin, secret_header};

/// Longer than this is for ever, and may not fit a clock.
const LONGEST: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// The settings of a client `C`, from `Client::builder` or `AsyncClient::builder`. A setting that cannot be used
/// is reported by `build`.
#[must_use = "finish it with `build()`"]
pub struct Builder<C> {
    pub(super) policy: Result<Policy, Error>,
    client: PhantomData<fn() -> C>,
}

pub(super) struct Policy {
    pub base: Base,
    /// The origins that get the credentials, besides the base URL's own.
    pub trusted: Vec<Origin>,
    pub headers: HeaderMap,
    pub authorization: Authorization,
    pub connect_timeout: Duration,
    pub timeout: Duration,
    pub max_body_bytes: usize,
    pub retries: Retries,
    pub tls: Tls,
}

impl<C> Builder<C> {
    pub(super) fn new(base_url: &str) -> Self {
        let policy = Base::new(base_url).map(|base| Policy {
            base,
            trusted: Vec::new(),
            headers: HeaderMap::new(),
            authorization: Authorization::None,
            connect_timeout: Duration::from_secs(10),
            timeout: Duration::from_secs(60),
            max_body_bytes: 64 << 20,
            retries: Retries { left: 3, wait: Duration::from_millis(500), longest_wait: Duration::from_secs(60) },
            tls: Tls::default(),
        });
        Self { policy, client: PhantomData }
    }

    /// Sends `Authorization: Bearer` with this token. It replaces [`client_credentials`](Self::client_credentials).
    pub fn bearer(self, token: impl AsRef<str>) -> Self {
        self.try_set(|policy| Authorization::bearer(token.as_ref()).map(|bearer| policy.authorization = bearer))
    }

    /// Gets its tokens by OAuth 2.0, and a new one when the last runs out or is refused. It replaces
    /// [`bearer`](Self::bearer).
    pub fn client_credentials(self, credentials: ClientCredentials) -> Self {
        self.try_set(|policy| Authorization::oauth(credentials).map(|oauth| policy.authorization = oauth))
    }

    /// Sends a key in a header such as `x-api-key`, alone or beside a token. Call it again for another header.
    pub fn api_key(self, header: &str, key: impl AsRef<str>) -> Self {
        self.try_set(|policy| secret_header(header, key.as_ref()).map(|header| policy.headers.extend([header])))
    }

    /// Lets next links, redirects and an export's URLs lead to another origin, such as `https://files.example.org`.
    /// It gets no credentials.
    pub fn allow_origin(self, origin: &str) -> Self {
        self.try_set(|policy| policy.base.clone().allow_origin(origin).map(|base| policy.base = base))
    }

    /// As [`allow_origin`](Self::allow_origin), and that origin gets the credentials too.
    pub fn share_credentials_with(self, origin: &str) -> Self {
        self.allow_origin(origin).try_set(|policy| Origin::parse(origin).map(|origin| policy.trusted.push(origin)))
    }

    /// How long one attempt may take, to the end of its body: 60 seconds. An export's file may take any time, and
    /// may stall for this long.
    pub fn timeout(self, time: Duration) -> Self {
        self.set(|policy| policy.timeout = time.min(LONGEST))
    }

    /// How long it may take to connect: 10 seconds.
    pub fn connect_timeout(self, time: Duration) -> Self {
        self.set(|policy| policy.connect_timeout = time.min(LONGEST))
    }

    /// How large a response may be: 64 MiB. An export's file may have any size.
    pub fn max_body_bytes(self, bytes: usize) -> Self {
        self.set(|policy| policy.max_body_bytes = bytes)
    }

    /// The limits under which an export is read. A call has those of its server.
    pub fn limits(self, limits: Limits) -> Self {
        self.set(|policy| policy.base = policy.base.clone().with_limits(limits))
    }

    /// How many times a request that is safe to repeat is sent again: 3.
    pub fn retries(self, times: u32) -> Self {
        self.set(|policy| policy.retries.left = times)
    }

    /// The wait before the first retry, which then doubles, and the longest wait: 0.5 and 60 seconds. A response
    /// whose `Retry-After` is longer than that is an error at once.
    pub fn back_off(self, first: Duration, longest: Duration) -> Self {
        self.set(|policy| {
            policy.retries = Retries { wait: first, longest_wait: longest.min(LONGEST), ..policy.retries }
        })
    }

    /// Trusts the certificate authorities in this PEM text, in place of Mozilla's. Call it again to add more.
    pub fn trust(self, pem: impl Into<Vec<u8>>) -> Self {
        self.set(|policy| policy.tls.roots.push(pem.into()))
    }

    /// Shows a client certificate to a server that asks for one (mutual TLS). The PEM text has the chain and the key.
    pub fn identity(self, pem: impl Into<Vec<u8>>) -> Self {
        self.set(|policy| policy.tls.identity = Some(pem.into()))
    }

    fn set(mut self, change: impl FnOnce(&mut Policy)) -> Self {
        if let Ok(policy) = &mut self.policy {
            change(policy);
        }
        self
    }

    fn try_set(self, change: impl FnOnce(&mut Policy) -> Result<(), Error>) -> Self {
        Self { policy: self.policy.and_then(|mut policy| change(&mut policy).map(|()| policy)), ..self }
    }
}

impl<C> fmt::Debug for Builder<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Builder").field(&self.policy).finish()
    }
}

impl Policy {
    /// Whether the server is on this machine, where a proxy could not reach it.
    pub fn is_local(&self) -> bool {
        let is_local = |host: &str| {
            host.eq_ignore_ascii_case("localhost")
                || host.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
        };
        self.base.join("", "").is_ok_and(|uri| uri.host().is_some_and(is_local))
    }
}

/// Leaves out the credentials.
impl fmt::Debug for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Policy")
            .field("base", &self.base.as_str())
            .field("timeout", &self.timeout)
            .field("retries", &self.retries.left)
            .finish_non_exhaustive()
    }
}
