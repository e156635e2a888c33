//! The format of each primitive type, checked by hand from the specification's regular expressions and notes.

use super::calendar::{self, Clock, Expected, Moment};
use crate::text::{FhirVersion, PrimitiveType};

const LONGEST_STRING: usize = 1024 * 1024;

/// How many digits a decimal may have after its point in R5.
pub const R5_FRACTION_DIGITS: usize = 17;

/// Checks a value's text, and says what was expected when it is wrong.
#[inline]
pub fn check(ty: PrimitiveType, text: &str, version: FhirVersion) -> Result<(), Expected> {
    use PrimitiveType as T;
    let bytes = text.as_bytes();
    let r5 = version >= FhirVersion::R5;
    require(!bytes.is_empty(), "an empty string is not allowed: leave the element out")?;
    match ty {
        T::String | T::Markdown => require(
            bytes.len() <= LONGEST_STRING || text.chars().count() <= LONGEST_STRING,
            "a string may have at most 1,048,576 characters",
        ),
        T::Code => require(is_code(bytes), "a code has no space at either end, and only single spaces inside"),
        T::Uri | T::Url | T::Canonical => require(!has_space(bytes), "a URI has no white space: write it as %20"),
        T::Id => is_id(bytes).then_some(()).ok_or_else(|| id_fault(text)),
        T::Boolean => require(matches!(bytes, b"true" | b"false"), "expected true or false"),
        T::Date => calendar::date(text).map(drop),
        T::DateTime => moment(calendar::date_time(text)?, r5),
        T::Instant => moment(calendar::instant(text)?, r5),
        T::Time => clock(calendar::time(text)?, r5),
        T::Decimal => {
            let (whole, fraction) = calendar::decimal(text)?;
            let message = "a decimal has at most 18 digits before the point and 17 after it";
            require(!r5 || (whole <= 18 && fraction <= R5_FRACTION_DIGITS), message)
        }
        T::Integer => require(
            integer(text, r5).is_some_and(|n| i32::try_from(n).is_ok()),
            "expected a whole number from -2147483648 to 2147483647",
        ),
        T::UnsignedInt => require(natural(text, 0), "expected a whole number from 0 to 2147483647"),
        T::PositiveInt => require(natural(text, 1), "expected a whole number from 1 to 2147483647"),
        T::Integer64 => require(integer(text, true).is_some(), "expected a whole number that fits 64 bits"),
        T::Oid => require(is_oid(text), "expected an OID such as urn:oid:1.2.3"),
        T::Uuid => require(is_uuid(text), "expected urn:uuid: and then a UUID in lower case"),
        T::Base64Binary => require(is_base64(bytes, !r5), "expected base64 (A-Z, a-z, 0-9, + and /), padded with ="),
        T::Xhtml => Ok(()),
    }
}

/// A text passes [`check`] if it [`has_sure_length`] and no byte below this one. `None` for a type with more rules.
pub fn lowest_sure_byte(ty: PrimitiveType) -> Option<u8> {
    use PrimitiveType as T;
    match ty {
        T::String | T::Markdown => Some(b' '),
        T::Code | T::Uri | T::Url | T::Canonical => Some(b' ' + 1),
        _ => None,
    }
}

/// See [`lowest_sure_byte`].
#[inline]
pub fn has_sure_length(text: &str) -> bool {
    (1..=LONGEST_STRING).contains(&text.len())
}

#[inline]
fn require(holds: bool, expected: Expected) -> Result<(), Expected> {
    if holds { Ok(()) } else { Err(expected) }
}

#[cold]
fn id_fault(text: &str) -> Expected {
    macro_rules! but {
        ($fault:literal) => {
            concat!("an id is 1 to 64 of the characters A-Z, a-z, 0-9, `-` and `.`, but this one ", $fault)
        };
    }
    match text.chars().find(|c| !c.is_ascii_alphanumeric() && !matches!(c, '-' | '.')) {
        None => but!("is longer"),
        Some(_) if text.starts_with("urn:") => but!("is a URN: that belongs in `fullUrl` or in an identifier"),
        Some(_) if text.contains('/') => but!("has a `/`: give the id alone, without a type or a URL before it"),
        Some('#') => but!("has a `#`: only the reference to a contained resource has that"),
        Some('_') => but!("has an underscore"),
        Some(':') => but!("has a colon"),
        Some(c) if c.is_whitespace() => but!("has white space"),
        Some(_) => but!("has another character"),
    }
}

fn moment(moment: Moment, r5: bool) -> Result<(), Expected> {
    match moment.clock {
        Some(time) => clock(time, r5),
        None => require(r5 || moment.offset.is_none(), "a date with no time has no zone"),
    }
}

fn clock(time: Clock, r5: bool) -> Result<(), Expected> {
    require(!r5 || time.digits <= 9, "seconds have at most nine digits after the point")
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

#[inline]
fn has_space(bytes: &[u8]) -> bool {
    super::scan::has_low_byte(bytes) && bytes.iter().copied().any(is_space)
}

#[inline]
fn is_code(bytes: &[u8]) -> bool {
    !has_space(bytes) || bytes.split(|byte| *byte == b' ').all(|word| !word.is_empty() && !has_space(word))
}

/// Whether the text is a valid `id`.
pub fn is_id(bytes: &[u8]) -> bool {
    (1..=64).contains(&bytes.len()) && bytes.iter().all(|b| b.is_ascii_alphanumeric() || matches!(b, b'-' | b'.'))
}

fn is_plain_number(digits: &str) -> bool {
    digits == "0" || (!digits.is_empty() && !digits.starts_with('0') && digits.bytes().all(|b| b.is_ascii_digit()))
}

fn integer(text: &str, plus: bool) -> Option<i64> {
    let digits = text.strip_prefix(|c| c == '-' || (plus && c == '+')).unwrap_or(text);
    text.parse().ok().filter(|_| is_plain_number(digits))
}

fn natural(text: &str, lowest: i32) -> bool {
    is_plain_number(text) && text.parse::<i32>().is_ok_and(|n| n >= lowest)
}

/// Whether the text is a valid `oid`, with its `urn:oid:`.
pub fn is_oid(text: &str) -> bool {
    let arcs = text.strip_prefix("urn:oid:").and_then(|oid| oid.split_once('.'));
    arcs.is_some_and(|(first, rest)| matches!(first, "0" | "1" | "2") && rest.split('.').all(is_plain_number))
}

/// Whether the text is a valid `uuid`, with its `urn:uuid:`.
pub fn is_uuid(text: &str) -> bool {
    text.strip_prefix("urn:uuid:").is_some_and(|uuid| {
        uuid.split('-').map(str::len).eq([8, 4, 4, 4, 12])
            && uuid.bytes().all(|b| matches!(b, b'0'..=b'9' | b'a'..=b'f' | b'-'))
    })
}

fn is_base64(bytes: &[u8], spaces: bool) -> bool {
    let letter = |b: u8| b.is_ascii_alphanumeric() | (b == b'+') | (b == b'/');
    let body = bytes.strip_suffix(b"==").or_else(|| bytes.strip_suffix(b"=")).unwrap_or(bytes);
    if body.iter().fold(true, |all, b| all & letter(*b)) {
        return !bytes.is_empty() && bytes.len().is_multiple_of(4);
    }
    // R4 allows white space anywhere. Only the last two other bytes may be padding.
    let padding = bytes.iter().rev().filter(|b| !is_space(**b)).take(2).take_while(|b| **b == b'=').count();
    let filled = count(bytes, letter) + padding;
    spaces && filled > 0 && filled.is_multiple_of(4) && filled + count(bytes, is_space) == bytes.len()
}

/// How many bytes pass a test. Sums of a byte's width are vectorised.
pub(crate) fn count(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes.chunks(128).map(|chunk| usize::from(chunk.iter().fold(0_u8, |sum, byte| sum + u8::from(test(*byte))))).sum()
}
