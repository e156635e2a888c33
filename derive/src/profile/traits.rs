//! What users call on a profile struct: accessors, conversions, and the traits for reading and writing.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;

use super::parse::{Field, Struct};
use crate::base::serde_traits;
use crate::shape::Shape;

pub fn expand(model: &Struct<'_>) -> TokenStream {
    let (name, base) = (model.ident, &model.base);
    let accessors = model.fields.iter().map(|field| accessor(model, field));
    let later = model.fields.iter().enumerate().flat_map(|(index, field)| {
        field.later.iter().map(move |later| later.accessor(&field.as_holder(&model.id_of(field), index)))
    });
    let rejected = quote!(wof_fhir_models::Rejected<#base>);
    // Neither way is free of a check: a value must be sorted into the other type's slices.
    let pairs = model
        .head
        .parents
        .iter()
        .flat_map(|parent| [(quote!(#parent), quote!(#name)), (quote!(#name), quote!(#parent))]);
    let (from, to): (Vec<_>, Vec<_>) = pairs.unzip();
    let (document, extension) = (model.head.url.as_ref().map(|url| document(model, url)), extension(model));
    quote! {
        impl #name { #(#accessors)* #(#later)* }
        impl ::core::convert::From<#name> for #base {
            #[inline]
            fn from(value: #name) -> Self { __p::widen(value) }
        }
        impl ::core::convert::TryFrom<#base> for #name {
            type Error = #rejected;
            #[inline]
            fn try_from(base: #base) -> ::core::result::Result<Self, #rejected> { __p::narrow(base) }
        }
        #(impl ::core::convert::TryFrom<#from> for #to {
            type Error = #rejected;
            #[inline]
            fn try_from(value: #from) -> ::core::result::Result<Self, #rejected> { __p::narrow(__p::widen(value)) }
        })*
        #document
        #extension
    }
}

fn accessor(model: &Struct<'_>, field: &Field<'_>) -> TokenStream {
    let Field { ident, item, docs, .. } = field;
    let (ty, value) = match field.shape {
        Shape::One => (quote!(&#item), quote!(&self.#ident)),
        Shape::Optional if field.boxed => (quote!(::core::option::Option<&#item>), quote!(self.#ident.as_deref())),
        Shape::Optional => (quote!(::core::option::Option<&#item>), quote!(self.#ident.as_ref())),
        Shape::List => (quote!(&[#item]), quote!(&self.#ident)),
        Shape::NonEmpty => (quote!(&wof_fhir_models::NonEmpty<#item>), quote!(&self.#ident)),
    };
    let fallback = docs.is_empty().then(|| format!("`{}`", model.id_of(field))).into_iter();
    let slices = model.fields.iter().filter(|other| other.element == field.element && other.slice.is_some());
    let slices: Vec<_> = slices.map(|slice| format!("[`{0}`](Self::{0}())", slice.ident.unraw())).collect();
    let others = (field.slice.is_none() && !slices.is_empty())
        .then(|| format!("Only the values that are not in {}.", slices.join(" or ")))
        .into_iter();
    quote! {
        #(#docs)* #(#[doc = #fallback])* #(#[doc = ""] #[doc = #others])*
        #[inline] pub fn #ident(&self) -> #ty { #value }
    }
}

/// A list of extensions under common rules can be searched as a plain one can.
fn extension(model: &Struct<'_>) -> Option<TokenStream> {
    let is_url = |field: &&Field<'_>| field.element == "url" && field.shape == Shape::One && !field.is_filled();
    let url = model.fields.iter().find(is_url).filter(|_| model.base_name().as_deref() == Some("Extension"))?.ident;
    let (name, base) = (model.ident, &model.base);
    Some(quote! {
        impl __p::ExtensionType for #name {
            type Plain = #base;
            #[inline]
            fn url_text(&self) -> &str { __p::Part::primitive_text(&self.#url).unwrap_or_default() }
            #[inline]
            fn to_plain(&self) -> #base { __p::widen(::core::clone::Clone::clone(self)) }
        }
    })
}

/// A struct with a URL is a profile of its own, which can be read and written.
fn document(model: &Struct<'_>, url: &str) -> TokenStream {
    let (name, base, serde) = (model.ident, &model.base, serde_traits(model.ident));
    let version = model.head.version.as_ref().map_or(quote!(None), |version| quote!(Some(#version)));
    let published = model.head.name.clone().unwrap_or_else(|| name.to_string());
    let id = match (model.fields.iter().find(|field| field.element == "id"), model.rest) {
        (Some(Field { ident, shape: Shape::One, .. }), _) => quote!(__p::Part::primitive_text(&self.#ident)),
        (Some(Field { ident, .. }), _) => quote!(__p::Part::primitive_text(self.#ident.iter().next()?)),
        (None, Some(rest)) => quote!(self.#rest.id()),
        (None, None) => quote!(None),
    };
    quote! {
        impl wof_fhir_models::Profile for #name {
            const URL: &'static str = #url;
            const VERSION: ::core::option::Option<&'static str> = #version;
            const NAME: &'static str = #published;
        }
        impl __p::Model for #name {
            type Base = #base;
            #[inline]
            fn fhir_version() -> &'static __p::Version { <#base as __p::Versioned>::release() }
            #[inline]
            fn profile() -> ::core::option::Option<&'static __p::Definition> { Some(&DEFINITION) }
            #[inline]
            fn from_read(base: &mut ::core::option::Option<#base>, origin: __p::Origin, limits: &wof_fhir_models::Limits) -> ::core::result::Result<Self, wof_fhir_models::Report> {
                __p::prove_read(base, origin, limits)
            }
            #[inline]
            fn json_from_fields(&self) -> ::core::option::Option<::std::string::String> { __p::fields_to_json(self) }
            #[inline]
            fn into_base(self) -> #base { __p::widen(self) }
            fn with_node<__R>(&self, visit: impl FnOnce(__p::Node<'_>) -> __R) -> __R {
                visit(__p::Item::node(&__p::widen(::core::clone::Clone::clone(self))))
            }
        }
        // The `for` lets the bound be false, as it is for a datatype, without an error.
        impl wof_fhir_models::ResourceType for #name where for<'a> #base: wof_fhir_models::ResourceType {
            type Reference = <#base as wof_fhir_models::ResourceType>::Reference;
            #[inline]
            fn resource_id(&self) -> ::core::option::Option<&str> { #id }
        }
        #serde
    }
}
