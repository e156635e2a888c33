//! Keeps the results of the parts of an expression that do not depend on the focus.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};

use super::equality::{self, FEW, Set};
use super::items::{Item, Items};
use super::{Evaluator, Outcome, Scope, copy};
use crate::syntax::ast::Shared;
use crate::{Error, Node};

/// What evaluations over one tree leave for each other. Drop it before the tree changes or moves.
///
/// With it, `reference in %rootResource.contained.id` on every reference of a resource is linear in all.
#[derive(Debug, Default)]
pub struct Memo(RefCell<BTreeMap<Key, HashSet<Box<str>>>>);

/// A part of an expression, and the identities of `%resource` and `%rootResource`.
type Key = [usize; 3];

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
        let memo = self.host.memo().zip(self.key(shared));
        if let Some((memo, key)) = memo
            && let Some(strings) = memo.0.borrow().get(&key)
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
            memo.0.borrow_mut().insert(key, strings);
        }
        set.contains(wanted, &mut self.budget)
    }

    fn key(&self, shared: &Shared) -> Option<Key> {
        let resource = if shared.resource { self.host.resource()?.identity() } else { 0 };
        (!shared.context).then_some([shared.id, resource, self.host.root_resource()?.identity()])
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
