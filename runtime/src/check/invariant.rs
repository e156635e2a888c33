//! Invariants, of the core and of profiles, and what their FHIRPath may ask about a value's surroundings.

use super::links::Place;
use super::plan::{Method, Native, Rule};
use super::resource::{item, unused_contained};
use super::walk::{Applied, Checker, Spot};
use super::{bundle, narrative};
use crate::binding::is_member;
use crate::path::{Coded, Env, Error, ErrorKind, Memo, Test};
use crate::report::{Issue, IssueKind, Severity};
use crate::rules::{Scope, core_type_name};
use crate::schema::Invariant;
use crate::view::Node;

/// How many levels of the walk one `conformsTo()` counts as, and how deep the walk may be for one to start.
const CONFORMS_COST: usize = 24;
const CONFORMS_DEPTH: usize = 64;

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
            return Issue::new(self.severity, IssueKind::Invariant, core.message).with_rule(core.key);
        }
        let message =
            if self.message.is_empty() { format!("this must hold: `{}`", self.expr) } else { self.message.into() };
        let issue = Issue::new(self.severity, IssueKind::Invariant, message);
        if self.key.is_empty() { issue } else { issue.with_rule(self.key.to_owned()) }
    }
}

impl<'a> Checker<'a> {
    #[inline(always)]
    pub(super) fn core_invariant(&mut self, spot: &Spot<'_, 'a>, rule: &'static Rule, present: u64) {
        if rule.invariant.severity != Severity::Error && self.is_quiet() {
            return;
        }
        if let (Method::Path(Ok(test)), Node::Element(element)) = (&rule.method, spot.node)
            && test.guard(element.info()).passes(present)
        {
            return;
        }
        self.unsettled_invariant(spot, rule);
    }

    #[inline(never)]
    fn unsettled_invariant(&mut self, spot: &Spot<'_, 'a>, rule: &'static Rule) {
        let invariant = rule.invariant;
        let stated = Stated {
            key: invariant.key,
            severity: invariant.severity,
            expr: invariant.expr,
            message: invariant.message,
            core: Some(invariant),
        };
        match &rule.method {
            Method::Path(test) => self.invariant(spot, None, &stated, test),
            Method::Native(native) => self.native(spot, *native, &stated),
        }
    }

    #[inline(never)]
    fn native(&mut self, spot: &Spot<'_, 'a>, native: Native, stated: &Stated<'_>) {
        let (name, faulty) = match (native, spot.node) {
            (Native::ContainedAreUsed(field), Node::Element(element)) if element.field(field).count() > 0 => {
                ("contained", unused_contained(spot.node))
            }
            (Native::FullUrlsDiffer, bundle) => ("entry", bundle::repeated_entries(bundle)),
            (Native::LocalTargetExists(field), Node::Element(element)) => {
                let local = super::plan::text_at(element, field).filter(|text| text.starts_with('#'));
                if spot.place.root.is_some()
                    && local.is_some_and(|id| self.links.resolve_text(id, spot.place).is_none())
                {
                    self.report(None, stated.broken());
                }
                return;
            }
            (Native::Narrative, div) => {
                return div
                    .text()
                    .map(narrative::check)
                    .and_then(Result::err)
                    .into_iter()
                    .for_each(|issue| self.report(None, *issue));
            }
            _ => return,
        };
        for index in faulty {
            self.report(None, stated.broken().at(item(name, index)));
        }
    }

    pub(super) fn profile_invariants(&mut self, spot: &Spot<'_, 'a>, from: usize) {
        for index in from..self.active.len() {
            let Some(&by) = self.active.get(index) else { break };
            let of_value = spot.node.text().and_then(|_| by.rules.child("value"));
            for found in by.rules.invariants.iter().chain(of_value.into_iter().flat_map(|rules| &rules.invariants)) {
                if found.severity == Severity::Error || !self.is_quiet() {
                    let test = found.cache.0.get_or_init(|| Box::new(Test::parse(&found.expr)));
                    let stated = Stated {
                        key: &found.key,
                        severity: found.severity,
                        expr: &found.expr,
                        message: &found.message,
                        core: None,
                    };
                    self.invariant(spot, Some(by), &stated, test);
                }
            }
        }
    }

    fn invariant(
        &mut self,
        spot: &Spot<'_, 'a>,
        by: Option<Applied<'a>>,
        stated: &Stated<'_>,
        test: &Result<Test, Error>,
    ) {
        let verdict = match test {
            Ok(test) if test.needs_resource() && spot.place.resource.is_none() => {
                Err(Error::unknown("it needs the resource around this value"))
            }
            Ok(test) => test.holds(spot.node, &self.surroundings(spot, by)),
            Err(error) => Err(error.clone()),
        };
        let issue = match verdict {
            Ok(true) => return,
            Ok(false) => stated.broken(),
            Err(error) if error.kind() == ErrorKind::Limit => {
                let message = format!("the invariant is too much work (`Limits::path_steps`): {}", error.message());
                Issue::new(stated.severity, IssueKind::Limit, message).with_rule(stated.key.to_owned())
            }
            Err(_) if self.is_quiet() => return,
            Err(error) => Issue::not_checked(error.message()).with_rule(stated.key.to_owned()),
        };
        self.report(by, issue);
    }

    /// Evaluates an expression that is seldom needed. The outer `None` is for a failure, the inner for no result.
    pub(super) fn evaluate(&self, spot: &Spot<'_, 'a>, expr: &str, by: Applied<'a>) -> Option<Option<bool>> {
        let test = Test::parse(expr).ok().filter(|_| !self.too_deep)?;
        test.evaluate(spot.node, &self.surroundings(spot, Some(by))).ok()
    }

    pub(super) fn surroundings<'s>(&'s self, spot: &Spot<'s, 'a>, by: Option<Applied<'a>>) -> Surroundings<'s, 'a> {
        // For a rule on an element that holds a resource, `%resource` is still the resource that has the element.
        let is_on_element = spot.node.is_resource() && by.is_some_and(|by| !by.is_root());
        let place = spot.parent.filter(|_| is_on_element).map_or(spot.place, |(parent, _)| parent.place);
        Surroundings { checker: self, place, scope: self.scope.within(by.and_then(|by| by.guide)) }
    }
}

pub(super) struct Surroundings<'s, 'a> {
    checker: &'s Checker<'a>,
    place: &'s Place<'a>,
    scope: Scope<'a>,
}

impl<'a> Env<'a> for Surroundings<'_, 'a> {
    fn resource(&self) -> Option<Node<'a>> {
        self.place.resource
    }

    fn root_resource(&self) -> Option<Node<'a>> {
        self.place.root
    }

    fn resolve(&self, reference: &str, from: Option<Node<'a>>) -> Result<Option<Node<'a>>, Error> {
        let links = self.checker.links;
        let place = from.and_then(|from| links.place_of(from, self.place)).unwrap_or(*self.place);
        match links.resolve_text(reference, &place) {
            Some((target, _)) => Ok(Some(target)),
            None if reference.starts_with('#') => Ok(None),
            None => Err(Error::unknown("the target of a reference is not at hand")),
        }
    }

    fn member_of(&self, coded: Coded<'_>, url: &str) -> Result<bool, Error> {
        let verdict = self.scope.value_set(url).and_then(|set| match coded {
            Coded::Node(node) => is_member(node, &|system, code| set.contains(system, code)),
            Coded::Code(code) => set.contains(None, code),
        });
        verdict.ok_or_else(|| Error::unknown(format!("the codes of {url} are not at hand")))
    }

    fn conforms_to(&self, node: Node<'a>, url: &str) -> Result<bool, Error> {
        let Some(found) = self.scope.definition(url) else {
            let is_of_type = core_type_name(url).map(|name| node.is_a(name));
            return is_of_type.ok_or_else(|| Error::unknown(format!("the profile {url} is not at hand")));
        };
        let outer = self.checker;
        let depth = outer.depth + outer.outer_depth;
        if depth > CONFORMS_DEPTH {
            return Err(Error::unknown("`conformsTo()` is nested too deeply"));
        }
        let mut checker = Checker::new(outer.request, outer.scope, outer.links, false);
        checker.outer_depth = depth + CONFORMS_COST;
        let place = if node.is_resource() { outer.links.enter(node, *self.place) } else { *self.place };
        let spot = Spot { node, parent: None, place: &place };
        Ok(found.0.applies_to(node) && checker.meets(&spot, Applied::root(found)).is_ok())
    }

    fn html_checks(&self, xhtml: &str) -> Result<bool, Error> {
        Ok(narrative::check(xhtml).is_ok())
    }

    fn memo(&self) -> Option<&Memo> {
        Some(&self.checker.memo)
    }

    fn steps(&self) -> u64 {
        self.checker.request.limits.path_steps
    }
}
