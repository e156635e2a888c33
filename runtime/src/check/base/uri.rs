//! The URIs that the specification demands to be absolute.

use crate::check::Spot;
use crate::report::{Issue, IssueCode, Severity, Step};
pub(crate) use crate::text::uri::{is_absolute, text_fault};

/// The system under which an identifier's value is itself a URI.
pub(crate) const ANY_URI: &str = "urn:ietf:rfc:3986";

/// The system of a Coding, a Quantity or an Identifier is absolute.
#[inline]
pub(super) fn system_fault(system: &str) -> Option<Issue> {
    let message = "a system is an absolute URI, such as `http://loinc.org` or a `urn:oid:`";
    (!is_absolute(system)).then(|| fault("system", message))
}

/// [`system_fault`]. Within a CodeableConcept it is a warning, since HL7's validator lets it pass there when offline.
#[inline]
pub(super) fn coded_fault(spot: &Spot<'_, '_>, system: &str) -> Option<Issue> {
    let mut issue = system_fault(system)?;
    if spot.parent.is_some_and(|(parent, _)| parent.node.type_name() == "CodeableConcept") {
        issue.severity = Severity::Warning;
    }
    Some(issue)
}

/// [`system_fault`], and the value that the system demands.
#[inline]
pub(super) fn identifier_fault<'a>(system: &str, value: impl FnOnce() -> Option<&'a str>) -> Option<Issue> {
    if system == ANY_URI && value().is_some_and(|value| !is_absolute(value) || value.contains(char::is_whitespace)) {
        return Some(fault("value", "under the system urn:ietf:rfc:3986 the value is an absolute URI"));
    }
    system_fault(system)
}

/// The `url` by which a ValueSet, a Questionnaire or the like is known is absolute.
pub(super) fn own_url_fault(url: &str) -> Option<Issue> {
    (!is_absolute(url)).then(|| fault("url", "a resource's canonical URL is absolute"))
}

#[cold]
fn fault(element: &'static str, message: &'static str) -> Issue {
    Issue::error(IssueCode::PrimitiveUri, message).at(Step::named(element))
}
