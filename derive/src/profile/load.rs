//! The move of a checked base value into a profile struct.

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;

use super::parse::{Field, Struct};
use crate::shape::{Shape, field_ident};

/// The body of `Part::load`.
pub fn body(model: &Struct<'_>) -> TokenStream {
    let (base, named) = (&model.base, base_fields(model));
    let (open, node) = match named {
        Some(_) => (quote!(let base: &mut #base = __p::as_base(from)?;), quote!(__p::Item::node_mut(base))),
        None => (quote!(let mut base = __p::Opened::new(from, &LAYOUT);), quote!(base.node_mut())),
    };
    let loads = model.fields.iter().enumerate().map(|(place, field @ Field { ident, shape, .. })| {
        let (index, name) = (Literal::usize_unsuffixed(place), named.as_ref().and_then(|names| names.get(place)));
        let slot = name.map_or(quote!(base.field(#index)?), |name| quote!(&mut base.#name));
        let is_shared = model.fields.iter().any(|other| other.element == field.element && other.slice.is_some());
        let taken = match (is_shared && model.rest.is_some(), shape.is_list()) {
            (true, true) => quote!(source.list(#index, #slot, labels)?),
            (true, false) if field.boxed => quote!(source.optional(#index, #slot, labels)?.map(::std::boxed::Box::new)),
            (true, false) => quote!(source.optional(#index, #slot, labels)?),
            (false, true) => quote!(__p::take_list(#slot, labels)?),
            (false, false) if field.boxed => quote!(__p::take_boxed(#slot, labels)?),
            (false, false) => quote!(__p::take_optional(#slot, labels)?),
        };
        let item = field.item;
        match shape {
            Shape::One => quote!(#ident: #taken?),
            Shape::Optional => quote!(#ident: #taken),
            Shape::List => quote!(#ident: <wof_fhir_models::Many<#item>>::into(#taken)),
            Shape::NonEmpty => quote!(#ident: wof_fhir_models::NonEmpty::__new(#taken)?),
        }
    });
    let source = model.rest.map(|_| quote!(let source = __p::Source::new(#node, &LAYOUT, labels);));
    let rest = model.rest.iter();
    quote!(#open #source Some(Self { #(#loads,)* #(#rest: source.rest(#node))* }))
}

/// Each field's counterpart in the base struct, where that is certain: the generator wrote the struct, its base is no
/// primitive, and each element's name has just one spelling in Rust.
fn base_fields(model: &Struct<'_>) -> Option<Vec<syn::Ident>> {
    let is_of_struct = model.fields.iter().any(|field| !matches!(&*field.element, "id" | "extension" | "value"));
    let has_plain_words = |name: &str| {
        let has_acronym = name.as_bytes().windows(2).any(|pair| pair.iter().all(u8::is_ascii_uppercase));
        name.bytes().all(|byte| byte.is_ascii_alphabetic()) && !has_acronym
    };
    model.head.guide.as_ref().filter(|_| is_of_struct)?;
    let name =
        |field: &Field<'_>| field_ident(&field.element, Span::call_site()).filter(|_| has_plain_words(&field.element));
    model.fields.iter().map(name).collect()
}
