//! FHIR XML as a tree, and that tree as FHIR JSON. The core definitions tell which elements are lists and numbers.

use std::collections::HashMap;
use std::sync::Arc;

use quick_xml::NsReader;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::ResolveResult;
use serde_json::Value;

use super::{DEFINITION_TYPES, Library, StructureDefinition};
use crate::error::{Error, ErrorKind, Result};

const FHIR_NAMESPACE: &str = "http://hl7.org/fhir";

/// Each level of XML becomes up to two of JSON, whose parser stops at 128.
const MAX_DEPTH: usize = 60;

#[derive(Debug, Clone, Default)]
pub(super) struct Element {
    pub(super) name: String,
    pub(super) children: Vec<Element>,
    /// The `value` attribute; for a narrative's `div`, its markup.
    value: Option<String>,
    /// The `id` and `url` attributes.
    attributes: Vec<(&'static str, String)>,
}

impl Element {
    pub(super) fn named(&self, name: &str) -> impl Iterator<Item = &Element> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub(super) fn value_of(&self, name: &str) -> Option<String> {
        self.named(name).next()?.value.clone()
    }
}

/// The root element, or `None` if the document is not FHIR.
pub(super) fn parse(text: &str) -> Result<Option<Element>> {
    let mut reader = NsReader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    read_root(&mut reader, text).map_err(|cause| {
        let offset = reader.error_position().max(reader.buffer_position());
        let line = text.bytes().take(offset as usize).filter(|byte| *byte == b'\n').count() + 1;
        Error::new(ErrorKind::Malformed, format!("not FHIR XML at line {line}: {cause}"))
    })
}

type Cause = Box<dyn std::error::Error>;

fn read_root(reader: &mut NsReader<&[u8]>, text: &str) -> Result<Option<Element>, Cause> {
    let (mut open, mut root) = (Vec::<Element>::new(), None);
    loop {
        let from = reader.buffer_position() as usize;
        let (namespace, event) = reader.read_resolved_event()?;
        let is_fhir = matches!(namespace, ResolveResult::Bound(namespace) if namespace.0 == FHIR_NAMESPACE);
        let finished = match event {
            Event::DocType(_) => return Err("a DOCTYPE is not allowed: remove it".into()),
            Event::Start(_) if root.is_some() => return Err("there is a second root element".into()),
            Event::Start(start) if open.is_empty() && !is_fhir => {
                if DEFINITION_TYPES.contains(&start.local_name().as_ref()) {
                    return Err(format!("the root element needs xmlns=\"{FHIR_NAMESPACE}\"").into());
                }
                return Ok(None);
            }
            Event::Start(_) if open.len() >= MAX_DEPTH => {
                return Err(format!("elements nest more than {MAX_DEPTH} deep").into());
            }
            Event::Start(start) if start.local_name().as_ref() == "div" => {
                reader.read_to_end(start.name())?;
                let value = text.get(from..reader.buffer_position() as usize).map(str::to_owned);
                Some(Element { name: "div".to_owned(), value, ..Element::default() })
            }
            Event::Start(start) => {
                open.push(start_element(&start)?);
                None
            }
            Event::End(_) => open.pop(),
            Event::Eof if root.is_some() => return Ok(root),
            Event::Eof => return Err("the file ends before its root element does".into()),
            _ => None,
        };
        match (finished, open.last_mut()) {
            (Some(element), Some(parent)) => parent.children.push(element),
            (Some(element), None) => root = Some(element),
            (None, _) => {}
        }
    }
}

fn start_element(start: &BytesStart) -> Result<Element, Cause> {
    let name = start.local_name().into_inner().to_owned();
    let mut element = Element { name, ..Element::default() };
    for attribute in start.attributes() {
        let attribute = attribute?;
        let raw = attribute.value.replace("\r\n", "\n");
        let value = quick_xml::escape::unescape(&raw)?.into_owned();
        match attribute.key.as_ref() {
            "value" => element.value = Some(value),
            "id" => element.attributes.push(("id", value)),
            "url" => element.attributes.push(("url", value)),
            _ => {}
        }
    }
    Ok(element)
}

pub(super) fn to_json(root: &Element, library: &Library) -> Result<String> {
    Converter(library).resource(root)
}

struct Converter<'a>(&'a Library);

/// The element of a core definition whose children describe those of an XML element.
struct Scope {
    definition: Arc<StructureDefinition>,
    path: String,
}

/// What the core says of one child. Nothing is known of a child that it does not define.
#[derive(Default)]
struct Property {
    is_list: bool,
    type_name: String,
    scope: Option<Scope>,
}

impl Converter<'_> {
    fn resource(&self, element: &Element) -> Result<String> {
        let mut members = vec![member("resourceType", &quote(&element.name))];
        members.extend(self.members(element, self.scope_of(&element.name)?.as_ref())?);
        Ok(format!("{{{}}}", members.join(",")))
    }

    fn scope_of(&self, type_name: &str) -> Result<Option<Scope>> {
        let definition = self.0.core_type(type_name).map(|resource| self.0.definition_of(resource)).transpose()?;
        Ok(definition.map(|definition| Scope { path: definition.type_name.clone(), definition }))
    }

    fn members(&self, element: &Element, scope: Option<&Scope>) -> Result<Vec<String>> {
        let mut members: Vec<_> = element.attributes.iter().map(|(name, value)| member(name, &quote(value))).collect();
        let mut groups: HashMap<&str, Vec<&Element>> = HashMap::new();
        element.children.iter().for_each(|child| groups.entry(&child.name).or_default().push(child));
        for Element { name, .. } in &element.children {
            let Some(group) = groups.remove(name.as_str()) else { continue };
            let property = scope.map(|scope| self.property(scope, name)).transpose()?.unwrap_or_default();
            let (mut values, mut extras) = (Vec::new(), Vec::new());
            for child in group {
                let (value, extra) = self.value(child, &property)?;
                values.push(value);
                extras.push(extra);
            }
            for (name, items) in [(name.clone(), values), (format!("_{name}"), extras)] {
                if items.iter().any(Option::is_some) {
                    let text = items.iter().map(|item| item.as_deref().unwrap_or("null")).collect::<Vec<_>>().join(",");
                    members.push(member(
                        &name,
                        &if property.is_list || items.len() > 1 { format!("[{text}]") } else { text },
                    ));
                }
            }
        }
        Ok(members)
    }

    /// The JSON of one child, and for a primitive that of its id and extensions.
    fn value(&self, element: &Element, property: &Property) -> Result<(Option<String>, Option<String>)> {
        if let ("Resource", [resource]) = (property.type_name.as_str(), element.children.as_slice()) {
            return Ok((Some(self.resource(resource)?), None));
        }
        let members = self.members(element, property.scope.as_ref())?;
        let object = (!members.is_empty()).then(|| format!("{{{}}}", members.join(",")));
        if element.value.is_none() && !property.type_name.starts_with(char::is_lowercase) {
            return Ok((object, None));
        }
        let is_bare = ["boolean", "integer", "unsignedInt", "positiveInt", "decimal"].contains(&&*property.type_name);
        let literal = |text: &String| match serde_json::from_str(text) {
            Ok(Value::Bool(_) | Value::Number(_)) if is_bare => text.trim().to_owned(),
            _ => quote(text),
        };
        Ok((element.value.as_ref().map(literal), object))
    }

    fn property(&self, scope: &Scope, name: &str) -> Result<Property> {
        let path = format!("{}.{name}", scope.path);
        let elements = &scope.definition.snapshot;
        let plain =
            elements.iter().find(|element| element.path == path).map(|element| (element, element.types.first()));
        let choice = || {
            elements.iter().find_map(|element| {
                let suffix = path.strip_prefix(element.path.strip_suffix("[x]")?)?;
                Some((element, Some(element.types.iter().find(|t| t.code.eq_ignore_ascii_case(suffix))?)))
            })
        };
        let Some((element, type_ref)) = plain.or_else(choice) else { return Ok(Property::default()) };
        let type_name = type_ref.map_or("", |type_ref| type_ref.name()).to_owned();
        let within = |path: &str| Some(Scope { definition: scope.definition.clone(), path: path.to_owned() });
        let scope = match &element.content_reference {
            Some(reference) => reference.rsplit('#').next().and_then(within),
            None if matches!(&*type_name, "Element" | "BackboneElement") => within(&path),
            None => self.scope_of(&type_name)?,
        };
        Ok(Property { is_list: element.is_list(), type_name, scope })
    }
}

fn member(name: &str, json: &str) -> String {
    format!("{}:{json}", quote(name))
}

fn quote(text: &str) -> String {
    Value::from(text).to_string()
}
