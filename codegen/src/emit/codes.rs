//! A value set as an enum, or as a table when it has none.

use heck::ToShoutySnakeCase;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::text::{code, doc, escaped, ident};
use crate::base::{Members, ValueSet};
use crate::terminology::Code;

/// The name of the constant for a value set that has no enum.
pub fn constant(set: &ValueSet) -> Ident {
    ident(&set.rust_name.to_shouty_snake_case())
}

pub fn value_set(set: &ValueSet) -> TokenStream {
    let members = match &set.members {
        Members::Enum(variants) => return enumeration(set, variants),
        Members::Listed(codes) => {
            let systems = codes.chunk_by(|a, b| a.system == b.system).map(|run| {
                let (system, codes) = (&run[0].system, run.iter().map(|entry| &entry.code));
                quote!((#system, &[#(#codes),*]))
            });
            quote!(Listed(&[#(#systems),*]))
        }
        Members::Grammar(grammar) => {
            let grammar = ident(&format!("{grammar:?}"));
            quote!(Grammar(Grammar::#grammar))
        }
        Members::Unknown => quote!(Unknown),
    };
    let (name, url) = (constant(set), &set.url);
    quote!(pub(crate) const #name: &CodeSet = &CodeSet { url: #url, members: Members::#members };)
}

fn enumeration(set: &ValueSet, variants: &[(String, Code)]) -> TokenStream {
    let shared = variants.first().map(|(_, first)| first.system.as_str()).unwrap_or_default();
    let variants = variants.iter().map(|(name, entry)| {
        let (name, text, system) = (ident(name), &entry.code, &entry.system);
        let display = entry.display.as_deref().filter(|display| !display.eq_ignore_ascii_case(text));
        let doc =
            doc(&format!("{}{}", code(text), display.map(|text| format!(": {}", escaped(text))).unwrap_or_default()));
        let system = (system != shared).then(|| quote!(, system = #system));
        quote!(#doc #[fhir(code = #text #system)] #name)
    });
    let (name, url, doc) = (ident(&set.rust_name), &set.url, doc(&format!("The codes of {}.", code(&set.url))));
    quote! {
        #doc
        #[derive(Codes, Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[fhir(url = #url, system = #shared)]
        pub enum #name { #(#variants),* }
    }
}
