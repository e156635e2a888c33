//! The check of a coded value against a required binding.

use super::{CodeSet, FieldInfo, Members, Node};
use crate::report::{Issue, IssueCode};

/// Whether a field's required binding, if it has one, has nothing against a code.
#[inline]
pub fn admits(field: &FieldInfo, code: &str) -> bool {
    field.binding.is_none_or(|set| set.contains(None, code) != Some(false))
}

/// Whether a coded value is in a value set, given the set's test of one system and code.
///
/// Gives `None` when the test cannot tell. A value of a type that cannot be bound passes, and so does one that
/// holds only extensions, such as a data-absent-reason. A CodeableConcept is the exception: it needs a coding.
pub fn is_member(node: Node<'_>, contains: &dyn Fn(Option<&str>, &str) -> Option<bool>) -> Option<bool> {
    let coding = |node: Node<'_>| match node.child_text("code") {
        Some(code) => contains(Some(node.child_text("system").unwrap_or("")), code),
        None => Some(false),
    };
    match node {
        Node::Primitive(_, ty) if ty.is_a("string") || ty.is_a("uri") => {
            node.text().map_or(Some(true), |code| contains(None, code))
        }
        Node::Primitive(..) => Some(true),
        _ if node.is_a("CodeableConcept") => {
            let mut verdict = Some(false);
            for found in node.children("coding").map(coding) {
                match found {
                    Some(true) => return found,
                    None => verdict = None,
                    Some(false) => {}
                }
            }
            verdict
        }
        _ if node.fields().all(|(_, field, _)| matches!(field.name, "id" | "extension")) => Some(true),
        _ if node.is_a("Coding") || node.is_a("Quantity") => coding(node),
        _ if node.is_a("CodeableReference") => node.child("concept").map_or(Some(true), |c| is_member(c, contains)),
        _ => Some(true),
    }
}

/// The error, or the `not checked` note, that a value gets under a required binding.
#[inline]
pub fn check_binding(node: Node<'_>, set: &CodeSet) -> Option<Issue> {
    let verdict = match node {
        Node::Primitive(..) => set.contains(None, node.text()?),
        Node::Element(_) => is_member(node, &|system, code| set.contains(system, code)),
    };
    match (verdict, &set.members) {
        (Some(true), _) => None,
        (None, _) => Some(Issue::not_checked(IssueCode::UncheckedValueSet, unknown_codes(set.url))),
        (_, Members::Grammar(grammar)) => {
            Some(Issue::error(IssueCode::BindingRequired, format!("expected {}", grammar.expected())))
        }
        _ => Some(wrong_code(node, set.url, &mut set.entries())),
    }
}

/// Why a binding was not checked, and how to have it checked.
#[cold]
pub fn unknown_codes(url: &str) -> String {
    format!("the codes of {url} were not loaded: add them with `--package`, or ask a terminology server with `--tx`")
}

/// The error for a value outside a required value set. It lists the first few codes that would do.
#[cold]
pub fn wrong_code<'e>(node: Node<'_>, url: &str, entries: &mut dyn Iterator<Item = (&'e str, &'e str)>) -> Issue {
    const SHOWN: usize = 12;
    let first: Vec<_> = entries.take(SHOWN + 1).collect();
    if let Some(system) = system_meant(node, first.iter().copied().chain(entries)) {
        let message = format!("the code is in {url} only with another system: expected the system {system}");
        return Issue::error(IssueCode::BindingRequired, message);
    }
    let entries = first;
    let mut codes: Vec<_> = entries.iter().take(SHOWN).map(|(_, code)| format!("`{code}`")).collect();
    if entries.len() > SHOWN {
        codes.push("…".into());
    }
    let system = match (node, entries.first()) {
        (Node::Element(_), Some((system, _))) if entries.iter().all(|e| e.0 == *system) => {
            format!(" with system {system}")
        }
        _ => String::new(),
    };
    let message = format!("the code is not in {url}: expected one of {}{system}", codes.join(", "));
    Issue::error(IssueCode::BindingRequired, message)
}

/// The system under which a value set has the code of one of a value's codings.
fn system_meant<'e>(node: Node<'_>, entries: impl Iterator<Item = (&'e str, &'e str)>) -> Option<&'e str> {
    // It is only a hint, so the search is bounded.
    const CODINGS: usize = 8;
    const ENTRIES: usize = 5_000;
    let concept = node.child("concept").unwrap_or(node);
    let codings = concept.children("coding").take(CODINGS).chain([node]);
    let given: Vec<_> = codings.filter_map(|coding| coding.child_text("code")).collect();
    let mut entries = entries.take(if given.is_empty() { 0 } else { ENTRIES });
    entries.find(|(system, code)| !system.is_empty() && given.contains(code)).map(|(system, _)| system)
}
