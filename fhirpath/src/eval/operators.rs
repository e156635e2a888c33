//! The binary operators.

use super::equality::{self, Set};
use super::items::{Item, Items, single};
use super::{Evaluator, Outcome, Scope};
use crate::syntax::ast::{Expr, Literal, Operation, Operator};
use crate::value::{arithmetic, compare};
use crate::{Error, ErrorKind, Node, Value};

pub(super) fn is_logical(operations: &[Operation]) -> bool {
    use Operator::{And, Implies, Or, Xor};
    operations.first().is_some_and(|first| matches!(first.operator, And | Or | Xor | Implies))
}

impl<'a, N: Node<'a>> Evaluator<'_, 'a, N> {
    pub(super) fn chain(&mut self, first: &'a Expr, rest: &'a [Operation], scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        match rest {
            _ if is_logical(rest) => self.logic(first, rest, scope).map(Items::maybe),
            [Operation { operator: Operator::Union, .. }, ..] => self.union(first, rest, scope),
            [Operation { operator: Operator::Contains, operand, position }] => {
                let wanted = self.eval(operand, scope)?;
                self.is_in(&wanted, first, scope).map_err(|error| error.at(*position))
            }
            _ => {
                let mut left = self.eval(first, scope)?;
                for operation in rest {
                    left = self.apply(left, operation, scope).map_err(|error| error.at(operation.position))?;
                }
                Ok(left)
            }
        }
    }

    /// Three-valued logic. The right side is left out when the left settles the result, and a side that cannot be
    /// known does not matter when the other settles it.
    pub(super) fn logic(
        &mut self,
        first: &'a Expr,
        rest: &'a [Operation],
        scope: &Scope<'_, 'a, N>,
    ) -> Result<Option<bool>, Error> {
        let mut left = self.test(first, scope);
        for Operation { operator, operand, position } in rest {
            if left.as_ref().is_err_and(|error| error.kind() != ErrorKind::Unknown) {
                return left.map_err(|error| error.at(*position));
            }
            if *operator == Operator::Implies {
                left = left.map(|left| left.map(|left| !left));
            }
            // `a implies b` is now `a.not() or b`.
            let settling = (*operator != Operator::Xor).then_some(*operator != Operator::And);
            if settling.is_some() && matches!(left, Ok(left) if left == settling) {
                continue;
            }
            left = match (left, self.test(operand, scope)) {
                (_, Err(error)) => Err(error.at(*position)),
                (_, Ok(Some(right))) if Some(right) == settling => Ok(settling),
                (Err(unknown), _) => Err(unknown),
                (Ok(left), Ok(right)) if settling.is_some() => Ok(left.and(right)),
                (Ok(left), Ok(right)) => Ok(left.zip(right).map(|(left, right)| left != right)),
            };
        }
        left
    }

    fn union(&mut self, first: &'a Expr, rest: &'a [Operation], scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        let mut set = Set::new();
        for operand in operands(first, rest) {
            set.extend(&self.eval(operand, scope)?, &mut self.budget)?;
        }
        Ok(set.items)
    }

    fn apply(&mut self, left: Items<'a, N>, operation: &'a Operation, scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        if operation.operator == Operator::In {
            return self.is_in(&left, &operation.operand, scope);
        }
        let right = self.eval(&operation.operand, scope)?;
        self.combine(operation.operator, left, right)
    }

    fn combine(&mut self, operator: Operator, left: Items<'a, N>, right: Items<'a, N>) -> Outcome<'a, N> {
        let budget = &mut self.budget;
        let truth = match operator {
            Operator::Equal => equality::equal(&left, &right, budget)?,
            Operator::NotEqual => equality::equal(&left, &right, budget)?.map(|equal| !equal),
            Operator::Equivalent => Some(equality::equivalent(&left, &right, budget)?),
            Operator::NotEquivalent => Some(!equality::equivalent(&left, &right, budget)?),
            Operator::Contains => single(&right)?.map(|item| equality::contains(&left, item, budget)).transpose()?,
            _ => return self.calculate(operator, left, right),
        };
        Ok(Items::maybe(truth))
    }

    fn calculate(&mut self, operator: Operator, left: Items<'a, N>, right: Items<'a, N>) -> Outcome<'a, N> {
        let blank = || (operator == Operator::Concatenate).then(|| Value::from(""));
        if (left.is_empty() || right.is_empty()) && blank().is_none() {
            return Ok(Items::Empty);
        }
        let (Some(left), Some(right)) = (left.into_operand()?.or_else(blank), right.into_operand()?.or_else(blank))
        else {
            return Ok(Items::Empty);
        };
        let holds = match operator {
            Operator::Less => std::cmp::Ordering::is_lt,
            Operator::LessOrEqual => std::cmp::Ordering::is_le,
            Operator::Greater => std::cmp::Ordering::is_gt,
            Operator::GreaterOrEqual => std::cmp::Ordering::is_ge,
            _ => return arithmetic::apply(operator, left, &right, &mut self.budget).map(Items::maybe),
        };
        self.budget.read(left.size() + right.size())?;
        Ok(Items::maybe(compare::order(&left, &right)?.map(holds)))
    }

    fn is_in(&mut self, wanted: &[Item<'a, N>], among: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        let Some(wanted) = single(wanted)? else { return Ok(Items::Empty) };
        if wanted.lacks_value() {
            return Ok(Items::maybe(self.budget.is_lenient().then_some(false)));
        }
        let found = match among {
            Expr::Shared(shared) => self.is_in_shared(wanted, shared, scope)?,
            // A list of codes is searched where it stands.
            Expr::Chain(first, rest)
                if rest.iter().all(|next| next.operator == Operator::Union)
                    && operands(first, rest).all(|operand| string_literal(operand).is_some()) =>
            {
                self.budget.spend(rest.len())?;
                let wanted = wanted.as_str();
                operands(first, rest).any(|operand| string_literal(operand) == wanted)
            }
            _ => equality::contains(&self.eval(among, scope)?, wanted, &mut self.budget)?,
        };
        Ok(Items::of(found))
    }
}

fn operands<'e>(first: &'e Expr, rest: &'e [Operation]) -> impl Iterator<Item = &'e Expr> {
    std::iter::once(first).chain(rest.iter().map(|operation| &operation.operand))
}

fn string_literal(expr: &Expr) -> Option<&str> {
    if let Expr::Literal(Literal::String(text)) = expr { Some(text) } else { None }
}
