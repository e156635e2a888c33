//! A FHIR terminology server, asked for what the loaded definitions leave undecided.

mod cache;
mod expand;
mod http;
mod request;
mod validate;

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use serde_json::Value;

use self::cache::Cache;
use self::http::{Endpoint, Reply};
use self::request::Request;
use crate::error::{Result, printable};

/// After this many failures in a row, the server is left alone for the rest of the run.
const MOST_FAILURES: usize = 3;

/// A server, a folder of its earlier answers, or both. Each distinct question is asked once.
#[derive(Debug)]
pub struct TerminologyServer {
    endpoint: Option<Endpoint>,
    cache: Option<Cache>,
    answers: Mutex<HashMap<String, Arc<OnceLock<Option<Value>>>>>,
    trouble: Mutex<Trouble>,
}

#[derive(Debug, Default)]
struct Trouble {
    failures_in_a_row: usize,
    first_failure: Option<String>,
    unanswered: usize,
    unsaved: Option<String>,
}

impl TerminologyServer {
    /// `None` if neither is given. Offline or with no `url`, answers come from the cache alone.
    ///
    /// # Errors
    /// When the URL is not one, or the cache cannot be made or is of a newer format.
    pub fn open(url: Option<&str>, cache: Option<&Path>, is_offline: bool) -> Result<Option<Self>> {
        let is_wanted = url.is_some() || cache.is_some();
        let endpoint = url.filter(|_| !is_offline).map(Endpoint::new).transpose()?;
        let cache = cache.map(|folder| Cache::open(folder, endpoint.is_some())).transpose()?;
        Ok(is_wanted.then(|| Self { endpoint, cache, answers: Mutex::default(), trouble: Mutex::default() }))
    }

    /// What the user should know of the questions so far: at most one warning about the server, and one about the cache.
    pub fn warnings(&self) -> Vec<String> {
        let trouble = lock(&self.trouble);
        let count =
            if trouble.unanswered == 1 { "1 question".into() } else { format!("{} questions", trouble.unanswered) };
        let cause = match (self.endpoint.as_ref().map(Endpoint::address), &trouble.first_failure) {
            (None, _) => format!("the terminology cache has no answer to {count}, and no server is asked"),
            (Some(server), Some(why)) => {
                format!("the terminology server {server} failed ({why}) and left {count} open")
            }
            (Some(server), None) => format!("the terminology server {server} could not answer {count}"),
        };
        let unanswered = (trouble.unanswered > 0).then(|| format!("{cause}: those codes are not checked"));
        unanswered.iter().chain(&trouble.unsaved).map(|warning| printable(warning)).collect()
    }

    /// The answer to the question with this key. `ask` gives `None` when the server cannot tell.
    fn answer(
        &self,
        key: String,
        request: impl FnOnce() -> Request,
        ask: impl FnOnce(&Request) -> Option<Value>,
    ) -> Option<Value> {
        let slot = Arc::clone(lock(&self.answers).entry(key).or_default());
        let find = || {
            let request = request();
            let answer = self.cache.as_ref().and_then(|cache| cache.read(&request)).or_else(|| {
                let answer = ask(&request)?;
                if let Some(Err(error)) = self.cache.as_ref().map(|cache| cache.write(&request, &answer)) {
                    lock(&self.trouble).unsaved.get_or_insert_with(|| format!("{error}; an answer was not saved"));
                }
                Some(answer)
            });
            lock(&self.trouble).unanswered += usize::from(answer.is_none());
            answer
        };
        slot.get_or_init(find).clone()
    }

    /// Sends a request with further parameters, and gives the reply if it is the resource that is `expected`.
    fn send(&self, request: &Request, more: &[Value], expected: &str) -> Option<Value> {
        let endpoint = self.endpoint.as_ref().filter(|_| lock(&self.trouble).failures_in_a_row < MOST_FAILURES)?;
        let mut replies = request.bodies(more).map(|body| endpoint.post(request.operation, &body));
        let (reply, failure, works) = match replies.find(|reply| !matches!(reply, Reply::Declined)) {
            Some(Reply::Resource(reply)) if reply["resourceType"] == expected => (Some(reply), None, true),
            Some(Reply::Declined) | None => (None, None, true),
            Some(Reply::Refused(why)) => (None, Some(why), true),
            Some(Reply::Resource(_)) => (None, Some(format!("its reply is no {expected}")), false),
            Some(Reply::Failed(why)) => (None, Some(why), false),
        };
        let mut trouble = lock(&self.trouble);
        trouble.failures_in_a_row = if works { 0 } else { trouble.failures_in_a_row + 1 };
        trouble.first_failure = trouble.first_failure.take().or(failure);
        reply
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
