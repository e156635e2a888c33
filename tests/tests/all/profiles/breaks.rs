//! For one stated rule and one valid resource: the changes that break just that rule.

use serde_json::{Map, Value, json};
use wof_fhir_models::__private::{FieldInfo, Guide, PrimitiveType, TypeRef};
use wof_fhir_models::IssueKind;

use super::definitions::Stated;
use super::sites::Site;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    Mandatory,
    UpperBound,
    Prohibited,
    FixedValue,
    Binding,
    Type,
}

impl Rule {
    /// The rules that an element states. Of bindings, only those whose codes the guide has.
    pub fn all_of(stated: &Stated, guide: &Guide) -> Vec<Self> {
        let element = &stated.element;
        let is_known = value_set(stated)
            .and_then(|url| guide.value_set(url))
            .is_some_and(|set| set.is_known() && set.contains(None, "urn:other") == Some(false));
        let has_types = element["path"].as_str().unwrap().ends_with("[x]") && element["type"].is_array();
        let rules = [
            (Self::Mandatory, element["min"].as_u64() > Some(0)),
            (Self::UpperBound, max(stated) > Some(0)),
            (Self::Prohibited, max(stated) == Some(0)),
            (Self::FixedValue, fixed(stated).is_some()),
            (Self::Binding, is_known),
            (Self::Type, has_types),
        ];
        rules.into_iter().filter(|(_, is_stated)| *is_stated).map(|(rule, _)| rule).collect()
    }

    pub fn kinds(self) -> &'static [IssueKind] {
        match self {
            Self::Mandatory | Self::Prohibited => &[IssueKind::Cardinality],
            // A second value of an element that FHIR never repeats is a list where none may be.
            Self::UpperBound => &[IssueKind::Cardinality, IssueKind::Structure],
            Self::FixedValue => &[IssueKind::Fixed, IssueKind::Pattern],
            Self::Binding => &[IssueKind::Binding],
            Self::Type => &[IssueKind::Structure],
        }
    }
}

pub fn value_set(stated: &Stated) -> Option<&str> {
    let binding = &stated.element["binding"];
    binding["valueSet"].as_str().filter(|_| binding["strength"] == "required")
}

fn max(stated: &Stated) -> Option<usize> {
    stated.element["max"].as_str()?.parse().ok()
}

fn fixed(stated: &Stated) -> Option<&Value> {
    let mut members = stated.element.as_object()?.iter();
    members.find(|(key, _)| key.starts_with("fixed") || key.starts_with("pattern")).map(|(_, value)| value)
}

/// A valid resource, and one value in it whose child has the rule.
pub struct Target<'a> {
    pub resource: &'a Value,
    pub parent: &'a Site,
    /// The values that the rule is about.
    pub values: Vec<&'a Site>,
    /// A value of the same slice from another resource.
    pub donor: Option<&'a Value>,
    pub guide: &'a Guide,
}

impl Target<'_> {
    /// The resource with the rule broken, and where the issue must be. `None` if this resource gives no way to.
    pub fn broken(&self, stated: &Stated, rule: Rule) -> Option<(Value, String)> {
        let (name, slice) = stated.steps.last()?;
        let field = self.parent.info.field(name)?.1;
        let mut resource = self.resource.clone();
        let mut place = format!("{}.{name}", self.parent.expression);
        let first = self.values.first();
        let holder = resource.pointer_mut(&self.parent.holder)?.as_object_mut()?;
        match rule {
            Rule::Mandatory => {
                let kept = usize::try_from(stated.element["min"].as_u64()?).ok()? - 1;
                self.values.get(kept)?;
                self.values[kept..].iter().rev().for_each(|site| remove(holder, site));
            }
            Rule::UpperBound | Rule::Prohibited => {
                let present =
                    first.and_then(|site| Some((site.key.clone(), self.resource.pointer(&site.value)?.clone())));
                let (key, value) = match (present, slice) {
                    (Some(present), _) => present,
                    (None, Some(_)) => (name.clone(), self.donor?.clone()),
                    (None, None) => any_value(field, 0),
                };
                (self.values.len()..=max(stated)?).for_each(|_| add(holder, field, &key, value.clone()));
            }
            Rule::Type => {
                let allowed = stated.element["type"].as_array()?;
                let other =
                    field.types.iter().position(|ty| allowed.iter().all(|stated| stated["code"] != ty.name()))?;
                holder.remove(&first?.key);
                let (key, value) = any_value(field, other);
                holder.insert(key, value);
                place = format!("{place}.ofType({})", field.types[other].name());
            }
            Rule::FixedValue | Rule::Binding => {
                let site = first?;
                let set = value_set(stated).and_then(|url| self.guide.value_set(url));
                let is_wrong = |code: &&str| match rule {
                    Rule::Binding => set.is_some_and(|set| set.contains(None, code) == Some(false)),
                    _ => fixed(stated).is_some_and(|fixed| fixed != code),
                };
                // Where FHIR binds the element, the wrong code is still one of FHIR's.
                let other = site.field?.binding.and_then(|core| core.entries().map(|entry| entry.1).find(is_wrong));
                let well_formed = match site.field?.name {
                    "id" => "other",
                    "contentType" => "text/other",
                    _ => "urn:other",
                };
                spoil(resource.pointer_mut(&site.value)?, other.unwrap_or(well_formed));
                place.clone_from(&site.expression);
            }
        }
        Some((resource, place))
    }
}

fn remove(holder: &mut Map<String, Value>, site: &Site) {
    match (holder.get_mut(&site.key), site.index) {
        (Some(Value::Array(items)), Some(index)) if items.len() > 1 => drop(items.remove(index)),
        _ => holder.retain(|key, _| key.trim_start_matches('_') != site.key),
    }
    // An empty object would be another fault.
    if holder.is_empty() {
        holder.insert("extension".into(), json!([any_extension()]));
    }
}

fn add(holder: &mut Map<String, Value>, field: &FieldInfo, key: &str, value: Value) {
    match holder.get_mut(key) {
        Some(Value::Array(items)) => items.push(value),
        Some(single) => *single = json!([single, value]),
        None => drop(holder.insert(key.into(), if field.list { json!([value]) } else { value })),
    }
}

/// Changes a primitive, or each code in a coding or concept.
fn spoil(value: &mut Value, other: &str) {
    match value {
        Value::Bool(flag) => *flag = !*flag,
        Value::Array(items) => items.iter_mut().for_each(|item| spoil(item, other)),
        Value::Object(members) => {
            let coded = members.iter_mut().filter(|(key, _)| matches!(key.as_str(), "coding" | "code"));
            coded.for_each(|(_, value)| spoil(value, other));
        }
        _ => *value = other.into(),
    }
}

fn any_extension() -> Value {
    json!({"url": "https://example.org/any", "valueBoolean": true})
}

/// The JSON property and a well-formed value for one of a field's types. Most have only an extension.
fn any_value(field: &FieldInfo, variant: usize) -> (String, Value) {
    let (ty, mut key) = (field.types[variant], String::new());
    field.push_property(ty.name(), &mut key);
    let value = match ty {
        TypeRef::Primitive(PrimitiveType::Xhtml) => json!("<div xmlns=\"http://www.w3.org/1999/xhtml\">a</div>"),
        TypeRef::Primitive(_) if field.name == "id" || field.attribute => json!("a"),
        TypeRef::Primitive(_) => return (format!("_{key}"), json!({"extension": [any_extension()]})),
        TypeRef::Resource => json!({"resourceType": "Location", "id": "a"}),
        TypeRef::Complex(_) if ty.name() == "Extension" => any_extension(),
        TypeRef::Complex(info) => {
            let mut members = Map::from_iter([("extension".into(), json!([any_extension()]))]);
            for required in info().fields.iter().filter(|field| field.required) {
                let (key, value) = any_value(required, 0);
                add(&mut members, required, &key, value);
            }
            members.into()
        }
    };
    (key, value)
}
