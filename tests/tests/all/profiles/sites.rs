//! Every value in a resource's JSON, with its path and its slice.

use serde_json::{Value, json};
use wof_fhir_models::__private::{FieldInfo, TypeInfo, TypeRef};

use super::definitions::Step;
use super::samples::Sample;

#[derive(Clone)]
pub struct Site {
    pub steps: Vec<Step>,
    /// As an issue gives it.
    pub expression: String,
    /// The index of the site that it is a child of.
    pub parent: Option<usize>,
    /// Its JSON property, and its place there in a list.
    pub key: String,
    pub index: Option<usize>,
    /// The JSON pointers to the value, and to the object with its children: for a primitive, `_name`.
    pub value: String,
    pub holder: String,
    pub field: Option<&'static FieldInfo>,
    /// The table of its children.
    pub info: &'static TypeInfo,
}

impl Site {
    /// Whether rules stated for these steps hold here. Those of a whole list hold in each slice.
    pub fn is_at(&self, steps: &[Step]) -> bool {
        let fits = |(own, stated): (&Step, &Step)| own.0 == stated.0 && (stated.1.is_none() || own.1 == stated.1);
        self.steps.len() == steps.len() && self.steps.iter().zip(steps).all(fits)
    }

    pub fn slice(&self) -> Option<&str> {
        self.steps.last()?.1.as_deref()
    }
}

pub fn sites(sample: &Sample, resource: &Value) -> Vec<Site> {
    let info = sample.version.type_named(resource["resourceType"].as_str().unwrap()).unwrap();
    let mut sites = vec![Site {
        steps: Vec::new(),
        expression: info.name.into(),
        parent: None,
        key: String::new(),
        index: None,
        value: String::new(),
        holder: String::new(),
        field: None,
        info,
    }];
    let mut next = 0;
    while let Some(parent) = sites.get(next).cloned() {
        let object = resource.pointer(&parent.holder).and_then(Value::as_object);
        for (property, value) in object.into_iter().flatten() {
            let key = property.trim_start_matches('_');
            let is_second = key != property && object.unwrap().contains_key(key);
            let Some((field, variant)) = parent.info.property(key).filter(|_| !is_second) else { continue };
            let indexes: Vec<_> = value.as_array().map_or(vec![None], |items| (0..items.len()).map(Some).collect());
            for index in indexes {
                sites.push(child(sample, resource, (next, &parent), key, index, (field, variant)));
            }
        }
        next += 1;
    }
    sites
}

fn child(
    sample: &Sample,
    resource: &Value,
    (at, parent): (usize, &Site),
    key: &str,
    index: Option<usize>,
    (field, variant): (usize, usize),
) -> Site {
    let field = &parent.info.fields[field];
    let ty = field.types[variant];
    let pointer = |mark| format!("{}/{mark}{key}{}", parent.holder, index.map_or(String::new(), |i| format!("/{i}")));
    let named = |name| sample.version.type_named(name).unwrap();
    let (holder, info) = match ty {
        TypeRef::Primitive(_) => (pointer("_"), named("Element")),
        TypeRef::Complex(info) => (pointer(""), info()),
        TypeRef::Resource => {
            (pointer(""), named(resource.pointer(&pointer("")).unwrap()["resourceType"].as_str().unwrap()))
        }
    };
    let suffix = match index {
        Some(index) => format!("[{index}]"),
        None if field.choice => format!(".ofType({})", ty.name()),
        None => String::new(),
    };
    let mut site = Site {
        steps: parent.steps.clone(),
        expression: format!("{}.{}{suffix}", parent.expression, field.name),
        parent: Some(at),
        key: key.into(),
        index,
        value: pointer(""),
        holder,
        field: Some(field),
        info,
    };
    let slice = (index.is_some() && !matches!(ty, TypeRef::Primitive(_))).then(|| slice_of(sample, resource, &site));
    site.steps.push((field.name.into(), slice.flatten()));
    site
}

/// The slice that the profile puts a value in, as the path of a fault that is planted in it shows.
pub fn slice_of(sample: &Sample, resource: &Value, site: &Site) -> Option<String> {
    let mut resource = resource.clone();
    let holder = resource.pointer_mut(&site.holder)?.as_object_mut()?;
    holder.entry("extension").or_insert(json!([])).as_array_mut()?.push(json!({"url": "urn:has-no-value"}));
    let report = (sample.read)(&resource.to_string()).unwrap_err();
    let below = format!("{}.extension", site.expression);
    let issue = report.errors().find(|issue| issue.expression().starts_with(&below));
    let path = issue.unwrap_or_else(|| panic!("nothing at {below}:\n{report}")).path();
    let step = path.split('.').nth(site.expression.matches('.').count())?;
    Some(step.split_once(':')?.1.split_once('[')?.0.into())
}
