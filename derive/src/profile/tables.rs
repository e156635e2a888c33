//! A profile struct's static tables, and the moves between its fields and a base value.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::parse::{Field, Head, Struct};
use super::rules::{Rules, string};
use crate::shape::{Shape, field_ident, is_base_type};

pub fn expand(model: &Struct<'_>) -> TokenStream {
    let (name, base) = (model.ident, &model.base);
    let coded = model.fields.iter().filter_map(|field| enforced_codes(model, field));
    let coded: Vec<syn::Type> = coded.map(|codes| syn::parse_quote!(wof_fhir_models::Primitive<#codes, ()>)).collect();
    let types: Vec<_> = model.fields.iter().map(|field| field.item).chain(&coded).collect();
    let typed = quote!(__p::Base::Typed(<#base as __p::Item>::TYPES));
    let definition = definition(name, &model.head, &typed, &rules(model), &types);
    let members = model.fields.iter().map(member);
    let indexed = || model.fields.iter().zip((0..).map(Literal::usize_unsuffixed));
    let load = super::load::body(model);
    let filled = model.fields.iter().enumerate().map(|(index, Field { ident, shape, .. })| {
        let bit = Literal::u64_unsuffixed(1 << index.min(63));
        match shape {
            Shape::One | Shape::NonEmpty => quote!(#bit),
            Shape::Optional | Shape::List => quote!(__p::Presence::bit(&self.#ident, #bit)),
        }
    });
    let stores = indexed().map(|(Field { ident, shape, boxed, .. }, index)| match shape {
        Shape::One => quote!(sink.one(#index, self.#ident);),
        _ if *boxed => quote!(sink.all(#index, self.#ident.map(|value| *value));),
        _ => quote!(sink.all(#index, self.#ident);),
    });
    let looks = indexed().map(|(Field { ident, shape, boxed, .. }, index)| match shape {
        Shape::One => quote!((#index, 0) => __p::Part::seen(&self.#ident)),
        _ if *boxed => quote!((#index, 0) => __p::Part::seen(self.#ident.as_deref()?)),
        Shape::Optional => quote!((#index, 0) => __p::Part::seen(self.#ident.as_ref()?)),
        Shape::List | Shape::NonEmpty => quote!((#index, _) => __p::Part::seen(self.#ident.get(index)?)),
    });
    let kept = model.rest.map_or(quote!(None), |rest| quote!(Some(&self.#rest)));
    let (rest, names) = (model.rest.iter().collect::<Vec<_>>(), names_exist(model));
    quote! {
        #definition
        static LAYOUT: __p::Layout = __p::Layout {
            definition: &DEFINITION, base: <#base as __p::Item>::TYPES, version: <#base as __p::Versioned>::release,
            members: &[#(#members),*], bound: ::std::sync::OnceLock::new(),
        };
        impl __p::Part for #name {
            const INFO: __p::PartInfo = __p::PartInfo::Profile(definition);
            const LAYOUT: ::core::option::Option<fn() -> &'static __p::Layout> = Some(<Self as __p::Proof>::layout);
            #[inline]
            #[allow(unused_mut, unused_variables, clippy::useless_conversion)]
            fn load(from: __p::NodeMut<'_>, labels: &__p::Labels) -> ::core::option::Option<Self> { #load }
            #[inline]
            fn seen(&self) -> __p::Seen<'_> { __p::Seen::Struct(self) }
            #[inline]
            fn store(self, into: __p::Place<'_>) { __p::Proof::drain(self, &mut __p::Sink::open(into, &LAYOUT)) }
        }
        impl __p::Fields for #name {
            #[inline]
            fn outline(&self) -> (&'static __p::Layout, ::core::option::Option<&wof_fhir_models::Rest>) { (&LAYOUT, #kept) }
            #[inline]
            fn filled(&self) -> u64 { 0 #(| #filled)* }
            #[inline]
            #[allow(unreachable_code)]
            fn value(&self, member: usize, index: usize) -> ::core::option::Option<__p::Seen<'_>> {
                Some(match (member, index) { #(#looks,)* _ => return None })
            }
        }
        impl __p::Widen for #name {
            type Base = #base;
            #[inline]
            fn widen(self) -> #base { __p::widen(self) }
        }
        impl __p::Proof for #name {
            #[inline]
            fn layout() -> &'static __p::Layout { &LAYOUT }
            #[inline]
            fn drain(self, sink: &mut __p::Sink<'_>) { #(#stores)* #(sink.rest(self.#rest);)* }
        }
        #names
    }
}

/// `static DEFINITION`, and `fn definition()` which gives it.
pub fn definition(
    ident: &syn::Ident,
    head: &Head,
    base: &TokenStream,
    rules: &Rules,
    parts: &[&syn::Type],
) -> TokenStream {
    let (url, version) = (head.url.as_deref().unwrap_or(""), head.version.as_deref().unwrap_or(""));
    let (name, text) = (head.name.clone().unwrap_or_else(|| ident.to_string()), rules.to_json());
    let Head { contexts, modifier, .. } = head;
    let guide = head.guide.as_ref().map_or(quote!(None), |guide| quote!(Some(&#guide)));
    quote! {
        static DEFINITION: __p::Definition = __p::Definition {
            url: __p::Text(#url), version: __p::Text(#version), name: __p::Text(#name), base: #base,
            contexts: __p::Text(&[#(__p::Text(#contexts)),*]), modifier: #modifier, text: __p::Text(#text),
            parts: &[#(<#parts as __p::Part>::INFO),*], guide: #guide, parsed: ::std::sync::OnceLock::new(),
        };
        fn definition() -> &'static __p::Definition { &DEFINITION }
    }
}

/// The struct's own rules with those of its fields. A list's own field comes first: it may give its slices' order.
fn rules(model: &Struct<'_>) -> Rules {
    let (mut root, is_generated) = (model.rules.clone(), model.head.guide.is_some());
    let mut fields: Vec<_> = model.fields.iter().enumerate().collect();
    fields.sort_by_key(|(_, field)| field.slice.is_some());
    for (index, field) in fields {
        let element = root.child(&field.element);
        let rules = if let Some(slice) = &field.slice { element.slice(slice) } else { element };
        rules.merge(field_rules(field, index, is_generated));
        if enforced_codes(model, field).is_some() {
            let earlier = model.fields[..index].iter().filter_map(|other| enforced_codes(model, other)).count();
            rules.set("codes", (model.fields.len() + earlier).to_string());
        }
    }
    if model.rest.is_none() && !is_generated {
        let held = model.fields.iter().map(|field| field.element.as_str()).chain(model.rules.prohibited());
        root.set("only", format!("[{}]", held.map(string).collect::<Vec<_>>().join(",")));
    }
    root
}

/// The enum that a field's `codes` names, where no guide has its value set. Among the parts, these follow the fields.
fn enforced_codes<'f>(model: &Struct<'_>, field: &'f Field<'_>) -> Option<&'f syn::Type> {
    field.codes.as_ref().filter(|_| model.head.guide.is_none())
}

/// What a field's attributes state, and what its Rust type implies. The generator states all that a base type
/// would imply, and only where it adds to FHIR's own rules, so nothing is checked twice.
fn field_rules(field: &Field<'_>, index: usize, is_generated: bool) -> Rules {
    let mut rules = field.rules.clone();
    rules.set("method", string(&field.ident.to_string()));
    if field.min() > 0 {
        rules.set("min", field.min().to_string());
    }
    if let Some(max) = field.max() {
        rules.set("max", max.to_string());
    }
    if !(field.primitive_value || is_generated && is_base_type(field.item)) {
        rules.set("part", index.to_string());
    }
    if !is_generated && rules.types.is_empty() && !field.refers_to.is_empty() {
        let mut reference = Rules::default();
        for target in field.refers_to.iter().filter_map(|path| path.segments.last()) {
            reference.push("targets", string(&format!("http://hl7.org/fhir/StructureDefinition/{}", target.ident)));
        }
        rules.types.push(("Reference".into(), reference));
    }
    rules
}

fn member(field: &Field<'_>) -> TokenStream {
    let (element, item, single) = (&field.element, field.item, !field.shape.is_list());
    let slice = field.slice.as_ref().map_or(quote!(None), |slice| quote!(Some(#slice)));
    let fill = match &field.default {
        Some(json) => quote!(Default(#json)),
        None if field.is_filled() => quote!(Stated),
        None => quote!(No),
    };
    quote!(__p::Member { element: #element, slice: #slice, single: #single, fill: __p::Fill::#fill, nested: <#item as __p::Part>::LAYOUT })
}

/// Has the compiler confirm that the base type has each element of a hand-written struct, and that its references
/// are to base resources.
fn names_exist(model: &Struct<'_>) -> Option<TokenStream> {
    let held = model.fields.iter().map(|field| (field.element.as_str(), field.ident.span()));
    // A primitive's three children are no Rust fields.
    let named =
        held.chain(model.rules.child_names()).filter(|(name, _)| !matches!(*name, "id" | "extension" | "value"));
    let uses = named.filter_map(|(element, span)| field_ident(element, span)).map(|name| quote!(let _ = &_base.#name;));
    let (base, targets) = (&model.base, model.fields.iter().flat_map(|field| &field.refers_to));
    let checks = quote!(const _: fn(&#base) = |_base| { #(#uses)* #(__p::is_target::<#targets>();)* };);
    model.head.guide.is_none().then_some(checks)
}
