//! Bulk data's `$export`: the request, the job, and its status.

mod download;
mod manifest;

use std::fmt;
use std::time::{Duration, Instant};

pub(super) use download::{download, download_waived};
use http::header::{ACCEPT, CONTENT_LOCATION};
use http::{HeaderValue, Method, StatusCode};
pub use manifest::{ExportFile, Manifest};

use super::exchange::Engine;
use super::retry::retry_after;
use crate::api::call::{Answer, Repeat, Sent};
use crate::api::{Error, ErrorKind};
use crate::transaction::instance_url;
use crate::url_text::encode;

/// What to export, for a client's `start_export`.
#[derive(Clone)]
#[must_use = "give it to a client's `start_export`"]
pub struct Export {
    /// Up to the operation's name.
    path: Result<String, Error>,
    /// Encoded.
    pairs: Vec<String>,
}

impl Export {
    /// All of the server's data: `$export`.
    pub fn system() -> Self {
        Self { path: Ok(String::new()), pairs: Vec::new() }
    }

    /// The data of all patients: `Patient/$export`.
    pub fn patients() -> Self {
        Self { path: Ok("Patient/".into()), pairs: Vec::new() }
    }

    /// The data of a group's members: `Group/id/$export`.
    pub fn group(id: impl AsRef<str>) -> Self {
        Self {
            path: instance_url("Group", Some(id.as_ref())).map(|url| url + "/").map_err(Error::from),
            pairs: Vec::new(),
        }
    }

    /// `_type`: only these resource types.
    pub fn types(self, resource_types: &[&str]) -> Self {
        self.parameter("_type", &resource_types.join(","))
    }

    /// `_since`: only what has changed since then, such as an earlier [`Manifest::transaction_time`].
    pub fn since(self, instant: &crate::Instant) -> Self {
        self.parameter("_since", instant.as_str())
    }

    /// Adds another parameter, such as `_typeFilter`. The value is percent-encoded.
    pub fn parameter(mut self, name: &str, value: &str) -> Self {
        if value.trim().is_empty() {
            let message = format!("parameter `{}`: it is blank, and a server would ignore it", name.escape_debug());
            self.path = self.path.and(Err(Error::request(message)));
        }
        self.pairs.push(format!("{}={}", encode(name, |_| false), encode(value, |byte| byte == b',')));
        self
    }
}

/// Leaves out the parameters, which may hold patient data.
impl fmt::Debug for Export {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Export").finish_non_exhaustive()
    }
}

/// An export that a server is working on.
#[derive(Clone)]
pub struct ExportJob(String);

impl ExportJob {
    /// The job with this [`url`](Self::url), to go on with it in another process.
    pub fn at(url: impl Into<String>) -> Self {
        Self(url.into())
    }

    /// Where the server gives its status.
    pub fn url(&self) -> &str {
        &self.0
    }
}

/// Leaves out the URL, which may be all that it takes to get the data.
impl fmt::Debug for ExportJob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExportJob").finish_non_exhaustive()
    }
}

/// How far an export has come. One that failed is an error.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum ExportStatus {
    /// The server is still at work.
    #[non_exhaustive]
    Running {
        /// `X-Progress`: the server's own words.
        progress: Option<String>,
        /// `Retry-After`: when to ask again.
        retry_after: Option<Duration>,
    },
    /// The files are ready.
    Done(Manifest),
}

impl Engine {
    pub async fn start_export(&self, export: &Export) -> Result<ExportJob, Error> {
        let base = &self.policy.base;
        let uri = base.join(&format!("{}$export", export.path.clone()?), &export.pairs.join("&"))?;
        // Though it is a `GET`, each one starts a job.
        let mut sent = Sent { repeat: Repeat::IfRefused, ..Sent::new(base, Method::GET, uri) };
        sent.headers.insert("prefer", HeaderValue::from_static("respond-async"));
        let response = self.answer(&mut sent).await?;
        let answer = Answer::new(&sent, &response);
        let location = response.headers().get(CONTENT_LOCATION).map(|url| String::from_utf8_lossy(url.as_bytes()));
        let status_url = match response.status() {
            StatusCode::ACCEPTED => {
                base.follow(&sent.uri, &location.unwrap_or_default(), "the export's `Content-Location`")
            }
            status => Err(answer.unexpected(if status.is_success() { ErrorKind::Body } else { ErrorKind::Status })),
        };
        status_url.map(|url| ExportJob(url.to_string())).map_err(|error| answer.attach(error))
    }

    pub async fn export_status(&self, job: &ExportJob) -> Result<ExportStatus, Error> {
        let mut sent = self.about(job, Method::GET)?;
        sent.headers.insert(ACCEPT, HeaderValue::from_static("application/json"));
        let response = self.answer(&mut sent).await?;
        let (answer, headers) = (Answer::new(&sent, &response), response.headers());
        match response.status() {
            StatusCode::ACCEPTED => Ok(ExportStatus::Running {
                progress: headers.get("x-progress").map(|words| String::from_utf8_lossy(words.as_bytes()).into()),
                retry_after: retry_after(headers),
            }),
            StatusCode::OK => answer.json().and_then(|text| Manifest::read(text, &sent.uri)).map(ExportStatus::Done),
            _ => Err(answer.unexpected(ErrorKind::Status)),
        }
        .map_err(|error| answer.attach(error))
    }

    pub async fn wait_for_export(&self, job: &ExportJob, patience: Duration) -> Result<Manifest, Error> {
        let (started, mut waits) = (Instant::now(), self.policy.retries);
        loop {
            let asked = match self.export_status(job).await {
                Ok(ExportStatus::Done(manifest)) => return Ok(manifest),
                Ok(ExportStatus::Running { retry_after, .. }) => retry_after,
                // This only says that it was asked too often.
                Err(error)
                    if error.kind() == ErrorKind::Status && error.status() == Some(StatusCode::TOO_MANY_REQUESTS) =>
                {
                    retry_after(error.headers())
                }
                Err(error) => return Err(error),
            };
            let (asked, left) = (asked.unwrap_or_default(), patience.saturating_sub(started.elapsed()));
            if asked >= left {
                let message = "the export is not done in the time given: wait for it again, or cancel it";
                return Err(Error::new(ErrorKind::Pending, message));
            }
            self.transport.sleep(waits.back_off().clamp(asked, left)).await;
        }
    }

    pub async fn cancel_export(&self, job: &ExportJob) -> Result<(), Error> {
        let mut sent = self.about(job, Method::DELETE)?;
        let response = self.answer(&mut sent).await?;
        let answer = Answer::new(&sent, &response);
        if response.status().is_success() { Ok(()) } else { Err(answer.attach(answer.unexpected(ErrorKind::Status))) }
    }

    fn about(&self, job: &ExportJob, method: Method) -> Result<Sent, Error> {
        let base = &self.policy.base;
        Ok(Sent::new(base, method, base.follow(&base.join("$export", "")?, &job.0, "the export's URL")?))
    }
}
