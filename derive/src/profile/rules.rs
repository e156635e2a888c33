//! The attributes that state rules, and the JSON in which the runtime reads them.

use proc_macro2::{Delimiter, Span, TokenTree};
use syn::meta::ParseNestedMeta;
use syn::parse::ParseStream;
use syn::{Lit, LitInt, LitStr, Token};

use crate::invariant::Invariant;
use crate::shape::{key, list, text};

/// The rules of one element, slice or type. Values are JSON text.
#[derive(Default, Clone)]
pub struct Rules {
    values: Vec<(&'static str, String)>,
    lists: Vec<(&'static str, Vec<String>)>,
    pub types: Vec<(String, Rules)>,
    children: Vec<(String, Rules)>,
    slices: Vec<(String, Rules)>,
    /// Where an attribute names the element that they are for.
    span: Option<Span>,
}

impl Rules {
    /// Takes an attribute item if it states a rule. Tells whether it did.
    pub fn take(&mut self, item: &ParseNestedMeta<'_>) -> syn::Result<bool> {
        let count = || item.value()?.parse::<LitInt>()?.base10_parse::<u32>().map(|count| count.to_string());
        match key(item).as_str() {
            "min" => self.set("min", count()?),
            "max" => self.set("max", count()?),
            "max_length" => self.set("maxLength", count()?),
            "must_support" => self.set("mustSupport", "true".into()),
            "fixed" => self.set("fixed", json(item.value()?)?),
            "pattern" => self.set("pattern", json(item.value()?)?),
            "min_value" => self.set("minValue", json(item.value()?)?),
            "max_value" => self.set("maxValue", json(item.value()?)?),
            "regex" => self.set("regex", string(&text(item)?)),
            "binding" => self.set("binding", string(&text(item)?)),
            "include" => self.push("include", string(&text(item)?)),
            "not_checked" => self.push("notChecked", string(&text(item)?)),
            "slicing" => self.set("slicing", slicing(item)?),
            "invariant" => {
                let Invariant { key, expr, message, warning } = Invariant::parse(item)?;
                let (key, expr, message) = (string(&key), string(&expr), string(&message));
                self.push(
                    "invariants",
                    format!(r#"{{"key":{key},"expr":{expr},"message":{message},"warning":{warning}}}"#),
                );
            }
            "prohibit" => {
                for name in list::<LitStr>(item)? {
                    let child = self.child(&element(&name)?);
                    child.span = Some(name.span());
                    child.set("max", "0".into());
                }
            }
            "child" => nested(item, &mut self.children, false)?,
            "slice" => nested(item, &mut self.slices, false)?,
            "of_type" => nested(item, &mut self.types, true)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.values.iter().find(|(known, _)| *known == key).map(|(_, value)| value.as_str())
    }

    pub fn count(&self, key: &str) -> Option<u32> {
        self.get(key)?.parse().ok()
    }

    /// Whether the rules leave nothing of the value to choose: it is fixed, or a primitive with a pattern.
    pub fn settle_value(&self) -> bool {
        self.get("fixed").is_some()
            || self.get("pattern").is_some_and(|pattern| !pattern.starts_with('{'))
            || matches!(&self.types[..], [(_, only)] if only.settle_value())
    }

    pub fn set(&mut self, key: &'static str, value: String) {
        self.values.retain(|(known, _)| *known != key);
        self.values.push((key, value));
    }

    pub fn push(&mut self, key: &'static str, value: String) {
        match self.lists.iter_mut().find(|(known, _)| *known == key) {
            Some((_, values)) => values.push(value),
            None => self.lists.push((key, vec![value])),
        }
    }

    pub fn child(&mut self, name: &str) -> &mut Self {
        entry(&mut self.children, name)
    }

    pub fn slice(&mut self, name: &str) -> &mut Self {
        entry(&mut self.slices, name)
    }

    /// The names of the children that attributes state rules for, and where.
    pub fn child_names(&self) -> impl Iterator<Item = (&str, Span)> {
        self.children.iter().filter_map(|(name, child)| Some((name.as_str(), child.span?)))
    }

    /// The names of the children that are prohibited.
    pub fn prohibited(&self) -> impl Iterator<Item = &str> {
        self.children.iter().filter(|(_, child)| child.count("max") == Some(0)).map(|(name, _)| name.as_str())
    }

    /// Adds other rules for the same element.
    pub fn merge(&mut self, other: Self) {
        other.values.into_iter().for_each(|(key, value)| self.set(key, value));
        for (key, values) in other.lists {
            values.into_iter().for_each(|value| self.push(key, value));
        }
        for (ours, theirs) in
            [(&mut self.types, other.types), (&mut self.children, other.children), (&mut self.slices, other.slices)]
        {
            theirs.into_iter().for_each(|(name, rules)| entry(ours, &name).merge(rules));
        }
    }

    pub fn to_json(&self) -> String {
        let mut members: Vec<_> = self.values.iter().map(|(key, value)| format!(r#""{key}":{value}"#)).collect();
        members.extend(self.listed(false));
        if !self.types.is_empty() {
            let types = self.types.iter().map(|(code, rules)| {
                let links: String = rules.listed(true).map(|member| member + ",").collect();
                format!(r#"{{"code":{},{links}"rules":{}}}"#, string(code), rules.to_json())
            });
            members.push(format!(r#""types":[{}]"#, types.collect::<Vec<_>>().join(",")));
        }
        for (key, named) in
            [("children", &self.children), ("slices", &self.slices)].into_iter().filter(|(_, all)| !all.is_empty())
        {
            let named: Vec<_> =
                named.iter().map(|(name, rules)| format!("{}:{}", string(name), rules.to_json())).collect();
            members.push(format!(r#""{key}":{{{}}}"#, named.join(",")));
        }
        format!("{{{}}}", members.join(","))
    }

    /// The lists that belong to a type's entry, or the others.
    fn listed(&self, of_type: bool) -> impl Iterator<Item = String> {
        let lists = self.lists.iter().filter(move |(key, _)| matches!(*key, "profiles" | "targets") == of_type);
        lists.map(|(key, values)| format!(r#""{key}":[{}]"#, values.join(",")))
    }
}

fn entry<'a>(all: &'a mut Vec<(String, Rules)>, name: &str) -> &'a mut Rules {
    let index = all.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
        all.push((name.into(), Rules::default()));
        all.len() - 1
    });
    &mut all[index].1
}

/// `child("name", …)`, `slice("name", …)` or `of_type("Type", …)`.
fn nested(item: &ParseNestedMeta<'_>, all: &mut Vec<(String, Rules)>, is_type: bool) -> syn::Result<()> {
    let inner;
    syn::parenthesized!(inner in item.input);
    let name = inner.parse::<LitStr>()?;
    let rules = entry(all, &if key(item) == "child" { element(&name)? } else { name.value() });
    rules.span = Some(name.span());
    if inner.parse::<Option<Token![,]>>()?.is_none() && !inner.is_empty() {
        return Err(inner.error("expected `,`"));
    }
    let parser = syn::meta::parser(|part| {
        match key(&part).as_str() {
            "profile" if is_type => rules.push("profiles", string(&text(&part)?)),
            "target" if is_type => rules.push("targets", string(&text(&part)?)),
            _ if rules.take(&part)? => {}
            _ => return Err(unknown(&part)),
        }
        Ok(())
    });
    syn::parse::Parser::parse2(parser, inner.parse()?)
}

/// The name of one element. A path would match nothing, and its rule would never apply.
pub fn element(literal: &LitStr) -> syn::Result<String> {
    let name = literal.value();
    if name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric) {
        return Ok(name);
    }
    let message = "expected one element's name as FHIR spells it, such as \"birthDate\", with no path and no `[x]`";
    Err(syn::Error::new(literal.span(), message))
}

pub fn unknown(item: &ParseNestedMeta<'_>) -> syn::Error {
    item.error(format!("`{}` is not an attribute that can stand here: see the documentation of `Profile`", key(item)))
}

/// `slicing(value = "system", ordered, closed)`.
fn slicing(item: &ParseNestedMeta<'_>) -> syn::Result<String> {
    let (mut by, mut ordered, mut openness, mut fallback) = (Vec::new(), false, "open", "");
    item.parse_nested_meta(|part| {
        match key(&part).as_str() {
            kind @ ("value" | "pattern" | "exists" | "type" | "profile" | "position") => {
                by.push(format!(r#"["{kind}",{}]"#, string(&text(&part)?)));
            }
            "ordered" => ordered = true,
            "fallback" => fallback = r#","fallback":true"#,
            "open" => openness = "open",
            "closed" => openness = "closed",
            "open_at_end" => openness = "openAtEnd",
            _ => {
                return Err(part.error(
                    "expected a discriminator such as `value = \"system\"`, `ordered`, `closed` or `open_at_end`",
                ));
            }
        }
        Ok(())
    })?;
    Ok(format!(r#"{{"by":[{}],"ordered":{ordered},"rules":"{openness}"{fallback}}}"#, by.join(",")))
}

/// A value written as FHIR JSON: `"url"`, `true`, `-1.50` or `{ "system": "…" }`.
pub fn json(input: ParseStream<'_>) -> syn::Result<String> {
    let sign = if input.parse::<Option<Token![-]>>()?.is_some() { "-" } else { "" };
    let span = input.span();
    let wrong = || syn::Error::new(span, "expected FHIR JSON, such as \"text\", true, 1.50 or { \"code\": \"x\" }");
    if input.peek(Lit) {
        return match input.parse()? {
            Lit::Str(text) if sign.is_empty() => Ok(string(&text.value())),
            Lit::Bool(flag) if sign.is_empty() => Ok(flag.value.to_string()),
            number => {
                let digits = quote::quote!(#number).to_string();
                crate::calendar::decimal(&digits).map(|_| format!("{sign}{digits}")).map_err(|_| wrong())
            }
        };
    }
    let (group, is_object) = match input.parse()? {
        TokenTree::Ident(word) if word == "null" => return Ok("null".into()),
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => (group, true),
        TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => (group, false),
        _ => return Err(wrong()),
    };
    let member: fn(ParseStream<'_>) -> _ = match is_object {
        true => |input| {
            let name = string(&input.parse::<LitStr>()?.value());
            input.parse::<Token![:]>()?;
            Ok(format!("{name}:{}", json(input)?))
        },
        false => json,
    };
    let members =
        syn::parse::Parser::parse2(|input: ParseStream<'_>| input.parse_terminated(member, Token![,]), group.stream())?;
    let members = members.into_iter().collect::<Vec<_>>().join(",");
    Ok(if is_object { format!("{{{members}}}") } else { format!("[{members}]") })
}

/// A JSON string.
pub fn string(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            ..' ' => out.push_str(&format!("\\u{:04x}", u32::from(c))),
            _ => out.push(c),
        }
    }
    out + "\""
}
