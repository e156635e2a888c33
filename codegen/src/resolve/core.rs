//! The guide of a release's own profiles and extensions, which every check falls back on.

use serde_json::Value;

use super::{Prose, Resolution, Resolved};
use crate::error::Result;
use crate::load::Library;

/// The text of a release's core guide, without HL7's prose.
///
/// `invariants` maps `Name#key` to our `expr` and `message` for an invariant. `contexts` maps an extension's URL to
/// the elements that it is allowed on (`also`) besides those that its definition names.
pub fn core_guide_text(library: &Library, invariants: &Value, contexts: &Value) -> Result<String> {
    let mut found = Resolution::of(library, library.core_package().resources("StructureDefinition"), Prose::Omit);
    if let Some(error) = found.errors.pop() {
        return Err(error);
    }
    let parent = |child: &&Resolved| found.definition(child.parent.as_ref()?);
    let lineage =
        |definition| std::iter::successors(Some(definition), parent).map(|found| found.name.clone()).collect();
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
        let also = contexts[&definition.url]["also"].as_array().into_iter().flatten().filter_map(Value::as_str);
        definition.contexts.extend(also.map(|id| format!("element:{id}")));
    }
    Ok(found.guide_text())
}
