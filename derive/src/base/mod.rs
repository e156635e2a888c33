//! `#[derive(Element)]`: the table and the few accessors of one of FHIR's own types.
//!
//! It runs some 900 times a release, so it emits as little as it can; all real work is in the runtime.

pub mod choice;
mod parse;
mod table;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Data, DeriveInput, Error, Ident};

use crate::shape::{Shape, inside, plain_name};
use parse::{Field, Kind, Struct};

pub fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    match &input.data {
        Data::Struct(data) => Ok(expand_struct(&Struct::parse(input, data)?)),
        Data::Enum(data) => choice::expand(input, data),
        Data::Union(_) => Err(Error::new_spanned(&input.ident, "`Element` is derived on a struct or an enum")),
    }
}

fn expand_struct(model: &Struct<'_>) -> TokenStream {
    let name = model.ident;
    let mut out = table::expand(model);
    if model.kind == Kind::Abstract {
        return out;
    }
    out.extend([view_traits(name), root_traits(name), constructor(model)]);
    out.extend(quote! {
        impl Clone for #name {
            fn clone(&self) -> Self {
                let mut copy = <Self as __p::Item>::blank(0);
                __p::copy_element(self, &mut copy);
                copy
            }
        }
    });
    if model.kind == Kind::Resource {
        out.extend(quote! {
            impl wof_fhir_models::ResourceType for #name {
                type Reference = crate::Reference;
                #[inline]
                fn resource_id(&self) -> Option<&str> { self.id.as_ref()?.value() }
            }
        });
    }
    out
}

/// `Debug` and `PartialEq`, through the view.
fn view_traits(name: &Ident) -> TokenStream {
    quote! {
        impl ::core::fmt::Debug for #name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&__p::Item::node(self), f)
            }
        }
        impl PartialEq for #name {
            #[inline]
            fn eq(&self, other: &Self) -> bool { __p::Item::node(self) == __p::Item::node(other) }
        }
        impl Eq for #name {}
    }
}

/// What a type needs to be read and written by itself.
fn root_traits(name: &Ident) -> TokenStream {
    let serde = serde_traits(name);
    quote! {
        impl __p::Model for #name {
            type Base = Self;
            #[inline]
            fn fhir_version() -> &'static __p::Version { &crate::VERSION }
            #[inline]
            fn from_read(base: &mut Option<Self>, _: __p::Origin, _: &wof_fhir_models::Limits) -> ::core::result::Result<Self, wof_fhir_models::Report> { __p::take_read(base) }
            #[inline]
            fn into_base(self) -> Self { self }
            fn with_node<R>(&self, visit: impl FnOnce(__p::Node<'_>) -> R) -> R { visit(__p::Item::node(self)) }
        }
        #serde
    }
}

/// serde's two traits for a `Model`.
pub fn serde_traits(name: &Ident) -> TokenStream {
    quote! {
        impl __p::serde_core::Serialize for #name {
            fn serialize<__S: __p::serde_core::Serializer>(&self, to: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                __p::serialize(self, to)
            }
        }
        impl<'de> __p::serde_core::Deserialize<'de> for #name {
            fn deserialize<__D: __p::serde_core::Deserializer<'de>>(from: __D) -> ::core::result::Result<Self, __D::Error> {
                __p::deserialize(from)
            }
        }
    }
}

/// `new`, `Default` where nothing is required, and a `with_` method for each field that `new` does not settle.
fn constructor(model: &Struct<'_>) -> TokenStream {
    let name = model.ident;
    let is_argument = |field: &&Field<'_>| field.required || model.new.contains(field.ident);
    let parameters = model.fields.iter().filter(is_argument).map(|field| {
        let (ident, ty) = (field.ident, unboxed(field));
        quote!(#ident: impl Into<#ty>)
    });
    let assignments = model.fields.iter().filter(is_argument).map(|field| assign(field, quote!(__new), field.ident));
    let value = format_ident!("value");
    let setters = model.fields.iter().filter(|field| field.shape != Shape::One).map(|field| {
        let (plain, ty, assignment) = (plain_name(field.ident), unboxed(field), assign(field, quote!(self), &value));
        let doc = format!("{} `{plain}`.", if field.shape.is_list() { "Adds a value to" } else { "Sets" });
        let method = format_ident!("with_{plain}");
        quote!(#[doc = #doc] #[must_use] pub fn #method(mut self, value: impl Into<#ty>) -> Self { #assignment self })
    });
    let default =
        model.fields.iter().all(|field| !field.required).then(
            || quote!(impl Default for #name { #[inline] fn default() -> Self { <Self as __p::Item>::blank(0) } }),
        );
    quote! {
        #default
        impl #name {
            /// A value with these elements and no others.
            #[inline]
            #[allow(clippy::too_many_arguments, unused_mut)]
            pub fn new(#(#parameters),*) -> Self {
                let mut __new = <Self as __p::Item>::blank(0);
                #(#assignments)*
                __new
            }
            #(#setters)*
        }
    }
}

fn unboxed<'a>(field: &Field<'a>) -> &'a syn::Type {
    inside(field.item, "Box").unwrap_or(field.item)
}

fn assign(field: &Field<'_>, target: TokenStream, source: &Ident) -> TokenStream {
    let ident = field.ident;
    match (field.shape, inside(field.item, "Box").is_some()) {
        (Shape::One, false) => quote!(#target.#ident = #source.into();),
        (Shape::One, true) => quote!(#target.#ident = Box::new(#source.into());),
        (Shape::Optional, false) => quote!(__p::set(&mut #target.#ident, #source);),
        (Shape::Optional, true) => quote!(__p::set_boxed(&mut #target.#ident, #source);),
        (Shape::List | Shape::NonEmpty, _) => quote!(__p::push(&mut #target.#ident, #source);),
    }
}
