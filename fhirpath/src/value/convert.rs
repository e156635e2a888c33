//! Conversions between types: `toInteger()` and its like, and the reading of FHIR primitives.

use rust_decimal::Decimal;

use super::{Quantity, SystemType, Value};
use crate::ucum::shifted;
use crate::{Error, Moment, MomentKind};

/// `None` when the value does not convert.
pub(crate) fn to(value: Value<'_>, ty: SystemType) -> Option<Value<'_>> {
    if value.system_type() == ty {
        return Some(value);
    }
    Some(match (ty, &value) {
        (_, Value::Type(..)) => return None,
        (SystemType::String, _) => value.to_string().into(),
        (_, Value::String(text)) => parse(text, ty)?,
        (_, Value::Boolean(truth)) => match ty {
            SystemType::Integer | SystemType::Long => to(Value::Integer(i32::from(*truth)), ty)?,
            _ => to(Decimal::new(i64::from(*truth) * 10, 1).into(), ty)?,
        },
        (SystemType::Boolean, _) => {
            value.number().filter(|n| n.is_zero() || *n == Decimal::ONE).map(|n| !n.is_zero())?.into()
        }
        (SystemType::Integer, _) => Value::Integer(value.whole()?.try_into().ok()?),
        (SystemType::Long, _) => Value::Long(value.whole()?),
        (SystemType::Decimal, _) => value.number()?.into(),
        (SystemType::Quantity, _) => value.quantity()?.into_owned().into(),
        (SystemType::Date, Value::Moment(moment)) => moment.date()?.into(),
        (SystemType::DateTime, Value::Moment(moment)) => Moment { kind: MomentKind::DateTime, ..moment.date()? }.into(),
        _ => return None,
    })
}

fn parse(text: &str, ty: SystemType) -> Option<Value<'static>> {
    let is_any = |words: [&str; 6]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    Some(match ty {
        SystemType::Boolean if is_any(["true", "t", "yes", "y", "1", "1.0"]) => true.into(),
        SystemType::Boolean if is_any(["false", "f", "no", "n", "0", "0.0"]) => false.into(),
        SystemType::Integer => Value::Integer(text.parse().ok()?),
        SystemType::Long => Value::Long(text.parse().ok()?),
        SystemType::Decimal => decimal(text)?.into(),
        SystemType::Date => Moment::parse(text, MomentKind::DateTime)?.date()?.into(),
        SystemType::DateTime => Moment::parse(text, MomentKind::DateTime)?.into(),
        SystemType::Time => Moment::parse(text.strip_prefix('T').unwrap_or(text), MomentKind::Time)?.into(),
        SystemType::Quantity => quantity(text)?.into(),
        _ => return None,
    })
}

/// Reads the text of a FHIR primitive that is not a string.
pub(super) fn read_primitive(text: &str, ty: SystemType) -> Result<Value<'static>, Error> {
    let value = match (ty, text) {
        (SystemType::Boolean, "true") => Some(true.into()),
        (SystemType::Boolean, "false") => Some(false.into()),
        (SystemType::Decimal, _) => {
            let unheld = || Error::unknown("a decimal is malformed, or outside the 28 digits that FHIRPath works with");
            Some(scientific(text).ok_or_else(unheld)?.into())
        }
        _ => parse(text, ty),
    };
    value.ok_or_else(|| Error::execution(format!("an element's value is not a valid {}", ty.name())))
}

fn scientific(text: &str) -> Option<Decimal> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (mut value, exponent) = (decimal(digits)?, exponent.parse::<i32>().ok()?);
    // Moving the point keeps the digits as they were written.
    match u32::try_from(i64::from(value.scale()) - i64::from(exponent)) {
        Ok(scale) => value.set_scale(scale).ok().map(|()| value),
        Err(_) => shifted(value, exponent).map(|value| value.normalize()),
    }
}

/// Digits past the 28th are cut off, unless that would leave none.
fn decimal(text: &str) -> Option<Decimal> {
    const MOST: i128 = 10_i128.pow(27);
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').map_or((unsigned, None), |(whole, rest)| (whole, Some(rest)));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    if !is_digits(whole) || !fraction.is_none_or(is_digits) {
        return None;
    }
    let (mut mantissa, mut scale) = (whole.parse::<i128>().ok()?, 0);
    for digit in fraction.unwrap_or("").bytes() {
        if mantissa < MOST && scale < Decimal::MAX_SCALE {
            (mantissa, scale) = (mantissa * 10 + i128::from(digit - b'0'), scale + 1);
        } else if mantissa == 0 && digit != b'0' {
            return None;
        }
    }
    Decimal::try_from_i128_with_scale(if text.starts_with('-') { -mantissa } else { mantissa }, scale).ok()
}

fn quantity(text: &str) -> Option<Quantity> {
    let end = text.find(|c: char| !matches!(c, '0'..='9' | '+' | '-' | '.')).unwrap_or(text.len());
    let (number, unit) = text.split_at(end);
    let (value, unit) = (decimal(number)?, unit.trim_start());
    match unit.strip_prefix('\'').and_then(|unit| unit.strip_suffix('\'')) {
        Some(code) => (!code.is_empty() && !code.contains('\'')).then(|| Quantity::new(value, code)),
        None if unit.is_empty() => Some(Quantity::new(value, "1")),
        None => Some(Quantity::new(value, unit)).filter(|quantity| quantity.calendar_word().is_some()),
    }
}
