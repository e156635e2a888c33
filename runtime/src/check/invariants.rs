//! Invariants, of FHIR itself and of profiles.

use super::base::{bundle, contained, narrative};
use super::plan::{Method, Native, Rule};
use super::{Applied, Context, Findings, Spot};
use crate::invariant::{Error, ErrorKind, Test};
use crate::model::{Invariant, Node};
use crate::report::{Issue, IssueCode, Severity, Step};
use crate::rules::Constraint;

/// What a core invariant and a profile's have in common.
struct Stated<'s> {
    key: &'s str,
    severity: Severity,
    expr: &'s str,
    message: &'s str,
    /// The core's texts need no copy.
    core: Option<&'static Invariant>,
}

impl Stated<'_> {
    #[cold]
    fn broken(&self) -> Issue {
        if let Some(core) = self.core.filter(|core| !core.message.is_empty()) {
            return Issue::new(self.severity, IssueCode::InvariantFailed, core.message).with_rule(core.key);
        }
        if (self.key, self.severity) == (Constraint::EXTENSIBLE, Severity::Warning) {
            return Issue::new(self.severity, IssueCode::BindingExtensible, self.message.to_owned());
        }
        let message =
            if self.message.is_empty() { format!("this must hold: `{}`", self.expr) } else { self.message.into() };
        let issue = Issue::new(self.severity, IssueCode::InvariantFailed, message);
        if self.key.is_empty() { issue } else { issue.with_rule(self.key.to_owned()) }
    }
}

/// Checks one invariant of FHIR itself, given the mask of the value's fields.
#[inline(always)]
pub(super) fn check_core<'a>(
    cx: &Context<'a>,
    spot: &Spot<'_, 'a>,
    rule: &'static Rule,
    present: u64,
    found: &mut Findings,
) {
    if rule.invariant.severity != Severity::Error && found.is_quiet() {
        return;
    }
    if let (Method::Path(Ok(test)), Node::Element(element)) = (&rule.method, spot.node)
        && test.guard(element.info()).passes(present)
    {
        return;
    }
    unsettled_invariant(cx, spot, rule, found);
}

#[inline(never)]
fn unsettled_invariant<'a>(cx: &Context<'a>, spot: &Spot<'_, 'a>, rule: &'static Rule, found: &mut Findings) {
    let invariant = rule.invariant;
    // A contained resource needs no narrative: that of its container covers it.
    if invariant.key == "dom-6" && spot.parent.is_some_and(|(_, field)| field.name == "contained") {
        return;
    }
    let stated = Stated {
        key: invariant.key,
        severity: invariant.severity,
        expr: invariant.expr,
        message: invariant.message,
        core: Some(invariant),
    };
    match &rule.method {
        Method::Path(test) => evaluate(cx, spot, None, &stated, test, found),
        Method::Native(native) => by_hand(cx, spot, *native, &stated, found),
    }
}

#[inline(never)]
fn by_hand<'a>(cx: &Context<'a>, spot: &Spot<'_, 'a>, native: Native, stated: &Stated<'_>, found: &mut Findings) {
    let (name, faulty) = match (native, spot.node) {
        (Native::ContainedAreUsed(field), Node::Element(element)) if element.field(field).count() > 0 => {
            ("contained", contained::unused(spot.node))
        }
        (Native::FullUrlsDiffer, bundle) => ("entry", bundle::repeated_entries(bundle)),
        (Native::LocalTargetExists(field), Node::Element(element)) => {
            let local = element.text_at(field).filter(|text| text.starts_with('#'));
            if spot.place.root.is_some() && local.is_some_and(|id| cx.links.resolve_text(id, spot.place).is_none()) {
                if local == Some("#") && awaits_container(cx) {
                    found.note(None, IssueCode::UncheckedRule, || "`#` names a container that is not given".into());
                } else {
                    found.report(None, stated.broken());
                }
            }
            return;
        }
        (Native::Narrative, div) => {
            return narrative::check_element(div).unwrap_or_else(|issue| found.report(None, *issue));
        }
        _ => return,
    };
    for index in faulty {
        found.report(None, stated.broken().at(Step::item(name, index)));
    }
}

/// Whether a resource is checked alone, against a profile for contained resources.
fn awaits_container(cx: &Context<'_>) -> bool {
    cx.request.profiles.iter().any(|profile| profile.is_sent_contained())
}

/// Checks the invariants of one set of a profile's rules.
pub(super) fn check_profile<'a>(cx: &Context<'a>, spot: &Spot<'_, 'a>, by: Applied<'a>, found: &mut Findings) {
    let of_value = spot.node.text().and_then(|_| by.rules.child("value"));
    for rule in by.rules.invariants.iter().chain(of_value.into_iter().flat_map(|rules| &rules.invariants)) {
        if rule.severity == Severity::Error || !found.is_quiet() {
            check_constraint(cx, spot, by, rule, found);
        }
    }
}

/// Checks one of them.
pub(super) fn check_constraint<'a>(
    cx: &Context<'a>,
    spot: &Spot<'_, 'a>,
    by: Applied<'a>,
    rule: &Constraint,
    found: &mut Findings,
) {
    let stated =
        Stated { key: &rule.key, severity: rule.severity, expr: &rule.expr, message: &rule.message, core: None };
    evaluate(cx, spot, Some(by), &stated, rule.test(), found);
}

fn evaluate<'a>(
    cx: &Context<'a>,
    spot: &Spot<'_, 'a>,
    by: Option<Applied<'a>>,
    stated: &Stated<'_>,
    test: &Result<Test, Error>,
    found: &mut Findings,
) {
    let verdict = match test {
        Ok(test) if test.needs_resource() && spot.place.resource.is_none() => {
            Err(Error::unknown("it needs the resource around this value"))
        }
        Ok(test) => test.holds(spot.node, &cx.surroundings(spot, by)),
        Err(error) => Err(error.clone()),
    };
    let issue = match verdict {
        Ok(true) => return,
        Ok(false) => {
            if stated.severity == Severity::Error && !found.broken.iter().any(|(_, expr)| expr == stated.expr) {
                found.broken.push((stated.key.into(), stated.expr.into()));
            }
            stated.broken()
        }
        Err(_) if cx.is_out_of_steps() => return,
        Err(error) if error.kind() == ErrorKind::Limit => {
            let message = format!("the invariant is too much work (`Limits::path_steps`): {}", error.message());
            Issue::new(stated.severity, IssueCode::LimitSteps, message).with_rule(stated.key.to_owned())
        }
        Err(_) if found.is_quiet() => return,
        Err(error) => {
            Issue::not_checked(IssueCode::UncheckedInvariant, error.message()).with_rule(stated.key.to_owned())
        }
    };
    found.report(by, issue);
}
