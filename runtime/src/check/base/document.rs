//! A document or a message links up: what its first resource refers to is in it, and no entry stands apart.
//!
//! References resolve here by the specification's rules alone: by `fullUrl`, and a relative one against the base of
//! its own entry's RESTful `fullUrl`.

use std::collections::HashMap;

use super::Particular;
use super::bundle::is_restful;
use super::uri::is_absolute;
use crate::check::links::Url;
use crate::model::Node;
use crate::model::{FieldInfo, Version};
use crate::report::{Issue, IssueCode, Severity, Step};
use crate::text::PrimitiveType;

/// The elements of the first resource whose targets must be in the bundle.
fn needs_target(holder: &str, element: &str) -> bool {
    matches!(
        (holder, element),
        ("Composition", "subject" | "encounter" | "author" | "custodian")
            | ("Composition.attester", "party")
            | ("Composition.event", "detail")
            | ("Composition.section", "author" | "focus" | "entry")
            | ("MessageHeader", "focus")
    )
}

/// Checks a bundle whose `kind` is `document` or `message`.
pub(super) fn check(bundle: Node<'_>, kind: &str, version: &Version, report: &mut dyn FnMut(Issue)) {
    let mut web = Web::new(bundle, version);
    for (index, source) in sources(bundle, version) {
        web.references(source, source.resource, false);
        web.issues.drain(..).for_each(|issue| report(issue.at(Step::named("resource")).at(Step::item("entry", index))));
    }
    for (index, link) in bundle.children("link").enumerate() {
        let url = link.child_text("url").filter(|_| link.child_text("relation") == Some("stylesheet"));
        let Some(url) = url else { continue };
        match web.entries.get(&Url::parse(url)).copied() {
            Some(found) => web.join(0, found.index),
            None if is_absolute(url) => {}
            None => report(
                Issue::error(IssueCode::BundleLink, "the stylesheet is not in the bundle")
                    .at(Step::named("url"))
                    .at(Step::item("link", index)),
            ),
        }
    }
    // Other links are seldom needed to hold a bundle together, and are more work to find.
    if sources(bundle, version).any(|(index, _)| web.group(index) != 0) {
        sources(bundle, version).for_each(|(_, source)| web.other_links(source, source.resource));
    }
    let severity = if kind == "document" { Severity::Error } else { Severity::Warning };
    // With no first resource there is nothing to be joined to, which an invariant reports.
    let has_first = sources(bundle, version).next().is_some_and(|(index, _)| index == 0);
    for (index, _) in sources(bundle, version).filter(|(index, _)| has_first && web.group(*index) != 0) {
        let message = format!("no chain of references, in either direction, joins this entry to the {kind}'s first");
        report(Issue::new(severity, IssueCode::BundleUnreachable, message).at(Step::item("entry", index)));
    }
}

/// An entry, as the place that references are made from.
#[derive(Clone, Copy)]
struct Source<'a> {
    index: usize,
    resource: Node<'a>,
    /// The base of its `fullUrl`, if that is RESTful.
    base: Option<&'a str>,
}

fn sources<'a>(bundle: Node<'a>, version: &Version) -> impl Iterator<Item = (usize, Source<'a>)> {
    bundle.children("entry").enumerate().filter_map(|(index, entry)| {
        let url = entry.child_text("fullUrl").map(Url::parse).filter(|url| is_restful(*url, version));
        Some((index, Source { index, resource: entry.child("resource")?, base: url.map(|url| url.base) }))
    })
}

#[derive(Clone, Copy)]
struct Found {
    index: usize,
    is_ambiguous: bool,
}

/// The entries, and which of them are joined so far.
struct Web<'v, 'a> {
    version: &'v Version,
    /// By `fullUrl` and by type and id, with and without the version.
    entries: HashMap<Url<'a>, Found>,
    /// Each entry's way to the first entry of its group.
    leaders: Vec<usize>,
    /// Those of the entry in hand.
    issues: Vec<Issue>,
}

impl<'v, 'a> Web<'v, 'a> {
    fn new(bundle: Node<'a>, version: &'v Version) -> Self {
        let leaders = Vec::from_iter(0..bundle.children("entry").count());
        let mut entries = HashMap::<_, Found>::with_capacity(2 * leaders.len());
        for (index, entry) in bundle.children("entry").enumerate() {
            let Some(resource) = entry.child("resource") else { continue };
            let full_url = entry.child_text("fullUrl").filter(|url| is_absolute(url)).map(Url::parse);
            let by_id = resource.child_text("id").map(|id| Url { kind: resource.type_name(), id, ..Url::default() });
            let stated = resource.child("meta").and_then(|meta| meta.child_text("versionId"));
            for url in full_url.into_iter().chain(by_id) {
                for version in [""].into_iter().chain(stated) {
                    let known = entries.entry(Url { version, ..url });
                    known.and_modify(|found| found.is_ambiguous = true).or_insert(Found { index, is_ambiguous: false });
                }
            }
        }
        Self { version, entries, leaders, issues: Vec::new() }
    }

    fn group(&mut self, mut index: usize) -> usize {
        while self.leaders[index] != index {
            self.leaders[index] = self.leaders[self.leaders[index]];
            index = self.leaders[index];
        }
        index
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.group(a), self.group(b));
        self.leaders[a.max(b)] = a.min(b);
    }

    fn resolve(&self, from: Source<'a>, url: Url<'a>) -> Option<Found> {
        let base = if url.base.is_empty() { from.base? } else { url.base };
        self.entries.get(&Url { base, ..url }).copied()
    }

    /// Follows each Reference in a value. One that `is_needed` must lead to an entry.
    fn references(&mut self, from: Source<'a>, node: Node<'a>, is_needed: bool) {
        let holder = node.holder().map_or("", |holder| holder.info().path);
        if holder == "Reference"
            && let Some(message) = node.child_text("reference").and_then(|text| self.follow(from, text, is_needed))
        {
            self.issues.push(Issue::error(IssueCode::BundleReference, message).at(Step::named("reference")));
        }
        for (field, position, child) in children(node).filter(|(_, _, child)| child.holder().is_some()) {
            let is_needed = match holder {
                "CodeableReference" => is_needed,
                _ => from.index == 0 && needs_target(holder, field.name),
            };
            let mark = self.issues.len();
            self.references(from, child, is_needed && field.name != "extension");
            let found = self.issues.iter_mut().skip(mark);
            found.for_each(|issue| issue.steps.push(field.step(position, child.type_name())));
        }
    }

    /// Joins the two ends of a reference, and says what is wrong with it.
    fn follow(&mut self, from: Source<'a>, text: &'a str, is_needed: bool) -> Option<&'static str> {
        let url = Url::parse(without_fragment(text)?);
        if let Some(found) = self.resolve(from, url) {
            self.join(from.index, found.index);
            return found.is_ambiguous.then_some("several entries answer to this reference: name a version");
        }
        if let Some(meant) = self.entries.get(&url).copied() {
            self.join(from.index, meant.index);
            return Some(
                "an entry has this type and id, but a relative reference finds it only if both entries have RESTful \
                 fullUrls with one base: refer to its fullUrl",
            );
        }
        // A definition, such as a Questionnaire, is published at its URL.
        let is_definition = || {
            self.version.type_named(url.kind).is_some_and(|info| {
                matches!(Particular::of(info), Particular::Definition { .. } | Particular::Questionnaire { .. })
            })
        };
        (is_needed && (url.base.is_empty() || !is_definition()))
            .then_some("the target must be in the bundle: add it, and refer to its entry's fullUrl")
    }

    /// Follows each URI in a value, such as an attachment's, and each link and image in a narrative.
    fn other_links(&mut self, from: Source<'a>, node: Node<'a>) {
        let mut link = |text| {
            let found = without_fragment(text).and_then(|text| self.resolve(from, Url::parse(text)));
            found.into_iter().for_each(|found| self.join(from.index, found.index));
        };
        match (node, node.text()) {
            (Node::Primitive(_, PrimitiveType::Xhtml), Some(text)) => text.split(['"', '\'']).for_each(link),
            (Node::Primitive(_, ty), Some(text)) if ty.is_a("uri") => link(text),
            _ => {}
        }
        for (_, _, child) in children(node).filter(|(field, ..)| field.name != "system") {
            self.other_links(from, child);
        }
    }
}

/// Each value in a node, with its field and position. A bundle keeps its references to itself.
fn children(node: Node<'_>) -> impl Iterator<Item = (&'static FieldInfo, usize, Node<'_>)> {
    let is_bundle = node.is_resource() && node.type_name() == "Bundle";
    let fields = node.fields().take_while(move |_| !is_bundle);
    fields.flat_map(|(_, field, slot)| slot.values().enumerate().map(move |(at, child)| (field, at, child)))
}

/// `None` for a reference within its own resource.
fn without_fragment(text: &str) -> Option<&str> {
    text.split('#').next().filter(|rest| !rest.is_empty())
}
