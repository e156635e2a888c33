//! The kinds of search parameter, as they appear in a method's `impl Param<…>`. Each lists what it takes.
//!
//! Every kind also takes [`Missing`](super::Missing), and [`any_of`](super::any_of) its values.

use std::marker::PhantomData;

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Debug)]
        pub enum $name {}
    )*};
}

kinds! {
    /// Takes a [`Token`](super::Token), a code as text, a `bool`, a `&Coding` or an `&Identifier`.
    Token,
    /// FHIR's `string`. Takes text or a [`Text`](super::Text).
    Text,
    /// Takes a [`Date`](crate::Date), [`DateTime`](crate::DateTime) or [`Instant`](crate::Instant), alone or in a
    /// prefix such as [`ge`](super::ge).
    Date,
    /// Takes a [`Number`](super::Number), alone or in a prefix.
    Number,
    /// Takes a [`Quantity`](super::Quantity), alone or in a prefix.
    Quantity,
    /// Takes text or a [`Uri`](super::Uri).
    Uri,
    /// `near` as R4 and R5 write it, `latitude|longitude|distance|unit`. Takes a [`Point`](super::Point) or a
    /// [`Near`](super::Near).
    Near,
    /// `near` as `latitude:longitude`, with the distance in a parameter of its own. Takes a [`Point`](super::Point).
    Point,
    /// A parameter with a syntax of its own. Takes text or [`Verbatim`](super::Verbatim).
    Special,
    /// An undeclared parameter. Takes a value of any kind, or [`Verbatim`](super::Verbatim).
    Undeclared,
    /// As the targets of a [`Reference`]: every resource type.
    AnyResource,
}

/// Takes a [`Ref`](crate::Ref) or a [`TypedId`](super::TypedId) to a type that `Targets` allows, a plain
/// `&Reference`, an id or URL as text, or [`ByIdentifier`](super::ByIdentifier).
#[derive(Debug)]
pub struct Reference<Targets>(PhantomData<Targets>);

/// Takes a tuple with one value for each of the kinds in `Parts`.
#[derive(Debug)]
pub struct Composite<Parts>(PhantomData<Parts>);

/// As a set of types: `T`, and the profiles that derive from it.
#[derive(Debug)]
pub struct Only<T>(PhantomData<T>);

/// A set of resource types that has `T` in it. Generated code has one for each set that a server declares.
#[diagnostic::on_unimplemented(message = "the server does not take a `{T}` here", label = "it takes `{Self}`")]
pub trait Allows<T> {}

impl<T> Allows<T> for AnyResource {}

#[diagnostic::do_not_recommend]
impl<T, U: Into<T>> Allows<U> for Only<T> {}
