//! Keeps the results of the parts of an expression that do not depend on the focus.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};

use super::equality::{self, FEW, Set};
use super::items::{Item, Items};
use super::{Evaluator, Outcome, Scope, copy};
use crate::syntax::ast::{Shared, Step};
use crate::{Error, ErrorKind, Node, Value};

/// What evaluations over one tree leave for each other. Drop it before the tree changes or moves.
///
/// With it, `reference in %rootResource.contained.id` on every reference of a resource is linear in all.
#[derive(Debug, Default)]
pub struct Memo {
    /// By a part of an expression, `%resource` and `%rootResource`.
    strings: RefCell<BTreeMap<Key, HashSet<Box<str>>>>,
    /// By the steps after a `resolve()`, and the resource that it found.
    answers: RefCell<BTreeMap<(usize, Identity), Result<bool, Error>>>,
}

type Key = (usize, Option<Identity>, Identity);

/// One node of a tree. Its address alone will not do: a struct shares that with its first field.
type Identity = (usize, Box<str>);

fn identity<'a>(node: impl Node<'a>) -> Identity {
    (node.identity(), node.type_name().into())
}

/// The result of one part, within one evaluation.
pub(super) struct Kept<'a, N> {
    id: usize,
    items: Items<'a, N>,
    set: Option<Set<'a, N>>,
}

impl<'a, N: Node<'a>> Evaluator<'_, 'a, N> {
    pub(super) fn shared(&mut self, shared: &'a Shared, scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        let place = self.keep(shared, scope)?;
        copy(&self.kept[place].items, &mut self.budget)
    }

    pub(super) fn is_in_shared(
        &mut self,
        wanted: &Item<'a, N>,
        shared: &'a Shared,
        scope: &Scope<'_, 'a, N>,
    ) -> Result<bool, Error> {
        let memo = self.host.memo().and_then(|memo| Some((memo, self.key(shared)?)));
        if let Some((memo, key)) = &memo
            && let Some(strings) = memo.strings.borrow().get(key)
        {
            self.budget.read(wanted.as_str().map_or(0, str::len))?;
            return Ok(wanted.as_str().is_some_and(|text| strings.contains(text)));
        }
        let place = self.keep(shared, scope)?;
        let Kept { items, set, .. } = &mut self.kept[place];
        if items.len() <= FEW {
            return equality::contains(items, wanted, &mut self.budget);
        }
        if let Some(set) = set {
            return set.contains(wanted, &mut self.budget);
        }
        let set = set.insert(Set::of(items, &mut self.budget)?);
        if let Some((memo, key)) = memo
            && let Some(strings) = items.iter().map(|item| item.as_str().map(Box::from)).collect()
        {
            memo.strings.borrow_mut().insert(key, strings);
        }
        set.contains(wanted, &mut self.budget)
    }

    /// Takes the steps after a `resolve()`. Many references to one resource ask it the same question.
    pub(super) fn ask_of_target(
        &mut self,
        id: usize,
        items: Items<'a, N>,
        steps: &mut &'a [Step],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        let (Some(memo), [Item::Node(target)]) = (self.host.memo(), &*items) else { return Ok(items) };
        let key = (id, identity(*target));
        if let Some(answer) = memo.answers.borrow().get(&key) {
            *steps = &[];
            return answer.clone().map(Items::of);
        }
        let mut outcome = Ok(items);
        while let (Ok(items), [_, ..]) = (&outcome, *steps) {
            outcome = self.step(items, steps, scope);
        }
        let answer = match outcome.as_deref() {
            Ok([Item::Value(Value::Boolean(answer))]) => Some(Ok(*answer)),
            Err(error) if error.kind() == ErrorKind::Unknown => Some(Err(error.clone())),
            _ => None,
        };
        memo.answers.borrow_mut().extend(answer.map(|answer| (key, answer)));
        outcome
    }

    fn key(&self, shared: &Shared) -> Option<Key> {
        if shared.context {
            return None;
        }
        let resource = if shared.resource { Some(identity(self.host.resource()?)) } else { None };
        Some((shared.id, resource, identity(self.host.root_resource()?)))
    }

    /// The place in `kept` of a part's result.
    fn keep(&mut self, shared: &'a Shared, scope: &Scope<'_, 'a, N>) -> Result<usize, Error> {
        self.budget.read(self.kept.len())?;
        if let Some(place) = self.kept.iter().position(|kept| kept.id == shared.id) {
            return Ok(place);
        }
        let items = self.eval(&shared.expr, scope)?;
        self.kept.push(Kept { id: shared.id, items, set: None });
        Ok(self.kept.len() - 1)
    }
}
