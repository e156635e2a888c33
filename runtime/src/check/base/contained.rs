//! Contained resources: each has an id of its own, and is used.

use std::collections::HashSet;

use crate::check::Findings;
use crate::model::{Node, Raw, Slot};
use crate::report::{Issue, IssueCode, Step};
use crate::text::PrimitiveType;

/// No two have the same id.
pub(super) fn check_ids(contained: &dyn Slot, found: &mut Findings) {
    if contained.count() < 2 {
        return;
    }
    let mut ids = HashSet::new();
    for (index, resource) in contained.values().enumerate() {
        if resource.child_text("id").is_some_and(|id| !ids.insert(id)) {
            let issue =
                Issue::error(IssueCode::ContainedId, "another contained resource has this id: give each its own");
            found.report(None, issue.at(Step::named("id")).at(Step::item("contained", index)));
        }
    }
}

/// dom-3: the indexes of the contained resources that nothing refers to, and that do not refer to their container.
pub(crate) fn unused(container: Node<'_>) -> Vec<usize> {
    let mut used = HashSet::new();
    let mut candidates = Vec::new();
    for (index, resource) in container.children("contained").enumerate() {
        local_links(resource, "", &mut used);
        if !used.remove("") {
            candidates.push((index, resource.child_text("id")));
        }
    }
    if !candidates.is_empty() {
        for (_, field, slot) in container.fields().filter(|(_, field, _)| field.name != "contained") {
            slot.values().for_each(|value| local_links(value, field.name, &mut used));
        }
    }
    candidates.into_iter().filter(|(_, id)| !id.is_some_and(|id| used.contains(id))).map(|(index, _)| index).collect()
}

/// Gathers the ids in every `#id` below a value, those in a narrative's links and images too.
fn local_links<'a>(node: Node<'a>, name: &str, ids: &mut HashSet<&'a str>) {
    match (node, node.text()) {
        (Node::Primitive(_, PrimitiveType::Xhtml), Some(text)) => {
            let quoted = |at: &usize| matches!(text.as_bytes().get(at.wrapping_sub(1)), Some(b'"' | b'\''));
            let links = memchr::memchr_iter(b'#', text.as_bytes()).filter(quoted);
            ids.extend(
                links.filter_map(|at| text.get(at + 1..)?.split(['"', '\'']).next()).filter(|id| !id.is_empty()),
            );
        }
        (Node::Primitive(_, ty), Some(text)) => {
            ids.extend(text.strip_prefix('#').filter(|_| name == "reference" || ty.is_a("uri")));
        }
        _ => {}
    }
    for (_, field, slot) in node.fields() {
        for value in slot.values() {
            let is_plain = |raw: &Raw, ty| raw.extras().is_none() && ty != PrimitiveType::Xhtml;
            if !matches!(value, Node::Primitive(raw, ty) if is_plain(raw, ty) && !raw.text().starts_with('#')) {
                local_links(value, field.name, ids);
            }
        }
    }
}
