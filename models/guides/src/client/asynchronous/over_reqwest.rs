//! The async transport.

use std::time::Duration;

use futures_util::future::{BoxFuture, FutureExt};
use futures_util::stream::{self, StreamExt};
use http::{Request, Response};

use crate::api::Error;
use crate::client::builder::Policy;
use crate::client::transport::{Body, Failure, Transport, USER_AGENT};

pub struct Reqwest(reqwest::Client);

impl Reqwest {
    pub(in crate::client) fn new(policy: &Policy) -> Result<Self, Error> {
        let builder = reqwest::Client::builder()
            .redirect(reqwest::redirect::Policy::none())
            .retry(reqwest::retry::never())
            .user_agent(USER_AGENT)
            .connect_timeout(policy.connect_timeout)
            .read_timeout(policy.timeout)
            .tls_backend_preconfigured(policy.tls.config()?);
        let client = if policy.is_local() { builder.no_proxy() } else { builder }.build();
        client.map(Self).map_err(|cause| Error::request("the HTTP client cannot be set up").with_cause(cause))
    }

    async fn run(&self, request: Request<String>, within: Option<Duration>) -> Result<Response<Body>, Error> {
        let mut request = reqwest::Request::try_from(request).map_err(failure)?;
        *request.timeout_mut() = within;
        let mut response = self.0.execute(request).await.map_err(failure)?;
        let (status, headers) = (response.status(), std::mem::take(response.headers_mut()));
        let body = stream::try_unfold(response, |mut response| async move {
            Ok(response.chunk().await.map_err(failure)?.map(|piece| (Vec::from(piece), response)))
        });
        let mut response = Response::new(body.boxed());
        (*response.status_mut(), *response.headers_mut()) = (status, headers);
        Ok(response)
    }
}

impl Transport for Reqwest {
    fn open(&self, request: Request<String>, within: Option<Duration>) -> BoxFuture<'_, Result<Response<Body>, Error>> {
        self.run(request, within).boxed()
    }

    fn sleep(&self, time: Duration) -> BoxFuture<'_, ()> {
        tokio::time::sleep(time).boxed()
    }
}

fn failure(error: reqwest::Error) -> Error {
    match error.without_url() {
        error if error.is_builder() => Error::request("the URL cannot be sent").with_cause(error),
        error if error.is_connect() => Failure::Connect.because(error),
        error if error.is_timeout() => Failure::Timeout.because(error),
        error => Failure::Interrupted.because(error),
    }
}
