//! The functions whose arguments are single values: takes the values out of the items and hands them on.

use super::functions::has_value;
use super::items::{Item, Items, single};
use super::{Evaluator, Outcome, Scope};
use crate::syntax::ast::{Call, Operator};
use crate::syntax::function::Function as F;
use crate::value::text::{self, Args};
use crate::value::{arithmetic, compare, convert, math, wrong_type};
use crate::{Error, Moment, Node, SystemType, Value};

impl<'a, N: Node<'a>> Evaluator<'_, 'a, N> {
    pub(super) fn call_with_values(
        &mut self,
        call: &'a Call,
        input: &[Item<'a, N>],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<'a, N> {
        let mut args: Args<'a> = [None, None, None];
        for (value, arg) in args.iter_mut().zip(&call.args) {
            *value = self.operand(arg, scope)?;
        }
        self.apply_to_values(call, input, &args)
    }

    fn apply_to_values(&mut self, call: &Call, input: &[Item<'a, N>], args: &Args<'a>) -> Outcome<'a, N> {
        let function = call.function;
        match function {
            F::StartsWith
            | F::EndsWith
            | F::Contains
            | F::IndexOf
            | F::LastIndexOf
            | F::Substring
            | F::Length
            | F::Upper
            | F::Lower
            | F::Trim
            | F::Replace
            | F::Matches
            | F::MatchesFull
            | F::ReplaceMatches
            | F::Encode
            | F::Decode
            | F::Escape
            | F::Unescape
            | F::Split
            | F::ToChars => self.on_string(call, input, args),
            F::Join => self.join(input, text::string(&args[0])?.unwrap_or("")),
            F::Now | F::Today | F::TimeOfDay => self.clock(function),
            F::Sum | F::Min | F::Max | F::Avg => self.summarise(function, input),
            F::GetValue if !has_value(input) => Ok(Items::Empty),
            F::GetValue => self.input_value(input).map(Items::maybe),
            F::Extension | F::HasExtension => self.extension(function, input, text::string(&args[0])?),
            F::MemberOf | F::ConformsTo | F::HtmlChecks => self.ask_host(function, input, text::string(&args[0])?),
            F::Subsumes | F::SubsumedBy | F::ElementDefinition | F::Slice | F::CheckModifiers | F::Weight => {
                Err(Error::unknown(format!("`{}()` is not supported", function.name())))
            }
            _ => match conversion(function) {
                Some((ty, asks)) => self.convert(ty, asks, input, text::string(&args[0])?),
                None => match self.input_value(input)? {
                    Some(value) if call.args.is_empty() || args[0].is_some() => {
                        self.budget.read(value.size() + args[0].as_ref().map_or(0, Value::size))?;
                        math::apply(function, &value, args[0].as_ref()).map(Items::maybe)
                    }
                    _ => Ok(Items::Empty),
                },
            },
        }
    }

    fn input_value(&mut self, input: &[Item<'a, N>]) -> Result<Option<Value<'a>>, Error> {
        let Some(item) = single(input)? else { return Ok(None) };
        self.budget.spend(item.weight())?;
        item.clone().into_operand()
    }

    fn on_string(&mut self, call: &Call, input: &[Item<'a, N>], args: &Args<'a>) -> Outcome<'a, N> {
        let text = match single(input)?.and_then(Item::node).and_then(N::text) {
            // Guides apply `matches()` and `length()` to dates and numbers.
            Some(text) if self.budget.is_lenient() => text.into(),
            _ => match self.input_value(input)? {
                Some(Value::String(text)) => text,
                Some(other) => return Err(wrong_type("a String", other.type_name())),
                // For HL7's validator, a primitive with only extensions passes no test of its text.
                None => {
                    let is_test = matches!(
                        call.function,
                        F::StartsWith | F::EndsWith | F::Contains | F::Matches | F::MatchesFull
                    );
                    return Ok(Items::maybe(
                        (is_test && !input.is_empty() && self.budget.is_lenient()).then_some(false),
                    ));
                }
            },
        };
        let separator = match call.function {
            F::Split => text::string(&args[0])?,
            F::ToChars => Some(""),
            _ => return text::apply(call, text, args, &mut self.budget).map(Items::maybe),
        };
        let Some(separator) = separator else { return Ok(Items::Empty) };
        Ok(Items::Many(text::split(&text, separator, &mut self.budget)?.into_iter().map(Item::Value).collect()))
    }

    fn join(&mut self, input: &[Item<'a, N>], separator: &str) -> Outcome<'a, N> {
        let mut parts = Vec::new();
        for item in input.iter().filter(|item| !item.lacks_value()) {
            parts.push(item.as_str().ok_or_else(|| wrong_type("a String", item.type_name()))?);
        }
        let size = parts.iter().map(|part| part.len() + separator.len()).fold(0, usize::saturating_add);
        self.budget.write(size.saturating_sub(separator.len()))?;
        Ok(Items::maybe((!parts.is_empty()).then(|| parts.join(separator))))
    }

    fn convert(&mut self, ty: SystemType, asks: bool, input: &[Item<'a, N>], unit: Option<&str>) -> Outcome<'a, N> {
        let Some(item) = single(input)?.filter(|item| !item.lacks_value()) else { return Ok(Items::Empty) };
        let value = match (item, item.node().and_then(N::text)) {
            (_, Some(text)) if ty == SystemType::String => Some(text.into()),
            (Item::Node(node), None) if !node.is_a("Quantity") => None,
            _ => self.input_value(input)?,
        };
        self.budget.spend(value.as_ref().map_or(0, Value::size) / 8 + unit.map_or(0, str::len))?;
        let value = match (value.and_then(|value| convert::to(value, ty)), unit) {
            (Some(Value::Quantity(quantity)), Some(unit)) => quantity.converted(unit).map(Value::from),
            (value, _) => value,
        };
        Ok(if asks { Items::of(value.is_some()) } else { Items::maybe(value) })
    }

    fn clock(&mut self, function: F) -> Outcome<'a, N> {
        if self.now.is_none() {
            self.now = Moment::from_unix_millis(self.host.now()?);
        }
        Ok(Items::maybe(match function {
            F::Today => self.now.and_then(Moment::date),
            F::TimeOfDay => self.now.and_then(Moment::time),
            _ => self.now,
        }))
    }

    fn summarise(&mut self, function: F, input: &[Item<'a, N>]) -> Outcome<'a, N> {
        let (mut result, mut count) = (None, 0);
        for item in input.chunks(1) {
            let Some(value) = self.input_value(item)? else { continue };
            count += 1;
            result = match result {
                None => Some(value),
                Some(best) if matches!(function, F::Min | F::Max) => {
                    self.budget.read(value.size())?;
                    let order = compare::order(&value, &best)?;
                    order.map(|order| if order.is_lt() == (function == F::Min) { value } else { best })
                }
                Some(sum) => arithmetic::apply(Operator::Add, sum, &value, &mut self.budget)?,
            };
            if result.is_none() {
                break;
            }
        }
        match result {
            Some(sum) if function == F::Avg => {
                arithmetic::apply(Operator::Divide, sum, &Value::count(count), &mut self.budget).map(Items::maybe)
            }
            _ => Ok(Items::maybe(result)),
        }
    }
}

/// The type that a function converts to, and whether it only asks if that can be done.
pub(crate) fn conversion(function: F) -> Option<(SystemType, bool)> {
    let table = [
        (SystemType::String, F::ToString, F::ConvertsToString),
        (SystemType::Integer, F::ToInteger, F::ConvertsToInteger),
        (SystemType::Boolean, F::ToBoolean, F::ConvertsToBoolean),
        (SystemType::Long, F::ToLong, F::ConvertsToLong),
        (SystemType::Decimal, F::ToDecimal, F::ConvertsToDecimal),
        (SystemType::Date, F::ToDate, F::ConvertsToDate),
        (SystemType::DateTime, F::ToDateTime, F::ConvertsToDateTime),
        (SystemType::Time, F::ToTime, F::ConvertsToTime),
        (SystemType::Quantity, F::ToQuantity, F::ConvertsToQuantity),
    ];
    table.into_iter().find(|row| row.1 == function || row.2 == function).map(|row| (row.0, row.2 == function))
}
