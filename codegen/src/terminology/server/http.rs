//! One POST to a terminology server, and what its status means.

use std::fmt;

use serde_json::Value;

use crate::error::{Error, ErrorKind, Result};

/// A server, and the means to reach it.
#[derive(Debug)]
pub(super) struct Endpoint(#[cfg(feature = "fetch")] crate::http::Http);

/// What came of a request.
#[cfg_attr(not(feature = "fetch"), expect(dead_code))]
pub(super) enum Reply {
    Resource(Value),
    /// The server works, but cannot answer this, as when it lacks the code system.
    Declined,
    /// Why it turned this request down, as when it lacks the operation. It may answer others.
    Refused(String),
    /// Why it does not work.
    Failed(String),
}

#[cfg(not(feature = "fetch"))]
impl Endpoint {
    pub fn new(_: &str) -> Result<Self> {
        Err(Error::new(ErrorKind::Unsupported, "a terminology server needs the feature `fetch` of wof-fhir-codegen"))
    }

    pub fn post(&self, _: &str, _: &str) -> Reply {
        Reply::Failed("the feature `fetch` is off".into())
    }

    pub fn address(&self) -> impl fmt::Display {
        ""
    }
}

#[cfg(feature = "fetch")]
impl Endpoint {
    const TOKEN: &str = "WOF_FHIR_TX_TOKEN";
    const MOST_BYTES: u64 = 64 << 20;

    pub fn new(url: &str) -> Result<Self> {
        if url.contains(['?', '#']) || crate::http::Url::parse(url).is_err() {
            let message = "a terminology server is given by its base URL, such as https://tx.example.org/r4";
            return Err(Error::new(ErrorKind::Malformed, message));
        }
        crate::http::Http::new(url, Some(Self::TOKEN)).map(Self)
    }

    pub fn post(&self, operation: &str, body: &str) -> Reply {
        let send = |url| self.0.post(&url, "application/fhir+json", body.as_bytes());
        self.0.base().below(operation).and_then(send).map_or_else(|error| Reply::Failed(error.to_string()), Self::read)
    }

    /// The base URL, without any user name and password.
    pub fn address(&self) -> impl fmt::Display {
        self.0.base()
    }

    fn read(response: crate::http::Response) -> Reply {
        let status = response.status;
        let json = response
            .bytes(Self::MOST_BYTES)
            .map_err(|error| error.to_string())
            .and_then(|bytes| serde_json::from_slice::<Value>(&bytes).map_err(|_| "its reply is not JSON".to_owned()));
        let is_outcome = json.as_ref().is_ok_and(|json| json["resourceType"] == "OperationOutcome");
        match status {
            401 | 403 => Reply::Failed(format!("HTTP {status}: it needs a valid bearer token in {}", Self::TOKEN)),
            200 | 400 | 404 | 412 | 413 | 422 | 501 if is_outcome => Reply::Declined,
            200 => json.map_or_else(Reply::Failed, Reply::Resource),
            400 | 404 | 405 | 413 | 422 => Reply::Refused(format!("HTTP {status}")),
            _ => Reply::Failed(format!("HTTP {status}")),
        }
    }
}
