//! The search values that have parts or modifiers. Every text given to them is escaped.

use std::marker::PhantomData;

use super::param::Term;
use crate::url_text::escape;
use crate::{Codes, Decimal, ResourceType};

/// A code or an identifier, with or without its system.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Token(pub(super) Term);

impl Token {
    /// `system|code`.
    pub fn new(system: impl AsRef<str>, code: impl AsRef<str>) -> Self {
        Self(Term::text(code.as_ref()).map(|code| format!("{}|{code}", escape(system.as_ref()))))
    }

    /// The system and code of a value set's variant.
    pub fn coded(code: impl Codes) -> Self {
        Self::new(code.system(), code.code())
    }

    /// The code in any system. Plain text means the same.
    pub fn code(code: impl AsRef<str>) -> Self {
        Self(Term::text(code.as_ref()))
    }

    /// `|code`: the code where there is no system.
    pub fn without_system(code: impl AsRef<str>) -> Self {
        Self::new("", code)
    }

    /// `system|`: any code of the system.
    pub fn any_in(system: impl AsRef<str>) -> Self {
        Self(Term::text(system.as_ref()).map(|system| system + "|"))
    }

    /// `:text`: searches the words that go with a code.
    pub fn text(text: impl AsRef<str>) -> Self {
        Self(Term::text(text.as_ref()).modified("text"))
    }

    /// `:in`: any code of the value set.
    pub fn in_value_set(url: impl AsRef<str>) -> Self {
        Self(Term::text(url.as_ref()).modified("in"))
    }

    /// `:not-in`: no code of the value set.
    pub fn not_in_value_set(url: impl AsRef<str>) -> Self {
        Self(Term::text(url.as_ref()).modified("not-in"))
    }

    /// `:of-type`: an identifier by the system and code of its type, and its value.
    pub fn of_type(system: impl AsRef<str>, code: impl AsRef<str>, value: impl AsRef<str>) -> Self {
        Self(Term::join([system.as_ref(), code.as_ref(), value.as_ref()].map(Term::text), '|').modified("of-type"))
    }

    /// `:not`: resources that lack this token.
    #[must_use]
    pub fn negated(self) -> Self {
        Self(self.0.modified("not"))
    }

    /// `:below`: this code and those that it subsumes.
    #[must_use]
    pub fn below(self) -> Self {
        Self(self.0.modified("below"))
    }

    /// `:above`: this code and those that subsume it.
    #[must_use]
    pub fn above(self) -> Self {
        Self(self.0.modified("above"))
    }
}

/// Text, and how it is matched.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Text(pub(super) Term);

impl Text {
    /// At the start, whatever the case and accents. Plain text means the same.
    pub fn starts_with(text: impl AsRef<str>) -> Self {
        Self(Term::text(text.as_ref()))
    }

    /// `:contains`: anywhere, whatever the case and accents.
    pub fn contains(text: impl AsRef<str>) -> Self {
        Self(Term::text(text.as_ref()).modified("contains"))
    }

    /// `:exact`: the whole text, letter for letter.
    pub fn exact(text: impl AsRef<str>) -> Self {
        Self(Term::text(text.as_ref()).modified("exact"))
    }
}

/// A URL that is matched in part. Plain text matches the whole.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Uri(pub(super) Term);

impl Uri {
    /// `:below`: the URLs that start with this one.
    pub fn below(url: impl AsRef<str>) -> Self {
        Self(Term::text(url.as_ref()).modified("below"))
    }

    /// `:above`: the URLs that this one starts with.
    pub fn above(url: impl AsRef<str>) -> Self {
        Self(Term::text(url.as_ref()).modified("above"))
    }
}

/// An integer, an `f64` or a [`Decimal`]. Digits set a search's precision, and only a `Decimal` keeps `10.0` apart
/// from `10`. It cannot be implemented elsewhere.
pub trait Number {
    #[doc(hidden)]
    fn digits(self) -> Term;
}

macro_rules! numbers {
    ($($ty:ty),*) => {$(
        impl Number for $ty {
            fn digits(self) -> Term {
                Term::syntax(self.to_string())
            }
        }
    )*};
}

numbers!(i32, u32, i64, u64, Decimal);

impl Number for f64 {
    fn digits(self) -> Term {
        Decimal::try_from(self).map_or(Term::fault("a number must be finite"), Number::digits)
    }
}

/// A number with a unit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Quantity(pub(super) Term);

impl Quantity {
    /// `value|system|code`.
    pub fn new(value: impl Number, system: impl AsRef<str>, code: impl AsRef<str>) -> Self {
        Self(Term::join([value.digits(), Token::new(system, code).0], '|'))
    }

    /// A value in a UCUM unit, such as `km`.
    pub fn ucum(value: impl Number, code: impl AsRef<str>) -> Self {
        Self::new(value, "http://unitsofmeasure.org", code)
    }

    /// `value||unit`: the unit by its code or its words, in any system.
    pub fn with_unit(value: impl Number, unit: impl AsRef<str>) -> Self {
        Self::new(value, "", unit)
    }

    /// A value in any unit.
    pub fn in_any_unit(value: impl Number) -> Self {
        Self(value.digits())
    }
}

/// A place on Earth, in WGS84 degrees.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Point([Term; 2]);

impl Point {
    /// The point at a latitude (±90) and a longitude (±180).
    pub fn new(latitude: impl Number, longitude: impl Number) -> Self {
        let bounded = |term: Term, bound: f64, reason| match term.text.as_deref().map(str::parse::<f64>) {
            Ok(Ok(degrees)) if degrees.abs() > bound => Term::fault(reason),
            _ => term,
        };
        Self([
            bounded(latitude.digits(), 90.0, "a latitude is within ±90, and comes before the longitude"),
            bounded(longitude.digits(), 180.0, "a longitude is within ±180"),
        ])
    }

    /// Within a distance of this point, in kilometres unless [`Near::unit`] says otherwise.
    pub fn within(self, distance: impl Number) -> Near {
        let distance = match distance.digits() {
            Term { text: Ok(text), .. } if text.starts_with('-') => Term::fault("a distance cannot be negative"),
            distance => distance,
        };
        Near { point: self, distance, unit: None }
    }

    pub(super) fn joined(self, separator: char) -> Term {
        Term::join(self.0, separator)
    }
}

/// A [`Point`] with a distance.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Near {
    point: Point,
    distance: Term,
    unit: Option<Term>,
}

impl Near {
    /// The distance's UCUM unit, such as `m` or `[mi_i]`.
    #[must_use]
    pub fn unit(self, code: impl AsRef<str>) -> Self {
        Self { unit: Some(Term::text(code.as_ref())), ..self }
    }

    pub(super) fn term(self) -> Term {
        Term::join([self.point.joined('|'), self.distance].into_iter().chain(self.unit), '|')
    }
}

/// An id with its type as the modifier: `practitioner:Practitioner=123`.
#[derive(Debug, Clone)]
pub struct TypedId<T>(pub(super) Term, PhantomData<fn() -> T>);

impl<T: ResourceType> TypedId<T> {
    /// The `T` with this id.
    pub fn new(id: impl AsRef<str>) -> Self {
        Self(Term::text(id.as_ref()).modified(T::resource_type()), PhantomData)
    }
}

/// `:identifier`: references that carry this identifier.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ByIdentifier(pub Token);
