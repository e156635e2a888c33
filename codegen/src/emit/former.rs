//! The earlier names of renamed types, as deprecated aliases.

use proc_macro2::TokenStream;
use quote::quote;

use super::text::ident;
use crate::name::Former;
use crate::profile::builder_name;

/// What a renamed type brings with it.
#[derive(Clone, Copy, PartialEq)]
pub enum Companion {
    Builder,
    Nothing,
}

/// The former module, which has all that the new one has, and the former type in it and beside it.
pub fn items(former: &Former, companion: Companion) -> TokenStream {
    let [name, module, new_name, new_module] =
        [&former.name, &former.module, &former.new_name, &former.new_module].map(|name| ident(name));
    let [builder, new_builder] = [&former.name, &former.new_name].map(|name| ident(&builder_name(name)));
    let builder =
        (companion == Companion::Builder).then(|| quote!(pub use super::#new_module::#new_builder as #builder;));
    let note = format!("it is named `{new_name}` now");
    quote! {
        #[doc(hidden)]
        #[allow(dead_code, unused_imports)]
        pub mod #module {
            pub use super::#new_module::*;
            #builder
            #[deprecated(note = #note)]
            pub type #name = super::#new_name;
        }
        #[doc(hidden)]
        #[allow(deprecated, unused_imports)]
        pub use #module::#name;
    }
}
