//! The arithmetic operators. A result that overflows, or a division by zero, is empty.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::{Quantity, Value, wrong_type};
use crate::Error;
use crate::options::Budget;
use crate::syntax::ast::Operator;

pub(crate) fn apply<'a>(
    operator: Operator,
    left: Value<'a>,
    right: &Value<'_>,
    budget: &mut Budget,
) -> Result<Option<Value<'a>>, Error> {
    budget.write(left.size().saturating_add(right.size()))?;
    let left = match (operator, left, right) {
        (Operator::Add | Operator::Concatenate, Value::String(a), Value::String(b)) => {
            return Ok(Some((a.into_owned() + b).into()));
        }
        (_, left, _) => left,
    };
    let result = match (operator, &left, right) {
        (Operator::Concatenate, ..) => None,
        (Operator::Add, Value::Moment(moment), Value::Quantity(duration)) => {
            Some(moment.plus(duration)?.map(Value::from))
        }
        (Operator::Subtract, Value::Moment(moment), Value::Quantity(duration)) => {
            Some(moment.plus(&duration.with(-duration.value()))?.map(Value::from))
        }
        (Operator::Div | Operator::Mod, Value::Quantity(_), _)
        | (Operator::Div | Operator::Mod, _, Value::Quantity(_)) => None,
        (_, Value::Quantity(_), _) | (_, _, Value::Quantity(_)) => {
            left.quantity().zip(right.quantity()).map(|(a, b)| quantities(operator, &a, &b).map(Value::from))
        }
        _ => match left.whole().zip(right.whole()).filter(|_| operator != Operator::Divide) {
            Some((a, b)) => Some(wholes(operator, a, b).and_then(|result| sized_like(result, &left, right))),
            None => left.number().zip(right.number()).map(|(a, b)| decimals(operator, a, b)),
        },
    };
    result.ok_or_else(|| {
        let (symbol, left, right) = (operator.symbol(), left.type_name(), right.type_name());
        Error::execution(format!("`{symbol}` has no meaning between {left} and {right}"))
    })
}

pub(crate) fn negate(value: &Value<'_>) -> Result<Option<Value<'static>>, Error> {
    let minus = |mut number: Decimal| {
        number.set_sign_negative(number > Decimal::ZERO);
        number
    };
    Ok(match value {
        Value::Integer(value) => value.checked_neg().map(Value::Integer),
        // -2147483648 is an Integer, though its digits alone are not.
        Value::Long(0x8000_0000) => Some(Value::Integer(i32::MIN)),
        Value::Long(value) => value.checked_neg().map(Value::Long),
        Value::Decimal(value) => Some(minus(*value).into()),
        Value::Quantity(quantity) => Some(quantity.with(minus(quantity.value())).into()),
        other => return Err(wrong_type("a number or a quantity after `-`", other.type_name())),
    })
}

/// A `Long` if either operand is one, else an `Integer`.
pub(super) fn sized_like(result: i64, left: &Value<'_>, right: &Value<'_>) -> Option<Value<'static>> {
    match (left, right) {
        (Value::Long(_), _) | (_, Value::Long(_)) => Some(Value::Long(result)),
        _ => result.try_into().ok().map(Value::Integer),
    }
}

fn wholes(operator: Operator, a: i64, b: i64) -> Option<i64> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Div => a.checked_div(b),
        _ => a.checked_rem(b),
    }
}

fn decimals(operator: Operator, a: Decimal, b: Decimal) -> Option<Value<'static>> {
    let result = match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Divide => a.checked_div(b).map(|quotient| quotient.normalize()),
        Operator::Div => return a.checked_div(b)?.trunc().to_i32().map(Value::Integer),
        _ => a.checked_rem(b),
    };
    result.map(Value::Decimal)
}

fn quantities(operator: Operator, a: &Quantity, b: &Quantity) -> Option<Quantity> {
    match operator {
        Operator::Multiply => a.times(b),
        Operator::Divide => a.over(b),
        _ => {
            let unit = if b.is_finer_than(a)? { b.unit() } else { a.unit() };
            let (a, b) = (a.converted(unit)?.value(), b.converted(unit)?.value());
            Some(Quantity::new(if operator == Operator::Add { a.checked_add(b) } else { a.checked_sub(b) }?, unit))
        }
    }
}
