//! What the policy needs of an HTTP library: one request at a time, with no redirects and no retries of its own.

use std::time::Duration;

use futures_util::StreamExt;
use futures_util::future::BoxFuture;
use futures_util::stream::BoxStream;
use http::header::CONTENT_LENGTH;
use http::{Request, Response};

use crate::api::{Error, ErrorKind};

pub const USER_AGENT: &str = concat!(env!("CARGO_PKG_NAME"), "/", env!("CARGO_PKG_VERSION"));

pub trait Transport: Send + Sync {
    /// Sends a request and gives the response's head. `within` bounds the whole exchange, body included.
    fn open(&self, request: Request<String>, within: Option<Duration>) -> BoxFuture<'_, Result<Response<Body>, Error>>;

    fn sleep(&self, time: Duration) -> BoxFuture<'_, ()>;
}

/// A response's body, piece by piece. Nothing is asked of it after an error.
pub type Body = BoxStream<'static, Result<Vec<u8>, Error>>;

/// How an exchange broke down.
#[derive(Clone, Copy)]
pub enum Failure {
    Connect,
    Interrupted,
    Timeout,
}

impl Failure {
    /// The cause must not name the URL, which may hold patient data or a signature.
    pub fn because(self, cause: impl std::error::Error + Send + Sync + 'static) -> Error {
        let (kind, message) = match (super::tls::refusal(&cause), self) {
            (Some(rustls::Error::InvalidCertificate(_)), _) => (
                ErrorKind::Connect,
                "the server's certificate is not trusted, so the request was not sent: see `Builder::trust`",
            ),
            (_, Self::Connect) => {
                (ErrorKind::Connect, "there is no connection to the server: the request was not sent")
            }
            (_, Self::Interrupted) => {
                (ErrorKind::Interrupted, "the connection broke: the request may have been carried out")
            }
            (_, Self::Timeout) => (
                ErrorKind::Timeout,
                "no whole answer came in time (`Builder::timeout`): the request may have been carried out",
            ),
        };
        Error::new(kind, message).with_cause(cause)
    }
}

/// Reads the body to its end, and stops as soon as it is known to be past the limit.
pub async fn whole(response: Response<Body>, limit: usize) -> Result<Response<Vec<u8>>, Error> {
    let (head, mut body) = response.into_parts();
    let too_large = || {
        let message =
            format!("the body is larger than {limit} bytes (`Builder::max_body_bytes`, `Limits::input_bytes`)");
        Error::new(ErrorKind::Body, message).with_head(head.status, &head.headers)
    };
    let announced = head.headers.get(CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse::<usize>().ok());
    if announced.is_some_and(|length| length > limit) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    while let Some(piece) = body.next().await {
        let piece = piece.map_err(|error| error.with_head(head.status, &head.headers))?;
        if piece.len() > limit - bytes.len() {
            return Err(too_large());
        }
        bytes.extend(piece);
    }
    Ok(Response::from_parts(head, bytes))
}
