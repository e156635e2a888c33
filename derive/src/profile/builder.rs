//! The typestate builder: one type parameter for each element that must be given.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use super::parse::{Field, Struct};
use crate::shape::field_ident;

fn builder_name(model: &Struct<'_>) -> Ident {
    format_ident!("{}Builder", model.ident)
}

fn demanded<'a>(model: &'a Struct<'a>) -> impl Iterator<Item = &'a Field<'a>> {
    model.fields.iter().filter(|field| field.is_demanded())
}

fn states(model: &Struct<'_>) -> Vec<Ident> {
    (0..demanded(model).count()).map(|index| format_ident!("__S{index}")).collect()
}

pub fn declaration(model: &Struct<'_>) -> TokenStream {
    let (builder, states, Struct { ident, visibility, base, .. }) = (builder_name(model), states(model), model);
    let names: Vec<_> = demanded(model).map(|field| format!("`{}`", field.method())).collect();
    let needs = if names.is_empty() { String::new() } else { format!(" It needs {}.", names.join(", ")) };
    let doc = format!("Builds a [`{ident}`].{needs}");
    quote! {
        #[doc = #doc]
        #[must_use = "a builder does nothing until `build()`"]
        #[allow(clippy::type_complexity)]
        #visibility struct #builder<#(#states = wof_fhir_models::__private::Given),*>(
            wof_fhir_models::__private::Draft<#base>,
            ::core::marker::PhantomData<(#(#states,)*)>,
        );
    }
}

pub fn methods(model: &Struct<'_>) -> TokenStream {
    let (name, builder, states) = (model.ident, builder_name(model), states(model));
    let missing = states.iter().map(|_| quote!(__p::Missing));
    let proofs: Vec<_> =
        demanded(model).enumerate().map(|(index, field)| format_ident!("Has{index}_{}", field.method())).collect();
    let messages = demanded(model).map(|field| {
        let max = field.max().map_or("*".into(), |max| max.to_string());
        let message = format!("{name} needs `{}` ({} is {}..{max})", field.ident, model.id_of(field), field.min());
        let (message, label) =
            (message.replace('{', "{{").replace('}', "}}"), format!("call `.{}(…)` before this", field.ident));
        quote!(#[diagnostic::on_unimplemented(message = #message, label = #label)])
    });
    let setters = model.fields.iter().enumerate().map(|(index, field)| setters(model, field, index));
    let prohibited = model.rules.prohibited().filter_map(|element| field_ident(element, Span::call_site()));
    let prohibited = prohibited.filter(|ident| model.fields.iter().all(|field| field.ident.unraw() != ident.unraw()));
    let refusals = prohibited.map(|ident| refusal(&ident, &quote!(NotProhibited)));
    let (wrapper, base) = (wrapper(model), &model.base);
    let plain = model.head.accepts_base.then(|| base_input(name, name, base));
    quote! {
        #(#messages #[allow(non_camel_case_types)] pub trait #proofs {} impl #proofs for __p::Given {})*
        impl #name {
            /// Starts a value, with what the profile fixes filled in.
            #[inline]
            pub fn builder() -> #builder<#(#missing),*> { #builder(__p::Draft::new(&LAYOUT), __p::State) }
            /// Turns the value back into a builder, to change it and build it again.
            #[inline]
            pub fn into_builder(self) -> #builder { #builder(__p::Draft::of(self), __p::State) }
        }
        impl<#(#states),*> #builder<#(#states),*> {
            /// Checks every rule of the profile.
            ///
            /// # Errors
            /// A report of each rule that the value breaks.
            #[inline]
            pub fn build(self) -> ::core::result::Result<#name, wof_fhir_models::Report> where #(#states: #proofs),* {
                self.0.build()
            }
            #(#setters)*
            #(#refusals)*
        }
        impl<#(#states),*> ::core::clone::Clone for #builder<#(#states),*> {
            #[inline]
            fn clone(&self) -> Self { Self(self.0.clone(), __p::State) }
        }
        impl<#(#states),*> ::core::fmt::Debug for #builder<#(#states),*> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { ::core::fmt::Debug::fmt(&self.0, f) }
        }
        #wrapper
        #plain
    }
}

/// Lets a setter for the type `name` take a value of `base` as a `held`, which `build()` checks.
pub fn base_input(name: &Ident, held: &impl quote::ToTokens, base: &impl quote::ToTokens) -> TokenStream {
    quote! {
        #[diagnostic::do_not_recommend]
        impl wof_fhir_models::input::Input<#name, wof_fhir_models::input::how::Whole> for #base {
            #[inline]
            fn put(self, place: __p::Place<'_>) { wof_fhir_models::input::put_base::<#held>(self, place) }
        }
    }
}

fn setters(model: &Struct<'_>, field: &Field<'_>, index: usize) -> TokenStream {
    let (builder, ident, id) = (builder_name(model), field.ident, model.id_of(field));
    let (holder, index) = (field.as_holder(&id, index), Literal::usize_unsuffixed(index));
    let after = |state: TokenStream| {
        if !field.is_demanded() {
            return quote!(Self);
        }
        let each = demanded(model)
            .zip(states(model))
            .map(|(other, same)| if other.ident == ident { state.clone() } else { quote!(#same) });
        quote!(#builder<#(#each),*>)
    };
    let (given, missing, input) = (after(quote!(__p::Given)), after(quote!(__p::Missing)), input_type(field));
    let doc = format!("{} `{id}`.", if field.shape.is_list() { "Adds a value to" } else { "Sets" });
    let mut out = if !field.is_settled() {
        quote! {
            #[doc = #doc]
            pub fn #ident<How>(self, value: impl wof_fhir_models::input::Input<#input, How>) -> #given {
                #builder(self.0.set(#index, value), __p::State)
            }
        }
    } else if field.is_filled() {
        refusal(ident, &quote!(NotFixed))
    } else {
        quote!(#[doc = #doc] #[inline] pub fn #ident(self) -> Self { Self(self.0.make(#index), __p::State) })
    };
    // A mandatory single value is replaced, never removed.
    if !field.is_mandatory() || (field.shape.is_list() && !field.is_settled()) {
        let (clear, doc) = (format_ident!("clear_{}", field.method()), format!("Removes `{id}`."));
        out.extend(quote!(#[doc = #doc] #[inline] pub fn #clear(self) -> #missing { #builder(self.0.clear(#index), __p::State) }));
    }
    out.extend(field.later.iter().map(|later| later.setters(&holder, &builder, &given)));
    out
}

/// A setter that takes no value at all. The compiler's "no method named…" would not say why there is none.
fn refusal(ident: &Ident, bound: &TokenStream) -> TokenStream {
    quote!(#[doc(hidden)] pub fn #ident(self, _: impl wof_fhir_models::input::#bound) -> Self { self })
}

fn input_type(Field { item, refers_to, codes, .. }: &Field<'_>) -> TokenStream {
    match codes {
        Some(codes) => quote!(wof_fhir_models::input::Bound<#item, #codes>),
        None if refers_to.is_empty() => quote!(#item),
        None => quote!(wof_fhir_models::input::To<(#(#refers_to,)*), #item>),
    }
}

/// Lets a setter take the struct's one demanded element alone or, when none is demanded, its substance.
fn wrapper(model: &Struct<'_>) -> Option<TokenStream> {
    let settable = |name: &str| model.fields.iter().find(|f| f.element == name && f.slice.is_none() && !f.is_settled());
    let main = match demanded(model).collect::<Vec<_>>()[..] {
        [] => ["value", "code", "coding", "resource"].into_iter().find_map(settable)?,
        [only] => only,
        _ => return None,
    };
    // An extension converts into its own child's type, which would make the call ambiguous; and a reference is
    // given as a `Ref`, whose target the compiler checks.
    if matches!(main.element.as_str(), "extension" | "modifierExtension" | "reference" | "url") && main.slice.is_none()
    {
        return None;
    }
    let (name, item, base) = (model.ident, main.item, &model.base);
    let input = match quote!(#item).to_string() == quote!(#base).to_string() {
        true if main.primitive_value && main.codes.is_none() => quote!(wof_fhir_models::input::Bare<#item>),
        // As ambiguous is any element that holds its own type, such as a questionnaire's item.
        true if !main.primitive_value => return None,
        _ => input_type(main),
    };
    let index = model.fields.iter().position(|f| f.ident == main.ident)?;
    Some(quote! {
        impl wof_fhir_models::input::Wrapper for #name {
            type Main = #input;
            const MEMBER: usize = #index;
        }
    })
}
