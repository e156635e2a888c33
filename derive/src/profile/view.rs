//! The stand-in for a profile type inside a `Waived` value: the same accessors, and no way back to the type.

use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

use super::parse::{Field, Struct};
use crate::base::choice::Variant;
use crate::shape::{Shape, is_base_type};

pub fn of_struct(model: &Struct<'_>) -> TokenStream {
    let (name, visibility) = (model.ident, model.visibility);
    let (mut fields, mut moves, mut accessors) = (Vec::new(), Vec::new(), Vec::new());
    for (index, field @ Field { ident, item, shape, .. }) in model.fields.iter().enumerate() {
        let is_base = is_base_type(item);
        // These check each value that they give.
        let later = field.later.iter().filter(|_| is_base);
        accessors.extend(later.map(|later| later.accessor(&field.as_holder(&model.id_of(field), index))));
        let item = if is_base { quote!(#item) } else { quote!(wof_fhir_models::WaivedView<#item>) };
        let (own, into_view) = (quote!(self.#ident), quote!(wof_fhir_models::Waivable::into_view));
        let taken = if field.boxed { quote!(#own.map(|value| *value)) } else { own.clone() };
        let (held, moved) = match shape {
            Shape::One => (quote!(#item), quote!(#into_view(#own))),
            Shape::Optional => (quote!(::core::option::Option<#item>), quote!(#taken.map(#into_view))),
            Shape::List => (quote!(::std::vec::Vec<#item>), quote!(__p::view_list(#own))),
            Shape::NonEmpty => (quote!(wof_fhir_models::NonEmpty<#item>), quote!(__p::view_non_empty(#own))),
        };
        let (given, value) = match shape {
            Shape::Optional => (quote!(::core::option::Option<&#item>), quote!(#own.as_ref())),
            Shape::List => (quote!(&[#item]), quote!(&#own)),
            Shape::One | Shape::NonEmpty => (quote!(&#held), quote!(&#own)),
        };
        fields.push(quote!(#ident: #held));
        moves.push(if is_base && *shape != Shape::List { quote!(#ident: #taken) } else { quote!(#ident: #moved) });
        accessors.push(quote!(#[inline] pub fn #ident(&self) -> #given { #value }));
    }
    quote! {
        #[doc(hidden)]
        #visibility struct __View { #(#fields),* }
        #[doc(hidden)]
        impl __View { #(#accessors)* }
        impl wof_fhir_models::Waivable for #name {
            type View = __View;
            #[inline]
            fn into_view(self) -> __View { __View { #(#moves),* } }
        }
    }
}

/// A choice of base types promises nothing, so it stands for itself.
pub fn of_choice(input: &DeriveInput, variants: &[Variant<'_>]) -> TokenStream {
    let (name, visibility) = (&input.ident, &input.vis);
    if variants.iter().all(|variant| is_base_type(variant.ty)) {
        return quote! {
            impl wof_fhir_models::Waivable for #name {
                type View = Self;
                #[inline]
                fn into_view(self) -> Self { self }
            }
        };
    }
    let (idents, types): (Vec<_>, Vec<_>) = variants.iter().map(|variant| (variant.ident, variant.ty)).unzip();
    let values = variants.iter().map(Variant::unwrap);
    quote! {
        #[doc(hidden)]
        #visibility enum __View { #(#idents(::std::boxed::Box<wof_fhir_models::WaivedView<#types>>)),* }
        impl wof_fhir_models::Waivable for #name {
            type View = __View;
            #[inline]
            fn into_view(self) -> __View {
                match self {
                    #(Self::#idents(value) => {
                        __View::#idents(::std::boxed::Box::new(wof_fhir_models::Waivable::into_view(#values)))
                    })*
                }
            }
        }
    }
}
