//! `#[derive(Profile)]`: attributes become rule tables, accessors, a builder and conversions.

mod builder;
mod check;
mod choice;
mod later;
mod load;
mod parse;
mod rules;
mod tables;
mod traits;
mod view;

use proc_macro2::TokenStream;
use syn::{Data, DeriveInput, Error};

/// The items that need a name in the user's module, and those that do not.
pub fn expand(input: &DeriveInput) -> syn::Result<(TokenStream, TokenStream)> {
    if !input.generics.params.is_empty() {
        return Err(Error::new_spanned(&input.generics, "a profile type has no generic parameters"));
    }
    match &input.data {
        Data::Struct(data) => {
            let model = parse::Struct::parse(input, data)?;
            check::check(&model)?;
            let hidden = [tables::expand(&model), traits::expand(&model), builder::methods(&model)];
            let view = cfg!(feature = "waivers").then(|| view::of_struct(&model));
            Ok((builder::declaration(&model), hidden.into_iter().chain(view).collect()))
        }
        Data::Enum(data) => Ok((TokenStream::new(), choice::expand(input, data)?)),
        Data::Union(_) => Err(Error::new_spanned(&input.ident, "`Profile` is derived on a struct or an enum")),
    }
}
