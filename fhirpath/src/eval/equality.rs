//! Equality and equivalence of items, and sets of them. Elements are walked without recursion.

use std::collections::HashMap;
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};

use super::items::{Item, Items, child_text};
use crate::options::Budget;
use crate::value::compare;
use crate::{Error, Name, Node};

/// Up to this many items are searched one by one, which is quicker than hashing them.
pub(super) const FEW: usize = 8;

static COMPARATOR: Name = Name::fixed("comparator");
static SYSTEM: Name = Name::fixed("system");

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    Equal,
    Equivalent,
}

/// `=` or `~` on two items. `None` when it cannot be told.
#[inline]
pub(super) fn alike<'a, N: Node<'a>>(
    left: &Item<'a, N>,
    right: &Item<'a, N>,
    how: Likeness,
    budget: &mut Budget,
) -> Result<Option<bool>, Error> {
    if let (Likeness::Equal, Some(a), Some(b)) = (how, left.as_str(), right.as_str()) {
        budget.spend(1 + a.len().min(b.len()) / 8)?;
        return Ok(Some(a == b));
    }
    match (left.node(), right.node()) {
        (Some(a), Some(b)) if a.system_type().or(b.system_type()).is_none() && !are_measures(a, b) => {
            same_content(a, b, how, budget).map(Some)
        }
        _ => alike_values(left, right, how, budget),
    }
}

/// Whether both are quantities that their numbers and units say everything about.
fn are_measures<'a, N: Node<'a>>(a: N, b: N) -> bool {
    let is_measure = |node: N| node.is_a("Quantity") && matches!(Item::Node(node).value(), Ok(Some(_)));
    is_measure(a)
        && is_measure(b)
        && [&COMPARATOR, &SYSTEM].iter().all(|name| child_text(a, name) == child_text(b, name))
}

fn alike_values<'a, N: Node<'a>>(
    left: &Item<'a, N>,
    right: &Item<'a, N>,
    how: Likeness,
    budget: &mut Budget,
) -> Result<Option<bool>, Error> {
    let (Some(a), Some(b)) = (left.value()?, right.value()?) else {
        let (left, right) = (left.lacks_value(), right.lacks_value());
        // For HL7's validator, a primitive with only extensions differs from every value.
        let differ = !left && !right || left != right && budget.is_lenient();
        return Ok(if how == Likeness::Equivalent { Some(left && right) } else { differ.then_some(false) });
    };
    budget.spend(1 + (a.size() + b.size()) / 8)?;
    Ok(if how == Likeness::Equal { compare::equal(&a, &b) } else { Some(compare::equivalent(&a, &b)) })
}

fn same_content<'a, N: Node<'a>>(left: N, right: N, how: Likeness, budget: &mut Budget) -> Result<bool, Error> {
    if left.identity() == right.identity() && left.type_name() == right.type_name() {
        return Ok(true);
    }
    let (mut pending, mut ours, mut theirs) = (vec![(left, right)], Vec::new(), Vec::new());
    while let Some((a, b)) = pending.pop() {
        let same = match (a.text(), b.text()) {
            (Some(x), Some(y)) => {
                budget.read(x.len())?;
                (x == y && a.system_type() == b.system_type())
                    || alike_values(&Item::Node(a), &Item::Node(b), how, budget)? == Some(true)
            }
            (None, None) => a.is_a(b.type_name()) || b.is_a(a.type_name()),
            _ => false,
        };
        if !same {
            return Ok(false);
        }
        content(a, how, &mut ours);
        content(b, how, &mut theirs);
        budget.spend(1 + ours.len() + theirs.len())?;
        if !ours.iter().map(|child| child.0).eq(theirs.iter().map(|child| child.0)) {
            return Ok(false);
        }
        pending.extend(ours.iter().zip(&theirs).rev().map(|(a, b)| (a.1, b.1)));
    }
    Ok(true)
}

/// The children that count. FHIR leaves ids out of equivalence.
fn content<'a, N: Node<'a>>(node: N, how: Likeness, out: &mut Vec<(&'a str, N)>) {
    out.clear();
    node.all_children(|name, child| out.extend((how == Likeness::Equal || name != "id").then_some((name, child))));
}

/// `=` on collections.
#[inline]
pub(super) fn equal<'a, N: Node<'a>>(
    left: &[Item<'a, N>],
    right: &[Item<'a, N>],
    budget: &mut Budget,
) -> Result<Option<bool>, Error> {
    if left.is_empty() || right.is_empty() {
        return Ok(None);
    }
    if left.len() != right.len() {
        return Ok(Some(false));
    }
    let mut result = Some(true);
    for (a, b) in left.iter().zip(right) {
        match alike(a, b, Likeness::Equal, budget)? {
            Some(true) => {}
            Some(false) => return Ok(Some(false)),
            None => result = None,
        }
    }
    Ok(result)
}

/// `~` on collections: in any order.
pub(super) fn equivalent<'a, N: Node<'a>>(
    left: &[Item<'a, N>],
    right: &[Item<'a, N>],
    budget: &mut Budget,
) -> Result<bool, Error> {
    if left.len() != right.len() {
        return Ok(false);
    }
    let mut unmatched: Vec<_> = right.iter().rev().collect();
    'items: for item in left {
        for index in (0..unmatched.len()).rev() {
            if alike(item, unmatched[index], Likeness::Equivalent, budget)? == Some(true) {
                unmatched.remove(index);
                continue 'items;
            }
        }
        return Ok(false);
    }
    Ok(true)
}

pub(super) fn contains<'a, N: Node<'a>>(
    items: &[Item<'a, N>],
    wanted: &Item<'a, N>,
    budget: &mut Budget,
) -> Result<bool, Error> {
    for item in items {
        budget.spend(1)?;
        if alike(item, wanted, Likeness::Equal, budget)? == Some(true) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Distinct items, in the order in which they were added.
pub(super) struct Set<'a, N> {
    pub(super) items: Items<'a, N>,
    /// Each item's place, under its hash or the next free number. Made when there are more than a few.
    places: Option<HashMap<u64, usize>>,
}

impl<'a, N: Node<'a>> Set<'a, N> {
    pub(super) fn new() -> Self {
        Self { items: Items::Empty, places: None }
    }

    pub(super) fn of(items: &[Item<'a, N>], budget: &mut Budget) -> Result<Self, Error> {
        let mut set = Self::new();
        set.extend(items, budget)?;
        Ok(set)
    }

    pub(super) fn extend(&mut self, items: &[Item<'a, N>], budget: &mut Budget) -> Result<(), Error> {
        items.iter().try_for_each(|item| self.insert(item, budget))
    }

    pub(super) fn contains(&self, item: &Item<'a, N>, budget: &mut Budget) -> Result<bool, Error> {
        Ok(self.vacancy(item, budget)?.is_none())
    }

    pub(super) fn insert(&mut self, item: &Item<'a, N>, budget: &mut Budget) -> Result<(), Error> {
        if self.places.is_none() && self.items.len() == FEW {
            self.places = Some(HashMap::new());
            let few = std::mem::replace(&mut self.items, Items::Empty);
            self.extend(&few, budget)?;
        }
        if let Some(key) = self.vacancy(item, budget)? {
            budget.spend(item.weight())?;
            budget.fits_items(self.items.len() + 1)?;
            if let Some(places) = &mut self.places {
                places.insert(key, self.items.len());
            }
            self.items.push(item.clone());
        }
        Ok(())
    }

    /// The key that the item would get, unless an equal one is there.
    fn vacancy(&self, item: &Item<'a, N>, budget: &mut Budget) -> Result<Option<u64>, Error> {
        let Some(places) = &self.places else { return Ok((!contains(&self.items, item, budget)?).then_some(0)) };
        let mut key = hash(item, places.hasher(), budget)?;
        while let Some(place) = places.get(&key) {
            if contains(&self.items[*place..=*place], item, budget)? {
                return Ok(None);
            }
            key = key.wrapping_add(1);
        }
        Ok(Some(key))
    }
}

/// Items that are equal hash alike.
fn hash<'a, N: Node<'a>>(item: &Item<'a, N>, keys: &RandomState, budget: &mut Budget) -> Result<u64, Error> {
    let mut state = keys.build_hasher();
    match item.node() {
        // It equals nothing, so it should meet nothing.
        Some(node) if item.lacks_value() => node.identity().hash(&mut state),
        _ if hash_value(item, &mut state, budget)? => {}
        node => {
            let mut pending = Vec::from_iter(node);
            while let Some(node) = pending.pop() {
                if node.text().is_some() {
                    hash_value(&Item::Node(node), &mut state, budget)?;
                }
                budget.spend(1)?;
                node.all_children(|name, child| {
                    name.hash(&mut state);
                    pending.push(child);
                });
            }
        }
    }
    Ok(state.finish())
}

/// Says whether it has a value to hash.
fn hash_value<'a, N: Node<'a>>(
    item: &Item<'a, N>,
    state: &mut DefaultHasher,
    budget: &mut Budget,
) -> Result<bool, Error> {
    let Ok(Some(value)) = item.value() else { return Ok(false) };
    budget.spend(1 + value.size() / 8)?;
    compare::hash(&value, state);
    Ok(true)
}
