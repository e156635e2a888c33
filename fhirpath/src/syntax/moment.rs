//! Dates and times of any precision, and their text.

use std::fmt;

/// A `Date`, `DateTime` or `Time`, known down to some precision.
#[derive(Debug, Clone, Copy)]
pub struct Moment {
    pub(crate) kind: MomentKind,
    pub(crate) precision: Precision,
    pub(crate) year: u16,
    pub(crate) month: u8,
    pub(crate) day: u8,
    pub(crate) hour: u8,
    pub(crate) minute: u8,
    pub(crate) second: u8,
    pub(crate) nanosecond: u32,
    /// How many digits follow the seconds' point.
    pub(crate) fraction_digits: u8,
    /// Minutes east of UTC.
    pub(crate) offset: Option<i16>,
    /// Whether a zero offset is written `Z`.
    pub(crate) zulu: bool,
}

/// Which of the three types a [`Moment`] has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum MomentKind {
    /// `Date`.
    Date,
    /// `DateTime`.
    DateTime,
    /// `Time`.
    Time,
}

/// The last part that a [`Moment`] states. Seconds and their fraction are one precision.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Precision {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

impl Moment {
    /// Which of the three types it has.
    pub fn kind(&self) -> MomentKind {
        self.kind
    }

    pub(crate) const fn blank(kind: MomentKind) -> Self {
        Self {
            kind,
            precision: Precision::Year,
            year: 1,
            month: 1,
            day: 1,
            hour: 0,
            minute: 0,
            second: 0,
            nanosecond: 0,
            fraction_digits: 0,
            offset: None,
            zulu: false,
        }
    }

    /// Reads the longest moment of this kind that starts the text, and gives its length.
    pub(crate) fn scan(text: &str, kind: MomentKind) -> Option<(Self, usize)> {
        let (mut moment, mut rest) = (Self::blank(kind), Rest(text.as_bytes()));
        if kind == MomentKind::Time {
            moment.scan_time(&mut rest)?;
        } else {
            moment.scan_date(&mut rest)?;
            if kind == MomentKind::DateTime
                && rest.skip("T")
                && moment.precision == Precision::Day
                && moment.scan_time(&mut rest).is_some()
            {
                moment.scan_offset(&mut rest)?;
            }
        }
        moment.is_real().then_some((moment, text.len() - rest.0.len()))
    }

    fn scan_date(&mut self, rest: &mut Rest<'_>) -> Option<()> {
        self.year = u16::from(rest.pair("")?) * 100 + u16::from(rest.pair("")?);
        if let Some(month) = rest.pair("-") {
            (self.month, self.precision) = (month, Precision::Month);
            if let Some(day) = rest.pair("-") {
                (self.day, self.precision) = (day, Precision::Day);
            }
        }
        Some(())
    }

    fn scan_time(&mut self, rest: &mut Rest<'_>) -> Option<()> {
        (self.hour, self.precision) = (rest.pair("")?, Precision::Hour);
        let Some(minute) = rest.pair(":") else { return Some(()) };
        (self.minute, self.precision) = (minute, Precision::Minute);
        let Some(second) = rest.pair(":") else { return Some(()) };
        (self.second, self.precision) = (second, Precision::Second);
        if let [b'.', b'0'..=b'9', ..] = rest.0 {
            rest.skip(".");
            while let [digit @ b'0'..=b'9', tail @ ..] = rest.0 {
                if self.fraction_digits < 9 {
                    self.fraction_digits += 1;
                    self.nanosecond += u32::from(digit - b'0') * 10_u32.pow(9 - u32::from(self.fraction_digits));
                }
                rest.0 = tail;
            }
        }
        Some(())
    }

    fn scan_offset(&mut self, rest: &mut Rest<'_>) -> Option<()> {
        if rest.skip("Z") {
            (self.offset, self.zulu) = (Some(0), true);
        } else if let [sign @ (b'+' | b'-'), _, _, b':', ..] = rest.0 {
            let (text, sign) = if *sign == b'+' { ("+", 1) } else { ("-", -1) };
            let (hours, minutes) = (rest.pair(text)?, rest.pair(":")?);
            self.offset =
                Some((hours <= 14 && minutes < 60).then(|| sign * (i16::from(hours) * 60 + i16::from(minutes)))?);
        }
        Some(())
    }

    fn is_real(&self) -> bool {
        self.year > 0
            && (1..=12).contains(&self.month)
            && (1..=self.days_in_month()).contains(&self.day)
            && self.hour < 24
            && self.minute < 60
            && self.second <= 60
    }

    pub(crate) fn days_in_month(&self) -> u8 {
        let divides = |n| self.year.is_multiple_of(n);
        match self.month {
            2 => 28 + u8::from(divides(4) && (!divides(100) || divides(400))),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }
}

/// As `toString()` gives it: without the `@` of a literal.
impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dated = self.kind != MomentKind::Time;
        if dated {
            write!(f, "{:04}", self.year)?;
        }
        let parts = [
            (Precision::Month, "-", self.month),
            (Precision::Day, "-", self.day),
            (Precision::Hour, if dated { "T" } else { "" }, self.hour),
            (Precision::Minute, ":", self.minute),
            (Precision::Second, ":", self.second),
        ];
        for (precision, lead, part) in parts {
            if precision <= self.precision && (dated || precision >= Precision::Hour) {
                write!(f, "{lead}{part:02}")?;
            }
        }
        if self.fraction_digits > 0 {
            let fraction = self.nanosecond / 10_u32.pow(9 - u32::from(self.fraction_digits));
            write!(f, ".{fraction:0width$}", width = usize::from(self.fraction_digits))?;
        }
        match self.offset {
            None => Ok(()),
            Some(0) if self.zulu => f.write_str("Z"),
            Some(east) => {
                write!(f, "{}{:02}:{:02}", if east < 0 { '-' } else { '+' }, east.abs() / 60, east.abs() % 60)
            }
        }
    }
}

struct Rest<'t>(&'t [u8]);

impl Rest<'_> {
    fn skip(&mut self, lead: &str) -> bool {
        self.0.strip_prefix(lead.as_bytes()).map(|tail| self.0 = tail).is_some()
    }

    /// Takes `lead` and two digits, or nothing.
    fn pair(&mut self, lead: &str) -> Option<u8> {
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', tail @ ..] = self.0.strip_prefix(lead.as_bytes())? else {
            return None;
        };
        self.0 = tail;
        Some((tens - b'0') * 10 + (ones - b'0'))
    }
}
