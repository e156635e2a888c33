//! Quantities, and conversion between their units.

use std::cmp::Ordering;
use std::fmt;

use rust_decimal::Decimal;

use crate::syntax::parser::CALENDAR_WORDS;
use crate::ucum::{Unit, shifted};

/// A number with a unit: a UCUM code, or a calendar word such as `days`.
#[derive(Debug, Clone)]
pub struct Quantity {
    value: Decimal,
    unit: Box<str>,
}

impl Quantity {
    /// A quantity.
    pub fn new(value: Decimal, unit: &str) -> Self {
        Self { value, unit: unit.into() }
    }

    /// Its number.
    pub fn value(&self) -> Decimal {
        self.value
    }

    /// Its unit.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    pub(crate) fn with(&self, value: Decimal) -> Self {
        Self::new(value, &self.unit)
    }

    /// Its unit in the singular, if that is a calendar word.
    pub(crate) fn calendar_word(&self) -> Option<&'static str> {
        calendar_word(&self.unit)
    }

    /// The same amount with a calendar year or month taken as UCUM's average one, as equivalence does.
    pub(crate) fn averaged(&self) -> Self {
        match self.calendar_word() {
            Some("year") => Self::new(self.value, "a"),
            Some("month") => Self::new(self.value, "mo"),
            _ => self.clone(),
        }
    }

    /// `None` when the units do not convert to each other.
    pub(crate) fn order(&self, other: &Self) -> Option<Ordering> {
        if self.unit == other.unit {
            return Some(self.value.cmp(&other.value));
        }
        let (ours, theirs) = commensurable(&self.unit, &other.unit)?;
        // Multiplying across keeps a third or a sixtieth exact.
        let scaled = |value: Decimal, own: &Unit, other: &Unit| {
            let value = value.checked_add(own.shift)?.checked_mul(own.times)?.checked_mul(other.over)?;
            shifted(value, own.exponent.checked_sub(other.exponent)?.max(0))
        };
        Some(scaled(self.value, &ours, &theirs)?.cmp(&scaled(other.value, &theirs, &ours)?))
    }

    /// The same amount in another unit.
    pub(crate) fn converted(&self, unit: &str) -> Option<Self> {
        if *self.unit == *unit {
            return Some(self.clone());
        }
        let (from, to) = commensurable(&self.unit, unit)?;
        let value = self.value.checked_add(from.shift)?.checked_mul(from.times)?.checked_mul(to.over)?;
        let value = shifted(value, from.exponent.checked_sub(to.exponent)?)?;
        let value = value.checked_div(from.over.checked_mul(to.times)?)?.checked_sub(to.shift)?;
        Some(Self::new(value.normalize(), unit))
    }

    /// Whether its unit is the smaller of the two.
    pub(crate) fn is_finer_than(&self, other: &Self) -> Option<bool> {
        Some(self.with(Decimal::ONE).order(&other.with(Decimal::ONE))?.is_lt())
    }

    /// A number whose digits, though not the place of its point, are the same for equal quantities.
    pub(crate) fn digits_in_base_units(&self) -> Decimal {
        let in_base = |unit: Unit| self.value.checked_add(unit.shift)?.checked_mul(unit.times)?.checked_div(unit.over);
        Unit::parse(ucum(&self.unit)).and_then(in_base).unwrap_or(self.value)
    }

    pub(crate) fn times(&self, other: &Self) -> Option<Self> {
        let unit = match (&*self.unit, &*other.unit) {
            (unit, "1") | ("1", unit) => unit,
            (left, right) => &format!("{}.{}", ucum(left), grouped(ucum(right))),
        };
        Some(Self::new(self.value.checked_mul(other.value)?, unit))
    }

    pub(crate) fn over(&self, other: &Self) -> Option<Self> {
        let unit = match (&*self.unit, &*other.unit) {
            (unit, "1") => unit,
            (left, right) if left == right => "1",
            (left, right) => &format!("{}/{}", ucum(left), grouped(ucum(right))),
        };
        Some(Self::new(self.value.checked_div(other.value)?.normalize(), unit))
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quote = if self.calendar_word().is_some() { "" } else { "'" };
        write!(f, "{} {quote}{}{quote}", self.value, self.unit)
    }
}

fn calendar_word(unit: &str) -> Option<&'static str> {
    CALENDAR_WORDS.into_iter().find(|word| *word == unit.strip_suffix('s').unwrap_or(unit))
}

/// A calendar word as a unit expression.
fn ucum(unit: &str) -> &str {
    const CODES: [&str; 8] = ["12.month", "month", "wk", "d", "h", "min", "s", "ms"];
    let word = calendar_word(unit);
    CALENDAR_WORDS.into_iter().zip(CODES).find(|row| Some(row.0) == word).map_or(unit, |row| row.1)
}

fn grouped(unit: &str) -> String {
    if unit.contains(['.', '/']) { format!("({unit})") } else { unit.to_owned() }
}

fn commensurable(left: &str, right: &str) -> Option<(Unit, Unit)> {
    let (left, right) = (Unit::parse(ucum(left))?, Unit::parse(ucum(right))?);
    (left.dimensions == right.dimensions).then_some((left, right))
}
