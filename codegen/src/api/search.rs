//! The search parameters and includes of one resource type.

use std::collections::HashSet;

use serde_json::Value;

use super::{Allowed, Include, Kind, Reader, Search, SearchParameter, items, quirks, text, texts};
use crate::error::Result;
use crate::name::{Scope, snake};

/// The methods that every search has.
const OWN_METHODS: &str = "clone count elements get post summary to_condition undeclared";

/// The parameters that those methods, or the includes, stand for.
const BUILT_IN: [&str; 5] = ["_count", "_elements", "_include", "_revinclude", "_summary"];

impl Reader<'_> {
    /// `None` when no search is declared. The parameters of `shared` hold for every resource type.
    pub(super) fn search(&mut self, resource_type: &str, declared: &Value, shared: &Value) -> Result<Option<Search>> {
        let has_search =
            items(declared, "interaction").any(|i| i["code"] == "search-type" || i["code"] == "search-system");
        // Many statements list a type's parameters and leave its interactions unsaid.
        let is_implied =
            resource_type != "Resource" && declared["interaction"].is_null() && declared["searchParam"].is_array();
        if !has_search && !is_implied {
            return Ok(None);
        }
        let mut names = HashSet::from(BUILT_IN);
        let all = items(declared, "searchParam").chain(items(shared, "searchParam"));
        let mut all: Vec<_> = all.filter_map(|json| Some((json["name"].as_str()?.trim(), json))).collect();
        all.retain(|(name, _)| !name.is_empty() && names.insert(name));
        // A resource's own `source` has the first claim to the name, before `_source`.
        all.sort_by_key(|(name, _)| name.starts_with('_'));
        let (mut methods, mut parameters) = (Scope::without(OWN_METHODS), Vec::new());
        for (name, json) in all {
            let is_near = name.rsplit('.').next() == Some("near");
            let kind = match self.declared_kind(json)? {
                Kind::Special if is_near => Kind::Near,
                // The form of FHIR's third release, which some R4 servers have kept.
                Kind::Token if is_near && names.contains(format!("{name}-distance").as_str()) => Kind::Point,
                kind => kind,
            };
            let method = methods.claim([snake(name), snake(&format!("{name} param"))]);
            parameters.push(SearchParameter {
                name: name.into(),
                method,
                kind,
                documentation: text(json, "documentation"),
            });
        }
        let rust_name = self.types.claim(&format!("{resource_type}Search"));
        Ok(Some(Search {
            rust_name,
            parameters,
            includes: includes(resource_type, declared, &mut methods),
            is_get_only: quirks::is_get_only(declared) || quirks::is_get_only(shared),
            other_posts: [declared, shared].iter().flat_map(|place| self.other_posts(place, &mut methods)).collect(),
        }))
    }

    fn declared_kind(&mut self, declared: &Value) -> Result<Kind> {
        let code = declared["type"].as_str();
        let definition = match code {
            None | Some("reference" | "composite") => self.search_definition(&declared["definition"])?,
            Some(_) => Value::Null,
        };
        let code = code.or(definition["type"].as_str()).unwrap_or_default();
        if code != "composite" {
            return Ok(self.simple_kind(code, &definition));
        }
        let mut parts = Vec::new();
        for component in items(&definition, "component") {
            let part = self.search_definition(&component["definition"])?;
            parts.push(self.simple_kind(part["type"].as_str().unwrap_or_default(), &part));
        }
        Ok(if (2..=4).contains(&parts.len()) { Kind::Composite(parts) } else { Kind::Special })
    }

    fn simple_kind(&mut self, code: &str, definition: &Value) -> Kind {
        match kind_named(code) {
            Kind::Reference(_) => {
                Kind::Reference(self.types.targets(texts(definition, "target").map(|ty| Some(ty.into()))))
            }
            kind => kind,
        }
    }

    /// Null when it was not loaded.
    fn search_definition(&self, url: &Value) -> Result<Value> {
        let library = self.types.library;
        url.as_str()
            .and_then(|url| library.find("SearchParameter", url))
            .map_or(Ok(Value::Null), |found| library.json(found))
    }
}

/// The kind for a code of `search-param-type`, where no more is known.
pub fn kind_named(code: &str) -> Kind {
    match code {
        "token" => Kind::Token,
        "string" => Kind::Text,
        "date" => Kind::Date,
        "number" => Kind::Number,
        "quantity" => Kind::Quantity,
        "uri" => Kind::Uri,
        "reference" => Kind::Reference(Allowed::Any),
        _ => Kind::Special,
    }
}

fn includes(resource_type: &str, declared: &Value, methods: &mut Scope) -> Vec<Include> {
    let (mut seen, mut found) = (HashSet::new(), Vec::new());
    for (key, forward) in [("searchInclude", true), ("searchRevInclude", false)] {
        for listed in texts(declared, key).map(str::trim).filter(|listed| !listed.is_empty()) {
            // Statements also write `Type.parameter`, or the parameter alone; a URL has `Type:parameter`.
            let value = match listed.split_once([':', '.']) {
                Some((source, rest)) => format!("{source}:{rest}"),
                None if listed == "*" || !forward => listed.to_owned(),
                None => format!("{resource_type}:{listed}"),
            };
            let own = value.strip_prefix(resource_type).and_then(|rest| rest.strip_prefix(':'));
            let (parameter, words) = match own {
                _ if !forward => ("_revinclude", format!("revinclude {value}")),
                Some(rest) => ("_include", format!("include {rest}")),
                None if value == "*" => ("_include", "include all".into()),
                // A reference from another type can only be followed from what was itself included.
                None => ("_include:iterate", format!("include {value}")),
            };
            if seen.insert((parameter, value.clone())) {
                found.push(Include { method: methods.claim([snake(&words.replace('*', "all"))]), parameter, value });
            }
        }
    }
    found
}
