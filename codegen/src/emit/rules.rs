//! Rules as the attribute items of `#[derive(Profile)]`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use wof_fhir_runtime::__private::{Discriminator, Json, Openness, Rules, Slicing};
use wof_fhir_runtime::Severity;

pub fn items(rules: &Rules) -> Vec<TokenStream> {
    let count = Literal::u32_unsuffixed;
    let value = |key: TokenStream, value: &Option<Json>| value.as_ref().map(json).map(|value| quote!(#key = #value));
    let single = [
        Some(count(rules.min)).filter(|_| rules.min > 0).map(|min| quote!(min = #min)),
        rules.max.map(count).map(|max| quote!(max = #max)),
        rules.must_support.then(|| quote!(must_support)),
        value(quote!(fixed), &rules.fixed),
        value(quote!(pattern), &rules.pattern),
        value(quote!(min_value), &rules.min_value),
        value(quote!(max_value), &rules.max_value),
        rules.max_length.map(count).map(|length| quote!(max_length = #length)),
        rules.regex.as_ref().map(|regex| quote!(regex = #regex)),
        rules.binding.as_ref().map(|url| quote!(binding = #url)),
        rules.slicing.as_ref().map(slicing),
    ];
    let mut out: Vec<_> = single.into_iter().flatten().collect();
    out.extend(rules.types.iter().map(|ty| {
        let (code, profiles, targets, below) = (&ty.code, &ty.profiles, &ty.targets, items(&ty.rules));
        quote!(of_type(#code #(, profile = #profiles)* #(, target = #targets)* #(, #below)*))
    }));
    out.extend(rules.invariants.iter().map(|invariant| {
        let (key, expr, message) =
            (&invariant.key, &invariant.expr, Some(&invariant.message).filter(|text| !text.is_empty()));
        let (message, warning) = (message.iter(), (invariant.severity != Severity::Error).then(|| quote!(, warning)));
        quote!(invariant(key = #key, expr = #expr #(, message = #message)* #warning))
    }));
    let prohibition = Rules { max: Some(0), ..Rules::default() };
    let (prohibited, children): (Vec<_>, Vec<_>) = rules.children.iter().partition(|(_, child)| *child == prohibition);
    let prohibited: Vec<_> = prohibited.into_iter().map(|(name, _)| name).collect();
    out.extend((!prohibited.is_empty()).then(|| quote!(prohibit(#(#prohibited),*))));
    let named = children
        .into_iter()
        .map(|child| (quote!(child), child))
        .chain(rules.slices.iter().map(|slice| (quote!(slice), slice)));
    out.extend(named.map(|(key, (name, rules))| {
        let below = items(rules);
        quote!(#key(#name #(, #below)*))
    }));
    out.extend(rules.include.iter().map(|url| quote!(include = #url)));
    out.extend(rules.not_checked.iter().map(|reason| quote!(not_checked = #reason)));
    out
}

fn slicing(slicing: &Slicing) -> TokenStream {
    let by = slicing.by.iter().map(|(kind, path)| match kind {
        Discriminator::Value => quote!(value = #path),
        Discriminator::Pattern => quote!(pattern = #path),
        Discriminator::Exists => quote!(exists = #path),
        Discriminator::Type => quote!(type = #path),
        Discriminator::Profile => quote!(profile = #path),
        Discriminator::Position => quote!(position = #path),
    });
    let openness = match slicing.openness {
        Openness::Open => slicing.by.is_empty().then(|| quote!(open)),
        Openness::OpenAtEnd => Some(quote!(open_at_end)),
        Openness::Closed => Some(quote!(closed)),
    };
    let parts = by.chain(slicing.ordered.then(|| quote!(ordered))).chain(openness);
    let parts = parts.chain(slicing.fallback.then(|| quote!(fallback)));
    quote!(slicing(#(#parts),*))
}

/// JSON as tokens. A number keeps its digits: JSON's numbers are Rust's literals too.
pub fn json(value: &Json) -> TokenStream {
    match value {
        Json::Null => quote!(null),
        Json::Bool(flag) => quote!(#flag),
        Json::Number(digits) => digits.parse().unwrap_or_else(|_| quote!(#digits)),
        Json::String(text) => quote!(#text),
        Json::Array(items) => {
            let items = items.iter().map(json);
            quote!([#(#items),*])
        }
        Json::Object(members) => {
            let (names, values) =
                (members.iter().map(|member| &member.0), members.iter().map(|member| json(&member.1)));
            quote!({ #(#names: #values),* })
        }
    }
}
