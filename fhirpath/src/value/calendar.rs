//! Order, arithmetic and boundaries of dates and times.

use std::cmp::Ordering;

use chrono::{Datelike, NaiveDate};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::Quantity;
use super::math::Side;
use crate::Error;
use crate::syntax::ast::{Moment, MomentKind, Precision};

const SECOND: i128 = 1_000_000_000;
const MINUTE: i128 = 60 * SECOND;
const HOUR: i128 = 60 * MINUTE;
const DAY: i128 = 24 * HOUR;
/// 1970-01-01, counted from the start of the common era.
const UNIX_EPOCH_DAY: i128 = 719_163;
/// The offsets of the first and the last zone to reach any time of day, in minutes.
const EARLIEST_ZONE: i16 = 14 * 60;
const LATEST_ZONE: i16 = -12 * 60;

impl Moment {
    /// Reads a whole text, written as FHIR does or as a literal without its `@`.
    pub fn parse(text: &str, kind: MomentKind) -> Option<Self> {
        Self::scan(text, kind).filter(|(_, length)| *length == text.len()).map(|(moment, _)| moment)
    }

    pub(crate) fn from_unix_millis(millis: i64) -> Option<Self> {
        let start = Self {
            precision: Precision::Second,
            fraction_digits: 3,
            offset: Some(0),
            zulu: true,
            ..Self::blank(MomentKind::DateTime)
        };
        start.at(UNIX_EPOCH_DAY * DAY + i128::from(millis) * 1_000_000)
    }

    /// Nanoseconds on its own clock.
    fn local(&self) -> i128 {
        let date = NaiveDate::from_ymd_opt(self.year.into(), self.month.into(), self.day.into());
        i128::from(date.map_or(0, |date| date.num_days_from_ce())) * DAY
            + i128::from(self.hour) * HOUR
            + i128::from(self.minute) * MINUTE
            + i128::from(self.second) * SECOND
            + i128::from(self.nanosecond)
    }

    /// Nanoseconds in UTC, or on its own clock if it has no zone. Equal moments have equal numbers.
    pub(crate) fn instant(&self) -> i128 {
        self.local() - i128::from(self.offset.unwrap_or(0)) * MINUTE
    }

    /// The same kind, zone and precision at another time on its clock. A `Time` wraps around at midnight.
    fn at(mut self, local: i128) -> Option<Self> {
        if self.kind != MomentKind::Time {
            let date = NaiveDate::from_num_days_from_ce_opt(local.div_euclid(DAY).try_into().ok()?)?;
            self.year = u16::try_from(date.year()).ok().filter(|year| (1..=9999).contains(year))?;
            (self.month, self.day) = (date.month() as u8, date.day() as u8);
        }
        let time = local.rem_euclid(DAY);
        (self.hour, self.minute) = ((time / HOUR) as u8, (time % HOUR / MINUTE) as u8);
        (self.second, self.nanosecond) = ((time % MINUTE / SECOND) as u8, (time % SECOND) as u32);
        Some(self)
    }

    /// The length of the stretch of time that it stands for.
    fn span(&self) -> i128 {
        match self.precision {
            Precision::Year => (337 + i128::from(Self { month: 2, ..*self }.days_in_month())) * DAY,
            Precision::Month => i128::from(self.days_in_month()) * DAY,
            Precision::Day => DAY,
            Precision::Hour => HOUR,
            Precision::Minute => MINUTE,
            Precision::Second => 1,
        }
    }

    pub(crate) fn is_comparable_with(&self, other: &Self) -> bool {
        (self.kind == MomentKind::Time) == (other.kind == MomentKind::Time)
    }

    /// `None` when precision or a missing zone leaves the order open.
    pub(crate) fn order(&self, other: &Self) -> Option<Ordering> {
        let timed = self.precision >= Precision::Hour && other.precision >= Precision::Hour;
        let zoned = timed && (self.offset.is_some() || other.offset.is_some());
        let stretch = |moment: &Self| {
            let (first, last) = match moment.offset {
                _ if !zoned => (0, 0),
                Some(offset) => (offset, offset),
                None => (EARLIEST_ZONE, LATEST_ZONE),
            };
            let local = moment.local();
            (local - i128::from(first) * MINUTE, local + moment.span() - i128::from(last) * MINUTE)
        };
        let (ours, theirs) = (stretch(self), stretch(other));
        if ours == theirs {
            Some(Ordering::Equal)
        } else if ours.1 <= theirs.0 {
            Some(Ordering::Less)
        } else {
            (theirs.1 <= ours.0).then_some(Ordering::Greater)
        }
    }

    /// Adds a duration. `None` when the result is outside the years 1 to 9999.
    pub(crate) fn plus(self, duration: &Quantity) -> Result<Option<Self>, Error> {
        let amount = duration.value();
        let unit = match duration.calendar_word().unwrap_or(duration.unit()) {
            "year" | "month" | "week" | "wk" | "day" | "d" if self.kind == MomentKind::Time => {
                return Err(Error::execution("only hours and smaller units can be added to a time"));
            }
            "year" => return Ok(amount.trunc().to_i128().and_then(|years| self.plus_months(years * 12))),
            "month" => return Ok(amount.trunc().to_i128().and_then(|months| self.plus_months(months))),
            "week" | "wk" => 7 * DAY,
            "day" | "d" => DAY,
            "hour" | "h" => HOUR,
            "minute" | "min" => MINUTE,
            "second" | "s" => SECOND,
            "millisecond" | "ms" => SECOND / 1000,
            "a" | "mo" => return Err(Error::execution("'a' and 'mo' are averages; add `years` or `months` to a date")),
            _ => return Err(Error::execution("only a duration, such as `7 days`, can be added to a date or time")),
        };
        // Above seconds, calendar arithmetic ignores the fraction.
        let amount = if unit > SECOND { amount.trunc() } else { amount };
        let nanos = amount.checked_mul(Decimal::from(unit as i64)).and_then(|nanos| nanos.trunc().to_i128());
        Ok(nanos.and_then(|nanos| self.plus_nanos(nanos)))
    }

    fn plus_months(mut self, months: i128) -> Option<Self> {
        let months = if self.precision == Precision::Year { months / 12 * 12 } else { months };
        let total = i128::from(self.year) * 12 + i128::from(self.month) - 1 + months;
        self.year = u16::try_from(total.div_euclid(12)).ok().filter(|year| (1..=9999).contains(year))?;
        self.month = total.rem_euclid(12) as u8 + 1;
        self.day = self.day.min(self.days_in_month());
        Some(self)
    }

    /// What is finer than its precision is dropped.
    fn plus_nanos(mut self, nanos: i128) -> Option<Self> {
        let grain = match self.precision {
            Precision::Year => return self.plus_months(nanos / (365 * DAY) * 12),
            Precision::Month => return self.plus_months(nanos / (30 * DAY)),
            Precision::Second => {
                if nanos % SECOND != 0 {
                    self.fraction_digits = self.fraction_digits.max(3);
                }
                10_i128.pow(9 - u32::from(self.fraction_digits))
            }
            _ => self.span(),
        };
        self.at(self.local() + nanos / grain * grain)
    }

    /// `precision()`: how many digits it has.
    pub(crate) fn digits(&self) -> i32 {
        let digits = 4 + 2 * self.precision as i32 + i32::from(self.fraction_digits);
        if self.kind == MomentKind::Time { digits - 8 } else { digits }
    }

    /// The first or last moment that it may stand for, with this many digits.
    pub(crate) fn boundary(mut self, side: Side, digits: Option<i64>) -> Option<Self> {
        use Precision::{Day, Hour, Minute, Month, Second, Year};
        let (skipped, most) = match self.kind {
            MomentKind::Date => (0, 8),
            MomentKind::DateTime => (0, 17),
            MomentKind::Time => (8, 9),
        };
        let digits = Some(digits.unwrap_or(most)).filter(|digits| (1..=most).contains(digits))? + skipped;
        let table = [(4, Year), (6, Month), (8, Day), (10, Hour), (12, Minute), (14, Second), (17, Second)];
        let precision = table.into_iter().find(|row| row.0 == digits)?.1;
        if side == Side::High {
            // FHIR has no dateTime that ends at the hour, so HL7's tests read one as being on the hour.
            if self.kind == MomentKind::DateTime && self.precision == Hour {
                self.precision = Minute;
            }
            let span =
                if self.precision == Second { 10_i128.pow(9 - u32::from(self.fraction_digits)) } else { self.span() };
            let second = self.second;
            self = Self { second: 0, ..self }.at(Self { second: 0, ..self }.local() + span - 1)?;
            self.second += second;
        }
        if self.kind == MomentKind::DateTime {
            self.offset.get_or_insert(if side == Side::High { LATEST_ZONE } else { EARLIEST_ZONE });
        }
        self.fraction_digits = if digits == 17 { 3 } else { 0 };
        self.nanosecond = if digits == 17 { self.nanosecond / 1_000_000 * 1_000_000 } else { 0 };
        Some(self.cut_to(precision))
    }

    fn cut_to(mut self, precision: Precision) -> Self {
        self.precision = precision;
        let keep = |part: u8, own: Precision, blank: u8| if own <= precision { part } else { blank };
        (self.month, self.day) = (keep(self.month, Precision::Month, 1), keep(self.day, Precision::Day, 1));
        (self.hour, self.minute) = (keep(self.hour, Precision::Hour, 0), keep(self.minute, Precision::Minute, 0));
        if precision < Precision::Second {
            (self.second, self.nanosecond, self.fraction_digits) = (0, 0, 0);
        }
        self.offset = self.offset.filter(|_| precision >= Precision::Hour);
        self
    }

    pub(crate) fn date(self) -> Option<Self> {
        let date = Self { kind: MomentKind::Date, ..self.cut_to(self.precision.min(Precision::Day)) };
        (self.kind != MomentKind::Time).then_some(date)
    }

    pub(crate) fn time(self) -> Option<Self> {
        let time = Self { kind: MomentKind::Time, year: 1, month: 1, day: 1, offset: None, ..self };
        (self.precision >= Precision::Hour).then_some(time)
    }

    /// One of its parts, if it states it.
    pub(crate) fn part(&self, part: Precision) -> Option<i32> {
        let value = match part {
            Precision::Year => self.year.into(),
            Precision::Month => self.month.into(),
            Precision::Day => self.day.into(),
            Precision::Hour => self.hour.into(),
            Precision::Minute => self.minute.into(),
            Precision::Second => self.second.into(),
        };
        (part <= self.precision && (self.kind != MomentKind::Time || part >= Precision::Hour)).then_some(value)
    }
}
