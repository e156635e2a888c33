//! Sends each call to its implementation, and holds those that treat a collection as a whole.

use super::equality::Set;
use super::items::{Item, Items, single, truth};
use super::{Evaluator, Outcome, Scope, copy, types};
use crate::syntax::ast::{Call, Expr};
use crate::syntax::function::Function as F;
use crate::value::{text, wrong_type};
use crate::{Node, Value};

/// `exists()`, `empty()` or `count()` of a collection of this size.
#[inline]
pub(super) fn of_count<'a, N>(function: F, count: usize) -> Items<'a, N> {
    if function == F::Count {
        Items::of(Value::count(count))
    } else {
        Items::of((count == 0) == (function == F::Empty))
    }
}

impl<'a, N: Node<'a>> Evaluator<'_, 'a, N> {
    pub(super) fn call(&mut self, call: &'a Call, input: &[Item<'a, N>], scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        self.budget.spend(1)?;
        let function = call.function;
        match (function, call.args.as_slice()) {
            (F::Exists | F::Empty | F::Count, []) => Ok(of_count(function, input.len())),
            (F::Not, _) => truth(input).map(|truth| Items::maybe(truth.map(|truth| !truth))),
            (F::HasValue, _) => Ok(Items::of(has_value(input))),
            (F::Exists | F::All, [criteria]) => self.quantify(function, criteria, input, scope),
            (F::Where, [criteria]) => self.select_where(criteria, input, scope),
            (F::Select, [projection]) => self.select(projection, input, scope),
            (F::Repeat | F::RepeatAll, [projection]) => self.repeat(function, projection, input, scope),
            (F::Aggregate, [aggregator, init @ ..]) => self.aggregate(aggregator, init.first(), input, scope),
            (F::Sort, keys) => self.sort(keys, input, scope),
            (F::Iif, [criterion, branches @ ..]) => self.iif(criterion, branches, input, scope),
            (F::Coalesce, choices) => self.coalesce(choices, input, scope),
            (F::DefineVariable, [name, value @ ..]) => self.define(name, value.first(), input, scope),
            (F::Trace, [name, projection @ ..]) => self.trace(name, projection.first(), input, scope),
            (F::Skip | F::Take, [count]) => self.cut(function, count, input, scope),
            (F::SubsetOf | F::SupersetOf | F::Intersect | F::Exclude | F::Union | F::Combine, [other]) => {
                let other = self.eval(other, scope)?;
                self.two_collections(function, input, &other)
            }
            (F::First | F::Last | F::Tail | F::Single | F::Distinct | F::IsDistinct | F::Type, _) => {
                self.one_collection(function, input)
            }
            (F::AllTrue | F::AnyTrue | F::AllFalse | F::AnyFalse, _) => booleans(function, input),
            (F::Children | F::Descendants, _) => self.descend(function, input),
            (F::Resolve, _) => self.resolve(input),
            _ => self.call_with_values(call, input, scope),
        }
    }

    fn cut(&mut self, function: F, count: &'a Expr, input: &[Item<'a, N>], scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        let Some(count) = text::whole(&self.operand(count, scope)?)? else { return Ok(Items::Empty) };
        let (taken, rest) = input.split_at(usize::try_from(count.max(0)).unwrap_or(usize::MAX).min(input.len()));
        copy(if function == F::Take { taken } else { rest }, &mut self.budget)
    }

    fn one_collection(&mut self, function: F, input: &[Item<'a, N>]) -> Outcome<'a, N> {
        let part = match function {
            F::First => input.get(..1),
            F::Last => input.last().map(std::slice::from_ref),
            F::Tail => input.get(1..),
            F::Single => single(input)?.map(std::slice::from_ref),
            F::Distinct => return Ok(Set::of(input, &mut self.budget)?.items),
            F::IsDistinct => {
                return Ok(Items::of(input.len() < 2 || Set::of(input, &mut self.budget)?.items.len() == input.len()));
            }
            _ => Some(&input.iter().map(types::type_of).collect::<Vec<_>>()[..]),
        };
        copy(part.unwrap_or(&[]), &mut self.budget)
    }

    fn two_collections(&mut self, function: F, input: &[Item<'a, N>], other: &[Item<'a, N>]) -> Outcome<'a, N> {
        let (input, other) = if function == F::SupersetOf { (other, input) } else { (input, other) };
        if matches!(function, F::Combine | F::Union) {
            self.budget.fits_items(input.len() + other.len())?;
            let mut both = copy(input, &mut self.budget)?;
            both.append(copy(other, &mut self.budget)?);
            return if function == F::Union { self.one_collection(F::Distinct, &both) } else { Ok(both) };
        }
        let other = Set::of(other, &mut self.budget)?;
        let kept =
            self.filter(input, &mut |budget, item| Ok(other.contains(item, budget)? == (function == F::Intersect)))?;
        match function {
            F::Intersect => self.one_collection(F::Distinct, &kept),
            F::Exclude => Ok(kept),
            _ => Ok(Items::of(kept.is_empty())),
        }
    }

    /// Level by level. Equal descendants are all kept.
    fn descend(&mut self, function: F, input: &[Item<'a, N>]) -> Outcome<'a, N> {
        let mut out = Vec::new();
        for index in 0.. {
            let deeper = || out.get(index - input.len()).filter(|_| function == F::Descendants);
            let Some(parent) = input.get(index).or_else(deeper).map(Item::node) else { break };
            let before = out.len();
            parent.into_iter().for_each(|node| node.all_children(|_, child| out.push(Item::Node(child))));
            self.budget.spend(1 + out.len() - before)?;
            self.budget.fits_items(out.len())?;
        }
        Ok(Items::Many(out))
    }
}

#[inline]
pub(super) fn has_value<'a, N: Node<'a>>(input: &[Item<'a, N>]) -> bool {
    match input {
        [Item::Node(node)] => node.text().is_some(),
        [Item::Value(value)] => !matches!(value, Value::Quantity(_) | Value::Type(..)),
        _ => false,
    }
}

fn booleans<'a, N: Node<'a>>(function: F, input: &[Item<'a, N>]) -> Outcome<'a, N> {
    let (sought, mut count) = (matches!(function, F::AllTrue | F::AnyTrue), 0);
    for item in input.iter().filter(|item| !item.lacks_value()) {
        count += usize::from(item.as_bool().ok_or_else(|| wrong_type("a Boolean", item.type_name()))? == sought);
    }
    Ok(Items::of(if matches!(function, F::AllTrue | F::AllFalse) { count == input.len() } else { count > 0 }))
}
