//! Whether a request is sent again, and after how long.

use std::error::Error as _;
use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, SystemTime};

use http::header::{DATE, RETRY_AFTER};
use http::{HeaderMap, StatusCode};

use crate::api::call::Repeat;
use crate::api::{Error, ErrorKind};

/// The retries that one request has left.
#[derive(Debug, Clone, Copy)]
pub struct Retries {
    pub left: u32,
    /// The next wait, before jitter.
    pub wait: Duration,
    pub longest_wait: Duration,
}

impl Retries {
    /// The wait before a request that got no whole response is sent again; `None` if it must not be.
    pub fn after_error(&mut self, error: &Error, repeat: Repeat) -> Option<Duration> {
        let may_pass = match error.kind() {
            // Nothing was sent, so this holds for every request. A refused certificate stays refused.
            ErrorKind::Connect => error.source().and_then(super::tls::refusal).is_none(),
            ErrorKind::Interrupted | ErrorKind::Timeout => repeat == Repeat::Freely,
            _ => false,
        };
        if may_pass { self.take(None) } else { None }
    }

    /// The same, for a request that was answered.
    pub fn after_status(&mut self, status: StatusCode, headers: &HeaderMap, repeat: Repeat) -> Option<Duration> {
        let needs = match status.as_u16() {
            408 | 429 => Repeat::IfRefused,
            502..=504 => Repeat::Freely,
            _ => return None,
        };
        if repeat >= needs { self.take(retry_after(headers)) } else { None }
    }

    /// A wait that doubles each time. It is spread over its upper half, so that clients do not come back together.
    pub fn back_off(&mut self) -> Duration {
        let wait = self.wait.min(self.longest_wait);
        self.wait = wait.saturating_mul(2);
        let steps = RandomState::new().hash_one(0_u8).to_le_bytes()[0];
        wait - wait / 512 * u32::from(steps)
    }

    /// A server that asks for more than the longest wait gets no earlier request: the caller gets its answer.
    fn take(&mut self, asked: Option<Duration>) -> Option<Duration> {
        self.left = self.left.checked_sub(1)?;
        Some(self.back_off().max(asked.unwrap_or_default())).filter(|wait| *wait <= self.longest_wait)
    }
}

/// `Retry-After`, in seconds or as a date. A date counts from the server's own clock, where it gives that.
pub fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let text = headers.get(RETRY_AFTER)?.to_str().ok()?.trim();
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(Duration::from_secs(text.parse().unwrap_or(u64::MAX)));
    }
    let now = headers.get(DATE).and_then(|date| httpdate::parse_http_date(date.to_str().ok()?).ok());
    Some(httpdate::parse_http_date(text).ok()?.duration_since(now.unwrap_or_else(SystemTime::now)).unwrap_or_default())
}
