//! `#[derive(Profile)]` on an enum: a choice, or a resource, narrowed to the types of its variants.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DataEnum, DeriveInput};

use super::builder::base_input;
use super::parse::Head;
use super::rules::Rules;
use super::tables::definition;
use crate::base::choice::{Variant, conversions};
use crate::shape::each_fhir_item;

pub fn expand(input: &DeriveInput, data: &DataEnum) -> syn::Result<TokenStream> {
    const NO_RULES: &str = "a choice takes no attributes: put rules on its field";
    each_fhir_item(&input.attrs, |item| Err(item.error(NO_RULES)))?;
    let mut bases = Vec::<(usize, syn::Path)>::new();
    for (index, variant) in data.variants.iter().enumerate() {
        each_fhir_item(&variant.attrs, |item| {
            if !item.path.is_ident("accepts_base") {
                return Err(item.error(NO_RULES));
            }
            bases.push((index, item.value()?.parse()?));
            Ok(())
        })?;
    }
    let (name, variants) = (&input.ident, Variant::parse_all(data)?);
    let (idents, types): (Vec<_>, Vec<_>) = variants.iter().map(|variant| (variant.ident, variant.ty)).unzip();
    let base_inputs = bases.iter().filter_map(|(index, base)| Some(base_input(name, types.get(*index)?, base)));
    let mut rules = Rules::default();
    (0..variants.len()).for_each(|index| rules.push("oneOf", index.to_string()));
    let definition = definition(name, &Head::default(), &quote!(__p::Base::Choice), &rules, &types);
    let loaded = variants.iter().map(|variant| variant.wrap(&quote!(__p::Part::load(from, labels)?)));
    let (stored, conversions) = (variants.iter().map(Variant::unwrap), conversions(name, &variants));
    let view = cfg!(feature = "waivers").then(|| super::view::of_choice(input, &variants));
    Ok(quote! {
        #definition
        #view
        impl __p::Part for #name {
            const INFO: __p::PartInfo = __p::PartInfo::Profile(definition);
            #[inline]
            fn load(from: __p::NodeMut<'_>, labels: &__p::Labels) -> ::core::option::Option<Self> {
                #(if __p::is_part(<#types as __p::Part>::INFO, &from) { return Some(#loaded); })*
                None
            }
            #[inline]
            fn seen(&self) -> __p::Seen<'_> {
                match self { #(Self::#idents(value) => <#types as __p::Part>::seen(value)),* }
            }
            #[inline]
            fn store(self, into: __p::Place<'_>) {
                match self { #(Self::#idents(value) => __p::Part::store(#stored, into)),* }
            }
        }
        #conversions
        #(#base_inputs)*
    })
}
