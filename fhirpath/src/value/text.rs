//! The functions on strings. Positions and lengths count characters.

use std::borrow::Cow;

use super::{Value, encoding, wrong_type};
use crate::Error;
use crate::options::Budget;
use crate::regex::Regex;
use crate::syntax::ast::{Call, Expr};
use crate::syntax::function::Function;

/// A function's arguments; `None` for one that is absent or empty.
pub(crate) type Args<'a> = [Option<Value<'a>>; 3];

/// The functions that give at most one item.
pub(crate) fn apply<'a>(
    call: &Call,
    text: Cow<'a, str>,
    args: &Args<'_>,
    budget: &mut Budget,
) -> Result<Option<Value<'a>>, Error> {
    if call.function == Function::Substring {
        budget.read(text.len())?;
        let (start, length) = (whole(&args[0])?, whole(&args[1])?);
        return Ok(start.and_then(|start| part(text, |text| substring(text, start, length))));
    }
    let (first, second, third) = (string(&args[0])?, string(&args[1])?, string(&args[2])?);
    let at_an_end = matches!(call.function, Function::StartsWith | Function::EndsWith);
    budget.read(first.map_or(0, str::len) + if at_an_end { 0 } else { text.len() })?;
    let position = |found: Option<usize>| {
        found.and_then(|end| text.get(..end)).map_or(Value::Integer(-1), |before| Value::count(before.chars().count()))
    };
    let value = match (call.function, first, second) {
        (Function::StartsWith, Some(other), _) => text.starts_with(other).into(),
        (Function::EndsWith, Some(other), _) => text.ends_with(other).into(),
        (Function::Contains, Some(other), _) => text.contains(other).into(),
        (Function::IndexOf, Some(other), _) => position(text.find(other)),
        (Function::LastIndexOf, Some(other), _) => position(if other.is_empty() { Some(0) } else { text.rfind(other) }),
        (Function::Length, ..) => Value::count(text.chars().count()),
        (Function::Upper, ..) => text.to_uppercase().into(),
        (Function::Lower, ..) => text.to_lowercase().into(),
        (Function::Trim, ..) => return Ok(part(text, |text| Some(text.trim()))),
        (Function::Encode, Some(format), _) => encoding::encode(&text, format)?.into(),
        (Function::Decode, Some(format), _) => return Ok(encoding::decode(&text, format)?.map(Value::from)),
        (Function::Escape, Some(target), _) => encoding::escape(&text, target)?.into(),
        (Function::Unescape, Some(target), _) => encoding::unescape(&text, target)?.into(),
        (Function::Replace, Some(old), Some(new)) => {
            let count = text.matches(old).count();
            budget.write((text.len() - count * old.len()).saturating_add(count.saturating_mul(new.len())))?;
            text.replace(old, new).into()
        }
        (Function::Matches, Some(pattern), flags) => {
            regex(call, pattern, flags, budget)?.is_found(&text, budget)?.into()
        }
        (Function::MatchesFull, Some(pattern), flags) => {
            regex(call, pattern, flags, budget)?.covers(&text, budget)?.into()
        }
        (Function::ReplaceMatches, Some(""), Some(_)) => Value::String(text),
        (Function::ReplaceMatches, Some(pattern), Some(new)) => {
            regex(call, pattern, third, budget)?.replace(&text, new, budget)?.into()
        }
        _ => return Ok(None),
    };
    budget.write(value.size())?;
    Ok(Some(value))
}

/// `split()`. With an empty separator, `toChars()`.
pub(crate) fn split<'a>(text: &Cow<'a, str>, separator: &str, budget: &mut Budget) -> Result<Vec<Value<'a>>, Error> {
    fn pieces<'t>(text: &'t str, separator: &str) -> impl Iterator<Item = &'t str> {
        text.split(separator).filter(|piece| !piece.is_empty() || !separator.is_empty())
    }
    budget.read(text.len())?;
    let count = pieces(text, separator).count();
    budget.fits_items(count)?;
    budget.spend(count)?;
    Ok(match text {
        Cow::Borrowed(text) => pieces(text, separator).map(Value::from).collect(),
        Cow::Owned(text) => pieces(text, separator).map(|piece| piece.to_owned().into()).collect(),
    })
}

pub(crate) fn string<'v>(value: &'v Option<Value<'_>>) -> Result<Option<&'v str>, Error> {
    match value {
        None => Ok(None),
        Some(Value::String(text)) => Ok(Some(text)),
        Some(other) => Err(wrong_type("a String", other.type_name())),
    }
}

pub(crate) fn whole(value: &Option<Value<'_>>) -> Result<Option<i64>, Error> {
    value.as_ref().map(|value| value.whole().ok_or_else(|| wrong_type("an Integer", value.type_name()))).transpose()
}

/// A part of a string, borrowed if the string is.
fn part<'a>(text: Cow<'a, str>, pick: impl Fn(&str) -> Option<&str>) -> Option<Value<'a>> {
    match text {
        Cow::Borrowed(text) => pick(text).map(Value::from),
        Cow::Owned(text) => pick(&text).map(|part| part.to_owned().into()),
    }
}

fn substring(text: &str, start: i64, length: Option<i64>) -> Option<&str> {
    let offset = |text: &str, index: i64| Some(text.char_indices().nth(index.try_into().ok()?)?.0);
    let rest = text.get(offset(text, start)?..)?;
    rest.get(..length.and_then(|length| offset(rest, length.max(0))).unwrap_or(rest.len()))
}

/// A pattern that is written in the expression is compiled once.
fn regex<'c>(call: &'c Call, pattern: &str, flags: Option<&str>, budget: &mut Budget) -> Result<Cow<'c, Regex>, Error> {
    let compile = || Regex::with_flags(pattern, flags.unwrap_or(""));
    let is_substitution = |index| call.function == Function::ReplaceMatches && index == 1;
    if call.args.iter().enumerate().all(|(index, arg)| matches!(arg, Expr::Literal(_)) || is_substitution(index)) {
        return call
            .regex
            .get_or_init(|| Box::new(compile()))
            .as_ref()
            .as_ref()
            .map(Cow::Borrowed)
            .map_err(Error::clone);
    }
    budget.spend(pattern.len().saturating_mul(16))?;
    let regex = compile()?;
    budget.spend(regex.size())?;
    Ok(Cow::Owned(regex))
}
