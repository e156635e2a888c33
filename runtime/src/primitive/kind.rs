//! The first parameter of [`Primitive`]: which FHIR type it is, and so which Rust value it gives and takes.

use std::str::FromStr;

use compact_str::format_compact;

use super::Primitive;
use super::values::{Date, DateTime, Decimal, Instant, Time, ValueError};
use crate::model::{CodeSet, Codes, Raw};
use crate::text::{FhirVersion, PrimitiveType, lexical};

/// A kind of primitive: one of this module's markers, `bool`, `i32`, `i64`, a date, time or decimal, or a
/// [`Codes`] enum. It cannot be implemented elsewhere.
pub trait Kind: sealed::Sealed + Send + Sync + 'static {
    /// What [`Primitive::value`] gives.
    type Value<'a>;
    #[doc(hidden)]
    const TYPE: PrimitiveType;
    #[doc(hidden)]
    const CODES: Option<&'static CodeSet> = None;

    #[doc(hidden)]
    fn read(text: &str) -> Option<Self::Value<'_>>;
}

mod sealed {
    pub trait Sealed {}
}

impl<C: Codes> sealed::Sealed for C {}

impl<C: Codes> Kind for C {
    type Value<'a> = C;
    const TYPE: PrimitiveType = PrimitiveType::Code;
    const CODES: Option<&'static CodeSet> = Some(C::SET);

    fn read(text: &str) -> Option<C> {
        C::from_code(text)
    }
}

impl<C: Codes, E> From<C> for Primitive<C, E> {
    fn from(code: C) -> Self {
        Self::from_raw(Raw::new(compact_str::CompactString::const_new(code.code())))
    }
}

impl<C: Codes, E> PartialEq<C> for Primitive<C, E> {
    fn eq(&self, code: &C) -> bool {
        self.as_str() == code.code()
    }
}

/// Checks the type's format.
impl<K: Kind, E> FromStr for Primitive<K, E> {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        lexical::check(K::TYPE, text, FhirVersion::R4).map_err(ValueError)?;
        K::read(text).ok_or(ValueError("the code is not in the element's value set"))?;
        Ok(Self::from_raw(Raw::new(text)))
    }
}

macro_rules! text_kinds {
    ($($name:ident),*) => {$(
        #[doc = concat!("Marks the FHIR type of the same name, whose value is a `&str`.")]
        #[derive(Debug)]
        pub enum $name {}

        impl sealed::Sealed for $name {}

        impl Kind for $name {
            type Value<'a> = &'a str;
            const TYPE: PrimitiveType = PrimitiveType::$name;

            fn read(text: &str) -> Option<&str> {
                Some(text)
            }
        }

        text_kinds!(@from $name: &str, std::string::String, &std::string::String);
    )*};
    (@from $name:ident: $($source:ty),*) => {$(
        impl<E> From<$source> for Primitive<$name, E> {
            fn from(text: $source) -> Self {
                Self::from_raw(Raw::new(text))
            }
        }
    )*};
}

text_kinds!(Base64Binary, Canonical, Code, Id, Markdown, Oid, String, Uri, Url, Uuid, Xhtml);

/// Marks FHIR's `positiveInt`, whose value is a `u32`.
#[derive(Debug)]
pub enum PositiveInt {}

/// Marks FHIR's `unsignedInt`, whose value is a `u32`.
#[derive(Debug)]
pub enum UnsignedInt {}

macro_rules! parsed_kinds {
    ($($kind:ty: $ty:ident of $value:ty $(, from $source:ty)*;)*) => {$(
        impl sealed::Sealed for $kind {}

        impl Kind for $kind {
            type Value<'a> = $value;
            const TYPE: PrimitiveType = PrimitiveType::$ty;

            fn read(text: &str) -> Option<$value> {
                text.parse().ok()
            }
        }

        impl<E> PartialEq<$value> for Primitive<$kind, E> {
            fn eq(&self, value: &$value) -> bool {
                self.value().as_ref() == Some(value)
            }
        }

        parsed_kinds!(@from $kind: $value $(, $source)*);
    )*};
    (@from $kind:ty: $($source:ty),*) => {$(
        impl<E> From<$source> for Primitive<$kind, E> {
            fn from(value: $source) -> Self {
                Self::from_raw(Raw::new(format_compact!("{value}")))
            }
        }
    )*};
}

parsed_kinds! {
    bool: Boolean of bool;
    i32: Integer of i32;
    i64: Integer64 of i64;
    PositiveInt: PositiveInt of u32;
    UnsignedInt: UnsignedInt of u32;
    Decimal: Decimal of Decimal, from i32;
    Date: Date of Date;
    DateTime: DateTime of DateTime, from Date, from Instant;
    Instant: Instant of Instant;
    Time: Time of Time;
}
