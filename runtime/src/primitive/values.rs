//! Dates, times and decimals: checked when made, kept as their text, and converted to and from `chrono` and numbers.

use std::fmt;
use std::str::FromStr;

use chrono::{Datelike, FixedOffset, NaiveDate, NaiveTime, Offset, TimeZone, Timelike};
use compact_str::{CompactString, format_compact};

use crate::text::calendar::{self, Clock, Moment};
use crate::text::lexical::R5_FRACTION_DIGITS;

/// Why a text or a number is not a value of a FHIR primitive type, or the other way round.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ValueError(pub(super) &'static str);

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for ValueError {}

macro_rules! text_values {
    ($($(#[$doc:meta])* $name:ident by $parse:ident;)*) => {$(
        $(#[$doc])*
        ///
        /// Two values are equal when their text is.
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        pub struct $name(pub(super) CompactString);

        impl $name {
            /// The text, as it was given.
            pub fn as_str(&self) -> &str {
                &self.0
            }

            #[doc(hidden)]
            pub const fn __literal(checked: &'static str) -> Self {
                Self(CompactString::const_new(checked))
            }
        }

        impl FromStr for $name {
            type Err = ValueError;

            fn from_str(text: &str) -> Result<Self, ValueError> {
                calendar::$parse(text).map(|_| Self(text.into())).map_err(ValueError)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }
    )*};
}

text_values! {
    /// A year, a month or a day: `1976`, `1976-01` or `1976-01-08`.
    Date by date;
    /// A [`Date`], or a day with a time and a zone: `2026-03-01T09:30:00+01:00`.
    DateTime by date_time;
    /// A day with a time and a zone.
    Instant by instant;
    /// A time of day with no zone: `09:30:00`.
    Time by time;
    /// A decimal number that keeps its digits: `2.500` is not `2.5`.
    Decimal by decimal;
}

impl Date {
    /// The year.
    pub fn year(&self) -> u16 {
        calendar::date(&self.0).map_or(1, |moment| moment.year)
    }

    /// The month, if it is that precise.
    pub fn month(&self) -> Option<u8> {
        calendar::date(&self.0).ok()?.month
    }

    /// The day of the month, if it is that precise.
    pub fn day(&self) -> Option<u8> {
        calendar::date(&self.0).ok()?.day
    }
}

impl DateTime {
    /// The part before the time, in the value's own zone.
    pub fn date(&self) -> Date {
        let moment = calendar::date_time(&self.0).ok();
        let parts = moment.map_or(0, |moment| usize::from(moment.month.is_some()) + usize::from(moment.day.is_some()));
        Date(self.0.get(..4 + 3 * parts).unwrap_or(&self.0).into())
    }
}

impl Decimal {
    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.0.parse().unwrap_or(f64::NAN)
    }
}

impl From<Date> for DateTime {
    fn from(date: Date) -> Self {
        Self(date.0)
    }
}

impl From<Instant> for DateTime {
    fn from(instant: Instant) -> Self {
        Self(instant.0)
    }
}

macro_rules! decimal_from {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Decimal {
            fn from(number: $integer) -> Self {
                Self(format_compact!("{number}"))
            }
        }
    )*};
}

decimal_from!(i32, u32, i64, u64);

/// Fails for NaN and the infinities. The digits are the fewest that give the number back, and are valid in R5 too.
impl TryFrom<f64> for Decimal {
    type Error = ValueError;

    fn try_from(number: f64) -> Result<Self, ValueError> {
        // `Debug` gives the shortest digits that read back, and an exponent for very large and small numbers.
        let mut text = format!("{number:?}");
        // Zeros after the point count toward R5's limit. A float's own digits always fit.
        if calendar::decimal(&text).is_ok_and(|(_, fraction)| fraction > R5_FRACTION_DIGITS) {
            text = format!("{number:e}");
        }
        text.strip_suffix(".0").unwrap_or(&text).parse().map_err(|_| ValueError("a decimal is a finite number"))
    }
}

/// Fails outside the years 1 to 9999.
impl TryFrom<NaiveDate> for Date {
    type Error = ValueError;

    fn try_from(date: NaiveDate) -> Result<Self, ValueError> {
        let text = format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day());
        text.parse().map_err(|_| ValueError("FHIR's years are 1 to 9999"))
    }
}

impl From<NaiveTime> for Time {
    fn from(time: NaiveTime) -> Self {
        // chrono marks a leap second by a fraction above one.
        let second = time.second() + time.nanosecond() / 1_000_000_000;
        let mut text = format_compact!("{:02}:{:02}:{second:02}", time.hour(), time.minute());
        match time.nanosecond() % 1_000_000_000 {
            0 => {}
            nanos if nanos % 1_000_000 == 0 => text += &format!(".{:03}", nanos / 1_000_000),
            nanos => text += &format!(".{nanos:09}"),
        }
        Self(text)
    }
}

/// Fails outside the years 1 to 9999. An offset that FHIR cannot write gives the same moment in UTC.
impl<Z: TimeZone> TryFrom<chrono::DateTime<Z>> for Instant {
    type Error = ValueError;

    fn try_from(moment: chrono::DateTime<Z>) -> Result<Self, ValueError> {
        let seconds = Some(moment.offset().fix().local_minus_utc()).filter(|s| s % 60 == 0 && s.abs() <= 14 * 3600);
        let (offset, utc) = (seconds.and_then(FixedOffset::east_opt), moment.naive_utc());
        let local = offset.and_then(|offset| utc.checked_add_offset(offset)).unwrap_or(utc);
        let zone = match seconds.unwrap_or(0) / 60 {
            0 => "Z".into(),
            minutes => {
                format!("{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60)
            }
        };
        format!("{}T{}{zone}", Date::try_from(local.date())?, Time::from(local.time())).parse()
    }
}

/// Fails outside the years 1 to 9999.
impl<Z: TimeZone> TryFrom<chrono::DateTime<Z>> for DateTime {
    type Error = ValueError;

    fn try_from(moment: chrono::DateTime<Z>) -> Result<Self, ValueError> {
        Instant::try_from(moment).map(Self::from)
    }
}

/// Fails for a year or a month alone.
impl TryFrom<Date> for NaiveDate {
    type Error = ValueError;

    fn try_from(date: Date) -> Result<Self, ValueError> {
        calendar::date(&date.0).ok().and_then(chrono_date).ok_or(ValueError("the date has no day"))
    }
}

impl From<Time> for NaiveTime {
    fn from(time: Time) -> Self {
        calendar::time(&time.0).ok().and_then(chrono_time).unwrap_or_default()
    }
}

/// Fails for a value with no time.
impl TryFrom<DateTime> for chrono::DateTime<FixedOffset> {
    type Error = ValueError;

    fn try_from(value: DateTime) -> Result<Self, ValueError> {
        chrono_moment(&value.0).ok_or(ValueError("the dateTime has no time"))
    }
}

impl From<Instant> for chrono::DateTime<FixedOffset> {
    fn from(instant: Instant) -> Self {
        chrono_moment(&instant.0).unwrap_or_default()
    }
}

fn chrono_date(moment: Moment) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(moment.year.into(), moment.month?.into(), moment.day?.into())
}

fn chrono_time(clock: Clock) -> Option<NaiveTime> {
    let time = NaiveTime::from_hms_opt(clock.hour.into(), clock.minute.into(), clock.second.min(59).into())?;
    time.with_nanosecond(clock.nanosecond + if clock.second == 60 { 1_000_000_000 } else { 0 })
}

fn chrono_moment(text: &str) -> Option<chrono::DateTime<FixedOffset>> {
    let moment = calendar::date_time(text).ok()?;
    let local = chrono_date(moment)?.and_time(chrono_time(moment.clock?)?);
    FixedOffset::east_opt(i32::from(moment.offset?) * 60)?.from_local_datetime(&local).single()
}
