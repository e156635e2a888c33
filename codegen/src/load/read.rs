//! Reads a StructureDefinition from JSON text. Missing properties are tolerated; a rule that is there but cannot be
//! understood is an error, since dropping it would let invalid data pass.

use serde_json::Value;

use super::object::{Object, look_up, scalar};
use super::*;
use crate::error::{Error, ErrorKind, Result};

pub(super) fn structure_definition(json: &str, source: &str) -> Result<StructureDefinition> {
    read(json, source).map_err(|error| error.in_file(source))
}

fn read(json: &str, source: &str) -> Result<StructureDefinition> {
    let object =
        Object(serde_json::from_str(json).map_err(|e| Error::because(ErrorKind::Malformed, "not a JSON object", e))?);
    let elements = |view| -> Result<Vec<_>> {
        let mut elements = object.object(view)?.map_or(Ok(Vec::new()), |view| view.each("element", element))?;
        assign_ids(&mut elements);
        contained::link(&object, &mut elements);
        Ok(elements)
    };
    let (differential, snapshot) = (elements("differential")?, elements("snapshot")?);
    let (id, url) = (object.text("id"), object.text("url").unwrap_or_default());
    let root = snapshot.iter().chain(&differential).find_map(|element| element.path.split('.').next());
    let type_name = object.rule("type")?.or(root.map(str::to_owned)).unwrap_or_default();
    let base_definition = object.rule("baseDefinition")?;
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
        context_invariants: object.texts("contextInvariant")?,
        extensions: object.extensions()?,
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
        expression: object.rule("expression")?.unwrap_or_default(),
    })
}

fn element(object: &Object) -> Result<ElementDefinition> {
    let path_in_id = |id: String| id.split('.').filter_map(|step| step.split(':').next()).collect::<Vec<_>>().join(".");
    let path = object.rule("path")?.or_else(|| object.text("id").map(path_in_id));
    let path = path.ok_or_else(|| Error::new(ErrorKind::Definition, "an element has no `path`: add one"))?;
    element_at(object, &path).map_err(|error| error.at_element(object.text("id").unwrap_or(path)))
}

fn element_at(object: &Object, path: &str) -> Result<ElementDefinition> {
    use Representation::*;
    let forms =
        [("xmlAttr", XmlAttr), ("xmlText", XmlText), ("typeAttr", TypeAttr), ("cdaText", CdaText), ("xhtml", Xhtml)];
    let stated_forms = object.texts("representation")?;
    Ok(ElementDefinition {
        id: String::new(),
        path: path.to_owned(),
        slice_name: object.rule("sliceName")?,
        min: object.count("min")?,
        max: object.max()?,
        base: object.object("base")?.map(|object| base(&object, path)).transpose()?,
        content_reference: object.rule("contentReference")?,
        types: object.each("type", type_ref)?,
        fixed: object.choice("fixed")?,
        pattern: object.choice("pattern")?,
        min_value: object.choice("minValue")?,
        max_value: object.choice("maxValue")?,
        max_length: object.count("maxLength")?,
        binding: object.object("binding")?.as_ref().map(binding).transpose()?,
        slicing: object.object("slicing")?.as_ref().map(slicing).transpose()?,
        constraints: object.each("constraint", constraint)?,
        must_support: object.flag("mustSupport")?,
        must_have_value: object.flag("mustHaveValue")?,
        value_alternatives: object.texts("valueAlternatives")?,
        is_modifier: object.flag("isModifier")?,
        is_summary: object.flag("isSummary")?,
        representation: stated_forms.iter().filter_map(|form| look_up(form, &forms)).collect(),
        short: object.text("short"),
        definition: object.text("definition"),
        extensions: object.extensions()?,
        unapplied: Vec::new(),
    })
}

fn base(object: &Object, path: &str) -> Result<ElementBase> {
    Ok(ElementBase {
        path: object.rule("path")?.unwrap_or_else(|| path.to_owned()),
        min: object.count("min")?.unwrap_or(0),
        max: object.max()?.unwrap_or(Max::Unbounded),
    })
}

fn type_ref(object: &Object) -> Result<TypeRef> {
    let extensions = object.extensions()?;
    let mut profile_elements = Vec::new();
    for (profile, extras) in object.list("profile").into_iter().zip(object.list("_profile")) {
        // A profile without extras has a null in this list.
        let extensions = Object::parse(extras).map_or(Ok(Vec::new()), |extras| extras.extensions())?;
        profile_elements.extend(scalar(profile).zip(extension_text(&extensions, "elementdefinition-profile-element")));
    }
    Ok(TypeRef {
        code: object.rule("code")?.unwrap_or_default(),
        profiles: object.texts("profile")?,
        profile_elements,
        target_profiles: object.texts("targetProfile")?,
        aggregation: object.texts("aggregation")?,
        fhir_type: extension_text(&extensions, "structuredefinition-fhir-type"),
        regex: extension_text(&extensions, "regex"),
    })
}

fn binding(object: &Object) -> Result<Binding> {
    use BindingStrength::*;
    let strengths =
        [("required", Required), ("extensible", Extensible), ("preferred", Preferred), ("example", Example)];
    let extensions = object.extensions()?;
    let (always, conditional): (Vec<_>, _) =
        additional::required(object, &extensions)?.into_iter().partition(|found| found.usage.is_empty() && !found.any);
    Ok(Binding {
        also_required: always.into_iter().map(|found| found.value_set).collect(),
        conditional,
        strength: object.code("strength", &strengths)?,
        value_set: object.rule("valueSet")?,
        name: extension_text(&extensions, "elementdefinition-bindingName"),
        description: object.text("description"),
        extensions,
    })
}

fn slicing(object: &Object) -> Result<Slicing> {
    use SlicingRules::*;
    let is_fallback = |found: &RawExtension| {
        found.url == "urn:wof-fhir:slice-fallback" && found.value().is_some_and(|value| *value == true)
    };
    Ok(Slicing {
        discriminators: object.each("discriminator", discriminator)?,
        ordered: object.flag("ordered")?,
        rules: object.code("rules", &[("open", Open), ("openAtEnd", OpenAtEnd), ("closed", Closed)])?,
        fallback: object.extensions()?.iter().any(is_fallback),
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
        path: object.rule("path")?.unwrap_or_else(|| "$this".to_owned()),
    })
}

fn constraint(object: &Object) -> Result<Constraint> {
    let severities = [("error", Severity::Error), ("warning", Severity::Warning)];
    Ok(Constraint {
        key: object.rule("key")?.unwrap_or_default(),
        severity: object.code("severity", &severities)?.unwrap_or(Severity::Error),
        human: object.text("human"),
        expression: object.rule("expression")?,
        source: object.text("source"),
        best_practice: extension_text(&object.extensions()?, "elementdefinition-bestpractice").as_deref()
            == Some("true"),
    })
}

fn extension_text(extensions: &[RawExtension], name: &str) -> Option<String> {
    match extensions.iter().find(|extension| extension.url.strip_prefix(CORE_PREFIX) == Some(name))?.value()? {
        Value::String(text) => Some(text.clone()),
        other => Some(other.to_string()),
    }
}
