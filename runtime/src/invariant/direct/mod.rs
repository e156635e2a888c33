//! Direct tests for the common shapes of invariant: logic over what exists, counts, short texts, numbers and dates.
//!
//! Names are turned into fields' indexes ahead of time, and nothing is allocated. Only the answer "true" is used. Where
//! FHIRPath's rules are subtle, the test gives up, with an outer `None`, and leaves the matter to the evaluator.

mod compile;

use std::cell::Cell;
use std::cmp::Ordering;

use wof_fhir_path::__private::{Operator, Regex};

use crate::model::Node;
use crate::text::PrimitiveType as P;

/// The most work that one test takes on, in values and in words of text.
const MOST_WORK: u64 = 20_000;

/// One invariant, for values of one type.
pub(crate) struct Direct {
    condition: Condition,
    /// The number of parts in the expression: no value costs the evaluator more steps than that, give or take.
    size: u64,
}

enum Condition {
    Unsupported,
    Constant(bool),
    Not(Box<Condition>),
    /// `allTrue()` of one boolean, or none.
    NotFalse(Box<Condition>),
    Logic(Box<Condition>, Operator, Box<Condition>),
    Exists(Path),
    HasValue(Path),
    /// A boolean element.
    Flag(Path),
    Text(Path, TextTest),
    Compare(Number, Operator, Number),
    /// Whether some Coding is also among those at a path from the resource, with the index of a Coding's code.
    SharesCoding(Path, Path, usize),
    /// A date, written as text, has at least so many characters: no more than reach its minutes.
    IsPrecise(Path, usize),
    /// The first date or time is not after the second.
    InOrder(Path, Path),
}

enum TextTest {
    Among(Box<[Box<str>]>),
    StartsWith(Box<str>),
    EndsWith(Box<str>),
    Contains(Box<str>),
    Matches(Box<Regex>),
}

enum Number {
    /// In millionths, as all numbers here are.
    Constant(i64),
    Count(Path),
    Length(Path),
    Value(Path),
    Sum(Box<Number>, Box<Number>),
}

const ONE: i64 = 1_000_000;

type Path = Box<[Hop]>;

type Codes<'a> = smallvec::SmallVec<[Option<&'a str>; 8]>;

enum Hop {
    Field(usize),
    /// A field of a value whose type is not known beforehand.
    Member(Box<str>),
    /// Keeps no value.
    Nowhere,
    /// Keeps the values of just the type with this name.
    Named(&'static str),
    /// The same, but gives up on a type that derives from it.
    OfType(&'static str),
    /// Keeps the values for which a condition is true, or those for which it is not.
    Where(Condition, bool),
}

/// What a path leads to.
#[derive(Default)]
struct Found<'a> {
    count: usize,
    last: Option<Node<'a>>,
}

struct Run<'s> {
    /// The value that the invariant is stated on.
    top: Node<'s>,
    work: u64,
    spent: &'s Cell<u64>,
}

impl Direct {
    /// Whether the invariant is sure not to fail. The steps that the evaluator would take are added to `spent`.
    pub fn is_true(&self, focus: Node<'_>, spent: &Cell<u64>) -> bool {
        let mut run = Run { top: focus, work: 1, spent };
        let is_true = run.condition(&self.condition, focus) == Some(Some(true));
        spent.set(spent.get().saturating_add(run.work * self.size));
        is_true
    }
}

impl Run<'_> {
    fn condition(&mut self, condition: &Condition, focus: Node<'_>) -> Option<Option<bool>> {
        Some(match condition {
            Condition::Unsupported => return None,
            Condition::Constant(value) => Some(*value),
            Condition::Not(inner) => self.condition(inner, focus)?.map(|value| !value),
            Condition::NotFalse(inner) => Some(self.condition(inner, focus)? != Some(false)),
            Condition::SharesCoding(own, of_resource, code) => {
                let (top, mut theirs, mut is_apart) =
                    (Some(self.top).filter(|top| top.is_resource())?, Codes::new(), true);
                self.follow(of_resource, top, &mut |coding| {
                    theirs.push(coding.holder().and_then(|it| it.text_at(*code)))
                })?;
                self.follow(own, focus, &mut |coding| {
                    let own = coding.holder().and_then(|it| it.text_at(*code));
                    is_apart &= own.is_some()
                        && theirs.len() <= theirs.inline_size()
                        && theirs.iter().all(|code| code.is_some() && *code != own);
                })?;
                // Codings whose codes differ are not equal. Any others are left to the evaluator.
                Some(is_apart.then_some(false)?)
            }
            Condition::IsPrecise(path, length) => match self.primitive(path, focus)?? {
                (P::Date | P::DateTime | P::Instant, text) => Some(text.len() >= *length),
                _ => return None,
            },
            Condition::Logic(left, operator, right) => match (self.condition(left, focus)?, operator) {
                (Some(true), Operator::Or) | (Some(false), Operator::Implies) => Some(true),
                (Some(false), Operator::And) => Some(false),
                (left, _) => logic(left, *operator, self.condition(right, focus)?),
            },
            Condition::Exists(path) => Some(self.all(path, focus)?.count > 0),
            Condition::HasValue(path) => Some(self.single(path, focus)?.is_some_and(|node| node.text().is_some())),
            Condition::Flag(path) => match self.primitive(path, focus)? {
                Some((P::Boolean, text @ ("true" | "false"))) => Some(text == "true"),
                Some(_) => return None,
                None => None,
            },
            Condition::Text(path, test) => match self.string(path, focus)? {
                Some(text) => Some(self.passes(text, test)?),
                None => None,
            },
            Condition::Compare(left, operator, right) => {
                let (left, right) = (self.number(left, focus)?, self.number(right, focus)?);
                left.zip(right).map(|(left, right)| is_so(left.cmp(&right), *operator))
            }
            Condition::InOrder(first, second) => {
                let (first, second) = (self.primitive(first, focus)??, self.primitive(second, focus)??);
                Some(is_in_order(first, second).then_some(true)?)
            }
        })
    }

    fn passes(&self, text: &str, test: &TextTest) -> Option<bool> {
        Some(match test {
            TextTest::Among(texts) => texts.iter().any(|known| **known == *text),
            TextTest::StartsWith(start) => text.starts_with(&**start),
            TextTest::EndsWith(end) => text.ends_with(&**end),
            TextTest::Contains(part) => text.contains(&**part),
            TextTest::Matches(regex) => regex.is_found_counted(text, MOST_WORK / 16, self.spent).ok()?,
        })
    }

    fn number(&mut self, number: &Number, focus: Node<'_>) -> Option<Option<i64>> {
        let whole = |count: usize| i64::try_from(count).ok()?.checked_mul(ONE);
        Some(match number {
            Number::Constant(value) => Some(*value),
            Number::Count(path) => Some(whole(self.all(path, focus)?.count)?),
            Number::Length(path) => match self.string(path, focus)? {
                Some(text) => Some(whole(text.is_ascii().then_some(text.len())?)?),
                None => None,
            },
            Number::Value(path) => match self.primitive(path, focus)? {
                Some((ty, text)) => Some(millionths(ty.is_number().then_some(text)?)?),
                None => None,
            },
            Number::Sum(left, right) => Some(self.number(left, focus)??.checked_add(self.number(right, focus)??)?),
        })
    }

    fn string<'a>(&mut self, path: &[Hop], focus: Node<'a>) -> Option<Option<&'a str>> {
        match self.primitive(path, focus)? {
            Some((
                P::String | P::Code | P::Id | P::Markdown | P::Uri | P::Url | P::Canonical | P::Oid | P::Uuid,
                text,
            )) => Some(Some(text)),
            Some(_) => None,
            None => Some(None),
        }
    }

    #[inline]
    fn primitive<'a>(&mut self, path: &[Hop], focus: Node<'a>) -> Option<Option<(P, &'a str)>> {
        let Some(node) = self.single(path, focus)? else { return Some(None) };
        let (Node::Primitive(_, ty), text) = (node, node.text()?) else { return None };
        self.charge(text.len() as u64 / 8)?;
        Some(Some((ty, text)))
    }

    #[inline]
    fn single<'a>(&mut self, path: &[Hop], focus: Node<'a>) -> Option<Option<Node<'a>>> {
        let found = self.all(path, focus)?;
        (found.count <= 1).then_some(found.last)
    }

    #[inline]
    fn all<'a>(&mut self, path: &[Hop], focus: Node<'a>) -> Option<Found<'a>> {
        let mut found = Found::default();
        self.follow(path, focus, &mut |node| found = Found { count: found.count + 1, last: Some(node) })?;
        Some(found)
    }

    fn follow<'a>(&mut self, mut path: &[Hop], mut node: Node<'a>, found: &mut impl FnMut(Node<'a>)) -> Option<()> {
        while let Some((hop, rest)) = path.split_first() {
            self.charge(1)?;
            match hop {
                Hop::Nowhere => return Some(()),
                Hop::Field(_) | Hop::Member(_) => {
                    let index = match (hop, node) {
                        (Hop::Field(index), _) => *index,
                        (Hop::Member(name), Node::Element(element)) => element.info().field(name)?.0,
                        _ => return None,
                    };
                    let Some(slot) = node.holder().map(|holder| holder.field(index)) else { return Some(()) };
                    let Some(last) = slot.count().checked_sub(1) else { return Some(()) };
                    for position in 0..last {
                        self.charge(1)?;
                        self.follow(rest, slot.get(position)?, found)?;
                    }
                    node = slot.get(last)?;
                }
                Hop::Named(name) | Hop::OfType(name) if node.type_name() == *name => {}
                Hop::Named(_) => return Some(()),
                Hop::OfType(name) => return (!node.is_a(name)).then_some(()),
                Hop::Where(condition, wanted) if (self.condition(condition, node)? == Some(true)) == *wanted => {}
                Hop::Where(..) => return Some(()),
            }
            path = rest;
        }
        found(node);
        Some(())
    }

    #[inline(always)]
    fn charge(&mut self, work: u64) -> Option<()> {
        self.work += work;
        (self.work <= MOST_WORK).then_some(())
    }
}

/// An operator whose left side does not settle it.
fn logic(left: Option<bool>, operator: Operator, right: Option<bool>) -> Option<bool> {
    match (operator, right) {
        (Operator::Or | Operator::Implies, Some(true)) => Some(true),
        (Operator::And, Some(false)) => Some(false),
        (Operator::Xor | Operator::NotEqual, _) => Some(left? != right?),
        (Operator::Equal, _) => Some(left? == right?),
        _ => left.and(right),
    }
}

fn is_so(order: Ordering, operator: Operator) -> bool {
    match operator {
        Operator::Less => order.is_lt(),
        Operator::LessOrEqual => order.is_le(),
        Operator::Greater => order.is_gt(),
        Operator::GreaterOrEqual => order.is_ge(),
        Operator::NotEqual => order.is_ne(),
        _ => order.is_eq(),
    }
}

/// A number with no exponent, at most nine digits before its point and six after it.
fn millionths(text: &str) -> Option<i64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let add = |sum: i64, digit: u8| digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'));
    let padding = 6_usize.checked_sub(fraction.len()).filter(|_| (1..=9).contains(&whole.len()))?;
    Some(sign * whole.bytes().chain(fraction.bytes()).try_fold(0, add)? * 10_i64.pow(padding as u32))
}

/// Dates of one precision and one zone are in the order of their texts, leap seconds aside.
fn is_in_order((first_type, first): (P, &str), (second_type, second): (P, &str)) -> bool {
    const DAY: usize = "2000-01-01".len();
    const SECONDS: usize = "2000-01-01T00:00:".len();
    fn zone(text: &str) -> Option<&str> {
        if text.len() <= DAY { Some("") } else { text.get(text.len() - if text.ends_with('Z') { 1 } else { 6 }..) }
    }
    let is_usual =
        |text: &str| text.as_bytes().get(SECONDS) != Some(&b'6') && !(DAY + 1..=SECONDS + 2).contains(&text.len());
    matches!(first_type, P::Date | P::DateTime | P::Instant)
        && first_type == second_type
        && first.len() == second.len()
        && zone(first) == zone(second)
        && is_usual(first)
        && is_usual(second)
        && first <= second
}

#[cfg(test)]
mod tests {
    use super::{P, is_in_order, millionths};

    #[test]
    fn a_short_decimal_is_read_exactly_and_any_other_is_left_alone() {
        let read = ["2.50", "-0.000001", "7", "0.0000001", "1e2", "+1", "1234567890", ""].map(millionths);
        assert_eq!(read, [Some(2_500_000), Some(-1), Some(7_000_000), None, None, None, None, None]);
    }

    #[test]
    fn dates_are_compared_only_in_one_form() {
        let verdict = |first, second| is_in_order((P::DateTime, first), (P::DateTime, second));
        assert!(verdict("2020-01", "2020-01") && verdict("2020-01-01T10:00:00+02:00", "2020-01-01T10:00:01+02:00"));
        assert!(!verdict("2020-02", "2020-01") && !verdict("2020", "2021-01"));
        assert!(!verdict("2020-01-01T10:00:00-02:00", "2020-01-01T11:00:00+02:00"));
        assert!(!verdict("2016-12-31T23:59:60.5Z", "2017-01-01T00:00:00.1Z"));
    }
}
