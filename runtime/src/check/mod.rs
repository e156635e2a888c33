//! A value against rules. [`walk`] visits each value; [`base`], [`profile`] and [`invariants`] hold the rules, as
//! functions of a [`Spot`] and the [`Context`] that report to the [`Findings`]. [`quick`] spares most valid values
//! that walk.

mod answers;
mod base;
mod binding;
mod context;
mod document;
mod faults;
mod findings;
mod invariants;
mod labels;
mod lazy;
mod links;
mod missing;
mod owners;
mod plan;
mod profile;
mod quick;
mod spot;
mod steps;
mod surroundings;
mod terminology;
mod trial;
mod walk;

use std::collections::HashSet;

pub(crate) use answers::guide_of_questionnaire;
pub use base::extensible::advice as extensible_advice;
use context::Context;
pub(crate) use document::Document;
pub use faults::{check_past, errors_beside, hidden_by_repairs};
use findings::{Findings, Wanted};
pub use labels::Labels;
use links::Links;
pub use owners::name_owners;
pub use quick::Question;
use spot::{Applied, Spot};
pub use terminology::{CodeQuestion, Terminology};
use walk::Walker;

use crate::model::Node;
use crate::report::{Issue, IssueCode, Report};
use crate::rules::{Definition, Guide, Scope};
use crate::text::Limits;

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
    /// Who is asked about the codes that the definitions leave undecided.
    pub terminology: Option<&'a dyn Terminology>,
}

/// Checks a value. One that is not a resource has no container yet, so rules that need one are left for later.
pub fn check(node: Node<'_>, request: &Request<'_>, labels: Option<&mut Labels>) -> Report {
    report_of(findings_of(node, request, labels))
}

fn findings_of(node: Node<'_>, request: &Request<'_>, labels: Option<&mut Labels>) -> Findings {
    let version = node.holder().map(|holder| holder.info().version);
    let mut guides = request.profiles.iter().filter_map(|profile| profile.guide);
    let own = guides.next();
    let mut others: Vec<_> = guides.collect();
    if !others.is_empty() {
        others.extend(request.guides);
    }
    let others = if others.is_empty() { request.guides } else { &others };
    let scope = Scope { own, others, core: version.map(|version| version.core) };

    let mut found =
        Findings::new(if request.errors_only { Wanted::Errors } else { Wanted::All }, request.limits.issues);
    if let Some(fault) = scope.guides().find_map(Guide::fault) {
        found.report(None, Issue::error(IssueCode::Definition, fault.to_owned()));
        return found;
    }
    let links = Links::new(version);
    let cx = Context::new(request, scope, &links);
    let mut walker = Walker::new(&cx, found);
    walker.slicer.labels = labels.is_some().then(Labels::default);
    walker.run(node, request.profiles);
    if let (Some(labels), Some(sorted)) = (labels, walker.slicer.labels) {
        *labels = sorted;
        labels.finish();
    }
    walker.found
}

fn report_of(found: Findings) -> Report {
    without_repeats(found.issues.finish())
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
