//! Which resource, and which version of it, a response is about.

use http::HeaderMap;
use http::header::{CONTENT_LOCATION, ETAG, HeaderName, LAST_MODIFIED, LOCATION};
use wof_fhir_runtime::__private::Node;

use super::Error;
use super::call::Answer;
use super::output::read;
use crate::Fhir;
use crate::url_text::{decode, is_safe_id};

/// A resource with the version that the server gave for it, from [`Read::get_versioned`](super::Read::get_versioned).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Versioned<T> {
    /// The resource.
    pub resource: T,
    /// From `Content-Location`, `ETag` or else `meta.versionId`. It is what [`Call::if_match`](super::Call::if_match)
    /// takes.
    pub version: Option<String>,
    /// `Last-Modified`, as the server wrote it.
    pub last_modified: Option<String>,
}

impl<T: Fhir> Versioned<T> {
    pub(super) fn read(answer: &Answer<'_>) -> Result<Self, Error> {
        let resource: T = read::resource(answer)?;
        let (version, last_modified) = resource.with_node(|node| version_of(answer, node));
        Ok(Self { resource, version, last_modified })
    }
}

/// The version of the resource in an answer, and when it was last changed.
pub(super) fn version_of(answer: &Answer<'_>, resource: Node<'_>) -> (Option<String>, Option<String>) {
    let stamp = Stamp::of_headers(answer.headers);
    let own = || resource.child("meta")?.child_text("versionId").map(String::from);
    (stamp.version(Some(resource.type_name())).or_else(own), stamp.last_modified)
}

/// What the headers of a response, or a `Bundle.entry.response`, say of the resource.
#[derive(Clone, Default)]
pub(super) struct Stamp {
    /// `Location`, then `Content-Location`.
    pub locations: Vec<String>,
    pub etag: Option<String>,
    pub last_modified: Option<String>,
}

impl Stamp {
    pub fn of_headers(headers: &HeaderMap) -> Self {
        let header = |name: HeaderName| {
            let text = std::str::from_utf8(headers.get(name)?.as_bytes()).ok()?.trim();
            (!text.is_empty()).then(|| text.to_owned())
        };
        Self {
            locations: [LOCATION, CONTENT_LOCATION].into_iter().filter_map(header).collect(),
            etag: header(ETAG),
            last_modified: header(LAST_MODIFIED),
        }
    }

    pub fn id(&self, resource_type: Option<&str>) -> Option<String> {
        self.locations.iter().find_map(|url| Some(instance(url, resource_type)?.0))
    }

    pub fn version(&self, resource_type: Option<&str>) -> Option<String> {
        let in_url = self.locations.iter().find_map(|url| instance(url, resource_type)?.1);
        in_url.or_else(|| tagged(self.etag.as_deref()?).map(String::from))
    }
}

/// The id and version in `[base/]Type/id[/_history/version]`. Any other URL names no resource.
pub(super) fn instance(url: &str, resource_type: Option<&str>) -> Option<(String, Option<String>)> {
    let path = url.split(['?', '#']).next()?.trim_end_matches('/');
    let path = path.strip_suffix("/_history").unwrap_or(path);
    let (path, version) = path.rsplit_once("/_history/").map_or((path, None), |(path, id)| (path, decode(id)));
    let mut segments = path.rsplit('/');
    let (id, found) = (decode(segments.next()?)?, segments.next()?);
    let is_type = resource_type.map_or(found.starts_with(|c: char| c.is_ascii_uppercase()), |wanted| wanted == found);
    (is_type && is_safe_id(&id)).then_some((id, version))
}

/// The version in `W/"3"`. Servers also leave out the mark of a weak tag, or the quotes.
fn tagged(etag: &str) -> Option<&str> {
    let etag = etag.trim();
    let etag = etag.strip_prefix("W/").or(etag.strip_prefix("w/")).unwrap_or(etag).trim_start();
    Some(etag.trim_matches('"')).filter(|version| !version.is_empty() && *version != "*" && !version.contains('"'))
}
