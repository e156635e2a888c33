//! Walks each profile's definition, breaks one rule at a time in a valid resource, and asserts where the issue is.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use wof_fhir_models::prelude::*;
use wof_fhir_models::{IssueKind, Report};

use super::breaks::{Rule, Target, value_set};
use super::definitions::{Definitions, Stated, Step};
use super::samples::{self, Sample};
use super::sites::{Site, sites, slice_of};

/// The slices that nothing can be matched on, as the guides' pages in the manual explain.
const UNTOLD: &str = "codeCharacteristic scheduleCharacteristic pca-hsi pca-oi pca-practitioner-role-communication \
    pca-referral-information-for-consumer contact HVOBusinessType businessIdentifier";

/// One valid resource.
struct Instance<'s> {
    sample: &'s Sample,
    resource: Value,
    sites: Vec<Site>,
}

#[derive(Default)]
struct Walk {
    /// For each stated rule, and with `None` each slice: whether some resource has exercised it.
    seen: BTreeMap<(String, Option<Rule>), bool>,
    failures: BTreeSet<String>,
    breaks: usize,
}

#[test]
fn each_stated_rule_refuses_a_resource_that_breaks_it_at_its_own_path() {
    let (all, mut walk) = (samples::all(), Walk::default());
    for module in all.iter().map(Sample::module).collect::<BTreeSet<_>>() {
        let definitions = Definitions::of(module);
        let of_module = all.iter().filter(|sample| sample.module() == module);
        let instances: Vec<_> = (of_module.flat_map(|sample| sample.values.iter().map(move |json| (sample, json))))
            .map(|(sample, json)| {
                let resource = serde_json::from_str(json).unwrap();
                Instance { sample, sites: sites(sample, &resource), resource }
            })
            .collect();
        for instance in &instances {
            let definition = instance.sample.definition;
            let rules = definitions.rules(&format!("{}|{}", definition.url, definition.version));
            rules.iter().for_each(|stated| walk.element(instance, stated, &rules, &instances));
        }
    }
    let unreached = walk.seen.iter().filter(|(_, is_seen)| !**is_seen);
    walk.failures.extend(unreached.map(|((origin, rule), _)| format!("no sample reaches {origin} ({rule:?})")));
    assert!(walk.failures.is_empty(), "{}", Vec::from_iter(walk.failures).join("\n"));
    println!("{} rules and slices, broken in {} ways", walk.seen.len(), walk.breaks);
}

impl Walk {
    fn element(&mut self, instance: &Instance<'_>, stated: &Stated, rules: &[Stated], others: &[Instance<'_>]) {
        let Instance { sample, resource, sites } = instance;
        if stated.steps.iter().any(|step| is_untold(sample, step)) {
            return;
        }
        let (guide, (last, above)) = (sample.definition.guide.unwrap(), stated.steps.split_last().unwrap());
        let of_type = others.iter().filter(|other| other.sites[0].expression == sites[0].expression);
        let donor = (of_type.flat_map(|other| other.sites.iter().map(move |site| (other, site))))
            .find(|(_, site)| site.is_at(&stated.steps))
            .and_then(|(other, site)| other.resource.pointer(&site.value));
        if last.1.is_some() {
            *self.seen.entry((stated.origin.clone(), None)).or_default() |= donor.is_some();
        }
        self.unknown_binding(instance, stated);
        for rule in Rule::all_of(stated, guide) {
            let mut is_seen = false;
            for (index, parent) in sites.iter().enumerate().filter(|(_, site)| site.is_at(above)) {
                let values = sites.iter().filter(|site| site.parent == Some(index) && site.is_at(&stated.steps));
                let target = Target { resource, parent, values: values.collect(), donor, guide };
                let Some((broken, place)) = target.broken(stated, rule) else { continue };
                (is_seen, self.breaks) = (true, self.breaks + 1);
                let outcome = (sample.read)(&broken.to_string());
                if !is_reported(&outcome, rule, &place, last) && !left_slice(instance, index, &broken, stated, rules) {
                    let found = outcome.map_or_else(|report| report.to_string(), |_| "no error".into());
                    self.failures.insert(format!(
                        "{}: {rule:?} at {place} ({}): {found}",
                        sample.name(),
                        stated.origin
                    ));
                }
            }
            *self.seen.entry((stated.origin.clone(), Some(rule))).or_default() |= is_seen;
        }
    }

    /// A required binding whose codes were not loaded is never passed in silence.
    fn unknown_binding(&mut self, Instance { sample, resource, sites }: &Instance<'_>, stated: &Stated) {
        let set = value_set(stated).and_then(|url| sample.definition.guide.unwrap().value_set(url));
        if stated.element["binding"]["strength"] != "required" || set.is_some_and(|set| set.is_known()) {
            return;
        }
        let report = validate(sample, &resource.to_string());
        for site in sites.iter().filter(|site| site.is_at(&stated.steps) && site.field.unwrap().binding.is_none()) {
            // A set that is partly known decides the codes of that part.
            let codings = resource.pointer(&site.value).and_then(|value| value["coding"].as_array());
            let is_listed = |coding: &Value| set?.contains(coding["system"].as_str(), coding["code"].as_str()?);
            if codings.is_some_and(|codings| codings.iter().any(|coding| is_listed(coding) == Some(true))) {
                continue;
            }
            let is_here = |expression: String| site.expression.starts_with(&expression) && expression.contains('.');
            let is_note = |issue: &wof_fhir_models::Issue| issue.kind() == IssueKind::NotChecked;
            if !report.issues().iter().any(|i| {
                is_note(i)
                    && ["codes", "binding"].iter().any(|word| i.message().contains(word))
                    && is_here(i.expression())
            }) {
                self.failures.insert(format!("{}: no note for the binding at {}", sample.name(), site.expression));
            }
        }
    }
}

fn is_untold(sample: &Sample, (_, slice): &Step) -> bool {
    let is_patient = sample.definition.type_name() == Some("Patient");
    let is_listed = |slice: &str| UNTOLD.split_whitespace().any(|untold| untold == slice);
    slice.as_deref().is_some_and(|slice| is_listed(slice) || is_patient && slice == "sourceSystemIdentifier")
}

/// Everything that the profile says of a well-formed resource, notes included.
pub fn validate(sample: &Sample, json: &str) -> Report {
    use wof_fhir_models::__private::Model;
    match sample.version.id {
        wof_fhir_models::FhirVersion::R5 => {
            r5::Resource::from_json(json).unwrap().with_node(|node| samples::validate(node, sample.definition))
        }
        _ => r4::Resource::from_json(json).unwrap().with_node(|node| samples::validate(node, sample.definition)),
    }
}

fn is_reported(outcome: &Result<String, Report>, rule: Rule, place: &str, (_, slice): &Step) -> bool {
    let counts = matches!(rule, Rule::Mandatory | Rule::UpperBound | Rule::Prohibited);
    let ending = slice.as_ref().filter(|_| counts).map(|slice| format!(":{slice}")).unwrap_or_default();
    outcome.as_ref().is_err_and(|report| {
        let mut errors = report.errors().filter(|issue| rule.kinds().contains(&issue.kind()));
        errors.any(|issue| {
            let expression = issue.expression();
            // The reader names a choice with its type.
            let is_typed = expression.strip_prefix(place).is_some_and(|rest| rest.starts_with(".ofType("));
            // An element that FHIR itself requires is missed by the reader, which knows no slices.
            (expression == place || is_typed) && (issue.path().ends_with(&ending) || issue.profile().is_none())
        })
    })
}

/// A value whose discriminator is changed or removed breaks no rule of its slice: it is no longer in that slice.
fn left_slice(instance: &Instance<'_>, parent: usize, broken: &Value, stated: &Stated, rules: &[Stated]) -> bool {
    let Instance { sample, sites, .. } = instance;
    let mut ancestors = std::iter::successors(Some(&sites[parent]), |site| sites.get(site.parent?));
    ancestors.any(|site| {
        let Some(slice) = site.slice() else { return false };
        let below: Vec<_> = stated.steps[site.steps.len()..].iter().map(|step| step.0.as_str()).collect();
        let slicings = rules.iter().filter(|rule| site.is_at(&rule.steps)).map(|rule| &rule.element["slicing"]);
        let paths = slicings.filter_map(|slicing| slicing["discriminator"].as_array()).flatten();
        let by_url = (site.info.name == "Extension").then_some("url");
        let mut paths = paths.filter_map(|by| by["path"].as_str()).chain(by_url);
        let is_on_path = |path: &str| {
            let path = path.split_once("')").map_or(path.into(), |(_, rest)| format!("extension{rest}"));
            path.split('.').zip(&below).all(|(step, name)| step == *name)
                || path == "extension.value" && below == ["extension", "url"]
        };
        paths.any(is_on_path) && slice_of(sample, broken, site).as_deref() != Some(slice)
    })
}
