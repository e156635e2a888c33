//! Literals that are checked when the macro expands.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Error, Ident, LitStr};

pub fn expand(input: TokenStream, type_name: &str, check: fn(&str) -> Result<(), &'static str>) -> TokenStream {
    let ty = Ident::new(type_name, Span::call_site());
    let checked = syn::parse2::<LitStr>(input).and_then(|literal| match check(&literal.value()) {
        Ok(()) => Ok(literal),
        Err(cause) => Err(Error::new(literal.span(), format!("{:?} is not a FHIR {ty}: {cause}", literal.value()))),
    });
    match checked {
        Ok(literal) => quote!(wof_fhir_models::#ty::__literal(#literal)),
        Err(error) => error.into_compile_error(),
    }
}
