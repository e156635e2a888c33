//! What a server says of a write, alone or in a transaction.

use std::fmt;

use http::StatusCode;

use super::call::Answer;
use super::shallow::Object;
use super::version::{Stamp, instance};
use super::{Error, typed};
use crate::{BaseType, Fhir, Limits, Reader, Report, Waivable, Waived, Waivers};

/// The result of one write. The resource in the body is read only on request, so a fault in it cannot hide that the
/// write was done.
#[derive(Clone)]
pub struct Saved {
    status: Option<StatusCode>,
    stamp: Stamp,
    id: Option<String>,
    version: Option<String>,
    resource: Option<String>,
    outcome: Option<String>,
    limits: Limits,
}

impl Saved {
    /// The status: 201 if a resource was created. `None` if an entry of a transaction's response states none.
    pub fn status(&self) -> Option<StatusCode> {
        self.status
    }

    /// Whether the status says that the write was done, which 202 does not. In a batch, each entry has its own.
    pub fn is_success(&self) -> bool {
        self.status.is_some_and(|status| status.is_success() && status != StatusCode::ACCEPTED)
    }

    /// Where the resource is, as the server wrote it in `Location` or else `Content-Location`.
    pub fn location(&self) -> Option<&str> {
        self.stamp.locations.first().map(String::as_str)
    }

    /// The resource's id, from its location, its body or else the URL that it was sent to.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The resource's version, from its location, its entity tag or else its body.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The entity tag, as the server wrote it.
    pub fn etag(&self) -> Option<&str> {
        self.stamp.etag.as_deref()
    }

    /// When it was stored, as the server wrote it: an HTTP date, or in a transaction an `instant`.
    pub fn last_modified(&self) -> Option<&str> {
        self.stamp.last_modified.as_deref()
    }

    /// The resource as stored, if the server sent it back.
    pub fn resource<T: Fhir>(&self) -> Option<Result<T, Report>> {
        self.resource.as_deref().map(|text| typed::from_json(text, self.limits))
    }

    /// As [`resource`](Self::resource), letting the waived issues pass.
    pub fn resource_waived<T: Waivable + Fhir>(&self, waivers: &Waivers) -> Option<Result<Waived<T>, Report>> {
        self.resource.as_deref().map(|text| typed::waived(text, self.limits, waivers))
    }

    /// The server's remarks, if it made any: `saved.outcome::<r4::OperationOutcome>()`.
    pub fn outcome<O: BaseType>(&self) -> Option<O> {
        Reader::with_limits(self.limits).json_lenient(self.outcome.as_deref()?).ok().map(|(outcome, _)| outcome)
    }

    pub(super) fn read(answer: &Answer<'_>) -> Result<Self, Error> {
        let (sent, written) = (answer.sent, answer.sent.written);
        let body = match answer.confirmation(written) {
            // 201 says by itself that the resource is there, and an error would invite a second one.
            Err(_) if answer.status == StatusCode::CREATED => {
                answer.json().ok().filter(|text| Object::parse(text).is_some_and(|body| body.is_a("OperationOutcome")))
            }
            body => body?,
        };
        let saved = Self::new(Some(answer.status), Stamp::of_headers(answer.headers), body, written, answer.limits());
        Ok(Self { id: saved.id.or_else(|| Some(instance(sent.uri.path(), written)?.0)), ..saved })
    }

    pub(super) fn of_entry(entry: &str, limits: Limits) -> Self {
        let entry = Object::parse(entry).unwrap_or_default();
        let response = entry.object("response").unwrap_or_default();
        let text = |key| response.text(key).map(String::from);
        let status = response.text("status").and_then(|status| status.trim_start().get(..3)?.parse().ok());
        let locations = text("location").into_iter().collect();
        let stamp = Stamp { locations, etag: text("etag"), last_modified: text("lastModified") };
        let saved = Self::new(status, stamp, entry.get("resource"), None, limits);
        Self { outcome: response.get("outcome").map(String::from).or(saved.outcome), ..saved }
    }

    fn new(
        status: Option<StatusCode>,
        stamp: Stamp,
        body: Option<&str>,
        written: Option<&str>,
        limits: Limits,
    ) -> Self {
        let object = body.and_then(Object::parse).unwrap_or_default();
        let (resource, outcome) = if object.is_a("OperationOutcome") { (None, body) } else { (body, None) };
        let stored = resource.map(|_| object).unwrap_or_default();
        Self {
            status,
            id: stamp.id(written).or_else(|| stored.text("id").map(String::from)),
            version: stamp.version(written).or_else(|| stored.object("meta")?.text("versionId").map(String::from)),
            stamp,
            resource: resource.map(String::from),
            outcome: outcome.map(String::from),
            limits,
        }
    }
}

impl fmt::Debug for Saved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Saved")
            .field("status", &self.status)
            .field("location", &self.location())
            .finish_non_exhaustive()
    }
}
