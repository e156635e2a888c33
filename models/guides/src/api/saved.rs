//! What a server says of a write, alone or in a transaction.

use std::collections::HashMap;
use std::fmt;

use http::StatusCode;
use http::header::{ETAG, LOCATION};
use wof_fhir_runtime::__private::Item;

use super::call::Answer;
use super::page::{bundle, misshapen};
use super::shallow::Object;
use super::{Error, ErrorKind};
use crate::{BaseType, BundleType, Fhir, Reader, Ref, Report, ResourceType};

/// The result of one write. The body is read only on request, so a fault in it cannot hide that the write was done.
#[derive(Clone)]
pub struct Saved {
    status: Option<StatusCode>,
    location: Option<String>,
    id: Option<String>,
    version: Option<String>,
    resource: Option<String>,
    outcome: Option<String>,
    reader: Reader,
}

impl Saved {
    /// The status: 201 if a resource was created. `None` if an entry of a transaction's response states none.
    pub fn status(&self) -> Option<StatusCode> {
        self.status
    }

    /// Whether the status is a success. In a batch, each entry has its own.
    pub fn is_success(&self) -> bool {
        self.status.is_some_and(|status| status.is_success())
    }

    /// Where the resource is, as the server wrote it.
    pub fn location(&self) -> Option<&str> {
        self.location.as_deref()
    }

    /// The resource's id, from its location or else its body.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The resource's version, from its location, its entity tag or else its body.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The resource as stored, if the server sent it back.
    pub fn resource<T: Fhir>(&self) -> Option<Result<T, Report>> {
        self.resource.as_deref().map(|text| self.reader.json(text))
    }

    /// The server's remarks, if it made any: `saved.outcome::<r4::OperationOutcome>()`.
    pub fn outcome<O: BaseType>(&self) -> Option<O> {
        self.reader.json_lenient(self.outcome.as_deref()?).ok().map(|(outcome, _)| outcome)
    }

    pub(super) fn read(answer: &Answer<'_>) -> Result<Self, Error> {
        let header = |name| answer.headers.get(name).and_then(|value| value.to_str().ok());
        let body = match answer.json() {
            Ok(text) => Some(text),
            Err(_) if answer.is_empty() || answer.status == StatusCode::CREATED => None,
            // A sign-in page with status 200 must not pass for a success.
            Err(error) => return Err(error),
        };
        Ok(Self::new(Some(answer.status), header(LOCATION), header(ETAG), body, answer.reader()))
    }

    fn new(
        status: Option<StatusCode>,
        location: Option<&str>,
        tag: Option<&str>,
        body: Option<&str>,
        reader: Reader,
    ) -> Self {
        let object = body.and_then(Object::parse).unwrap_or_default();
        let (resource, outcome) = if object.is_a("OperationOutcome") { (None, body) } else { (body, None) };
        let stored = resource.map(|_| object).unwrap_or_default();
        let path = location.and_then(|url| url.split(['?', '#']).next()).unwrap_or_default().trim_end_matches('/');
        let (path, version) = path.split_once("/_history/").map_or((path, None), |(path, id)| (path, Some(id)));
        let version = version.or(tag.map(|tag| tag.trim_start_matches("W/").trim_matches('"'))).map(String::from);
        Self {
            status,
            location: location.map(String::from),
            id: path.rsplit_once('/').map(|(_, id)| id.into()).or_else(|| stored.text("id").map(String::from)),
            version: version.or_else(|| stored.object("meta")?.text("versionId").map(String::from)),
            resource: resource.map(String::from),
            outcome: outcome.map(String::from),
            reader,
        }
    }

    fn of_entry(entry: &str, reader: Reader) -> Self {
        let entry = Object::parse(entry).unwrap_or_default();
        let response = entry.object("response").unwrap_or_default();
        let status = response.text("status").and_then(|status| status.get(..3)?.parse().ok());
        let (location, tag) = (response.text("location"), response.text("etag"));
        let saved = Self::new(status, location.as_deref(), tag.as_deref(), entry.get("resource"), reader);
        Self { outcome: response.get("outcome").map(String::from).or(saved.outcome), ..saved }
    }
}

impl fmt::Debug for Saved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Saved").field("status", &self.status).field("location", &self.location).finish_non_exhaustive()
    }
}

/// The answer to a transaction or a batch.
#[derive(Debug, Clone)]
pub struct Receipt {
    entries: Vec<Saved>,
    /// The position of each entry of the request, by its `fullUrl`.
    sent: HashMap<String, usize>,
}

impl Receipt {
    /// The result of each entry, in the request's order.
    pub fn entries(&self) -> &[Saved] {
        &self.entries
    }

    /// The lasting reference to what [`Transaction::create`](crate::Transaction::create) gave a temporary one for.
    pub fn stored<T: ResourceType>(&self, temporary: &Ref<T>) -> Option<Ref<T>> {
        let reference = temporary.clone().into_reference();
        let saved = self.entries.get(*self.sent.get(reference.node().child_text("reference")?)?)?;
        saved.id().filter(|_| saved.is_success()).map(Ref::id)
    }

    pub(super) fn read<B: BundleType>(answer: &Answer<'_>) -> Result<Self, Error> {
        let text = answer.json()?;
        let entries = bundle::<B>(answer, text)?.list("entry").ok_or_else(|| misshapen::<B>(answer, text))?;
        let sent = Object::parse(&answer.sent.body).and_then(|bundle| bundle.list("entry")).unwrap_or_default();
        if sent.len() != entries.len() {
            let (sent, answered) = (sent.len(), entries.len());
            let message = format!("the server accepted {sent} entries but answered {answered}: see `Error::body`");
            return Err(Error::new(ErrorKind::Body, message));
        }
        let full_url = |(index, entry)| Some((Object::parse(entry)?.text("fullUrl")?.into_owned(), index));
        Ok(Self {
            entries: entries.into_iter().map(|entry| Saved::of_entry(entry, answer.reader())).collect(),
            sent: sent.into_iter().enumerate().filter_map(full_url).collect(),
        })
    }
}
