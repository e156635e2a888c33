//! A UCUM code as a multiple of base units.

use rust_decimal::Decimal;

use super::atoms::{self, Prefix};
use super::grammar::{self, Factor};

/// The calendar's month, which has no fixed length. It is a base unit here, and no part of UCUM.
const MONTH: &str = "month";

/// A higher power is not converted, which bounds the work.
const MAX_POWER: u32 = 127;

/// The temperatures that do not start at zero: each scale's degree in kelvins, and how far its zero is above 0 K.
const SCALES: [(&str, &str, i64); 3] = [("Cel", "K", 27315), ("[degF]", "5.K/9", 45967), ("[degRe]", "5.K/4", 21852)];

/// A value in this unit is `(value + shift) × times ÷ over × 10^exponent` base units.
pub(crate) struct Unit {
    pub(crate) shift: Decimal,
    pub(crate) times: Decimal,
    pub(crate) over: Decimal,
    pub(crate) exponent: i32,
    /// Each base unit and its power, which is not 0, in order.
    pub(crate) dimensions: Vec<(&'static str, i32)>,
}

impl Unit {
    /// `None` for what is not UCUM, or is too large or too small to work with.
    pub(crate) fn parse(code: &str) -> Option<Self> {
        let (shift, one) = (Decimal::ZERO, Decimal::ONE);
        let mut unit = Self { shift, times: one, over: one, exponent: 0, dimensions: Vec::new() };
        unit.multiply(code, 1)?;
        unit.dimensions.retain(|(_, power)| *power != 0);
        // A scale has its zero only on its own. In `Cel/h` it stays a base unit.
        if let Some((_, degree, zero)) = SCALES.into_iter().find(|(scale, ..)| unit.dimensions == [(*scale, 1)]) {
            let mut shift = Decimal::new(zero, 2).checked_mul(unit.over)?.checked_div(unit.times)?;
            shift = shifted(shift, unit.exponent.checked_neg()?)?;
            unit = Self { shift, dimensions: Vec::new(), ..unit };
            unit.multiply(degree, 1)?;
        }
        Some(unit)
    }

    /// Multiplies it by a code to a power.
    fn multiply(&mut self, code: &str, outer: i32) -> Option<()> {
        grammar::factors(code, &mut |factor, power| {
            let power = power.checked_mul(outer).filter(|power| power.unsigned_abs() <= MAX_POWER)?;
            match factor {
                Factor::Number(digits) => self.scale(digits.parse().ok().filter(|number| *number > 0)?, power),
                Factor::Symbol(MONTH) => self.add_dimension(MONTH, power),
                Factor::Symbol("10*" | "10^") => self.add_exponent(power),
                Factor::Symbol(symbol) => {
                    let (prefix, atom) = atoms::split(symbol)?;
                    match prefix {
                        Prefix::PowerOfTen(exponent) => self.add_exponent(i32::from(exponent) * power)?,
                        Prefix::PowerOfTwo(exponent) => self.scale(1 << exponent, power)?,
                    }
                    match atom.definition {
                        "" => self.add_dimension(atom.code, power),
                        definition => self.multiply(definition, power),
                    }
                }
            }
        })
    }

    fn scale(&mut self, number: u64, power: i32) -> Option<()> {
        for _ in 0..power.unsigned_abs() {
            let side = if power < 0 { &mut self.over } else { &mut self.times };
            *side = side.checked_mul(number.into())?;
            // Below a million, the next product cannot overflow.
            let mut moved = 0;
            while *side >= Decimal::from(1_000_000) {
                (*side, moved) = (side.checked_div(Decimal::TEN)?, moved + 1);
            }
            self.add_exponent(moved * power.signum())?;
        }
        Some(())
    }

    fn add_exponent(&mut self, exponent: i32) -> Option<()> {
        self.exponent = self.exponent.checked_add(exponent)?;
        Some(())
    }

    fn add_dimension(&mut self, base: &'static str, power: i32) -> Option<()> {
        match self.dimensions.binary_search_by_key(&base, |(known, _)| known) {
            Ok(at) => self.dimensions[at].1 = self.dimensions[at].1.checked_add(power)?,
            Err(at) => self.dimensions.insert(at, (base, power)),
        }
        Some(())
    }
}

/// `value × 10^exponent`.
pub(crate) fn shifted(value: Decimal, exponent: i32) -> Option<Decimal> {
    let power = Decimal::try_from_i128_with_scale(10_i128.checked_pow(exponent.unsigned_abs())?, 0).ok()?;
    if exponent < 0 { value.checked_div(power) } else { value.checked_mul(power) }
}
