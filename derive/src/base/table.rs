//! A base struct's static table, and the accessors that make up its view.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::parse::{Field, Kind, Struct};
use crate::invariant::Invariant;
use crate::shape::Shape;

pub fn expand(model: &Struct<'_>) -> TokenStream {
    let (name, info) = (model.ident, type_info(model));
    let idents: Vec<_> = model.fields.iter().map(|field| field.ident).collect();
    let last = idents.len() - 1;
    let arms: Vec<_> = (0..last).map(Literal::usize_unsuffixed).map(|i| quote!(#i)).chain([quote!(_)]).collect();
    let present = model.fields.iter().enumerate().map(|(index, field)| {
        let (ident, bit) = (field.ident, 1_u64 << index);
        match field.shape {
            Shape::One => quote!(#bit),
            _ => quote!(__p::Presence::bit(&self.#ident, #bit)),
        }
    });
    let blanks = model.fields.iter().map(|field| match field.shape {
        Shape::One => quote!(__p::Item::blank(0)),
        Shape::Optional => quote!(None),
        Shape::List | Shape::NonEmpty => quote!(wof_fhir_models::Many::new()),
    });
    quote! {
        static INFO: __p::TypeInfo = #info;
        impl __p::Struct for #name {
            fn type_info() -> &'static __p::TypeInfo { &INFO }
        }
        impl __p::Element for #name {
            fn info(&self) -> &'static __p::TypeInfo { &INFO }
            fn field(&self, index: usize) -> &dyn __p::Slot { match index { #(#arms => &self.#idents,)* } }
            fn field_mut(&mut self, index: usize) -> &mut dyn __p::Slot { match index { #(#arms => &mut self.#idents,)* } }
            fn present(&self) -> u64 { #(#present)|* }
        }
        impl __p::Item for #name {
            const TYPES: &'static [__p::TypeRef] = &[__p::TypeRef::Complex(<Self as __p::Struct>::type_info)];
            fn blank(_: usize) -> Self { Self { #(#idents: #blanks),* } }
            fn node(&self) -> __p::Node<'_> { __p::Node::Element(self) }
            fn node_mut(&mut self) -> __p::NodeMut<'_> { __p::NodeMut::Element(self) }
        }
    }
}

fn type_info(model: &Struct<'_>) -> TokenStream {
    let path = &model.path;
    let base_name = model.base.as_ref().and_then(|base| base.segments.last()).map(|last| last.ident.to_string());
    let (kind, name) = match model.kind {
        Kind::Resource => (quote!(Resource), path.clone()),
        Kind::Datatype => (quote!(Datatype), path.clone()),
        Kind::Abstract => (quote!(Abstract), path.clone()),
        Kind::Backbone => (quote!(Backbone), base_name.unwrap_or_default()),
    };
    let base = model.base.as_ref().map_or(quote!(None), |base| quote!(Some(<#base as __p::Struct>::type_info)));
    let required = model.fields.iter().rev().fold(0_u64, |mask, field| mask << 1 | u64::from(field.required));
    let (fields, invariants) = (model.fields.iter().map(field_info), invariants(&model.invariants));
    quote! {
        __p::TypeInfo {
            name: #name, path: #path, kind: __p::TypeKind::#kind, base: #base, fields: &[#(#fields),*],
            required: #required, invariants: #invariants, version: &crate::VERSION, plan: ::std::sync::OnceLock::new(),
            keys: ::std::sync::OnceLock::new(),
        }
    }
}

fn field_info(field: &Field<'_>) -> TokenStream {
    let Field { name, item, required, choice, attribute, targets, .. } = field;
    let (list, invariants) = (field.shape.is_list(), invariants(&field.invariants));
    let binding = field.binding.as_ref().map_or(quote!(<#item as __p::Item>::CODES), |set| quote!(Some(#set)));
    quote! {
        __p::FieldInfo {
            name: #name, list: #list, required: #required, choice: #choice, attribute: #attribute,
            types: <#item as __p::Item>::TYPES, binding: #binding, targets: &[#(#targets),*], invariants: #invariants,
        }
    }
}

fn invariants(invariants: &[Invariant]) -> TokenStream {
    let entries = invariants.iter().map(|Invariant { key, expr, message, warning }| {
        let severity = if *warning { quote!(Warning) } else { quote!(Error) };
        quote!(__p::Invariant { key: #key, severity: wof_fhir_models::Severity::#severity, expr: #expr, message: #message })
    });
    quote!(&[#(#entries),*])
}
