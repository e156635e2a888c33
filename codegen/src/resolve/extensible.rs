//! Extensible bindings. A code outside one gets a warning, where the value set's codes are all known.

use std::collections::BTreeMap;

use wof_fhir_runtime::__private::{Constraint, Guide, Rules, extensible_advice};
use wof_fhir_runtime::Severity;

use super::element::Converter;
use super::invariant::literal;
use super::{Resolution, ResolvedValueSet};
use crate::load::{BindingStrength, Derivation, ElementDefinition, Library, split_canonical};
use crate::terminology::Expansion;

/// Every crate that needs a value set carries its codes, which is too much to pay for a warning past this many.
const MOST_CODES: usize = 1000;

impl Converter<'_, '_> {
    pub fn extensible(&mut self, element: &ElementDefinition, base: &ElementDefinition, rules: &mut Rules) {
        let library = self.resolver.library;
        let plain = |element| value_set(element).map(|url| split_canonical(url).0);
        let is_new = plain(element) != plain(base);
        let Some(url) = value_set(element).filter(|url| is_new && is_listed(library, url)) else { return };
        let is_member = format!("memberOf({})", literal(url));
        let tests = element.types.iter().filter_map(|ty| {
            let test = match ty.name() {
                // Text alone is how a concept that has no code is given.
                "CodeableConcept" => format!("coding.empty() or {is_member}"),
                "CodeableReference" => format!("concept.coding.empty() or {is_member}"),
                "Coding" | "code" => is_member.clone(),
                _ => return None,
            };
            Some(if element.is_choice() { format!("ofType({}).all({test})", ty.name()) } else { test })
        });
        let expr = tests.collect::<Vec<_>>().join(" and ");
        if !expr.is_empty() {
            self.resolver.advise_value_set(url);
            rules.invariants.push(Constraint::new(
                Constraint::EXTENSIBLE,
                Severity::Warning,
                &expr,
                &extensible_advice(url),
            ));
        }
    }
}

/// The lines for the extensible bindings of the base types' codings and concepts. Adds their value sets to `found`.
pub(super) fn of_base_types(library: &Library, found: &mut Resolution) -> String {
    let mut by_parent = BTreeMap::<String, Vec<(String, String)>>::new();
    let resources = library.core_package().resources("StructureDefinition");
    let types = resources.filter_map(|resource| library.definition_of(resource).ok());
    for definition in types.filter(|definition| definition.derivation == Derivation::Specialization) {
        for element in &definition.snapshot {
            let is_coded = element.types.iter().any(|ty| matches!(ty.name(), "Coding" | "CodeableConcept"));
            let Some(url) = value_set(element).filter(|url| is_coded && is_listed(library, url)) else { continue };
            let Some((parent, name)) = element.path.rsplit_once('.') else { continue };
            let set = ResolvedValueSet::of(library, url);
            by_parent.entry(parent.into()).or_default().push((name.trim_end_matches("[x]").into(), set.url.clone()));
            if found.value_set(&set.url).is_none() {
                found.value_sets.push(set);
            }
        }
    }
    let mut text = String::new();
    by_parent.iter().for_each(|(parent, bindings)| Guide::write_extensible(parent, bindings, &mut text));
    text
}

fn value_set(element: &ElementDefinition) -> Option<&str> {
    element
        .binding
        .as_ref()
        .filter(|binding| binding.strength == Some(BindingStrength::Extensible))?
        .value_set
        .as_deref()
}

fn is_listed(library: &Library, canonical: &str) -> bool {
    // Looking for a version that was not loaded would warn of a stand-in, which is too much for advice.
    library.has_value_set(canonical)
        && matches!(&*library.expand(canonical), Expansion::Codes(codes) if codes.len() <= MOST_CODES)
}
