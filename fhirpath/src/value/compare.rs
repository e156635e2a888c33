//! Equality, equivalence, order and hashing of values.

use std::cmp::Ordering;
use std::hash::{DefaultHasher, Hash};

use rust_decimal::Decimal;

use super::math::rounded;
use super::{Quantity, Value};
use crate::Error;

/// `=`. `None` when it cannot be told.
pub(crate) fn equal(left: &Value<'_>, right: &Value<'_>) -> Option<bool> {
    match (left, right) {
        (Value::String(a), Value::String(b)) => Some(a == b),
        (Value::Boolean(a), Value::Boolean(b)) => Some(a == b),
        (Value::Type(a, x), Value::Type(b, y)) => Some(a == b && x == y),
        _ => order_if_alike(left, right).map_or(Some(false), |order| order.map(Ordering::is_eq)),
    }
}

/// `<` and its like. `None` when it cannot be told.
pub(crate) fn order(left: &Value<'_>, right: &Value<'_>) -> Result<Option<Ordering>, Error> {
    order_if_alike(left, right)
        .ok_or_else(|| Error::execution(format!("{} and {} have no order", left.type_name(), right.type_name())))
}

fn order_if_alike(left: &Value<'_>, right: &Value<'_>) -> Option<Option<Ordering>> {
    Some(match (left, right) {
        (Value::Integer(a), Value::Integer(b)) => Some(a.cmp(b)),
        (Value::String(a), Value::String(b)) => Some(a.cmp(b)),
        (Value::Moment(a), Value::Moment(b)) if a.is_comparable_with(b) => a.order(b),
        (Value::Quantity(_), _) | (_, Value::Quantity(_)) => left.quantity()?.order(&*right.quantity()?),
        _ => Some(left.number()?.cmp(&right.number()?)),
    })
}

/// `~`.
pub(crate) fn equivalent(left: &Value<'_>, right: &Value<'_>) -> bool {
    match (left, right) {
        (Value::String(a), Value::String(b)) => folded(a).eq(folded(b)),
        (Value::Quantity(_), _) | (_, Value::Quantity(_)) => {
            left.quantity().zip(right.quantity()).and_then(|(a, b)| equivalent_quantities(&a, &b)) == Some(true)
        }
        _ => match left.number().zip(right.number()) {
            Some((a, b)) => equivalent_numbers(a, b),
            None => equal(left, right) == Some(true),
        },
    }
}

fn folded(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_whitespace() { ' ' } else { c }).flat_map(char::to_lowercase)
}

/// Equal at the precision of the less precise. Trailing zeros do not count as precision.
fn equivalent_numbers(a: Decimal, b: Decimal) -> bool {
    let places = a.normalize().scale().min(b.normalize().scale());
    rounded(a, places) == rounded(b, places)
}

fn equivalent_quantities(a: &Quantity, b: &Quantity) -> Option<bool> {
    let (a, b) = (a.averaged(), b.averaged());
    let (fine, coarse) = if a.is_finer_than(&b)? { (a, b) } else { (b, a) };
    Some(equivalent_numbers(fine.converted(coarse.unit())?.value(), coarse.value()))
}

/// Values that are equal hash alike.
pub(crate) fn hash(value: &Value<'_>, state: &mut DefaultHasher) {
    match value {
        Value::String(text) => text.hash(state),
        Value::Boolean(value) => value.hash(state),
        Value::Type(_, name) => name.hash(state),
        Value::Moment(moment) => moment.instant().hash(state),
        Value::Quantity(quantity) => leading_digits(quantity.digits_in_base_units()).hash(state),
        _ => value.number().map_or(0, leading_digits).hash(state),
    }
}

/// Without the last digits, where a division may have rounded, and without trailing zeros.
fn leading_digits(number: Decimal) -> i128 {
    let mut digits = number.mantissa();
    while digits.abs() >= 10_i128.pow(18) || (digits != 0 && digits % 10 == 0) {
        digits /= 10;
    }
    digits
}
