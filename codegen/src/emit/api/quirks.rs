//! A server's API key and its own error codes.

use proc_macro2::TokenStream;
use quote::quote;

use crate::api::ErrorCodes;
use crate::emit::text::{code, doc, ident};

/// Items of the server's `impl`.
pub fn api_key(header: &str) -> TokenStream {
    let name = doc("The header that carries the API key.");
    let method = doc(&format!("Sends this key as {} with every request to the base URL's origin.", code(header)));
    quote! {
        #name pub const API_KEY_HEADER: &'static str = #header;
        #method pub fn with_api_key(self, key: impl AsRef<str>) -> Result<Self, Error> {
            self.0.with_api_key(Self::API_KEY_HEADER, key.as_ref()).map(Self)
        }
    }
}

pub fn error_codes(list: &ErrorCodes) -> TokenStream {
    let name = ident(&list.rust_name);
    let variants: Vec<_> = list.codes.iter().map(|listed| ident(&listed.variant)).collect();
    let docs = list.codes.iter().map(|listed| doc(&format!("{}, for {}.", code(&listed.code), code(&listed.rule))));
    let (codes, rules) = (list.codes.iter().map(|listed| &listed.code), list.codes.iter().map(|listed| &listed.rule));
    let [heading, all, of, as_code, as_rule] = [
        "The server's own error codes, each named after the rule that it reports.",
        "Every code that the guide lists.",
        "The codes in the OperationOutcome of a failed call.",
        "The code, as the server writes it.",
        "The rule's key, as in `Issue::rule`.",
    ]
    .map(doc);
    quote! {
        #heading #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)] #[non_exhaustive]
        pub enum #name { #(#docs #variants,)* }
        impl #name {
            #all pub const ALL: &'static [Self] = &[#(Self::#variants),*];
            #of pub fn of(error: &Error) -> Vec<Self> {
                Self::ALL.iter().copied().filter(|known| __p::has_error_code(error, known.code())).collect()
            }
            #as_code pub fn code(self) -> &'static str { match self { #(Self::#variants => #codes,)* } }
            #as_rule pub fn rule(self) -> &'static str { match self { #(Self::#variants => #rules,)* } }
        }
    }
}
