//! The bindings that a value can break: required ones, maximum value sets and required additional bindings.

use serde_json::Value;
use wof_fhir_runtime::__private::Rules;

use super::element::Converter;
use super::invariant::{demand, literal};
use crate::load::{Binding, BindingStrength, ConditionalBinding, ElementDefinition, Library, split_canonical};
use crate::terminology::Expansion;

const MAX_VALUE_SET: &str = "http://hl7.org/fhir/StructureDefinition/elementdefinition-maxValueSet";

impl Converter<'_, '_> {
    pub fn bindings(&mut self, element: &ElementDefinition, base: &ElementDefinition, rules: &mut Rules) {
        let Some(binding) = &element.binding else { return };
        if binding.strength == Some(BindingStrength::Required) && binding.value_set.is_none() {
            self.not_checked(element, rules, "the required binding names no value set".into(), "");
        }
        if binding
            .extensions
            .iter()
            .any(|found| found.url == MAX_VALUE_SET && !found.value().is_some_and(Value::is_string))
        {
            self.not_checked(element, rules, "the maximum value set is not given as a canonical".into(), "");
        }
        let mut known: Vec<_> = base.binding.iter().flat_map(required_sets).map(|url| split_canonical(url).0).collect();
        for url in required_sets(binding) {
            if known.contains(&split_canonical(url).0) {
                continue;
            }
            known.push(split_canonical(url).0);
            self.need_codes(element, url);
            if rules.binding.is_none() {
                rules.binding = Some(url.into());
            } else {
                let expr = format!("memberOf({})", literal(url));
                rules.invariants.push(demand("binding", &expr, &format!("the code must be in {url}")));
            }
        }
        for conditional in &binding.conditional {
            self.conditional(element, conditional, rules);
        }
        self.extensible(element, base, rules);
    }

    /// The checker gives its own note for each value that it cannot decide, so the rules need none.
    fn need_codes(&mut self, element: &ElementDefinition, url: &str) {
        if let Some(why) = self.resolver.need_value_set(url) {
            let warning = format!("not checked: the codes of {url} were not loaded: {why}");
            self.resolver.warn(self.definition, &element.id, warning);
        }
    }

    fn conditional(&mut self, element: &ElementDefinition, binding: &ConditionalBinding, rules: &mut Rules) {
        let url = &binding.value_set;
        if binding.any && element.is_list() {
            return self.not_checked(element, rules, format!("one of the values must be in {url}"), "");
        }
        let Some(tests) = binding.usage.iter().map(|usage| self.usage(usage)).collect::<Option<Vec<_>>>() else {
            let reason = format!("the binding to {url} holds in a use that the resource does not show");
            return self.not_checked(element, rules, reason, "");
        };
        self.need_codes(element, url);
        let applies = if tests.is_empty() { "true".into() } else { tests.join(" and ") };
        let expr = format!("({applies}) implies memberOf({})", literal(url));
        rules.invariants.push(demand("binding", &expr, &format!("in this use, the code must be in {url}")));
    }

    /// The test for a UsageContext whose code is an element of a profile, and whose value is that element's concept.
    fn usage(&self, usage: &Value) -> Option<String> {
        let profile = self.resolver.library.definition(usage["code"]["system"].as_str()?).ok()?;
        let path = usage["code"]["code"].as_str()?.strip_prefix(&profile.type_name)?.trim_end_matches("[x]");
        let is_name = |step: &str| !step.is_empty() && step.bytes().all(|b| b.is_ascii_alphanumeric());
        let steps = path.strip_prefix('.')?.split('.').map(|step| is_name(step).then(|| format!(".`{step}`")));
        let path: String = steps.collect::<Option<_>>()?;
        let is_it = |coding: &Value| {
            let [system, code] = [&coding["system"], &coding["code"]].map(|text| text.as_str().map(literal));
            Some(format!("(system = {} and code = {})", system?, code?))
        };
        let codings = usage["valueCodeableConcept"]["coding"].as_array().filter(|codings| !codings.is_empty())?;
        let tests = codings.iter().map(is_it).collect::<Option<Vec<_>>>()?;
        Some(format!("%resource{path}.select($this | coding).exists({})", tests.join(" or ")))
    }
}

/// The value set of a base type's required binding, unless the release lists its codes.
pub(super) fn unlisted_binding<'e>(library: &Library, element: &'e ElementDefinition) -> Option<&'e str> {
    let binding = element.binding.as_ref().filter(|binding| binding.strength == Some(BindingStrength::Required))?;
    let url = split_canonical(binding.value_set.as_deref()?).0;
    (!matches!(library.expand_as_released(url), Expansion::Codes(_))).then_some(url)
}

/// The value sets that every value must be in.
fn required_sets(binding: &Binding) -> impl Iterator<Item = &str> {
    let own = match binding.strength {
        Some(BindingStrength::Required) => binding.value_set.as_deref(),
        Some(BindingStrength::Extensible | BindingStrength::Preferred) => {
            binding.extensions.iter().find(|found| found.url == MAX_VALUE_SET).and_then(|found| found.value()?.as_str())
        }
        Some(BindingStrength::Example) | None => None,
    };
    own.into_iter().chain(binding.also_required.iter().map(String::as_str))
}
