//! An OperationDefinition's inputs and output, and the methods that start it.

use std::collections::{BTreeSet, HashSet};

use serde_json::Value;

use super::search::kind_named;
use super::{
    Field, Group, Input, Invocation, Operation, Output, Parameter, Reader, Transport, Type, items, text, texts,
};
use crate::error::Result;
use crate::load::ElementDefinition;
use crate::name::{Scope, snake};

/// The methods and arguments that a builder has whatever its parameters are called.
const OWN_NAMES: &str = "builder clone get new post undeclared undeclared_resource";

/// An operation as a statement lists it.
pub struct Declared {
    pub on_system: bool,
    on_type: bool,
    on_instance: bool,
    resources: Vec<String>,
    /// The definition's code, and the statement's name for it.
    code: String,
    name: String,
    operation: usize,
}

impl Declared {
    pub fn applies_to(&self, resource_type: &str) -> bool {
        self.resources.iter().any(|ty| ty == resource_type || ty == "Resource" || ty == "DomainResource")
    }
}

/// The methods for the operations of one place.
pub fn invocations(operations: &[&Declared], at_root: bool, methods: &mut Scope) -> Vec<Invocation> {
    let (mut seen, mut found) = (HashSet::new(), Vec::new());
    for declared in operations.iter().filter(|declared| seen.insert((declared.operation, &declared.code))) {
        // A statement's name is for telling two definitions of one code apart. Otherwise it is often just a label.
        let clashes =
            operations.iter().any(|other| other.code == declared.code && other.operation != declared.operation);
        let code = if clashes { &declared.name } else { &declared.code };
        let on_instance = !at_root && declared.on_instance;
        let on_whole = !on_instance || declared.on_type;
        let levels = [
            (on_whole, false, code.clone()),
            (on_instance, true, format!("{code}{}", if on_whole { " for" } else { "" })),
        ];
        for (_, on_instance, words) in levels.into_iter().filter(|(offered, ..)| *offered) {
            let method = methods.claim([snake(&words), snake(&format!("{words} operation"))]);
            found.push(Invocation { method, code: code.clone(), on_instance, operation: declared.operation });
        }
    }
    found
}

impl Reader<'_> {
    pub(super) fn declared_operations(&mut self, place: &Value) -> Result<Vec<Declared>> {
        let (library, mut found) = (self.types.library, Vec::new());
        for listed in items(place, "operation") {
            let url = text(listed, "definition").unwrap_or_default();
            let definition =
                library.find("OperationDefinition", &url).map_or(Ok(Value::Null), |found| library.json(found))?;
            let bare = |name: String| Some(name.trim_start_matches('$').to_owned()).filter(|name| !name.is_empty());
            let name = text(listed, "name").and_then(bare);
            let Some(code) = text(&definition, "code").and_then(bare).or(name.clone()) else { continue };
            let url = if url.is_empty() { format!("${code}") } else { url };
            let operation = self.operations.iter().position(|known| known.url == url).unwrap_or_else(|| {
                let operation = self.operation(url, &code, &definition);
                self.operations.push(operation);
                self.operations.len() - 1
            });
            let level = |key: &str| definition[key].as_bool().unwrap_or(definition.is_null());
            let is_query = definition["kind"] == "query";
            found.push(Declared {
                on_system: level("system"),
                on_type: level("type"),
                on_instance: level("instance") && !is_query,
                resources: texts(&definition, "resource").map(String::from).collect(),
                name: name.unwrap_or_else(|| code.clone()),
                code,
                operation,
            });
        }
        Ok(found)
    }

    fn operation(&mut self, url: String, code: &str, definition: &Value) -> Operation {
        let of_use = |direction: &str| {
            items(definition, "parameter").filter(|json| json["use"] == direction).collect::<Vec<_>>()
        };
        let (ins, outs) = (of_use("in"), of_use("out"));
        let inputs = self.group(code, &ins, Self::input);
        let fits_url = |json: &&Value| {
            let ty = json["type"].as_str().unwrap_or_default();
            !is_required(json) || ty == "Reference" || self.types.is_primitive(ty)
        };
        let transport = match definition["kind"].as_str() {
            Some("query") => Transport::NamedQuery,
            _ if definition["affectsState"] == false && ins.iter().all(fits_url) => Transport::PostOrGet,
            _ => Transport::Post,
        };
        let output = match outs.as_slice() {
            _ if definition.is_null() => {
                self.types.library.warn(&format!("{url} was not loaded: `${code}` gets no typed input or output"));
                Output::Resource { ty: Type::base("Resource"), optional: true }
            }
            _ if transport == Transport::NamedQuery => {
                Output::Page { matches: Type::base("Resource"), bundle: Type::base("Bundle"), optional: false }
            }
            [] => Output::Nothing,
            [only] if only["name"] == "return" && max(only) == Some(1) && self.resource_type(only).is_some() => {
                self.returned(only)
            }
            _ => Output::Parameters(self.group(&format!("{} Output", inputs.rust_name), &outs, Self::field)),
        };
        Operation {
            url,
            description: text(definition, "description"),
            is_defined: !definition.is_null(),
            transport,
            inputs,
            output,
        }
    }

    /// The nesting of parts is bounded by that of the JSON, which its parser limits.
    fn group<C>(&mut self, name: &str, list: &[&Value], content: fn(&mut Self, &str, &Value) -> C) -> Group<C> {
        let (rust_name, mut names) = (self.types.claim(name), Scope::without(OWN_NAMES));
        let mut parameters = Vec::new();
        for json in list.iter().filter(|json| max(json) != Some(0)) {
            let Some(name) = text(json, "name") else { continue };
            parameters.push(Parameter {
                rust_name: names.claim([snake(&name), snake(&format!("{name} param"))]),
                required: is_required(json),
                max: max(json),
                documentation: text(json, "documentation"),
                content: content(self, &format!("{rust_name} {name}"), json),
                name,
            });
        }
        Group { rust_name, parameters }
    }

    fn input(&mut self, name: &str, json: &Value) -> Input {
        let (ty, parts) = (json["type"].as_str().unwrap_or_default(), items(json, "part").collect::<Vec<_>>());
        match (self.resource_type(json), json["searchType"].as_str()) {
            _ if !parts.is_empty() => Input::Parts(self.group(name, &parts, Self::input)),
            (Some("Resource"), _) => Input::AnyResource,
            (Some(ty), _) => {
                let mut members: Vec<_> =
                    texts(json, "targetProfile").map(|url| self.types.of_profile(ty, Some(url))).collect();
                if members.is_empty() || members.contains(&Type::base(ty)) {
                    members = vec![Type::base(ty)];
                }
                Input::Resource(Type::base(ty), self.types.allowed(members))
            }
            (None, Some(kind)) if ty == "string" => Input::Search(kind_named(kind)),
            (None, _) if ty == "Reference" => {
                let targets: Vec<_> = texts(json, "targetProfile").map(|url| self.types.resource_of(url)).collect();
                Input::Reference(self.types.targets(targets.into_iter()))
            }
            (None, _) => Input::Value(self.types.of_value(ty)),
        }
    }

    fn field(&mut self, name: &str, json: &Value) -> Field {
        let parts: Vec<_> = items(json, "part").collect();
        match self.resource_type(json) {
            _ if !parts.is_empty() => Field::Parts(self.group(name, &parts, Self::field)),
            Some(ty) => Field::Resource(self.types.of_profile(ty, only_profile(json))),
            None => Field::Value(self.types.of_value(json["type"].as_str().unwrap_or_default())),
        }
    }

    /// A bundle is read as a page, unless its profile makes it something other than a search's result.
    fn returned(&self, json: &Value) -> Output {
        let (resource_type, profile) = (self.resource_type(json).unwrap_or("Resource"), only_profile(json));
        let (ty, optional) = (self.types.of_profile(resource_type, profile), !is_required(json));
        let snapshot = profile.and_then(|url| self.types.library.snapshot(url).ok());
        let elements = snapshot.as_ref().map_or(&[][..], |definition| &definition.snapshot);
        if resource_type != "Bundle" || fixed_code(elements, "Bundle.type").is_some_and(|code| code != "searchset") {
            return Output::Resource { ty, optional };
        }
        let mut matches = BTreeSet::new();
        for element in elements.iter().filter(|element| element.path == "Bundle.entry.resource") {
            let mode = format!("{}search.mode", element.id.trim_end_matches("resource"));
            if fixed_code(elements, &mode).is_some_and(|mode| mode != "match") {
                continue;
            }
            for ty in
                element.types.iter().filter(|ty| ty.code != "OperationOutcome" && self.types.is_resource(&ty.code))
            {
                let profile = ty.profiles.first().filter(|_| ty.profiles.len() == 1);
                matches.insert(self.types.of_profile(&ty.code, profile.map(String::as_str)));
            }
        }
        let only = matches.pop_first().filter(|_| matches.is_empty());
        Output::Page { matches: only.unwrap_or(Type::base("Resource")), bundle: ty, optional }
    }

    /// A parameter's resource type; `Resource` where it can be of several.
    fn resource_type<'a>(&self, json: &'a Value) -> Option<&'a str> {
        let ty = json["type"].as_str()?;
        if self.types.is_any_resource(ty) { Some("Resource") } else { self.types.is_resource(ty).then_some(ty) }
    }
}

fn is_required(json: &Value) -> bool {
    json["min"].as_u64().is_some_and(|min| min > 0)
}

fn max(json: &Value) -> Option<usize> {
    json["max"].as_str()?.parse::<u16>().ok().map(usize::from)
}

fn only_profile(json: &Value) -> Option<&str> {
    let mut profiles = texts(json, "targetProfile");
    profiles.next().filter(|_| profiles.next().is_none())
}

pub fn fixed_code(elements: &[ElementDefinition], id: &str) -> Option<String> {
    let element = elements.iter().find(|element| element.id == id)?;
    serde_json::from_str(&element.fixed.as_ref().or(element.pattern.as_ref())?.json).ok()
}
