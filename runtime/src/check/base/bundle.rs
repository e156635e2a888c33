//! The rules about a bundle's entries and links, which the specification gives in words.

use std::collections::HashSet;

use super::uri::is_absolute;
use super::{document, is_within_depth};
use crate::check::links::Url;
use crate::check::{Context, Findings};
use crate::model::Node;
use crate::model::Version;
use crate::report::{Issue, IssueCode, Step};
use crate::text::lexical;

/// The relations of which a bundle has at most one link. All but the first are for paging.
const SINGLE_LINKS: [&str; 5] = ["self", "first", "previous", "next", "last"];

/// Reports what is wrong with a bundle as a whole.
pub(super) fn check(cx: &Context<'_>, bundle: Node<'_>, version: &Version, found: &mut Findings) {
    let report = &mut |issue| found.report(None, issue);
    let Some(kind) = bundle.child_text("type") else { return };
    links(bundle, kind, report);
    let searched = (kind == "searchset").then(|| Searched::of(bundle, version));
    for (index, entry) in bundle.children("entry").enumerate() {
        let resource = entry.child("resource");
        let search = searched.as_ref().and_then(|searched| search_fault(entry, resource?, searched));
        for issue in full_url_fault(entry, resource, kind, version).into_iter().chain(search) {
            report(issue.at(Step::item("entry", index)));
        }
    }
    if matches!(kind, "document" | "message") && is_within_depth(cx, bundle) {
        document::check(bundle, kind, version, report);
    }
}

fn links(bundle: Node<'_>, kind: &str, report: &mut dyn FnMut(Issue)) {
    let mut seen = [false; SINGLE_LINKS.len()];
    for (index, link) in bundle.children("link").enumerate() {
        let relation = link.child_text("relation");
        let Some(at) = SINGLE_LINKS.iter().position(|single| Some(*single) == relation) else { continue };
        let message = if at > 0 && !matches!(kind, "searchset" | "history") {
            "only a `searchset` or a `history` has pages to link to"
        } else if std::mem::replace(&mut seen[at], true) {
            "an earlier link has this relation: keep one of them"
        } else {
            continue;
        };
        report(Issue::error(IssueCode::BundleLink, message).at(Step::named("relation")).at(Step::item("link", index)));
    }
}

fn full_url_fault(entry: Node<'_>, resource: Option<Node<'_>>, kind: &str, version: &Version) -> Option<Issue> {
    let Some(full_url) = entry.child_text("fullUrl") else {
        let is_exempt = matches!(kind, "transaction" | "transaction-response" | "batch" | "batch-response")
            || entry.child("request").is_some_and(|request| request.child_text("method") == Some("POST"));
        let message = "outside a transaction or a batch, each entry needs a fullUrl: its URL, or a `urn:uuid:`";
        return (!is_exempt).then(|| wrong_full_url(message));
    };
    if !is_absolute(full_url) {
        let message = "expected an absolute URL, such as `https://example.org/Patient/1` or a `urn:uuid:`";
        return Some(wrong_full_url(message));
    }
    let (url, kind, id) = (Url::parse(full_url), resource?.type_name(), resource?.child_text("id"));
    let agrees = url.kind == kind && Some(url.id) == id;
    (!agrees && is_restful(url, version)).then(|| match id {
        Some(_) => wrong_full_url(format!("a RESTful fullUrl must end in `{kind}/` and the resource's id")),
        None => wrong_full_url("a RESTful fullUrl needs a resource with that id: give it the id, or use a `urn:uuid:`"),
    })
}

pub(super) fn is_restful(url: Url<'_>, version: &Version) -> bool {
    (url.base.starts_with("http://") || url.base.starts_with("https://"))
        && lexical::is_id(url.id.as_bytes())
        && version.resource_index(url.kind).is_some()
}

/// The resource types that a search asked for, as far as its `self` link shows them.
enum Searched<'a> {
    Any,
    One(&'a str),
    Several(HashSet<&'a str>),
}

impl<'a> Searched<'a> {
    fn of(bundle: Node<'a>, version: &Version) -> Self {
        let own = bundle.children("link").find(|link| link.child_text("relation") == Some("self"));
        let url = own.and_then(|link| link.child_text("url")).unwrap_or("");
        let (path, query) = url.split_once('?').unwrap_or((url, ""));
        let last = path.rsplit('/').next().unwrap_or(path);
        if version.resource_index(last).is_some() {
            return Self::One(last);
        }
        let lists = query.split('&').filter_map(|pair| pair.strip_prefix("_type="));
        let types = lists.flat_map(|list| list.split(',')).flat_map(|part| part.split("%2C"));
        let types: HashSet<_> = types.flat_map(|part| part.split("%2c")).collect();
        if types.is_empty() { Self::Any } else { Self::Several(types) }
    }

    fn has(&self, kind: &str) -> bool {
        match self {
            Self::Any => true,
            Self::One(only) => *only == kind,
            Self::Several(types) => types.contains(kind),
        }
    }
}

fn search_fault(entry: Node<'_>, resource: Node<'_>, searched: &Searched<'_>) -> Option<Issue> {
    let kind = resource.type_name();
    let message = match entry.child("search")?.child_text("mode")? {
        "outcome" if kind != "OperationOutcome" => "an entry whose search mode is `outcome` holds an OperationOutcome",
        "match" | "include" if resource.child("id").is_none() => "a resource that a search found needs its id",
        "match" if !searched.has(kind) => "a match is of a type that the `self` link asks for: others are `include`",
        _ => return None,
    };
    Some(Issue::error(IssueCode::BundleSearch, message).at(Step::named("resource")))
}

#[cold]
fn wrong_full_url(message: impl Into<std::borrow::Cow<'static, str>>) -> Issue {
    Issue::error(IssueCode::BundleFullUrl, message).at(Step::named("fullUrl"))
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
