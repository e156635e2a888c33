//! One item of a result, owning what it holds.

use std::fmt;

use wof_fhir_path::{Error, ErrorKind, Node as _, Options, SystemType, Value};

use crate::api::{BaseType, Reader};
use crate::format::json;
use crate::model::{Node, TypeInfo, TypeKind, TypeRef};
use crate::primitive::values::{Date, DateTime, Decimal, Time};

/// One item of an expression's result: a value, an element or a resource.
///
/// `Display` gives a value as FHIRPath's `toString()` does, and an element or resource as JSON.
#[derive(Clone)]
pub struct Item {
    type_name: &'static str,
    /// The type of its value, if it has one.
    system_type: Option<SystemType>,
    /// The struct that it was copied from, whose JSON is then the text.
    info: Option<&'static TypeInfo>,
    text: String,
    quantity: Option<Box<(Decimal, String)>>,
}

impl Item {
    /// Its FHIR type (`code`, `HumanName`), or for a value that the expression made its FHIRPath type (`String`).
    pub fn type_name(&self) -> &'static str {
        self.type_name
    }

    /// The value of a boolean.
    pub fn as_bool(&self) -> Option<bool> {
        self.read(&[SystemType::Boolean])
    }

    /// The value of a string, code, URI or the like.
    pub fn as_str(&self) -> Option<&str> {
        (self.system_type == Some(SystemType::String)).then_some(&self.text)
    }

    /// The value of an integer of any size.
    pub fn as_i64(&self) -> Option<i64> {
        self.read(&[SystemType::Integer, SystemType::Long])
    }

    /// The value of any number.
    pub fn as_decimal(&self) -> Option<Decimal> {
        self.read(&[SystemType::Decimal, SystemType::Integer, SystemType::Long])
    }

    /// The value of a date.
    pub fn as_date(&self) -> Option<Date> {
        self.read(&[SystemType::Date])
    }

    /// The value of a date, dateTime or instant. FHIR has none with a time but no seconds or no zone.
    pub fn as_date_time(&self) -> Option<DateTime> {
        self.read(&[SystemType::DateTime, SystemType::Date])
    }

    /// The value of a time that has seconds.
    pub fn as_time(&self) -> Option<Time> {
        self.read(&[SystemType::Time])
    }

    /// The number and unit of a quantity.
    pub fn as_quantity(&self) -> Option<(&Decimal, &str)> {
        self.quantity.as_deref().map(|(number, unit)| (number, unit.as_str()))
    }

    /// A copy of an element or resource, if it is a `T`.
    pub fn to<T: BaseType>(&self) -> Option<T> {
        let info = self.info?;
        let fits = match T::TYPES.first()? {
            TypeRef::Complex(wanted) => std::ptr::eq(wanted(), info),
            _ => info.kind == TypeKind::Resource && std::ptr::eq(T::fhir_version(), info.version),
        };
        fits.then(|| Reader::new().json_lenient(&self.text).ok()).flatten().map(|(value, _)| value)
    }

    fn read<T: std::str::FromStr>(&self, types: &[SystemType]) -> Option<T> {
        self.system_type.filter(|ty| types.contains(ty)).and_then(|_| self.text.parse().ok())
    }

    /// Copying is work too, at the evaluator's rate of 8 bytes a step.
    pub(super) fn all(items: &[wof_fhir_path::Item<'_, Node<'_>>], options: Options) -> Result<Vec<Self>, Error> {
        let mut left = options.steps;
        let too_large = || Error::new(ErrorKind::Limit, "the result is too large; select less or raise the limit");
        let copies = items.iter().map(Self::of).map(|item| {
            left = left.checked_sub(item.text.len() as u64 / 8).ok_or_else(too_large)?;
            Ok(item)
        });
        copies.collect()
    }

    fn of(item: &wof_fhir_path::Item<'_, Node<'_>>) -> Self {
        let mut text = String::new();
        let (type_name, system_type, info) = match item {
            wof_fhir_path::Item::Value(value) => {
                text = value.to_string();
                (value.system_type().name(), Some(value.system_type()), None)
            }
            wof_fhir_path::Item::Node(node @ Node::Element(element)) => {
                text.push_str(&json::to_text(*node));
                (element.info().name, None, Some(element.info()))
            }
            wof_fhir_path::Item::Node(node @ Node::Primitive(raw, ty)) => {
                text.push_str(raw.text());
                (ty.name(), node.text().and(node.system_type()), None)
            }
        };
        let quantity = match item.value() {
            Ok(Some(Value::Quantity(quantity))) => {
                quantity.value().to_string().parse().ok().map(|number| Box::new((number, quantity.unit().to_owned())))
            }
            _ => None,
        };
        Self { type_name, system_type, info, text, quantity }
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.type_name).field(&self.text).finish()
    }
}
