//! Rules for every resource: the profiles that it claims, and its contained resources.

use std::collections::HashSet;

use super::walk::{Applied, Checker, Spot};
use crate::primitive::Raw;
use crate::report::{Issue, IssueKind, Step};
use crate::rules::core_type_name;
use crate::schema::PrimitiveType;
use crate::view::{Element, Node};

impl<'a> Checker<'a> {
    pub(super) fn resource(
        &mut self,
        spot: &Spot<'_, 'a>,
        element: &'a dyn Element,
        meta: usize,
        contained: Option<usize>,
        from: usize,
    ) {
        let start = self.active.len();
        for guide in self.request.guides.iter().copied().chain(self.scope.own) {
            guide
                .global(element.info().name)
                .into_iter()
                .for_each(|all| self.activate(Applied::root((all, guide)), from));
        }
        if let Some(meta) = element.field(meta).get(0) {
            for (index, url) in meta.children("profile").enumerate() {
                let mark = self.issues.mark();
                url.text().into_iter().for_each(|url| self.claimed(spot.node, url, from));
                self.issues.within(mark, || item("profile", index));
                self.issues.within(mark, || Step::named("meta"));
            }
        }
        self.expand(spot, start, from);
        if let Some(contained) = contained.map(|index| element.field(index)).filter(|slot| slot.count() > 1) {
            let mut ids = HashSet::new();
            for (index, resource) in contained.values().enumerate() {
                if resource.child_text("id").is_some_and(|id| !ids.insert(id)) {
                    let message = "another contained resource has this id: give each its own";
                    let issue = Issue::error(IssueKind::Reference, message);
                    self.report(None, issue.at(Step::named("id")).at(item("contained", index)));
                }
            }
        }
    }

    /// Applies a profile that `meta.profile` names.
    fn claimed(&mut self, node: Node<'a>, url: &str, from: usize) {
        // Without a version, the claim is met by whichever version is being checked already.
        let is_claimed = |by: &Applied<'a>| {
            url.strip_prefix(&*by.profile.url)
                .is_some_and(|rest| rest.is_empty() || rest.strip_prefix('|') == Some(&by.profile.version))
                && by.is_root()
        };
        if self.active.iter().skip(from).any(is_claimed) {
            return;
        }
        match (self.scope.exact(url), core_type_name(url)) {
            (Some(found), _) => self.apply(node, Applied::root(found), from),
            (None, Some(name)) if node.is_a(name) => {}
            (None, Some(name)) if self.links.resource_named(name).is_some() => {
                let message = format!("this names another resource type: expected a profile of {}", node.type_name());
                self.report(None, Issue::error(IssueKind::Structure, message));
            }
            (None, _) => self.note(None, || "this profile is not at hand".into()),
        }
    }
}

pub(super) fn item(name: &'static str, index: usize) -> Step {
    Step { index: Some(index), ..Step::named(name) }
}

/// dom-3: the indexes of the contained resources that nothing refers to, and that do not refer to their container.
pub(super) fn unused_contained(container: Node<'_>) -> Vec<usize> {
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
