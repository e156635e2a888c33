//! What a search parameter takes, and the forms that all kinds share: lists, prefixes and `:missing`.

use std::borrow::Cow;

use wof_fhir_runtime::__private::{Item, Node};

use super::kind::{self, Allows};
use super::value::{ByIdentifier, Near, Number, Point, Quantity, Text, Token, TypedId, Uri};
use crate::url_text::escape;
use crate::{Date, DateTime, Decimal, Instant, Ref, ResourceType};

/// A value for a search parameter of kind `K`. Each [`kind`] lists its own. It cannot be implemented elsewhere.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a value for a search parameter of kind `{K}`",
    label = "wrong kind of value",
    note = "each type in `wof_fhir_models::api::kind` lists the values that it takes"
)]
pub trait Param<K> {
    #[doc(hidden)]
    fn term(self) -> Term;
}

/// A search value with FHIR's escapes, not yet percent-encoded; or why there is none.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Term {
    pub(super) modifier: Option<&'static str>,
    pub(super) text: Result<String, &'static str>,
}

impl Term {
    /// A user's text. A server ignores a blank value, which would widen the search without a word.
    pub(super) fn text(text: &str) -> Self {
        Self::syntax(escape(text))
    }

    /// Text that is in FHIR's search syntax already.
    pub(super) fn syntax(text: String) -> Self {
        let blank = "a value is blank, and a server would ignore it: leave the parameter out";
        Self { modifier: None, text: if text.trim().is_empty() { Err(blank) } else { Ok(text) } }
    }

    pub(super) fn fault(reason: &'static str) -> Self {
        Self { modifier: None, text: Err(reason) }
    }

    pub(super) fn modified(self, modifier: &'static str) -> Self {
        match self.modifier {
            None => Self { modifier: Some(modifier), ..self },
            Some(_) => Self::fault("a parameter takes only one modifier"),
        }
    }

    pub(super) fn map(self, change: impl FnOnce(String) -> String) -> Self {
        Self { text: self.text.map(change), ..self }
    }

    /// Joins terms that have the same modifier.
    pub(super) fn join(terms: impl IntoIterator<Item = Self>, separator: char) -> Self {
        let joined = terms.into_iter().reduce(|all, next| match (all.text, next.text) {
            (Err(reason), _) | (_, Err(reason)) => Self::fault(reason),
            _ if all.modifier != next.modifier => Self::fault("the values of one list must have the same modifier"),
            (Ok(mut text), Ok(more)) => {
                text.push(separator);
                Self { modifier: next.modifier, text: Ok(text + &more) }
            }
        });
        joined.unwrap_or(Self::fault("the list is empty, and a server would ignore it: leave the parameter out"))
    }

    /// The parameter's name with the modifier.
    pub(super) fn name<'a>(&self, name: &'a str) -> Cow<'a, str> {
        self.modifier.map_or(name.into(), |modifier| format!("{name}:{modifier}").into())
    }
}

/// Matches if any of the values does: FHIR's comma. To demand all of them, call the parameter's method for each.
pub fn any_of<V>(values: impl IntoIterator<Item = V>) -> AnyOf<V> {
    AnyOf(values.into_iter().collect())
}

/// What [`any_of`] gives.
#[derive(Debug, Clone)]
pub struct AnyOf<V>(Vec<V>);

impl<K, V: Param<K>> Param<K> for AnyOf<V> {
    fn term(self) -> Term {
        Term::join(self.0.into_iter().map(V::term), ',')
    }
}

/// `:missing`: matches resources that have no value for the parameter, or with `false` those that have one.
#[derive(Debug, Clone, Copy)]
pub struct Missing(pub bool);

impl<K> Param<K> for Missing {
    fn term(self) -> Term {
        Term::syntax(self.0.to_string()).modified("missing")
    }
}

/// A value in FHIR's search syntax. It is percent-encoded but not escaped, so keep users' text out of it.
#[derive(Debug, Clone, Copy)]
pub struct Verbatim<'a>(pub &'a str);

/// A date, number or quantity: what a prefix such as [`ge`] takes.
pub trait Ordered: Param<kind::Undeclared> {}

/// A value with a prefix such as [`ge`].
#[derive(Debug, Clone)]
pub struct Compared<V>(&'static str, V);

impl<K, V: Ordered + Param<K>> Param<K> for Compared<V> {
    fn term(self) -> Term {
        Param::<K>::term(self.1).map(|text| format!("{}{text}", self.0))
    }
}

macro_rules! prefixes {
    ($($name:ident $doc:literal,)*) => {$(
        #[doc = $doc]
        pub fn $name<V: Ordered>(value: V) -> Compared<V> {
            Compared(stringify!($name), value)
        }
    )*};
}

prefixes! {
    eq "Equal to the value, at its precision. It is the same as no prefix.",
    ne "Not equal to the value.",
    gt "Greater or later than the value.",
    lt "Less or earlier than the value.",
    ge "The value, or greater or later.",
    le "The value, or less or earlier.",
    sa "Starts after the value.",
    eb "Ends before the value.",
    ap "About the value; the server decides how near.",
}

/// Implements `Param` for the named kinds, and for undeclared parameters.
macro_rules! params {
    ($($($ty:ty),+ as $kinds:tt by |$value:ident| $term:expr;)*) => {
        $($(params!(@each $ty, $kinds, $value, $term);)+)*
    };
    (@each $ty:ty, [$($kind:ident),*], $value:ident, $term:expr) => {
        $(params!(@one $ty, $kind, $value, $term);)*
        params!(@one $ty, Undeclared, $value, $term);
    };
    (@one $ty:ty, $kind:ident, $value:ident, $term:expr) => {
        impl Param<kind::$kind> for $ty {
            fn term(self) -> Term {
                let $value = self;
                $term
            }
        }
    };
}

params! {
    &str, String, &String as [Token, Text, Uri, Special] by |text| Term::text(AsRef::<str>::as_ref(&text));
    Verbatim<'_> as [Special] by |text| Term::syntax(text.0.into());
    bool as [Token] by |flag| Term::syntax(flag.to_string());
    Token as [Token] by |token| token.0;
    Text as [Text] by |text| text.0;
    Uri as [Uri] by |uri| uri.0;
    Quantity as [Quantity] by |quantity| quantity.0;
    Date, DateTime, Instant, &Date, &DateTime, &Instant as [Date] by |date| Term::text(date.as_str());
    i32, u32, i64, u64, f64, Decimal as [Number] by |number| Number::digits(number);
    Near as [Near] by |near| near.term();
    Point as [Near] by |point| point.joined('|');
    ByIdentifier as [] by |by| by.0.0.modified("identifier");
}

impl Param<kind::Point> for Point {
    fn term(self) -> Term {
        self.joined(':')
    }
}

macro_rules! ordered {
    ($($ty:ty),*) => {$(impl Ordered for $ty {})*};
}

ordered!(Date, DateTime, Instant, &Date, &DateTime, &Instant, i32, u32, i64, u64, f64, Decimal, Quantity);

macro_rules! references {
    ($($ty:ty),*) => {$(
        impl<Targets> Param<kind::Reference<Targets>> for $ty {
            fn term(self) -> Term {
                Param::<kind::Undeclared>::term(self)
            }
        }
    )*};
}

references!(&str, String, &String, ByIdentifier);

macro_rules! release_params {
    ($release:ident) => {
        params! {
            &crate::$release::Coding as [Token] by |coding| token(coding.node(), "code");
            &crate::$release::Identifier as [Token] by |identifier| token(identifier.node(), "value");
            &crate::$release::Reference as [] by |plain| reference(plain.node());
        }
        references!(&crate::$release::Reference);
    };
}

release_params!(r4);
#[cfg(feature = "r4b")]
release_params!(r4b);
#[cfg(feature = "r5")]
release_params!(r5);

impl<T: ResourceType> Param<kind::Undeclared> for Ref<T> {
    fn term(self) -> Term {
        reference(self.into_reference().node())
    }
}

impl<T: ResourceType, Targets: Allows<T::Base>> Param<kind::Reference<Targets>> for Ref<T> {
    fn term(self) -> Term {
        Param::<kind::Undeclared>::term(self)
    }
}

impl<T: ResourceType> Param<kind::Undeclared> for TypedId<T> {
    fn term(self) -> Term {
        self.0
    }
}

impl<T: ResourceType, Targets: Allows<T::Base>> Param<kind::Reference<Targets>> for TypedId<T> {
    fn term(self) -> Term {
        self.0
    }
}

macro_rules! composites {
    ($(($($value:ident $kind:ident $index:tt),*))*) => {$(
        impl<$($kind, $value: Param<$kind>),*> Param<kind::Composite<($($kind,)*)>> for ($($value,)*) {
            fn term(self) -> Term {
                let joined = Term::join([$(self.$index.term()),*], '$');
                joined.modifier.map_or(joined, |_| Term::fault("the parts of a composite take no modifier"))
            }
        }
    )*};
}

composites! {
    (A KA 0, B KB 1)
    (A KA 0, B KB 1, C KC 2)
    (A KA 0, B KB 1, C KC 2, D KD 3)
}

fn token(node: Node<'_>, code: &str) -> Term {
    let code = node.child_text(code).unwrap_or_default();
    node.child_text("system").map_or_else(|| Token::code(code), |system| Token::new(system, code)).0
}

fn reference(node: Node<'_>) -> Term {
    match (node.child_text("reference"), node.child("identifier")) {
        (Some(text), _) => Term::text(text),
        (None, Some(identifier)) => token(identifier, "value").modified("identifier"),
        (None, None) => Term::fault("the reference has neither `reference` nor `identifier`, so it cannot be searched"),
    }
}
