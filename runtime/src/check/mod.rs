//! The checker: walks a value beside its type's tables and its profiles' rules.

mod around;
mod beside;
mod bounds;
mod bundle;
mod children;
mod digest;
mod element;
mod extension;
mod invariant;
mod labels;
mod links;
mod narrative;
mod plan;
mod profile;
mod reference;
mod resource;
mod slices;
mod stated;
mod walk;

use std::collections::HashSet;

pub(crate) use around::Around;
pub use beside::errors_beside;
pub(crate) use digest::Digest;
pub use labels::Labels;
use links::Links;
pub use plan::Plan;
use walk::Checker;

use crate::limits::Limits;
use crate::report::{Issue, Report};
use crate::rules::{Definition, Guide, Scope};
use crate::view::Node;

/// What to check a value against.
pub struct Request<'a> {
    /// Profiles that it must meet, besides its base type and the known ones in its `meta.profile`.
    pub profiles: &'a [&'a Definition],
    /// Where URLs are looked up, after the profiles' own guides and before the release's core.
    pub guides: &'a [&'a Guide],
    /// Whether a strict reader has just checked its structure, primitives and core bindings.
    pub just_read: bool,
    /// Whether only errors are wanted.
    pub errors_only: bool,
    /// The bounds on work.
    pub limits: &'a Limits,
}

/// Checks a value. One that is not a resource has no container yet, so rules that need one are left for later.
pub fn check(node: Node<'_>, request: &Request<'_>, labels: Option<&mut Labels>) -> Report {
    let version = node.holder().map(|holder| holder.info().version);
    let mut guides = request.profiles.iter().filter_map(|profile| profile.guide);
    let own = guides.next();
    let mut others: Vec<_> = guides.collect();
    if !others.is_empty() {
        others.extend(request.guides);
    }
    let others = if others.is_empty() { request.guides } else { &others };
    let scope = Scope { own, others, core: version.map(|version| version.core) };

    let links = Links::new(version);
    let mut checker = Checker::new(request, scope, &links, labels.is_some());
    checker.run(node, request.profiles);
    if let (Some(labels), Some(found)) = (labels, checker.labels) {
        *labels = found.finish();
    }
    without_repeats(checker.issues.finish())
}

/// A profile, its parent and a type's profile may all state the same rule.
fn without_repeats(mut report: Report) -> Report {
    const FEW: usize = 16;
    let is_same = |a: &Issue, b: &Issue| (&a.message, &a.rule, &a.steps) == (&b.message, &b.rule, &b.steps);
    let mut each = report.issues.iter().enumerate();
    if report.issues.len() > FEW || each.any(|(at, issue)| report.issues.iter().take(at).any(|i| is_same(i, issue))) {
        let mut seen = HashSet::new();
        let is_new: Vec<_> = report.issues.iter().map(|i| seen.insert((&i.steps, &i.message, &i.rule))).collect();
        let mut is_new = is_new.into_iter();
        report.issues.retain(|_| is_new.next().unwrap_or(true));
    }
    report
}

/// What tells one value in memory from all others while it is borrowed, given its type.
fn address(node: Node<'_>) -> usize {
    match node {
        Node::Primitive(raw, _) => std::ptr::from_ref(raw).addr(),
        Node::Element(element) => std::ptr::from_ref(element).addr(),
    }
}
