//! The functions on numbers, quantities and dates.

use rust_decimal::prelude::{FromPrimitive, ToPrimitive};
use rust_decimal::{Decimal, RoundingStrategy};

use super::arithmetic::sized_like;
use super::{Value, wrong_type};
use crate::Error;
use crate::syntax::ast::Precision;
use crate::syntax::function::Function;

type Outcome = Result<Option<Value<'static>>, Error>;

/// Which boundary is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Low,
    High,
}

/// The digits after the point that FHIRPath promises, and that a boundary has unless asked otherwise.
const DEFAULT_PLACES: i64 = 8;

pub(crate) fn apply(function: Function, input: &Value<'_>, arg: Option<&Value<'_>>) -> Outcome {
    let whole_arg = || arg.map(|arg| arg.whole().ok_or_else(|| wrong_type("an Integer", arg.type_name()))).transpose();
    match function {
        Function::Abs => match input.whole() {
            Some(whole) => Ok(whole.checked_abs().and_then(|result| sized_like(result, input, input))),
            None => map_number(input, |number| Some(number.abs())),
        },
        Function::Ceiling => to_whole(input, Decimal::ceil),
        Function::Floor => to_whole(input, Decimal::floor),
        Function::Truncate => to_whole(input, Decimal::trunc),
        Function::Round => {
            let places = u32::try_from(whole_arg()?.unwrap_or(0));
            let places = places.map_err(|_| Error::execution("`round()` needs a precision of 0 or more"))?;
            map_number(input, |number| Some(rounded(number, places)))
        }
        Function::Exp => Ok(inexact(float(input)?.exp())),
        Function::Ln => Ok(inexact(float(input)?.ln())),
        Function::Sqrt => Ok(inexact(float(input)?.sqrt())),
        Function::Log => {
            let base = float(arg.unwrap_or(input))?;
            Ok(inexact(float(input)?.ln() / base.ln()).filter(|_| base > 0.0))
        }
        Function::Power => power(input, arg.unwrap_or(input)),
        Function::LowBoundary => boundary(input, Side::Low, whole_arg()?),
        Function::HighBoundary => boundary(input, Side::High, whole_arg()?),
        Function::Precision => Ok(Some(Value::Integer(match input {
            Value::Moment(moment) => moment.digits(),
            Value::Quantity(quantity) => quantity.value().scale() as i32,
            _ => number(input)?.scale() as i32,
        }))),
        Function::Comparable => {
            let both = input.quantity().zip(arg.and_then(Value::quantity));
            Ok(both.map(|(a, b)| a.is_finer_than(&b).is_some().into()))
        }
        _ => part_of_moment(function, input),
    }
}

pub(super) fn rounded(number: Decimal, places: u32) -> Decimal {
    number.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero)
}

fn number(value: &Value<'_>) -> Result<Decimal, Error> {
    value.number().ok_or_else(|| wrong_type("a number", value.type_name()))
}

fn float(value: &Value<'_>) -> Result<f64, Error> {
    Ok(number(value)?.to_f64().unwrap_or(f64::NAN))
}

/// Keeps 15 digits, so that the logarithm of 1000 to base 10 is 3.
fn inexact(result: f64) -> Option<Value<'static>> {
    Decimal::from_f64(format!("{result:.14e}").parse().ok()?).map(Value::Decimal)
}

/// Changes a number, or the number of a quantity.
fn map_number(input: &Value<'_>, change: impl Fn(Decimal) -> Option<Decimal>) -> Outcome {
    Ok(match input {
        Value::Quantity(quantity) => change(quantity.value()).map(|value| quantity.with(value).into()),
        _ => change(number(input)?).map(Value::Decimal),
    })
}

fn to_whole(input: &Value<'_>, round: fn(&Decimal) -> Decimal) -> Outcome {
    Ok(match input {
        Value::Quantity(quantity) => Some(quantity.with(round(&quantity.value())).into()),
        _ => round(&number(input)?).to_i64().and_then(|result| sized_like(result, input, input)),
    })
}

fn power(base: &Value<'_>, exponent: &Value<'_>) -> Outcome {
    let (factor, times) = (number(base)?, exponent.whole().and_then(|times| u32::try_from(times).ok()));
    Ok(match (base.whole(), times) {
        (Some(whole), Some(times)) => whole.checked_pow(times).and_then(|result| sized_like(result, base, exponent)),
        (None, Some(times @ ..=100)) => {
            (0..times).try_fold(Decimal::ONE, |product, _| product.checked_mul(factor)).map(Value::Decimal)
        }
        _ => inexact(float(base)?.powf(float(exponent)?)),
    })
}

fn boundary(input: &Value<'_>, side: Side, digits: Option<i64>) -> Outcome {
    if let Value::Moment(moment) = input {
        return Ok(moment.boundary(side, digits).map(Value::Moment));
    }
    map_number(input, |number| {
        // Left to itself it keeps every digit, so that the boundary never falls inside the range.
        let places = digits.unwrap_or(DEFAULT_PLACES.max(i64::from(Decimal::MAX_SCALE.min(number.scale() + 1))));
        let places = u32::try_from(places).ok().filter(|places| *places <= Decimal::MAX_SCALE)?;
        let half = Decimal::try_new(5, number.scale() + 1).unwrap_or_default();
        let edge = if side == Side::High { number.checked_add(half) } else { number.checked_sub(half) }?;
        // As HL7's tests have it, the edge further from zero is rounded and the nearer one is cut off.
        let outer = (side == Side::High) == edge.is_sign_positive();
        let mut result = if outer { rounded(edge, places) } else { edge.trunc_with_scale(places) };
        result.rescale(places);
        result.set_sign_negative(edge.is_sign_negative());
        Some(result)
    })
}

fn part_of_moment(function: Function, input: &Value<'_>) -> Outcome {
    let Value::Moment(moment) = input else { return Err(wrong_type("a date or time", input.type_name())) };
    let part = |part| moment.part(part).map(Value::Integer);
    Ok(match function {
        Function::YearOf => part(Precision::Year),
        Function::MonthOf => part(Precision::Month),
        Function::DayOf => part(Precision::Day),
        Function::HourOf => part(Precision::Hour),
        Function::MinuteOf => part(Precision::Minute),
        Function::SecondOf => part(Precision::Second),
        Function::MillisecondOf => {
            (moment.fraction_digits > 0).then(|| Value::count(moment.nanosecond as usize / 1_000_000))
        }
        Function::TimezoneOffsetOf => moment
            .offset
            .and_then(|east| Decimal::from(east).checked_div(60.into()))
            .map(|hours| hours.normalize().into()),
        Function::DateOf => moment.date().map(Value::Moment),
        _ => moment.time().map(Value::Moment),
    })
}
