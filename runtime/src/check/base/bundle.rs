//! The rules about a bundle's `fullUrl`s, which the specification gives in words.

use std::collections::HashSet;

use crate::check::links::Url;
use crate::check::{Context, Findings};
use crate::model::Node;
use crate::report::{Issue, IssueCode, Severity, Step};
use crate::text::lexical;

pub(super) fn check<'a>(cx: &Context<'a>, bundle: Node<'a>, found: &mut Findings) {
    let kind = bundle.child_text("type").unwrap_or("");
    for (index, entry) in bundle.children("entry").enumerate() {
        let resource = entry.child("resource");
        let message = match (entry.child_text("fullUrl"), resource) {
            (Some(url), _) if !is_absolute(url) => {
                "expected an absolute URL, such as `https://example.org/Patient/1` or a `urn:uuid:`".into()
            }
            (Some(url), Some(resource)) => match disagreement(cx, url, resource) {
                Some(message) => message,
                None => continue,
            },
            (None, Some(_)) if matches!(kind, "document" | "message") => {
                format!("a fullUrl is required for each resource in a bundle of type `{kind}`")
            }
            (None, Some(resource))
                if !found.is_quiet()
                    && matches!(kind, "collection" | "searchset")
                    && resource.child("id").is_some() =>
            {
                let issue = Issue::new(
                    Severity::Warning,
                    IssueCode::BundleFullUrl,
                    "a resource with an id should have a fullUrl",
                );
                found.report(None, issue.at(Step::named("fullUrl")).at(Step::item("entry", index)));
                continue;
            }
            _ => continue,
        };
        found.report(
            None,
            Issue::error(IssueCode::BundleFullUrl, message).at(Step::named("fullUrl")).at(Step::item("entry", index)),
        );
    }
}

/// A `fullUrl` in the form of a RESTful URL must end in the resource's type and id.
fn disagreement(cx: &Context<'_>, full_url: &str, resource: Node<'_>) -> Option<String> {
    let (url, kind, id) = (Url::parse(full_url), resource.type_name(), resource.child_text("id"));
    let agrees = url.kind == kind && Some(url.id) == id;
    let is_restful = || {
        (url.base.starts_with("http://") || url.base.starts_with("https://"))
            && lexical::is_id(url.id.as_bytes())
            && cx.links.resource_named(url.kind).is_some()
    };
    (!agrees && is_restful()).then(|| match id {
        Some(_) => format!("a RESTful fullUrl must end in `{kind}/` and the resource's id"),
        None => "a RESTful fullUrl needs a resource with that id: give it the id, or use a `urn:uuid:`".into(),
    })
}

/// Whether a URL starts with a scheme.
pub(crate) fn is_absolute(url: &str) -> bool {
    url.starts_with(|c: char| c.is_ascii_alphabetic())
        && url.bytes().find(|b| !b.is_ascii_alphanumeric() && !matches!(b, b'+' | b'-' | b'.')) == Some(b':')
}

/// bdl-7: the indexes of the entries whose `fullUrl` and version an earlier entry has.
pub(crate) fn repeated_entries(bundle: Node<'_>) -> Vec<usize> {
    if bundle.child_text("type") == Some("history") {
        return Vec::new();
    }
    let mut seen = HashSet::new();
    let repeats = bundle.children("entry").enumerate().filter(|(_, entry)| {
        let version = || entry.child("resource")?.child("meta")?.child_text("versionId");
        entry.child_text("fullUrl").is_some_and(|url| !seen.insert((url, version())))
    });
    repeats.map(|(index, _)| index).collect()
}
