//! What one generated item offers its users, with what the derives add to it.
//!
//! The rules for builders restate those of `derive/src/profile` as released. A change to the derives themselves is
//! caught by `cargo-semver-checks` and by the crates under `frozen/`.

use anyhow::Result;
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Field, FnArg, ImplItem, ItemEnum, ItemImpl, ItemStruct, Signature, Visibility};

use super::listing::{EXHAUSTIVE, Mark, Member};

pub fn of_struct(item: &ItemStruct) -> Result<Vec<Member>> {
    let settings = Settings::of(&item.attrs)?;
    if has_word(&item.attrs, "derive", "Profile") {
        return of_profile(item, &settings);
    }
    let mut members = Vec::new();
    let (mut arguments, mut has_default) = (Vec::new(), true);
    for (index, field) in item.fields.iter().enumerate().filter(|(_, field)| is_public(&field.vis, &[])) {
        let name = field.ident.as_ref().map_or(index.to_string(), ToString::to_string);
        let member = Member::new(name, spelt(&field.ty));
        let is_required = !is_optional(&member.ty) || Settings::of(&field.attrs)?.has("required");
        has_default &= !is_required;
        if is_required || settings.within("new").any(|names| names.has(&member.name)) {
            arguments.push(member.name.clone());
        }
        members.push(member);
    }
    if members.len() == item.fields.len() && !has_word(&item.attrs, "non_exhaustive", "") {
        members.push(Member::new(EXHAUSTIVE, ""));
    }
    if has_word(&item.attrs, "derive", "Element") {
        members.push(Member::new("new()", format!("{:?}", arguments.join(","))));
        members.extend(has_default.then(|| Member::new("default()", "")));
    }
    members.extend((!item.generics.params.is_empty()).then(|| Member::new("[generics]", spelt(&item.generics))));
    Ok(members)
}

pub fn of_enum(item: &ItemEnum) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    for variant in &item.variants {
        // A name that passes to another code still compiles, and means something else.
        let code = Settings::of(&variant.attrs)?.values("code").next();
        members.push(Member::new(&variant.ident, code.unwrap_or_else(|| spelt(&variant.fields))));
    }
    let is_exhaustive = !item.variants.is_empty() && !has_word(&item.attrs, "non_exhaustive", "");
    members.extend(is_exhaustive.then(|| Member::new(EXHAUSTIVE, "")));
    Ok(members)
}

pub fn of_impl(item: &ItemImpl) -> Vec<Member> {
    if let Some((name, ..)) = &item.trait_ {
        return vec![Member::new(format!("[impl {}]", spelt(name)), "")];
    }
    let member = |item: &ImplItem| match item {
        ImplItem::Fn(item) => is_public(&item.vis, &item.attrs).then(|| method(&item.sig)),
        ImplItem::Const(item) => {
            is_public(&item.vis, &item.attrs).then(|| Member::new(format!("[{}]", item.ident), spelt(&item.ty)))
        }
        ImplItem::Macro(item) => {
            let name = item.mac.path.segments.last()?;
            Some(Member::new(format!("[{}!]", name.ident), spelt(&item.mac.tokens)))
        }
        _ => None,
    };
    item.items.iter().filter_map(member).collect()
}

/// A function without the names of its parameters, which no caller sees.
pub fn method(signature: &Signature) -> Member {
    let input = |input: &FnArg| match input {
        FnArg::Receiver(_) if spelt(input).starts_with('&') => spelt(input).replace("self", "Self"),
        FnArg::Receiver(_) => "Self".into(),
        FnArg::Typed(typed) => spelt(&typed.ty),
    };
    let inputs: Vec<_> = signature.inputs.iter().map(input).collect();
    let ty = format!("{}({}){}", spelt(&signature.generics), inputs.join(","), spelt(&signature.output));
    Member::new(format!("{}()", signature.ident), ty)
}

fn of_profile(item: &ItemStruct, settings: &Settings) -> Result<Vec<Member>> {
    let facts =
        ["base", "url"].map(|key| settings.values(key).map(move |value| Member::new(format!("[{key}]"), value)));
    let mut members: Vec<_> = facts.into_iter().flatten().collect();
    members.extend(settings.values("parent").map(|parent| Member::new(format!("[parent {parent}]"), "")));
    members.extend(settings.has("accepts_base").then(|| Member::new("[accepts base]", "")));
    let mut settable = Vec::new();
    for field in item.fields.iter().filter(|field| spelt(&field.ty) != "Rest") {
        let settings = Settings::of(&field.attrs)?;
        let member = profile_field(field, &settings);
        settable.extend((!settings.has("slice_of") && !settings.settle_value()).then(|| member.name.clone()));
        members.push(member);
    }
    // A setter for this struct also takes the value of this one field alone.
    let needed: Vec<_> = members.iter().filter(|member| member.marks.contains(&Mark::Needed)).collect();
    let main = match needed[..] {
        [] => ["value", "code", "coding", "resource"].into_iter().find(|name| settable.iter().any(|is| is == name)),
        [only] => Some(only.name.as_str()),
        _ => None,
    };
    let is_whole = |name: &str| {
        matches!(name, "extension" | "modifier_extension" | "reference" | "url") && settable.iter().any(|is| is == name)
    };
    let main = main.filter(|name| !is_whole(name)).map(|name| Member::new("[made from]", format!("{name:?}")));
    members.extend(main);
    Ok(members)
}

fn profile_field(field: &Field, settings: &Settings) -> Member {
    // The field is private. Its accessor shows neither the kind of list nor a box.
    let mut ty = spelt(&field.ty).replace("wof_fhir_models::Many<", "Vec<");
    if settings.has("boxed") {
        ty = ty.replacen("Box<", "", 1).replacen('>', "", 1);
    }
    let mut member = Member::new(spelt(&field.ident), ty);
    let is_slice = settings.has("slice_of");
    let is_mandatory = !is_optional(&member.ty) || (is_slice && settings.values("min").any(|min| min != "0"));
    let is_filled = settings.has("filled") || settings.has("default");
    member.marks.extend(match settings.settle_value() {
        true if is_slice && !is_mandatory && !is_filled => Some(Mark::Switch),
        true => Some(Mark::Fixed),
        false => (is_mandatory && !is_filled).then_some(Mark::Needed),
    });
    member.marks.extend(settings.values("codes").map(Mark::Codes));
    member.marks.extend(settings.within("refers_to").map(|all| Mark::To(all.0.iter().map(spelt).collect())));
    member
}

fn is_optional(ty: &str) -> bool {
    ["Option<", "Vec<", "Many<"].iter().any(|wrapper| ty.starts_with(wrapper))
}

/// The items of `#[fhir(…)]` attributes, or of a list in one.
struct Settings(Vec<TokenStream>);

impl Settings {
    fn of(attributes: &[Attribute]) -> Result<Self> {
        let mut items = Vec::new();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("fhir")) {
            items.extend(Self::split(attribute.meta.require_list()?.tokens.clone()).0);
        }
        Ok(Self(items))
    }

    fn split(list: TokenStream) -> Self {
        let tokens: Vec<_> = list.into_iter().collect();
        let items = tokens.split(|token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ','));
        Self(items.filter(|item| !item.is_empty()).map(|item| item.iter().cloned().collect()).collect())
    }

    /// The tokens after `key`, for each item that starts with it.
    fn after<'a>(&'a self, key: &'a str) -> impl Iterator<Item = proc_macro2::token_stream::IntoIter> + 'a {
        self.0.iter().filter_map(move |item| {
            let mut tokens = item.clone().into_iter();
            matches!(tokens.next()?, TokenTree::Ident(name) if name == key).then_some(tokens)
        })
    }

    fn has(&self, key: &str) -> bool {
        self.after(key).next().is_some()
    }

    /// The value of each `key = value`.
    fn values<'a>(&'a self, key: &'a str) -> impl Iterator<Item = String> + 'a {
        self.after(key).map(|tokens| spelt(&tokens.skip(1).collect::<TokenStream>()))
    }

    /// The list of each `key(…)`.
    fn within<'a>(&'a self, key: &'a str) -> impl Iterator<Item = Self> + 'a {
        self.after(key).filter_map(|mut tokens| match tokens.next()? {
            TokenTree::Group(list) => Some(Self::split(list.stream())),
            _ => None,
        })
    }

    /// Whether the rules leave nothing of the value to choose.
    fn settle_value(&self) -> bool {
        self.has("fixed")
            || self.values("pattern").any(|pattern| !pattern.starts_with('{'))
            || matches!(&self.within("of_type").collect::<Vec<_>>()[..], [only] if only.settle_value())
    }
}

pub fn is_public(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_)) && !has_word(attributes, "doc", "hidden")
}

/// Whether there is an attribute `#[name(…, word, …)]`, or `#[name]` if the word is empty.
fn has_word(attributes: &[Attribute], name: &str, word: &str) -> bool {
    attributes.iter().filter(|attribute| attribute.path().is_ident(name)).any(|attribute| match &attribute.meta {
        syn::Meta::List(list) => Settings::split(list.tokens.clone()).has(word),
        _ => word.is_empty(),
    })
}

/// Source text that does not depend on its layout: a space only between two words, and no trailing commas.
pub fn spelt(syntax: &impl ToTokens) -> String {
    let text = syntax.to_token_stream().to_string();
    if text.starts_with('"') {
        return text;
    }
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let joined = text.split_whitespace().fold(String::new(), |all, next| {
        let gap = if all.ends_with(is_word) && next.starts_with(is_word) { " " } else { "" };
        all + gap + next
    });
    joined.replace(",>", ">").replace(",)", ")").trim_end_matches(',').into()
}
