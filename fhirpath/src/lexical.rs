//! The text of FHIR's dates, times and decimals, taken apart.
//!
//! It is in this crate because the readers and the derive's checked literals both depend on it, and must agree.

/// The parts of a `date`, `dateTime` or `instant`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Moment {
    /// 1 to 9999.
    pub year: u16,
    /// 1 to 12.
    pub month: Option<u8>,
    /// A day that the month has.
    pub day: Option<u8>,
    /// The time of day.
    pub clock: Option<Clock>,
    /// Minutes east of UTC.
    pub offset: Option<i16>,
}

/// The parts of a time of day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Clock {
    /// 0 to 23.
    pub hour: u8,
    /// 0 to 59.
    pub minute: u8,
    /// 0 to 60.
    pub second: u8,
    /// The first nine digits of the fraction.
    pub nanosecond: u32,
    /// How many digits the fraction has.
    pub digits: usize,
}

/// What was expected in place of a text.
pub type Expected = &'static str;

const DATE: Expected = "expected a date as YYYY, YYYY-MM or YYYY-MM-DD";
const TIME: Expected = "expected a time as hh:mm:ss, with the seconds";
const ZONE: Expected = "a time needs a zone: end it with Z or an offset such as +01:00, up to 14:00";

/// Reads a `date`.
pub fn date(text: &str) -> Result<Moment, Expected> {
    match day(text.as_bytes())? {
        (moment, []) => Ok(moment),
        (_, [b'T' | b' ', _, ..]) => Err("a date has no time: expected YYYY-MM-DD"),
        _ => Err(DATE),
    }
}

/// Reads a `dateTime`. A zone on a date with no time is read too: only R5 allows it.
pub fn date_time(text: &str) -> Result<Moment, Expected> {
    let (mut moment, rest) = day(text.as_bytes())?;
    match rest {
        [] => {}
        [b'T', rest @ ..] if moment.day.is_some() => {
            let (time, rest) = clock(rest)?;
            (moment.clock, moment.offset) = (Some(time), Some(zone(rest).ok_or(ZONE)?));
        }
        [b' ', _, ..] => return Err("expected `T` between the date and the time: YYYY-MM-DDThh:mm:ss+zz:zz"),
        _ => moment.offset = Some(zone(rest).filter(|_| moment.month.is_some()).ok_or(DATE)?),
    }
    Ok(moment)
}

/// Reads an `instant`.
pub fn instant(text: &str) -> Result<Moment, Expected> {
    let moment = date_time(text)?;
    moment.clock.map(|_| moment).ok_or("an instant needs a time and a zone: YYYY-MM-DDThh:mm:ss+zz:zz")
}

/// Reads a `time`.
pub fn time(text: &str) -> Result<Clock, Expected> {
    match clock(text.as_bytes())? {
        (time, []) => Ok(time),
        (_, [b'Z' | b'+' | b'-', ..]) => Err("a time of day has no zone: expected hh:mm:ss"),
        _ => Err(TIME),
    }
}

/// Checks the form of a `decimal`, which is that of a JSON number. Gives the digits before and after the point.
pub fn decimal(text: &str) -> Result<(usize, usize), Expected> {
    const DECIMAL: Expected = "expected a decimal such as 12, -0.50 or 3.4e2, with a point and no leading zero";
    fn digits(bytes: &[u8]) -> Result<(usize, &[u8]), Expected> {
        let count = bytes.iter().take_while(|b| b.is_ascii_digit()).count();
        if count == 0 { Err(DECIMAL) } else { Ok((count, &bytes[count..])) }
    }
    let number = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let (whole, rest) = digits(number)?;
    let (fraction, rest) = rest.strip_prefix(b".").map_or(Ok((0, rest)), digits)?;
    let rest = match rest {
        [b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..] => digits(exponent)?.1,
        _ => rest,
    };
    if rest.is_empty() && (whole == 1 || !number.starts_with(b"0")) { Ok((whole, fraction)) } else { Err(DECIMAL) }
}

fn two(bytes: &[u8]) -> Option<(u8, &[u8])> {
    match bytes {
        [a @ b'0'..=b'9', b @ b'0'..=b'9', rest @ ..] => Some(((a - b'0') * 10 + (b - b'0'), rest)),
        _ => None,
    }
}

fn day(bytes: &[u8]) -> Result<(Moment, &[u8]), Expected> {
    let year = two(bytes).and_then(|(high, rest)| two(rest).map(|(low, rest)| (high, low, rest)));
    let Some((high, low, mut rest)) = year else {
        let other_order = bytes.iter().take(3).any(|b| matches!(b, b'/' | b'.' | b'-'));
        return Err(if other_order { "expected the year first, with dashes: YYYY-MM-DD" } else { DATE });
    };
    let year = u16::from(high) * 100 + u16::from(low);
    let mut moment = Moment { year, month: None, day: None, clock: None, offset: None };
    for part in [&mut moment.month, &mut moment.day] {
        // `-05:00` is a zone, not a month or a day.
        match rest.strip_prefix(b"-").and_then(two) {
            Some((value, after)) if after.first() != Some(&b':') => (*part, rest) = (Some(value), after),
            _ => break,
        }
    }
    let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let days = match moment.month {
        Some(2) => 28 + u8::from(leap),
        Some(4 | 6 | 9 | 11) => 30,
        Some(1..=12) | None => 31,
        Some(_) => return Err("there is no such month: expected 01 to 12, in YYYY-MM-DD"),
    };
    match moment.day {
        _ if year == 0 => Err("there is no year 0000"),
        Some(day) if day == 0 || day > days => Err("the month has no such day"),
        _ => Ok((moment, rest)),
    }
}

fn clock(bytes: &[u8]) -> Result<(Clock, &[u8]), Expected> {
    let (hour, rest) = two(bytes).ok_or(TIME)?;
    let (minute, rest) = rest.strip_prefix(b":").and_then(two).ok_or(TIME)?;
    let (second, mut rest) = rest.strip_prefix(b":").and_then(two).ok_or(TIME)?;
    if hour > 23 || minute > 59 || second > 60 {
        return Err("there is no such time: expected 00:00:00 to 23:59:60");
    }
    let mut time = Clock { hour, minute, second, nanosecond: 0, digits: 0 };
    if let [b'.', fraction @ ..] = rest {
        time.digits = fraction.iter().take_while(|b| b.is_ascii_digit()).count();
        if time.digits == 0 {
            return Err(TIME);
        }
        let padded = fraction[..time.digits].iter().chain(b"00000000").take(9);
        time.nanosecond = padded.fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'));
        rest = &fraction[time.digits..];
    }
    Ok((time, rest))
}

fn zone(bytes: &[u8]) -> Option<i16> {
    let (sign, rest) = match bytes {
        b"Z" => return Some(0),
        [b'+', rest @ ..] => (1, rest),
        [b'-', rest @ ..] => (-1, rest),
        _ => return None,
    };
    let (hours, rest) = two(rest)?;
    let (minutes, rest) = two(rest.strip_prefix(b":")?)?;
    let total = i16::from(hours) * 60 + i16::from(minutes);
    (rest.is_empty() && minutes < 60 && total <= 14 * 60).then_some(sign * total)
}
