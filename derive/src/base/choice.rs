//! Enums whose variants each hold one value: a choice element, or any resource.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{DataEnum, DeriveInput, Error, Fields, Ident, Type};

use crate::shape::{all, each_fhir_item, inside, is_base_type};

/// A variant that is named after the FHIR type that it holds.
pub struct Variant<'a> {
    pub ident: &'a Ident,
    /// The type held, without its pointer.
    pub ty: &'a Type,
    held: Held,
}

#[derive(Clone, Copy)]
enum Held {
    Inline,
    Box,
    Boxed,
}

impl<'a> Variant<'a> {
    pub fn parse_all(data: &'a DataEnum) -> syn::Result<Vec<Self>> {
        all(data.variants.iter().map(|variant| match &variant.fields {
            Fields::Unnamed(fields) if fields.unnamed.len() == 1 => {
                let ty = &fields.unnamed[0].ty;
                let pointed = |name, held| inside(ty, name).map(|inner| (inner, held));
                let (ty, held) =
                    pointed("Box", Held::Box).or(pointed("Boxed", Held::Boxed)).unwrap_or((ty, Held::Inline));
                Ok(Self { ident: &variant.ident, ty, held })
            }
            _ => Err(Error::new_spanned(variant, "a choice's variant holds one value, as in `Quantity(r4::Quantity)`")),
        }))
    }

    /// The variant around a value.
    pub fn wrap(&self, value: &TokenStream) -> TokenStream {
        let ident = self.ident;
        let ty = self.ty;
        match self.held {
            Held::Inline => quote!(Self::#ident(#value)),
            Held::Box => quote!(Self::#ident(::std::boxed::Box::new(#value))),
            Held::Boxed => {
                quote!(Self::#ident(<wof_fhir_models::Boxed<#ty> as ::core::convert::From<#ty>>::from(#value)))
            }
        }
    }

    /// The value of a variant that was matched as `value`.
    pub fn unwrap(&self) -> TokenStream {
        match self.held {
            Held::Inline => quote!(value),
            Held::Box => quote!(*value),
            Held::Boxed => quote!(value.into_inner()),
        }
    }
}

pub fn expand(input: &DeriveInput, data: &DataEnum) -> syn::Result<TokenStream> {
    let mut is_resource = false;
    each_fhir_item(&input.attrs, |item| {
        is_resource = item.path.is_ident("resource");
        if is_resource { Ok(()) } else { Err(item.error("expected `resource`")) }
    })?;
    let (name, variants) = (&input.ident, Variant::parse_all(data)?);
    let idents: Vec<_> = variants.iter().map(|variant| variant.ident).collect();
    let (types, extra) = if is_resource {
        (quote!(__p::TypeRef::Resource), super::root_traits(name))
    } else {
        let types = variants.iter().map(|Variant { ty, .. }| quote!(<#ty as __p::Item>::TYPES[0]));
        (quote!(#(#types),*), TokenStream::new())
    };
    let blanks = variants.iter().enumerate().map(|(index, variant)| {
        let (index, ident) = (Literal::usize_unsuffixed(index), variant.ident);
        let pattern = if Some(&ident) == idents.last() { quote!(_) } else { quote!(#index) };
        quote!(#pattern => Self::#ident(__p::Item::blank(0)))
    });
    let (view_traits, conversions) = (super::view_traits(name), conversions(name, &variants));
    Ok(quote! {
        impl __p::Item for #name {
            const TYPES: &'static [__p::TypeRef] = &[#types];
            fn blank(variant: usize) -> Self { match variant { #(#blanks),* } }
            fn node(&self) -> __p::Node<'_> { match self { #(Self::#idents(value) => __p::Item::node(value)),* } }
            fn node_mut(&mut self) -> __p::NodeMut<'_> { match self { #(Self::#idents(value) => __p::Item::node_mut(value)),* } }
        }
        #view_traits
        #conversions
        #extra
    })
}

/// `From` for each variant's type, and for the Rust values that plainly mean one of FHIR's own primitives.
pub fn conversions(name: &Ident, variants: &[Variant<'_>]) -> TokenStream {
    let has = |wanted: &str| variants.iter().any(|variant| variant.ident == wanted);
    let each = variants.iter().map(|variant| {
        let (ty, wrapped) = (variant.ty, variant.wrap(&quote!(value.into())));
        let mut sources = vec![quote!(#ty)];
        // Only FHIR's own types, spelt `r4::Date`, can be made from a Rust value without a check.
        let is_base = is_base_type(ty);
        match variant.ident.to_string().as_str() {
            _ if !is_base => {}
            "Boolean" => sources.push(quote!(bool)),
            "Integer" => sources.push(quote!(i32)),
            "String" => sources.extend([quote!(&str), quote!(::std::string::String)]),
            "DateTime" if !has("Date") => sources.extend([quote!(wof_fhir_models::Date), quote!(wof_fhir_models::DateTime)]),
            "Date" | "DateTime" | "Instant" | "Time" | "Decimal" => {
                let value = variant.ident;
                sources.push(quote!(wof_fhir_models::#value));
            }
            _ => {}
        }
        let typed_reference = (is_base && variant.ident == "Reference").then(|| {
            quote! {
                impl<T: wof_fhir_models::ResourceType<Reference = #ty>> ::core::convert::From<wof_fhir_models::Ref<T>> for #name {
                    fn from(value: wof_fhir_models::Ref<T>) -> Self { #wrapped }
                }
            }
        });
        quote! {
            #(impl ::core::convert::From<#sources> for #name { #[inline] fn from(value: #sources) -> Self { #wrapped } })*
            #typed_reference
        }
    });
    quote!(#(#each)*)
}
