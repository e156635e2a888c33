//! What FHIR itself allows a reference to be, and to point to.

use crate::check::links::{shown_kind, stated_kind};
use crate::check::{Context, Findings, Spot};
use crate::model::Element;
use crate::report::{Issue, IssueCode, Severity, Step};

/// Checks the type of a reference's target against its field and against its own `type`.
pub(super) fn check<'a>(
    cx: &Context<'a>,
    spot: &Spot<'_, 'a>,
    element: &'a dyn Element,
    reference: usize,
    ty: usize,
    found: &mut Findings,
) {
    let allowed = match spot.parent {
        Some((holder, _)) if holder.node.type_name() == "CodeableReference" => holder.parent,
        parent => parent,
    };
    let allowed = allowed.map_or(&[][..], |(_, field)| field.targets);
    let (text, stated) = (element.text_at(reference), element.text_at(ty));
    if let Some(text) = text.filter(|text| text.bytes().fold(false, |odd, b| odd | (b <= b' ') | (b == b'?'))) {
        odd_reference(cx, text, found);
    }
    let resolved = text.and_then(|text| cx.links.resolve_text(text, spot.place)).map(|target| target.0.type_name());
    let claims = [resolved, text.map(shown_kind), stated.map(stated_kind)];
    let mut claims = claims.into_iter().flatten().filter(|kind| !kind.is_empty());
    let is_allowed = |kind: &str| allowed.is_empty() || allowed.contains(&kind) || allowed.contains(&"Resource");
    let Some(first) = claims.clone().next() else { return };
    if is_allowed(first) && claims.clone().all(|kind| kind == first) && stated.is_none_or(|stated| stated == first) {
        return;
    }
    // Only now is it worth asking which of those words are resource types at all.
    let mut kinds = claims.by_ref().filter_map(|kind| Some(cx.links.resource_named(kind)?.name));
    let kind = kinds.next();
    if stated.is_some_and(|stated| cx.links.resource_named(stated).is_none()) {
        // Where any type will do and the URL shows none, `type` has only an extensible binding to break.
        let is_error = text.is_some() && (kind.is_some() || !is_allowed(""));
        let severity = if is_error { Severity::Error } else { Severity::Warning };
        let issue = Issue::new(severity, IssueCode::ReferenceType, "expected the name of the target's resource type");
        found.report(None, issue.at(Step::named("type")));
    }
    let Some(kind) = kind else { return };
    if !is_allowed(kind) {
        found.report(None, wrong_kind(kind, allowed));
    } else if let Some(other) = kinds.find(|other| *other != kind) {
        let message = format!("it names the type {other}, but its target is of type {kind}");
        found.report(None, Issue::error(IssueCode::ReferenceType, message));
    }
}

/// A reference is a URL, and a conditional one is a search.
#[cold]
fn odd_reference<'a>(cx: &Context<'a>, text: &str, found: &mut Findings) {
    let is_parameter = |pair: &str| {
        let is_part = |b: u8| b.is_ascii_alphanumeric() || b"_-.:%".contains(&b);
        pair.split_once('=').is_some_and(|(name, _)| !name.is_empty() && name.bytes().all(is_part))
    };
    let message = match text.split_once('?').filter(|(kind, _)| cx.links.resource_named(kind).is_some()) {
        Some((_, query)) if query.split('&').all(is_parameter) => return,
        Some(_) => "a conditional reference needs a search after its `?`: `name=value` pairs, joined by `&`",
        None if text.bytes().any(|b| b <= b' ') => {
            "a reference is a URL and has no white space: put words in `display`"
        }
        None => return,
    };
    found.report(None, Issue::error(IssueCode::ReferenceFormat, message).at(Step::named("reference")));
}

#[cold]
pub(crate) fn wrong_kind(kind: &str, allowed: &[&str]) -> Issue {
    let message = format!("a reference to {kind} is not allowed here: expected {}", allowed.join(" or "));
    Issue::error(IssueCode::ReferenceType, message)
}
