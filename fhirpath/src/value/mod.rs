//! FHIRPath's own values, and all that can be done with them without looking at a node.

pub(crate) mod arithmetic;
mod calendar;
pub(crate) mod compare;
pub(crate) mod convert;
pub(crate) mod encoding;
pub(crate) mod math;
mod quantity;
pub(crate) mod text;

use std::borrow::Cow;
use std::fmt;

pub use quantity::Quantity;
use rust_decimal::Decimal;

use crate::syntax::ast::{Digits, Literal};
use crate::{Error, Moment, MomentKind, Namespace};

/// A value of one of FHIRPath's `System` types. `Display` gives what `toString()` does.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Value<'a> {
    /// `Boolean`.
    Boolean(bool),
    /// `String`.
    String(Cow<'a, str>),
    /// `Integer`.
    Integer(i32),
    /// `Long`.
    Long(i64),
    /// `Decimal`: exact, with up to 28 digits.
    Decimal(Decimal),
    /// `Date`, `DateTime` or `Time`.
    Moment(Moment),
    /// `Quantity`.
    Quantity(Box<Quantity>),
    /// What `type()` gives: a namespace and a name.
    Type(Namespace, &'a str),
}

/// One of FHIRPath's own types.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum SystemType {
    Boolean,
    String,
    Integer,
    Long,
    Decimal,
    Date,
    DateTime,
    Time,
    Quantity,
    TypeInfo,
}

impl SystemType {
    const NAMES: [(Self, &'static str); 10] = [
        (Self::Boolean, "Boolean"),
        (Self::String, "String"),
        (Self::Integer, "Integer"),
        (Self::Long, "Long"),
        (Self::Decimal, "Decimal"),
        (Self::Date, "Date"),
        (Self::DateTime, "DateTime"),
        (Self::Time, "Time"),
        (Self::Quantity, "Quantity"),
        (Self::TypeInfo, "TypeInfo"),
    ];

    /// Its name in the `System` namespace.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    /// The type of the value of the named FHIR primitive.
    pub fn of_primitive(name: &str) -> Option<Self> {
        Some(match name {
            "string" | "code" | "id" | "markdown" | "uri" | "url" | "canonical" | "oid" | "uuid" | "base64Binary"
            | "xhtml" => Self::String,
            "boolean" => Self::Boolean,
            "integer" | "positiveInt" | "unsignedInt" => Self::Integer,
            "integer64" => Self::Long,
            "decimal" => Self::Decimal,
            "date" => Self::Date,
            "dateTime" | "instant" => Self::DateTime,
            "time" => Self::Time,
            _ => return None,
        })
    }
}

impl<'a> Value<'a> {
    /// Its type.
    pub fn system_type(&self) -> SystemType {
        match self {
            Self::Boolean(_) => SystemType::Boolean,
            Self::String(_) => SystemType::String,
            Self::Integer(_) => SystemType::Integer,
            Self::Long(_) => SystemType::Long,
            Self::Decimal(_) => SystemType::Decimal,
            Self::Moment(moment) => match moment.kind {
                MomentKind::Date => SystemType::Date,
                MomentKind::DateTime => SystemType::DateTime,
                MomentKind::Time => SystemType::Time,
            },
            Self::Quantity(_) => SystemType::Quantity,
            Self::Type(..) => SystemType::TypeInfo,
        }
    }

    /// The same value, with a string borrowed from this one.
    #[inline]
    pub fn borrowed(&self) -> Value<'_> {
        match self {
            Self::String(text) => Value::String(Cow::Borrowed(text)),
            other => other.clone(),
        }
    }

    /// Reads a decimal as FHIR writes it, if it can be held in 28 digits.
    pub fn parse_decimal(text: &str) -> Option<Self> {
        convert::read_primitive(text, SystemType::Decimal).ok()
    }

    /// Reads the text of a FHIR primitive.
    #[inline]
    pub(crate) fn read(text: &'a str, ty: SystemType) -> Result<Self, Error> {
        if ty == SystemType::String { Ok(text.into()) } else { convert::read_primitive(text, ty) }
    }

    #[inline]
    pub(crate) fn of_literal(literal: &'a Literal) -> Option<Self> {
        let decimal = |digits: &Digits| Decimal::try_from_i128_with_scale(digits.mantissa, digits.scale).ok();
        Some(match literal {
            Literal::Empty => return None,
            Literal::Boolean(value) => Self::Boolean(*value),
            Literal::String(text) => Self::String(Cow::Borrowed(text)),
            Literal::Integer(value) => Self::Integer(*value),
            Literal::Long(value) => Self::Long(*value),
            Literal::Decimal(digits) => Self::Decimal(decimal(digits)?),
            Literal::Moment(moment) => Self::Moment(*moment),
            Literal::Quantity(digits, unit) => Quantity::new(decimal(digits)?, unit).into(),
        })
    }

    pub(crate) fn type_name(&self) -> &'static str {
        self.system_type().name()
    }

    /// An `Integer` or a `Long`.
    pub(crate) fn whole(&self) -> Option<i64> {
        match self {
            Self::Integer(value) => Some(i64::from(*value)),
            Self::Long(value) => Some(*value),
            _ => None,
        }
    }

    /// Any number, by implicit conversion.
    pub(crate) fn number(&self) -> Option<Decimal> {
        match self {
            Self::Decimal(value) => Some(*value),
            _ => self.whole().map(Decimal::from),
        }
    }

    /// A quantity or a number, by implicit conversion.
    pub(crate) fn quantity(&self) -> Option<Cow<'_, Quantity>> {
        match self {
            Self::Quantity(quantity) => Some(Cow::Borrowed(quantity)),
            _ => self.number().map(|value| Cow::Owned(Quantity::new(value, "1"))),
        }
    }

    /// The bytes of text in it.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::String(text) => text.len(),
            // A unit is parsed, which is slower than reading.
            Self::Quantity(quantity) => quantity.unit().len().saturating_mul(64),
            _ => 0,
        }
    }

    /// A count or a position.
    pub(crate) fn count(count: usize) -> Self {
        i32::try_from(count).map_or(Self::Long(count as i64), Self::Integer)
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => value.fmt(f),
            Self::String(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::Long(value) => value.fmt(f),
            Self::Decimal(value) => write!(f, "{value}"),
            Self::Moment(value) => value.fmt(f),
            Self::Quantity(value) => value.fmt(f),
            Self::Type(namespace, name) => write!(f, "{}.{name}", namespace.name()),
        }
    }
}

impl Namespace {
    /// `System` or `FHIR`.
    pub fn name(self) -> &'static str {
        match self {
            Self::System => "System",
            Self::Fhir => "FHIR",
        }
    }
}

macro_rules! value_from {
    ($($ty:ty => $variant:ident,)*) => {$(
        impl<'a> From<$ty> for Value<'a> {
            #[inline]
            fn from(value: $ty) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

value_from! {
    bool => Boolean,
    &'a str => String,
    String => String,
    i32 => Integer,
    i64 => Long,
    Decimal => Decimal,
    Moment => Moment,
    Quantity => Quantity,
}

/// The error for a function or an operator that is given a type it has no meaning for.
#[cold]
pub(crate) fn wrong_type(wanted: &str, found: &str) -> Error {
    Error::execution(format!("expected {wanted}, found {found}"))
}
