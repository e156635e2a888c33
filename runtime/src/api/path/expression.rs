//! A user's expression, with its variables and options.

use std::fmt;
use std::str::FromStr;

use wof_fhir_path::{Error, Moment, MomentKind, NoHost, Options, Value};

use super::host::Hosted;
use super::item::Item;
use crate::api::Fhir;
use crate::check::{Document, Request};
use crate::invariant::{Type, Types};
use crate::model::{self, Node, Version};
use crate::primitive::values::{Date, DateTime, Decimal, Instant, Time};
use crate::rules::Definition;
use crate::text::Limits;

/// A parsed FHIRPath expression. Parse it once and use it on any number of resources, from any thread.
#[derive(Debug, Clone)]
pub struct Expression {
    parsed: wof_fhir_path::Expression,
    variables: Vec<(String, Variable)>,
    options: Options,
}

impl Expression {
    /// Parses an expression.
    ///
    /// # Errors
    /// Bad syntax, an unknown function or a wrong number of arguments, with its position.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self { parsed: text.parse()?, variables: Vec::new(), options: Options::default() })
    }

    /// Sets `%name`. Pass outside text this way, never by pasting it into the expression.
    #[must_use]
    pub fn with_variable(mut self, name: &str, value: impl Into<Variable>) -> Self {
        self.variables.retain(|(known, _)| known != name);
        self.variables.push((name.to_owned(), value.into()));
        self
    }

    /// Sets the bound on work, and whether names such as `valueQuantity` are accepted.
    #[must_use]
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// The text that it was parsed from.
    pub fn as_str(&self) -> &str {
        self.parsed.as_str()
    }

    /// Checks its names and types against `T`. Evaluation alone takes a misspelt element to be absent.
    ///
    /// # Errors
    /// The first element or type that does not exist, or function on a type that it has no meaning for.
    pub fn check<T: Fhir>(&self) -> Result<(), Error> {
        let version = T::fhir_version();
        let focus = <T::Base as model::Item>::TYPES.first().and_then(|ty| Type::of(*ty, version));
        self.parsed.check(&Types(version), focus)
    }

    /// [`check`](Self::check) against a type by its name, or against none.
    #[doc(hidden)]
    pub fn check_named(&self, version: &'static Version, focus: Option<&str>) -> Result<(), Error> {
        self.parsed.check(&Types(version), focus.and_then(|name| version.type_named(name)).map(Type::Struct))
    }

    /// Evaluates it with no focus.
    #[doc(hidden)]
    pub fn evaluate_alone(&self) -> Result<Vec<Item>, Error> {
        Item::all(&self.parsed.evaluate(None, &NoHost, self.options)?, self.options)
    }

    pub(crate) fn evaluate(&self, focus: Node<'_>, profile: Option<&Definition>) -> Result<Vec<Item>, Error> {
        let limits = &Limits { path_steps: self.options.steps, ..Limits::DEFAULT };
        let request = Request {
            profiles: profile.as_slice(),
            guides: &[],
            just_read: false,
            errors_only: true,
            limits,
            terminology: None,
        };
        Document::with(focus, &request, |document| {
            let host = Hosted { document, variables: &self.variables, limits };
            Item::all(&self.parsed.evaluate(Some(document.root), &host, self.options)?, self.options)
        })
    }
}

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// The value of a variable: a string, boolean, number, date or time. A decimal past 28 digits is empty.
#[derive(Debug, Clone)]
pub struct Variable(pub(super) Option<Value<'static>>);

macro_rules! variable_from {
    ($($ty:ty => $convert:expr,)*) => {$(
        impl From<$ty> for Variable {
            fn from(value: $ty) -> Self {
                let convert: fn($ty) -> Option<Value<'static>> = $convert;
                Self(convert(value))
            }
        }
    )*};
}

variable_from! {
    &str => |text| Some(text.to_owned().into()),
    String => |text| Some(text.into()),
    bool => |truth| Some(truth.into()),
    i32 => |number| Some(number.into()),
    i64 => |number| Some(number.into()),
    Decimal => |number| Value::parse_decimal(number.as_str()),
    Date => |date| Moment::parse(date.as_str(), MomentKind::Date).map(Value::from),
    DateTime => |moment| Moment::parse(moment.as_str(), MomentKind::DateTime).map(Value::from),
    Instant => |moment| Moment::parse(moment.as_str(), MomentKind::DateTime).map(Value::from),
    Time => |time| Moment::parse(time.as_str(), MomentKind::Time).map(Value::from),
}
