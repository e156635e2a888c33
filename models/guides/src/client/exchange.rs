//! One request under the policy: its credentials, redirects and retries.

use http::header::{AUTHORIZATION, CONTENT_TYPE, IF_MATCH, LOCATION};
use http::{HeaderValue, Method, Response, StatusCode};

use super::builder::Policy;
use super::transport::{Body, Transport, whole};
use crate::api::base::Origin;
use crate::api::call::{Repeat, Sent};
use crate::api::{Call, Error, ErrorKind};

const MAX_REDIRECTS: u32 = 5;

/// What both clients wrap.
pub struct Engine {
    pub(super) policy: Policy,
    pub transport: Box<dyn Transport>,
}

/// What a request asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// An answer, which is read whole.
    Answer,
    /// A file, which is streamed.
    File,
    /// A file whose URL is its own authorisation. Storage services refuse such a request if it has a token too.
    FileWithoutCredentials,
}

pub enum Reply {
    Whole(Response<Vec<u8>>),
    File(Body),
}

impl Engine {
    pub async fn send<T>(&self, mut call: Call<T>) -> Result<T, Error> {
        call.sent.base = call.sent.base.through(&self.policy.base).ok_or_else(|| {
            let (call, own) = (call.sent.base.as_str(), self.policy.base.as_str());
            Error::new(ErrorKind::ForeignOrigin, format!("the call is for {call}, and this client is for {own}"))
        })?;
        let response = self.answer(&mut call.sent).await?;
        let is_guarded = || call.sent.headers.contains_key(IF_MATCH) || call.sent.body.contains(r#""ifMatch":"#);
        call.read(&response).map_err(|error| match response.status() {
            StatusCode::CONFLICT => error.with_kind(ErrorKind::Conflict),
            StatusCode::PRECONDITION_FAILED if is_guarded() => error.with_kind(ErrorKind::Conflict),
            _ => error,
        })
    }

    pub async fn answer(&self, sent: &mut Sent) -> Result<Response<Vec<u8>>, Error> {
        match self.exchange(sent, Wanted::Answer).await? {
            Reply::Whole(response) => Ok(response),
            Reply::File(body) => whole(Response::new(body), self.policy.max_body_bytes).await,
        }
    }

    /// Leaves `sent` as the request that was answered, so that relative links count from where a redirect led.
    pub async fn exchange(&self, sent: &mut Sent, wanted: Wanted) -> Result<Reply, Error> {
        let (mut retries, mut redirects, mut may_renew) = (self.policy.retries, 0, true);
        loop {
            let is_trusted = wanted != Wanted::FileWithoutCredentials && self.trusts(sent);
            let token = if is_trusted { self.policy.authorization.header(self).await? } else { None };
            let response = match self.attempt(sent, wanted, is_trusted, token.clone()).await {
                Ok(Reply::Whole(response)) => response,
                Ok(file) => return Ok(file),
                Err(error) => {
                    let wait = retries.after_error(&error, sent.repeat).ok_or(error)?;
                    self.transport.sleep(wait).await;
                    continue;
                }
            };
            if let Some(token) = token.filter(|_| response.status() == StatusCode::UNAUTHORIZED) {
                // A request that is never repeated fails, and the next one has a new token.
                let has_other = self.policy.authorization.renew(&token).await;
                if has_other && sent.repeat > Repeat::Never && std::mem::take(&mut may_renew) {
                    continue;
                }
            }
            let with_head = |error: Error| error.with_head(response.status(), response.headers());
            if redirect(sent, &response).map_err(with_head)? {
                redirects += 1;
                if redirects > MAX_REDIRECTS {
                    let message = format!("the server redirected more than {MAX_REDIRECTS} times");
                    return Err(with_head(Error::new(ErrorKind::Link, message)));
                }
                continue;
            }
            match retries.after_status(response.status(), response.headers(), sent.repeat) {
                Some(wait) => self.transport.sleep(wait).await,
                None => return Ok(Reply::Whole(response)),
            }
        }
    }

    fn trusts(&self, sent: &Sent) -> bool {
        self.policy.base.is_own(&sent.uri) || Origin::of(&sent.uri).is_some_and(|to| self.policy.trusted.contains(&to))
    }

    async fn attempt(
        &self,
        sent: &Sent,
        wanted: Wanted,
        is_trusted: bool,
        token: Option<HeaderValue>,
    ) -> Result<Reply, Error> {
        let mut request = sent.request();
        if is_trusted {
            request.headers_mut().extend(self.policy.headers.clone());
            request.headers_mut().extend(token.map(|token| (AUTHORIZATION, token)));
        }
        let within = (wanted == Wanted::Answer).then_some(self.policy.timeout);
        let response = self.transport.open(request, within).await?;
        if wanted != Wanted::Answer && response.status() == StatusCode::OK {
            return Ok(Reply::File(response.into_body()));
        }
        whole(response, self.policy.max_body_bytes.min(sent.base.limits().input_bytes)).await.map(Reply::Whole)
    }
}

/// Turns the request to where the response redirects it, if it does and the request may go there.
fn redirect(sent: &mut Sent, response: &Response<Vec<u8>>) -> Result<bool, Error> {
    let Some(location) = response.headers().get(LOCATION) else { return Ok(false) };
    let only_reads = sent.method == Method::GET || sent.method == Method::POST && sent.repeat == Repeat::Freely;
    match response.status().as_u16() {
        301 | 302 if sent.method == Method::GET => {}
        // What a `GET` finds there would pass for the answer to a write.
        303 if only_reads => {
            sent.method = Method::GET;
            sent.body.clear();
            sent.headers.remove(CONTENT_TYPE);
        }
        307 | 308 if sent.repeat > Repeat::Never => {}
        _ => return Ok(false),
    }
    sent.uri = sent.base.follow(&sent.uri, &String::from_utf8_lossy(location.as_bytes()), "a redirect")?;
    Ok(true)
}
