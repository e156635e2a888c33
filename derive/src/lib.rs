#![doc = include_str!("../README.md")]

// The macros' output says `wof_fhir_models` with no leading `::`, so that a generated crate's prelude can supply the name
// to a crate that has no dependency of that name.

mod base;
mod codes;
mod invariant;
mod literal;
mod profile;
mod shape;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};
use wof_fhir_path::__private::lexical as calendar;

/// Describes one of FHIR's own structs, choices or its `Resource` enum. Only the releases' crates use it.
#[doc(hidden)]
#[proc_macro_derive(Element, attributes(fhir))]
pub fn element(input: TokenStream) -> TokenStream {
    finish(base::expand(&parse_macro_input!(input as DeriveInput)))
}

/// Makes a struct a profile type: its attributes and its fields' types are the rules, and every value conforms.
///
/// The struct needs `Clone`, and its fields are private. A field is named after its element, and its type gives the
/// cardinality: `T`, `Option<T>`, `Vec<T>` or `NonEmpty<T>`. The derive adds an accessor for each field, `builder()`,
/// `into_builder()`, and conversions to and from the base type. A struct with a `url` can be read and written too.
///
/// | `#[fhir(…)]` on | Takes |
/// |---|---|
/// | the struct | `base`, `url`, `version`, `name`, `parent`, `id`, `context`, `modifier`, `max_uses`, `accepts_base` |
/// | a field | `element`, `slice_of`, `name`, `filled`, `default`, `refers_to`, `codes`, `primitive_value`, `boxed`, `loose`, `typed_slice`, `typed_codes`, `min`, `max`, `slicing`, `slice` |
/// | either | `fixed`, `pattern`, `binding`, `invariant`, `max_length`, `regex`, `min_value`, `max_value`, `must_support`, `prohibit`, `child`, `of_type`, `include`, `not_checked` |
///
/// The manual's page `docs/derive.md` describes each.
///
/// On an enum, it narrows a choice to the types of the variants.
#[proc_macro_derive(Profile, attributes(fhir))]
pub fn profile(input: TokenStream) -> TokenStream {
    match profile::expand(&parse_macro_input!(input as DeriveInput)) {
        Ok((named, hidden)) => [named.into(), finish(Ok(hidden))].into_iter().collect(),
        Err(error) => finish(Err(error)),
    }
}

/// Makes an enum stand for a value set's codes.
///
/// The enum takes `#[fhir(url = "…", system = "…")]`, and each variant `#[fhir(code = "…")]`, with a `system` of its
/// own where that differs.
#[proc_macro_derive(Codes, attributes(fhir))]
pub fn codes(input: TokenStream) -> TokenStream {
    finish(codes::expand(&parse_macro_input!(input as DeriveInput)))
}

/// A `Date`, checked by the compiler: `date!("1976-01-08")`, `date!("1976-01")` or `date!("1976")`.
#[proc_macro]
pub fn date(input: TokenStream) -> TokenStream {
    literal::expand(input.into(), "Date", |text| calendar::date(text).map(drop)).into()
}

/// A `DateTime`, checked by the compiler: `date_time!("2026-03-01T09:30:00+01:00")`, or any date.
#[proc_macro]
pub fn date_time(input: TokenStream) -> TokenStream {
    literal::expand(input.into(), "DateTime", |text| calendar::date_time(text).map(drop)).into()
}

/// An `Instant`, checked by the compiler: `instant!("2026-03-01T09:30:00Z")`.
#[proc_macro]
pub fn instant(input: TokenStream) -> TokenStream {
    literal::expand(input.into(), "Instant", |text| calendar::instant(text).map(drop)).into()
}

/// A `Time`, checked by the compiler: `time!("09:30:00")`.
#[proc_macro]
pub fn time(input: TokenStream) -> TokenStream {
    literal::expand(input.into(), "Time", |text| calendar::time(text).map(drop)).into()
}

/// A `Decimal` that keeps its digits, checked by the compiler: `decimal!("2.500")`.
#[proc_macro]
pub fn decimal(input: TokenStream) -> TokenStream {
    literal::expand(input.into(), "Decimal", |text| calendar::decimal(text).map(drop)).into()
}

/// Wraps a derive's items in a scope where `__p` names what the runtime keeps for macros.
fn finish(items: syn::Result<proc_macro2::TokenStream>) -> TokenStream {
    match items {
        Ok(items) => {
            quote::quote!(#[allow(clippy::all, dead_code)] const _: () = { use wof_fhir_models::__private as __p; #items };)
                .into()
        }
        Err(error) => error.into_compile_error().into(),
    }
}
