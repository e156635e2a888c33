//! The typed methods that stand beside a field whose type is older than its rules.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::meta::ParseNestedMeta;
use syn::{Ident, LitStr, Token, Type};

use crate::shape::{Shape, plain_name};

/// `typed_slice(method: Option<Type>, "slice", "child" = "text")` or `typed_codes(method: Enum)`.
pub struct Later {
    method: Ident,
    ty: Type,
    slice: Option<Slice>,
}

struct Slice {
    name: String,
    child: String,
    text: String,
}

/// The field that holds the values.
pub struct Holder<'a> {
    pub ident: &'a Ident,
    pub item: &'a Type,
    pub shape: Shape,
    pub id: &'a str,
    pub index: usize,
}

impl Later {
    pub fn parse(item: &ParseNestedMeta<'_>, is_slice: bool) -> syn::Result<Self> {
        let inner;
        syn::parenthesized!(inner in item.input);
        let (method, _, ty) = (inner.parse()?, inner.parse::<Token![:]>()?, inner.parse()?);
        let slice = || -> syn::Result<_> {
            let (_, name, _) = (inner.parse::<Token![,]>()?, inner.parse::<LitStr>()?, inner.parse::<Token![,]>()?);
            let (child, _, text) = (inner.parse::<LitStr>()?, inner.parse::<Token![=]>()?, inner.parse::<LitStr>()?);
            Ok(Slice { name: name.value(), child: child.value(), text: text.value() })
        };
        let slice = is_slice.then(slice).transpose()?;
        inner.parse::<Option<Token![,]>>()?;
        Ok(Self { method, ty, slice })
    }

    pub fn accessor(&self, holder: &Holder<'_>) -> TokenStream {
        let (method, field, id) = (&self.method, holder.ident, holder.id);
        let (shape, item) = self.shape(holder);
        let (doc, convert) = match &self.slice {
            Some(slice) => {
                let key = slice.key();
                let doc = format!("`{id}:{}`, copied from [`{1}`](Self::{1}()).", slice.name, plain_name(field));
                (doc, quote!(|value| __p::slice_value(value, #key)))
            }
            None => (format!("The code of `{id}`."), quote!(__p::code_of)),
        };
        let values = match holder.shape {
            Shape::One => quote!(::core::iter::once(&self.#field)),
            _ => quote!(self.#field.iter()),
        };
        let (ty, value) = match shape.is_list() {
            true => (quote!(::std::vec::Vec<#item>), quote!(#values.filter_map(#convert).collect())),
            false => (quote!(::core::option::Option<#item>), quote!(#values.find_map(#convert))),
        };
        quote!(#[doc = #doc] #[inline] pub fn #method(&self) -> #ty { #value })
    }

    /// `given` is the builder's type once the holder has a value.
    pub fn setters(&self, holder: &Holder<'_>, builder: &Ident, given: &TokenStream) -> TokenStream {
        let (method, Holder { id, index, item: held, .. }) = (&self.method, holder);
        let (shape, item) = self.shape(holder);
        let verb = if shape.is_list() { "Adds a value to" } else { "Sets" };
        let Some(slice) = &self.slice else {
            let doc = format!("{verb} `{id}`, by its code.");
            return quote! {
                #[doc = #doc] #[inline]
                pub fn #method(self, code: #item) -> #given {
                    use wof_fhir_models::input::{Bound, how::Coded};
                    #builder(self.0.set::<Bound<#held, #item>, Coded>(#index, code), __p::State)
                }
            };
        };
        let (key, clear) = (slice.key(), format_ident!("clear_{}", plain_name(method)));
        let (doc, clear_doc) = (format!("{verb} `{id}:{}`.", slice.name), format!("Removes `{id}:{}`.", slice.name));
        let replace = (!shape.is_list()).then(|| quote!(.clear_slice(#index, #key)));
        quote! {
            #[doc = #doc]
            pub fn #method<How>(self, value: impl wof_fhir_models::input::Input<#item, How>) -> #given {
                #builder(self.0 #replace.set(#index, value), __p::State)
            }
            #[doc = #clear_doc] #[inline]
            pub fn #clear(self) -> Self { Self(self.0.clear_slice(#index, #key), __p::State) }
        }
    }

    fn shape(&self, holder: &Holder<'_>) -> (Shape, &Type) {
        if self.slice.is_some() { Shape::of(&self.ty) } else { (holder.shape, &self.ty) }
    }
}

impl Slice {
    fn key(&self) -> TokenStream {
        let Self { child, text, .. } = self;
        quote!(__p::SliceKey(#child, #text))
    }
}
