//! A profile's bounds on a value: its length, its form and its range.

use std::cmp::Ordering;

use chrono::{Months, NaiveDate};

use super::fixed;
use crate::check::{Applied, Context, Findings, Spot};
use crate::invariant::Regex;
use crate::model::Node;
use crate::report::{Issue, IssueCode};
use crate::syntax::json::Json;
use crate::text::PrimitiveType;
use crate::text::calendar::{self, Clock};

pub(super) fn check<'a>(cx: &Context<'a>, spot: &Spot<'_, 'a>, by: Applied<'a>, found: &mut Findings) {
    let (node, rules) = (spot.node, by.rules);
    if let (Some(max), Some(text)) = (rules.max_length, node.text())
        && text.len() > max as usize
        && text.chars().count() > max as usize
    {
        found.report(
            Some(by),
            Issue::error(
                IssueCode::PrimitiveLength,
                format!("the text is too long: at most {max} characters are allowed"),
            ),
        );
    }
    if let (Some(regex), Some(text)) = (&rules.regex, node.text()) {
        let compiled = rules.cache.0.regex.get_or_init(|| Regex::new(regex).ok().map(Box::new));
        match compiled.as_ref().map(|regex| regex.matches_full_counted(text, cx.steps_left(), &cx.spent)) {
            Some(Ok(true)) => {}
            Some(Ok(false)) => found
                .report(Some(by), Issue::error(IssueCode::PrimitiveRegex, format!("the text must match `{regex}`"))),
            Some(Err(_)) if cx.is_out_of_steps() => {}
            Some(Err(_)) => {
                let message = format!("matching `{regex}` is too much work (`Limits::path_steps`)");
                found.report(Some(by), Issue::error(IssueCode::LimitSteps, message));
            }
            None => found.note(Some(by), IssueCode::UncheckedRule, || {
                format!("the regular expression `{regex}` cannot be read")
            }),
        }
    }
    let range = [(&rules.min_value, Ordering::Less, "least"), (&rules.max_value, Ordering::Greater, "most")];
    for (bound, beyond, word) in range {
        let Some(bound) = bound else { continue };
        match compare(node, bound, &|expression| cx.evaluate(spot, expression, by)?) {
            Some(order) if order != beyond => {}
            Some(_) => found.report(
                Some(by),
                Issue::error(IssueCode::PrimitiveRange, format!("the value must be at {word} {}", fixed::show(bound))),
            ),
            None => found.note(Some(by), IssueCode::UncheckedRule, || {
                format!("the value cannot be compared with {}", fixed::show(bound))
            }),
        }
    }
}

/// How the value stands to a bound. One that overlaps it, or has nothing to compare, counts as equal.
/// `test` evaluates FHIRPath on the value.
pub(crate) fn compare(node: Node<'_>, bound: &Json, test: &dyn Fn(&str) -> Option<bool>) -> Option<Ordering> {
    let Node::Primitive(_, ty) = node else { return compare_quantity(node, bound, test) };
    let Some(text) = node.text() else { return Some(Ordering::Equal) };
    let bound = bound.scalar()?;
    match ty {
        PrimitiveType::Time => {
            Some(nanoseconds(calendar::time(text).ok()?).cmp(&nanoseconds(calendar::time(bound).ok()?)))
        }
        PrimitiveType::Date | PrimitiveType::DateTime | PrimitiveType::Instant => moments(text, bound),
        _ => numbers(text, bound),
    }
}

fn compare_quantity(node: Node<'_>, bound: &Json, test: &dyn Fn(&str) -> Option<bool>) -> Option<Ordering> {
    let Some(value) = node.child_text("value") else { return Some(Ordering::Equal) };
    let part = |name| bound.get(name).and_then(Json::scalar);
    let limit = bound.scalar().or(part("value"))?;
    let unit = if part("code").is_some() { &["system", "code"][..] } else { &["unit"] };
    if unit.iter().all(|name| part(name).is_none_or(|wanted| node.child_text(name) == Some(wanted))) {
        return numbers(value, limit);
    }
    // FHIRPath converts between UCUM units.
    let code = part("code").filter(|_| part("system") == Some("http://unitsofmeasure.org"))?;
    let holds = |operator| test(&format!("$this {operator} {limit} {}", literal(code)));
    Some(if holds('<')? {
        Ordering::Less
    } else if holds('>')? {
        Ordering::Greater
    } else {
        Ordering::Equal
    })
}

/// A string as FHIRPath writes it.
fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))
}

/// Compares two decimals exactly, whatever their number of digits.
fn numbers(a: &str, b: &str) -> Option<Ordering> {
    fn parts(text: &str) -> Option<(i8, i64, String)> {
        let text = text.strip_prefix('+').unwrap_or(text);
        calendar::decimal(text).ok()?;
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let digits = [whole.trim_start_matches('-'), fraction].concat();
        let digits = digits.trim_start_matches('0');
        let size = i64::try_from(digits.len()).ok()? - i64::try_from(fraction.len()).ok()?;
        let sign = if digits.is_empty() {
            0
        } else if text.starts_with('-') {
            -1
        } else {
            1
        };
        Some((sign, size.checked_add(exponent.parse().ok()?)?, digits.trim_end_matches('0').into()))
    }
    let (a, b) = (parts(a)?, parts(b)?);
    Some(match (a.0, b.0) {
        (1, 1) => a.cmp(&b),
        (-1, -1) => b.cmp(&a),
        (a, b) => a.cmp(&b),
    })
}

const SECOND: i128 = 1_000_000_000;

fn nanoseconds(clock: Clock) -> i128 {
    let seconds = (i128::from(clock.hour) * 60 + i128::from(clock.minute)) * 60 + i128::from(clock.second);
    seconds * SECOND + i128::from(clock.nanosecond)
}

/// Compares the spans of time that two dates stand for. Zones count only when both have one.
fn moments(a: &str, b: &str) -> Option<Ordering> {
    let (a, b) = (calendar::date_time(a).ok()?, calendar::date_time(b).ok()?);
    let zoned = a.offset.is_some() && b.offset.is_some();
    let span = |moment: calendar::Moment| {
        let (month, day) = (moment.month.unwrap_or(1), moment.day.unwrap_or(1));
        let first = NaiveDate::from_ymd_opt(moment.year.into(), month.into(), day.into())?;
        let after = match (moment.month, moment.day) {
            (_, Some(_)) => first.succ_opt()?,
            (month, None) => first.checked_add_months(Months::new(if month.is_some() { 1 } else { 12 }))?,
        };
        let offset = i128::from(moment.offset.filter(|_| zoned).unwrap_or(0)) * 60;
        let midnight =
            |date: NaiveDate| (i128::from(chrono::Datelike::num_days_from_ce(&date)) * 86_400 - offset) * SECOND;
        Some(match moment.clock.map(nanoseconds) {
            Some(time) => (midnight(first) + time, midnight(first) + time),
            None => (midnight(first), midnight(after) - 1),
        })
    };
    let (a, b) = (span(a)?, span(b)?);
    Some(if a.1 < b.0 {
        Ordering::Less
    } else if a.0 > b.1 {
        Ordering::Greater
    } else {
        Ordering::Equal
    })
}

#[cfg(test)]
mod tests {
    use std::cmp::Ordering::{Equal, Greater, Less};

    use super::{moments, numbers};

    #[test]
    fn decimals_compare_by_value_at_any_precision() {
        assert_eq!(numbers("2.50", "2.5"), Some(Equal));
        assert_eq!(numbers("0.05", "5e-2"), Some(Equal));
        assert_eq!(numbers("-0.0", "0"), Some(Equal));
        assert_eq!(numbers("-10", "-9"), Some(Less));
        assert_eq!(numbers("9007199254740993", "9007199254740992"), Some(Greater));
    }

    #[test]
    fn a_date_is_beyond_a_bound_only_when_all_of_it_is() {
        assert_eq!(moments("2020", "2020-06-01"), Some(Equal));
        assert_eq!(moments("2020-05", "2020-06-01"), Some(Less));
        assert_eq!(moments("2020-06-01T01:00:00+02:00", "2020-06-01T00:00:00Z"), Some(Less));
    }
}
