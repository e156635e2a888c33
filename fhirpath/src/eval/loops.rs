//! The functions whose arguments are evaluated on their input, or on each item of it.

use std::cmp::Ordering;

use super::equality::Set;
use super::items::{Item, Items, single, truth};
use super::{Evaluator, Outcome, Scope, copy};
use crate::options::Budget;
use crate::syntax::ast::Expr;
use crate::syntax::function::Function;
use crate::value::{compare, text, wrong_type};
use crate::{Error, ErrorKind, Node, Value};

const RESERVED: [&str; 6] = ["context", "resource", "rootResource", "ucum", "sct", "loinc"];

impl<'a, N: Node<'a>> Evaluator<'_, 'a, N> {
    /// `all()` and `exists()`. An item that cannot be known does not matter when another settles the result.
    pub(super) fn quantify(
        &mut self,
        function: Function,
        criteria: &'a Expr,
        input: &[Item<'a, N>],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        let (settling, mut unknown) = (function == Function::Exists, None);
        for (index, item) in input.iter().enumerate() {
            match self.test(criteria, &scope.at(index, item)) {
                Ok(truth) if (truth == Some(true)) == settling => return Ok(Items::of(settling)),
                Ok(_) => {}
                Err(error) if error.kind() == ErrorKind::Unknown => unknown = Some(error),
                Err(error) => return Err(error),
            }
        }
        unknown.map_or(Ok(Items::of(!settling)), Err)
    }

    pub(super) fn select_where(
        &mut self,
        criteria: &'a Expr,
        input: &[Item<'a, N>],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        let mut out = Items::Empty;
        for (index, item) in input.iter().enumerate() {
            if self.test(criteria, &scope.at(index, item))? == Some(true) {
                self.budget.spend(item.weight())?;
                out.push(item.clone());
            }
        }
        Ok(out)
    }

    pub(super) fn select(
        &mut self,
        projection: &'a Expr,
        input: &[Item<'a, N>],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        let mut out = Items::Empty;
        for (index, item) in input.iter().enumerate() {
            out.append(self.eval(projection, &scope.at(index, item))?);
            self.budget.fits_items(out.len())?;
        }
        Ok(out)
    }

    pub(super) fn repeat(
        &mut self,
        function: Function,
        projection: &'a Expr,
        input: &[Item<'a, N>],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        let (mut found, mut done) = (Set::new(), 0);
        let mut round = self.select(projection, input, scope)?;
        while !round.is_empty() {
            if function == Function::Repeat {
                found.extend(&round, &mut self.budget)?;
            } else {
                found.items.append(round);
                self.budget.fits_items(found.items.len())?;
            }
            round = self.select(projection, &found.items[done..], scope)?;
            done = found.items.len();
        }
        Ok(found.items)
    }

    pub(super) fn aggregate(
        &mut self,
        aggregator: &'a Expr,
        init: Option<&'a Expr>,
        input: &[Item<'a, N>],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        let mut total = init.map_or(Ok(Items::Empty), |init| self.eval(init, scope))?;
        for (index, item) in input.iter().enumerate() {
            total = self.eval(aggregator, &Scope { total: &total, ..scope.at(index, item) })?;
        }
        Ok(total)
    }

    pub(super) fn iif(
        &mut self,
        criterion: &'a Expr,
        branches: &'a [Expr],
        input: &[Item<'a, N>],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        single(input)?;
        let scope = scope.on(input);
        let chosen = match &*self.eval(criterion, &scope)? {
            [Item::Value(value)] if !matches!(value, Value::Boolean(_)) && !self.budget.is_lenient() => {
                return Err(wrong_type("a Boolean as the criterion", value.type_name()));
            }
            criterion => branches.get(usize::from(truth(criterion)? != Some(true))),
        };
        chosen.map_or(Ok(Items::Empty), |branch| self.eval(branch, &scope))
    }

    pub(super) fn coalesce(
        &mut self,
        choices: &'a [Expr],
        input: &[Item<'a, N>],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        let mut results = choices.iter().map(|choice| self.eval(choice, &scope.on(input)));
        results.find(|result| !result.as_ref().is_ok_and(|items| items.is_empty())).unwrap_or(Ok(Items::Empty))
    }

    pub(super) fn define(
        &mut self,
        name: &'a Expr,
        value: Option<&'a Expr>,
        input: &[Item<'a, N>],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        let name = self.operand(name, &scope.on(input))?;
        let name = text::string(&name)?.ok_or_else(|| wrong_type("a variable's name", "nothing"))?;
        self.budget.spend(self.variables.len() + name.len() / 8)?;
        if RESERVED.contains(&name)
            || self.variables.iter().any(|(known, _)| known == name)
            || self.host.variable(name).is_some()
        {
            return Err(Error::semantic("a variable of this name is already defined; choose another name"));
        }
        let value = self.eval(value.unwrap_or(&Expr::This), &scope.on(input))?;
        self.variables.push((name.to_owned(), value));
        copy(input, &mut self.budget)
    }

    pub(super) fn trace(
        &mut self,
        name: &'a Expr,
        projection: Option<&'a Expr>,
        input: &[Item<'a, N>],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        let name = self.operand(name, scope)?;
        let shown = projection.map(|projection| self.select(projection, input, scope)).transpose()?;
        self.host.trace(text::string(&name)?.unwrap_or(""), shown.as_deref().unwrap_or(input));
        copy(input, &mut self.budget)
    }

    /// A key after `-` or before `desc` sorts downwards. An item without a key comes first either way.
    pub(super) fn sort(&mut self, keys: &'a [Expr], input: &[Item<'a, N>], scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        let mut columns = Vec::new();
        for key in keys.iter().chain(keys.is_empty().then_some(&Expr::This)) {
            let (key, descending) = if let Expr::Negate(key) = key { (&**key, true) } else { (key, false) };
            let values = input.iter().enumerate().map(|(index, item)| self.operand(key, &scope.at(index, item)));
            columns.push(Column { values: values.collect::<Result<_, _>>()?, descending });
        }
        let order = sorted(&(0..input.len()).collect::<Vec<_>>(), &columns, &mut self.budget)?;
        self.budget.spend(input.iter().map(Item::weight).sum())?;
        Ok(Items::Many(order.into_iter().map(|index| input[index].clone()).collect()))
    }
}

/// One key of every item.
struct Column<'a> {
    values: Vec<Option<Value<'a>>>,
    descending: bool,
}

/// A merge sort, because the standard library's may panic on an order that is not total, as that of dates is not.
fn sorted(rows: &[usize], columns: &[Column<'_>], budget: &mut Budget) -> Result<Vec<usize>, Error> {
    if rows.len() < 2 {
        return Ok(rows.to_vec());
    }
    let (left, right) = rows.split_at(rows.len() / 2);
    let (left, right) = (sorted(left, columns, budget)?, sorted(right, columns, budget)?);
    let (mut left, mut right, mut out) = (&left[..], &right[..], Vec::with_capacity(rows.len()));
    while let ([a, ..], [b, ..]) = (left, right) {
        let next = if order(*a, *b, columns, budget)?.is_gt() { &mut right } else { &mut left };
        out.extend(next.split_off_first());
    }
    out.extend(left.iter().chain(right));
    Ok(out)
}

fn order(a: usize, b: usize, columns: &[Column<'_>], budget: &mut Budget) -> Result<Ordering, Error> {
    for column in columns {
        let order = match (&column.values[a], &column.values[b]) {
            (Some(a), Some(b)) => {
                budget.spend(1 + a.size() / 8)?;
                let (a, b) = if column.descending { (b, a) } else { (a, b) };
                match (a, b) {
                    (Value::Boolean(a), Value::Boolean(b)) => a.cmp(b),
                    _ => compare::order(a, b)?.unwrap_or(Ordering::Equal),
                }
            }
            (a, b) => a.is_some().cmp(&b.is_some()),
        };
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(Ordering::Equal)
}
