//! Reads a StructureDefinition from JSON text. Missing properties are tolerated; a rule that is there but cannot be
//! understood is an error, since dropping it would let invalid data pass.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::*;
use crate::error::{Error, ErrorKind, Result};

pub(super) fn structure_definition(json: &str, source: &str) -> Result<StructureDefinition> {
    read(json, source).map_err(|error| error.in_file(source))
}

fn read(json: &str, source: &str) -> Result<StructureDefinition> {
    let object = Object(serde_json::from_str(json).map_err(|e| Error::new(ErrorKind::Malformed, e.to_string()))?);
    let elements = |view| -> Result<Vec<_>> {
        let mut elements = object.object(view)?.map_or(Ok(Vec::new()), |view| view.each("element", element))?;
        assign_ids(&mut elements);
        contained::link(&object, &mut elements);
        Ok(elements)
    };
    let (differential, snapshot) = (elements("differential")?, elements("snapshot")?);
    let (id, url) = (object.text("id"), object.text("url").unwrap_or_default());
    let root = snapshot.iter().chain(&differential).find_map(|element| element.path.split('.').next());
    let type_name = object.text("type").or(root.map(str::to_owned)).unwrap_or_default();
    let base_definition = object.text("baseDefinition");
    let kinds = [
        ("primitive-type", StructureKind::PrimitiveType),
        ("complex-type", StructureKind::ComplexType),
        ("resource", StructureKind::Resource),
        ("logical", StructureKind::Logical),
    ];
    let usual_kind = if type_name == "Extension" { StructureKind::ComplexType } else { StructureKind::Resource };
    let kind = object.code("kind", &kinds)?.unwrap_or(usual_kind);
    let derivations = [("specialization", Derivation::Specialization), ("constraint", Derivation::Constraint)];
    let is_new_type = base_definition.is_none() || kind == StructureKind::Logical;
    let usual_derivation = if is_new_type { Derivation::Specialization } else { Derivation::Constraint };
    Ok(StructureDefinition {
        source: source.to_owned(),
        name: object.text("name").or(id.clone()).unwrap_or_else(|| url.rsplit('/').next().unwrap_or("").to_owned()),
        id,
        url,
        version: object.text("version"),
        title: object.text("title"),
        description: object.text("description"),
        fhir_version: object.text("fhirVersion"),
        kind,
        is_abstract: object.flag("abstract")?.unwrap_or(false),
        type_name,
        base_definition,
        derivation: object.code("derivation", &derivations)?.unwrap_or(usual_derivation),
        contexts: object.each("context", context)?,
        context_invariants: object.texts("contextInvariant"),
        extensions: object.extensions(),
        differential,
        snapshot,
    })
}

/// Ids follow from the order of paths and slice names. Those in files are often missing or false.
fn assign_ids(elements: &mut [ElementDefinition]) {
    let mut open: Vec<(String, Option<String>)> = Vec::new();
    for element in elements {
        let steps: Vec<&str> = element.path.split('.').collect();
        let shared = open.iter().zip(&steps).take_while(|((name, _), step)| name == *step).count();
        open.truncate(shared.min(steps.len() - 1));
        open.extend(steps.iter().skip(open.len()).map(|step| ((*step).to_owned(), None)));
        if let [_, .., (_, slice)] = open.as_mut_slice() {
            slice.clone_from(&element.slice_name);
        }
        let step = |(name, slice): &(String, Option<String>)| match slice {
            Some(slice) => format!("{name}:{slice}"),
            None => name.clone(),
        };
        element.id = open.iter().map(step).collect::<Vec<_>>().join(".");
    }
}

fn context(object: &Object) -> Result<ExtensionContext> {
    let kinds =
        [("element", ContextKind::Element), ("extension", ContextKind::Extension), ("fhirpath", ContextKind::FhirPath)];
    Ok(ExtensionContext {
        kind: object.code("type", &kinds)?.unwrap_or(ContextKind::Element),
        expression: object.text("expression").unwrap_or_default(),
    })
}

fn element(object: &Object) -> Result<ElementDefinition> {
    let path_in_id = |id: String| id.split('.').filter_map(|step| step.split(':').next()).collect::<Vec<_>>().join(".");
    let path = object.text("path").or_else(|| object.text("id").map(path_in_id));
    let path = path.ok_or_else(|| Error::new(ErrorKind::Definition, "an element has no `path`: add one"))?;
    element_at(object, &path).map_err(|error| error.at_element(object.text("id").unwrap_or(path)))
}

fn element_at(object: &Object, path: &str) -> Result<ElementDefinition> {
    use Representation::*;
    let forms =
        [("xmlAttr", XmlAttr), ("xmlText", XmlText), ("typeAttr", TypeAttr), ("cdaText", CdaText), ("xhtml", Xhtml)];
    let stated_forms = object.texts("representation");
    Ok(ElementDefinition {
        id: String::new(),
        path: path.to_owned(),
        slice_name: object.text("sliceName"),
        min: object.count("min")?,
        max: object.max()?,
        base: object.object("base")?.map(|object| base(&object, path)).transpose()?,
        content_reference: object.text("contentReference"),
        types: object.each("type", type_ref)?,
        fixed: object.choice("fixed"),
        pattern: object.choice("pattern"),
        min_value: object.choice("minValue"),
        max_value: object.choice("maxValue"),
        max_length: object.count("maxLength")?,
        binding: object.object("binding")?.as_ref().map(binding).transpose()?,
        slicing: object.object("slicing")?.as_ref().map(slicing).transpose()?,
        constraints: object.each("constraint", constraint)?,
        must_support: object.flag("mustSupport")?,
        must_have_value: object.flag("mustHaveValue")?,
        value_alternatives: object.texts("valueAlternatives"),
        is_modifier: object.flag("isModifier")?,
        is_summary: object.flag("isSummary")?,
        representation: stated_forms.iter().filter_map(|form| look_up(form, &forms)).collect(),
        short: object.text("short"),
        definition: object.text("definition"),
        extensions: object.extensions(),
        unapplied: Vec::new(),
    })
}

fn base(object: &Object, path: &str) -> Result<ElementBase> {
    Ok(ElementBase {
        path: object.text("path").unwrap_or_else(|| path.to_owned()),
        min: object.count("min")?.unwrap_or(0),
        max: object.max()?.unwrap_or(Max::Unbounded),
    })
}

fn type_ref(object: &Object) -> Result<TypeRef> {
    let extensions = object.extensions();
    let profile_element = |(profile, extras): (&RawValue, &RawValue)| {
        let extensions = Object::parse(extras)?.extensions();
        Some((scalar(profile)?, extension_text(&extensions, "elementdefinition-profile-element")?))
    };
    let profiles_with_extras = object.list("profile").into_iter().zip(object.list("_profile"));
    Ok(TypeRef {
        code: object.text("code").unwrap_or_default(),
        profiles: object.texts("profile"),
        profile_elements: profiles_with_extras.filter_map(profile_element).collect(),
        target_profiles: object.texts("targetProfile"),
        aggregation: object.texts("aggregation"),
        fhir_type: extension_text(&extensions, "structuredefinition-fhir-type"),
        regex: extension_text(&extensions, "regex"),
    })
}

fn binding(object: &Object) -> Result<Binding> {
    use BindingStrength::*;
    let strengths =
        [("required", Required), ("extensible", Extensible), ("preferred", Preferred), ("example", Example)];
    let extensions = object.extensions();
    let (always, conditional): (Vec<_>, _) =
        additional::required(object, &extensions).partition(|found| found.usage.is_empty() && !found.any);
    Ok(Binding {
        also_required: always.into_iter().map(|found| found.value_set).collect(),
        conditional,
        strength: object.code("strength", &strengths)?,
        value_set: object.text("valueSet"),
        name: extension_text(&extensions, "elementdefinition-bindingName"),
        description: object.text("description"),
        extensions,
    })
}

fn slicing(object: &Object) -> Result<Slicing> {
    use SlicingRules::*;
    Ok(Slicing {
        discriminators: object.each("discriminator", discriminator)?,
        ordered: object.flag("ordered")?,
        rules: object.code("rules", &[("open", Open), ("openAtEnd", OpenAtEnd), ("closed", Closed)])?,
    })
}

fn discriminator(object: &Object) -> Result<Discriminator> {
    let kinds = [
        ("value", DiscriminatorKind::Value),
        ("pattern", DiscriminatorKind::Pattern),
        ("exists", DiscriminatorKind::Exists),
        ("type", DiscriminatorKind::Type),
        ("profile", DiscriminatorKind::Profile),
        ("position", DiscriminatorKind::Position),
    ];
    Ok(Discriminator {
        kind: object.code("type", &kinds)?.unwrap_or(DiscriminatorKind::Value),
        path: object.text("path").unwrap_or_else(|| "$this".to_owned()),
    })
}

fn constraint(object: &Object) -> Result<Constraint> {
    let severities = [("error", Severity::Error), ("warning", Severity::Warning)];
    Ok(Constraint {
        key: object.text("key").unwrap_or_default(),
        severity: object.code("severity", &severities)?.unwrap_or(Severity::Error),
        human: object.text("human"),
        expression: object.text("expression"),
        source: object.text("source"),
        best_practice: extension_text(&object.extensions(), "elementdefinition-bestpractice").as_deref()
            == Some("true"),
    })
}

fn extension_text(extensions: &[RawExtension], name: &str) -> Option<String> {
    match extensions.iter().find(|extension| extension.url.strip_prefix(CORE_PREFIX) == Some(name))?.value()? {
        Value::String(text) => Some(text.clone()),
        other => Some(other.to_string()),
    }
}

fn look_up<T: Copy>(code: &str, table: &[(&str, T)]) -> Option<T> {
    table.iter().find(|(known, _)| *known == code).map(|(_, value)| *value)
}

/// A JSON object whose values are still text, so that decimals keep their digits and what is not needed is not built.
pub(super) struct Object<'a>(pub(super) BTreeMap<String, &'a RawValue>);

impl<'a> Object<'a> {
    pub(super) fn parse(raw: &'a RawValue) -> Option<Self> {
        serde_json::from_str(raw.get()).ok().map(Self)
    }

    fn get(&self, key: &str) -> Option<&'a RawValue> {
        self.0.get(key).copied().filter(|raw| raw.get() != "null")
    }

    pub(super) fn text(&self, key: &str) -> Option<String> {
        self.get(key).and_then(scalar)
    }

    /// The items of a list; a lone value counts as a list of one.
    pub(super) fn list(&self, key: &str) -> Vec<&'a RawValue> {
        self.get(key).map(|raw| serde_json::from_str(raw.get()).unwrap_or_else(|_| vec![raw])).unwrap_or_default()
    }

    fn texts(&self, key: &str) -> Vec<String> {
        self.list(key).into_iter().filter_map(scalar).collect()
    }

    fn object(&self, key: &str) -> Result<Option<Self>> {
        self.get(key).map(|raw| Self::parse(raw).ok_or_else(|| expected(key, "an object"))).transpose()
    }

    fn each<T>(&self, key: &str, read: impl Fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        let item = |raw| read(&Self::parse(raw).ok_or_else(|| expected(key, "a list of objects"))?);
        self.list(key).into_iter().map(item).collect()
    }

    fn parsed<T>(&self, key: &str, parse: impl Fn(&str) -> Option<T>, what: impl Fn() -> String) -> Result<Option<T>> {
        let read = |raw| scalar(raw).and_then(|text| parse(text.trim())).ok_or_else(|| expected(key, &what()));
        self.0.get(key).copied().map(read).transpose()
    }

    fn flag(&self, key: &str) -> Result<Option<bool>> {
        self.parsed(key, |text| text.parse().ok(), || "true or false".into())
    }

    fn count(&self, key: &str) -> Result<Option<u32>> {
        self.parsed(key, |text| text.parse().ok(), || "a whole number, 0 or more".into())
    }

    fn max(&self) -> Result<Option<Max>> {
        let parse = |text: &str| if text == "*" { Some(Max::Unbounded) } else { text.parse().ok().map(Max::Bounded) };
        self.parsed("max", parse, || "a whole number or `*`".into())
    }

    fn code<T: Copy>(&self, key: &str, table: &[(&str, T)]) -> Result<Option<T>> {
        let what = || format!("one of {}", table.iter().map(|(code, _)| *code).collect::<Vec<_>>().join(", "));
        self.parsed(key, |text| look_up(text, table), what)
    }

    fn choice(&self, stem: &str) -> Option<TypedValue> {
        let (suffix, raw) = self.0.iter().find_map(|(key, raw)| Some((key.strip_prefix(stem)?, raw.get())))?;
        let mut letters = suffix.chars();
        let first = letters.next().filter(|first| first.is_ascii_uppercase() && raw != "null")?;
        let first = if raw.starts_with('{') { first } else { first.to_ascii_lowercase() };
        Some(TypedValue { type_name: format!("{first}{}", letters.as_str()), json: compact(raw) })
    }

    fn extensions(&self) -> Vec<RawExtension> {
        let read = |raw: &RawValue| {
            let json = Value::deserialize(raw).ok()?;
            Some(RawExtension { url: json.get("url")?.as_str()?.to_owned(), json })
        };
        self.list("extension").into_iter().filter_map(read).collect()
    }
}

fn scalar(raw: &RawValue) -> Option<String> {
    match raw.get().as_bytes().first()? {
        b'"' => serde_json::from_str(raw.get()).ok().filter(|text: &String| !text.is_empty()),
        b'{' | b'[' | b'n' => None,
        _ => Some(raw.get().to_owned()),
    }
}

fn expected(key: &str, what: &str) -> Error {
    Error::new(ErrorKind::Definition, format!("`{key}` must be {what}"))
}

/// Well-formed JSON without white space and with each string in one spelling. Numbers stay as they are written.
pub(super) fn compact(mut json: &str) -> String {
    let mut out = String::with_capacity(json.len());
    loop {
        let (tokens, rest) = json.split_at(json.find('"').unwrap_or(json.len()));
        out.extend(tokens.split_ascii_whitespace());
        let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<Value>();
        let Some(Ok(string)) = strings.next() else { return out + rest };
        out.push_str(&string.to_string());
        json = rest.get(strings.byte_offset()..).unwrap_or_default();
    }
}
