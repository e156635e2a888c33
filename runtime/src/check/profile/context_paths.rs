//! The FHIRPath in extensions' contexts: parsed once for a check, and a context evaluated once for a resource.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::check::{Applied, Context, Spot};
use crate::invariant::Test;
use crate::model::Node;

type Identity = (usize, usize);

/// What is known so far, by the address of an expression's text, which outlives the check. `None` is for a failure.
#[derive(Default)]
pub(crate) struct ContextPaths {
    parsed: RefCell<BTreeMap<usize, Option<Rc<Test>>>>,
    selected: RefCell<BTreeMap<(usize, Identity), Selected>>,
}

/// The elements of one resource that one context selects.
type Selected = Option<BTreeSet<Identity>>;

/// Whether a context selects this very value in its resource. `None` if that cannot be told.
pub(super) fn selects<'a>(cx: &Context<'a>, host: &Spot<'_, 'a>, expression: &'a str, by: Applied<'a>) -> Option<bool> {
    let (resource, known) = (host.place.resource?, &cx.context_paths.selected);
    let key = (expression.as_ptr().addr(), resource.identity());
    if !known.borrow().contains_key(&key) {
        let surroundings = cx.surroundings(&Spot { node: resource, parent: None, place: host.place }, Some(by));
        let nodes = parsed(cx, expression).and_then(|test| test.select(resource, &surroundings).ok());
        known.borrow_mut().insert(key, nodes.map(|nodes| nodes.into_iter().map(|node| node.identity()).collect()));
    }
    Some(known.borrow().get(&key)?.as_ref()?.contains(&host.node.identity()))
}

/// Whether a context invariant is true of an extension's host. `None` if that cannot be told.
pub(super) fn holds<'a>(
    cx: &Context<'a>,
    (host, extension): (&Spot<'_, 'a>, Node<'a>),
    expression: &'a str,
    by: Applied<'a>,
) -> Option<bool> {
    host.place.resource?;
    let mut surroundings = cx.surroundings(host, Some(by));
    surroundings.extension = Some(extension);
    parsed(cx, expression)?.evaluate(host.node, &surroundings).ok().map(|truth| truth == Some(true))
}

fn parsed<'a>(cx: &Context<'a>, expression: &'a str) -> Option<Rc<Test>> {
    let mut parsed = cx.context_paths.parsed.borrow_mut();
    let test = parsed.entry(expression.as_ptr().addr()).or_insert_with(|| Test::parse(expression).ok().map(Rc::new));
    test.clone().filter(|_| !cx.depth.is_past_limit.get())
}
