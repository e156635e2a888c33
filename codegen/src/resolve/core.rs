//! The guide of a release's own profiles and extensions, which every check falls back on.

use serde_json::Value;
use wof_fhir_runtime::__private::{Json, Rules, TypeRules};

use super::{Prose, Resolution, Resolved, closure, extensible};
use crate::error::Result;
use crate::load::{CORE_PREFIX, Errata, Library};

/// The text of a release's core guide, without HL7's prose.
///
/// `invariants` maps `Name#key` to our `expr` and `message` for an invariant. `contexts` maps an extension's URL to
/// what it allows beyond its definition: elements to be on (`also`), `types`, reference `targets` and `parts`.
pub fn core_guide_text(library: &Library, invariants: &Value, contexts: &Value) -> Result<String> {
    let roots = library.core_package().resources("StructureDefinition").collect();
    let mut found = closure::resolve(library, roots, Prose::Omit);
    if let Some(error) = found.errors.pop() {
        return Err(error);
    }
    amend(&mut found, invariants, contexts, |_| true);
    let bindings = extensible::of_base_types(library, &mut found);
    Ok(found.guide_text() + &bindings + &library.built_in_code_systems_text())
}

/// Gives the core's definitions among these the corrections that the core guide has, so that both judge alike.
pub(super) fn apply_errata(found: &mut Resolution, library: &Library) {
    let version = library.version();
    let (invariants, contexts) = match (Errata::Invariants.read(version), Errata::Contexts.read(version)) {
        (Ok(invariants), Ok(contexts)) => (invariants, contexts),
        (Err(error), _) | (_, Err(error)) => return found.errors.push(error),
    };
    amend(found, &invariants, &contexts, |found| {
        let mut copies = library.core_package().copies("StructureDefinition", &found.url);
        copies.any(|copy| copy.version.as_deref().unwrap_or_default() == found.version)
    });
}

fn amend(found: &mut Resolution, invariants: &Value, contexts: &Value, is_core: impl Fn(&Resolved) -> bool) {
    let parent = |child: &&Resolved| found.definition(child.parent.as_ref()?);
    let lineage = |definition| {
        let lineage = std::iter::successors(Some(definition), parent).take(64);
        lineage.filter(|found| is_core(found)).map(|found| found.name.clone()).collect()
    };
    let lineages: Vec<Vec<String>> = found.definitions.iter().map(lineage).collect();
    for (definition, lineage) in found.definitions.iter_mut().zip(lineages) {
        definition.rules.for_each_mut(&mut |rules| {
            for invariant in &mut rules.invariants {
                let keys = lineage.iter().map(|name| format!("{name}#{}", invariant.key));
                let Some(erratum) = keys.filter_map(|key| invariants.get(key)).next() else { continue };
                for (text, name) in [(&mut invariant.expr, "expr"), (&mut invariant.message, "message")] {
                    erratum[name].as_str().into_iter().for_each(|ours| *text = ours.into());
                }
            }
        });
        if is_core(definition) {
            widen(definition, &contexts[&definition.url]);
        }
    }
}

fn widen(extension: &mut Resolved, erratum: &Value) {
    let listed = |key: &str| erratum[key].as_array().into_iter().flatten().filter_map(Value::as_str);
    extension.contexts.extend(listed("also").map(|id| format!("element:{id}")));
    for (name, rules) in &mut extension.rules.children {
        if name == "value" {
            for code in listed("types") {
                let is_new = !rules.types.iter().any(|ty| ty.code == code);
                rules.types.extend(is_new.then(|| TypeRules { code: code.into(), ..TypeRules::default() }));
            }
            for ty in rules.types.iter_mut().filter(|ty| !ty.targets.is_empty()) {
                ty.targets.extend(listed("targets").map(|name| format!("{CORE_PREFIX}{name}")));
            }
        } else if name == "extension" {
            rules.slices.extend(listed("parts").map(|part| {
                let url = Rules { fixed: Some(Json::String(part.into())), ..Rules::default() };
                (part.into(), Rules { children: vec![("url".into(), url)], ..Rules::default() })
            }));
        }
    }
}
