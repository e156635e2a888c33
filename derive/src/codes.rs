//! `#[derive(Codes)]`: an enum's variants as a value set's table.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error};

use crate::shape::{all, each_fhir_item, key, text};

pub fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    let Data::Enum(data) = &input.data else {
        return Err(Error::new_spanned(&input.ident, "`Codes` is derived on an enum"));
    };
    let (mut url, mut shared_system) = (input.ident.to_string(), String::new());
    each_fhir_item(&input.attrs, |item| {
        match key(&item).as_str() {
            "url" => url = text(&item)?,
            "system" => shared_system = text(&item)?,
            _ => return Err(item.error("expected `url` or `system`")),
        }
        Ok(())
    })?;
    let entries = all(data.variants.iter().map(|variant| {
        if !variant.fields.is_empty() || variant.discriminant.is_some() {
            return Err(Error::new_spanned(variant, "a code's variant has no fields and no number"));
        }
        let (mut system, mut code) = (shared_system.clone(), None);
        each_fhir_item(&variant.attrs, |item| {
            match key(&item).as_str() {
                "code" => code = Some(text(&item)?),
                "system" => system = text(&item)?,
                _ => return Err(item.error("expected `code` or `system`")),
            }
            Ok(())
        })?;
        Ok((system, code.ok_or_else(|| Error::new_spanned(&variant.ident, "add `#[fhir(code = \"…\")]`"))?))
    }))?;
    let systems = entries.chunk_by(|a, b| a.0 == b.0).map(|run| {
        let (system, codes) = (&run[0].0, run.iter().map(|entry| &entry.1));
        quote!((#system, &[#(#codes),*]))
    });
    let (name, variants) = (&input.ident, data.variants.iter().map(|variant| &variant.ident));
    Ok(quote! {
        impl __p::Codes for #name {
            const ALL: &'static [Self] = &[#(#name::#variants),*];
            const SET: &'static __p::CodeSet = &__p::CodeSet { url: #url, members: __p::Members::Listed(&[#(#systems),*]) };
            #[inline]
            fn index(self) -> usize { self as usize }
        }
        impl ::core::fmt::Display for #name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { f.pad(__p::Codes::code(*self)) }
        }
    })
}
