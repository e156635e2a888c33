//! What FHIRPath may ask about a value's surroundings during a check.

use std::cell::Cell;

use super::base::narrative;
use super::links::Place;
use super::{Applied, Context, Spot};
use crate::invariant::{Coded, Env, Error, ErrorKind, Memo, Test};
use crate::model::Node;
use crate::rules::{Scope, core_type_name};

/// How many levels of the walk one `conformsTo()` counts as, and how deep the walk may be for one to start.
const CONFORMS_COST: usize = 24;
const CONFORMS_DEPTH: usize = 64;

impl<'a> Context<'a> {
    /// Evaluates an expression that is seldom needed. The outer `None` is for a failure, the inner for no result.
    pub fn evaluate(&self, spot: &Spot<'_, 'a>, expr: &str, by: Applied<'a>) -> Option<Option<bool>> {
        let test = Test::parse(expr).ok().filter(|_| !self.depth.is_past_limit.get())?;
        test.evaluate(spot.node, &self.surroundings(spot, Some(by))).ok()
    }

    pub fn surroundings<'s>(&'s self, spot: &Spot<'s, 'a>, by: Option<Applied<'a>>) -> Surroundings<'s, 'a> {
        // For a rule on an element that holds a resource, `%resource` is still the resource that has the element.
        let is_on_element = spot.node.is_resource() && by.is_some_and(|by| !by.is_root());
        let place = spot.parent.filter(|_| is_on_element).map_or(spot.place, |(parent, _)| parent.place);
        Surroundings { cx: self, place, scope: self.scope.within(by.and_then(|by| by.guide)), extension: None }
    }
}

pub(crate) struct Surroundings<'s, 'a> {
    cx: &'s Context<'a>,
    place: &'s Place<'a>,
    scope: Scope<'a>,
    /// `%extension`, in a context invariant.
    pub extension: Option<Node<'a>>,
}

impl<'a> Env<'a> for Surroundings<'_, 'a> {
    fn resource(&self) -> Option<Node<'a>> {
        self.place.resource
    }

    fn root_resource(&self) -> Option<Node<'a>> {
        self.place.root
    }

    fn resolve(&self, reference: &str, from: Option<Node<'a>>) -> Result<Option<Node<'a>>, Error> {
        let links = self.cx.links;
        let place = from.and_then(|from| links.place_of(from, self.place)).unwrap_or(*self.place);
        match links.resolve_text(reference, &place) {
            Some((target, _)) => Ok(Some(target)),
            None if reference.starts_with('#') => Ok(None),
            None => Err(Error::unknown("the target of a reference is outside the document")),
        }
    }

    fn member_of(&self, coded: Coded<'_>, url: &str) -> Result<bool, Error> {
        let bound = self.cx.bound(self.scope, url);
        let verdict = match coded {
            Coded::Node(node) => bound.has(node),
            Coded::Code(code) => bound.contains(None, code),
        };
        verdict.ok_or_else(|| Error::unknown(format!("the codes of {url} were not loaded")))
    }

    fn conforms_to(&self, node: Node<'a>, url: &str) -> Result<bool, Error> {
        let Some(found) = self.scope.definition(url) else {
            let is_of_type = core_type_name(url).map(|name| node.is_a(name));
            return is_of_type.ok_or_else(|| Error::unknown(format!("the profile {url} was not loaded")));
        };
        let outer = self.cx;
        let depth = outer.depth.total();
        if depth > CONFORMS_DEPTH {
            return Err(Error::unknown("`conformsTo()` is nested too deeply"));
        }
        let inner = Context::new(outer.request, outer.scope, outer.links);
        inner.depth.outer.set(depth + CONFORMS_COST);
        let place = if node.is_resource() { outer.links.enter(node, *self.place) } else { *self.place };
        let spot = Spot { node, parent: None, place: &place };
        inner.spent.set(outer.spent.get());
        let conforms = found.0.applies_to(node) && inner.meets(&spot, Applied::root(found)).is_ok();
        outer.spent.set(inner.spent.get());
        if outer.is_out_of_steps() {
            return Err(Error::new(ErrorKind::Limit, "`conformsTo()` takes more steps than the limit"));
        }
        Ok(conforms)
    }

    fn html_checks(&self, xhtml: &str) -> Result<bool, Error> {
        Ok(narrative::check(xhtml).is_ok())
    }

    fn memo(&self) -> Option<&Memo> {
        Some(&self.cx.memo)
    }

    fn steps(&self) -> u64 {
        self.cx.steps_left()
    }

    fn spent(&self) -> Option<&Cell<u64>> {
        Some(&self.cx.spent)
    }

    fn extension(&self) -> Option<Node<'a>> {
        self.extension
    }
}
