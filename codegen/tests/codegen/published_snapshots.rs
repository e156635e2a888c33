//! For every published profile, the snapshot made from its differential has the rules of the one that it came with.

use std::collections::{BTreeMap, BTreeSet};

use wof_fhir_codegen::__private::*;

/// Profiles, the end of an element id, and the rules that differ there. Each must still differ.
type Exception = (&'static [&'static str], &'static str, &'static [&'static str]);

/// Older tools copied the invariants of `SimpleQuantity` into the element. Ours names the profile, which holds them.
const LIPID_RANGES: [Exception; 2] = [
    (&["cholesterol", "ldlcholesterol"], "referenceRange.high", &["invariants"]),
    (&["hdlcholesterol"], "referenceRange.low", &["invariants"]),
];

/// Older tools did not repeat the rules for all slices in each slice; here that is a binding.
const AUTHOR_TYPE: Exception = (&["provenance-relevant-history"], "agent:Author.type", &["binding"]);

#[test]
fn r4_core_profiles() {
    let measurements = &[
        "bodyheight",
        "bodytemp",
        "bodyweight",
        "bp",
        "cholesterol",
        "hdlcholesterol",
        "headcircum",
        "heartrate",
        "ldlcholesterol",
        "oxygensat",
        "resprate",
        "triglyceride",
    ];
    let exceptions: [Exception; 4] = [
        // The sliced element is prohibited. Ours repeats that in its optional slice.
        (&["codesystem-history"], "revision.extension:notes", &["max"]),
        // In 2019 a row for `valueQuantity` also ruled out the other types. HL7 has since decided that it does not.
        (measurements, "Observation.value[x]", &["types", "slicing"]),
        // The extension's own definition allows one; the published slice allows many.
        (&["clinicaldocument"], "extension:versionNumber", &["max"]),
        AUTHOR_TYPE,
    ];
    compare(&Library::core(FhirVersion::R4).unwrap(), &[&exceptions[..], &LIPID_RANGES].concat(), 430);
}

#[test]
fn r5_core_profiles() {
    let exceptions: [Exception; 2] = [
        // The differential says `citeAs`, but the element is `citeAs[x]`.
        (&["ebmrecommendation"], "citeAs", &["refused"]),
        AUTHOR_TYPE,
    ];
    compare(&Library::core(FhirVersion::R5).unwrap(), &[&exceptions[..], &LIPID_RANGES].concat(), 60);
}

#[test]
fn au_base_profiles() {
    compare(&open(&["hl7.fhir.au.base", "hl7.fhir.uv.extensions.r4", "hl7.terminology.r4"]), &[], 100);
}

#[test]
fn extensions_pack_profiles() {
    // The differential binds a `url`. The published snapshot drops the binding; ours keeps it, as a `url` is a `uri`.
    let exceptions: [Exception; 1] = [(&["structuredefinition-fhir-type"], "Extension.value[x]", &["binding"])];
    compare(&open(&["hl7.fhir.uv.extensions.r4", "hl7.terminology.r4"]), &exceptions, 600);
}

fn open(names: &[&str]) -> Library {
    let paths: Vec<_> = names.iter().map(|name| pinned_package(name).unwrap()).collect();
    Library::open(&paths, &LoadOptions::default()).unwrap()
}

fn compare(library: &Library, exceptions: &[Exception], at_least: usize) {
    let (mut found, mut compared) = (Vec::new(), 0);
    for resource in library.packages().first().unwrap_or(library.core_package()).resources("StructureDefinition") {
        let definition = library.definition_of(resource).unwrap();
        if definition.derivation == Derivation::Constraint && !definition.snapshot.is_empty() {
            compared += 1;
            let differences = match library.generate_snapshot(&definition) {
                Ok(ours) => differences(&library.snapshot_of(resource).unwrap(), &ours.definition),
                Err(error) => vec![(error.element().unwrap().to_owned(), "refused")],
            };
            found.extend(differences.into_iter().map(|(id, rule)| (resource.id.as_deref().unwrap(), id, rule)));
        }
    }
    println!("{compared} profiles compared");
    assert!(compared >= at_least);
    for (profiles, end, rules) in exceptions {
        for profile in *profiles {
            let before = found.len();
            found.retain(|(name, id, rule)| !(name == profile && id.ends_with(end) && rules.contains(rule)));
            assert!(found.len() < before, "{profile} no longer differs at {end}");
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

fn differences(published: &StructureDefinition, ours: &StructureDefinition) -> Vec<(String, &'static str)> {
    let (theirs_by_id, ours_by_id) = (snapshot_by_id(published), snapshot_by_id(ours));
    let mut found = Vec::new();
    for id in theirs_by_id.keys().chain(ours_by_id.keys()).collect::<BTreeSet<_>>() {
        match (theirs_by_id.get(id), ours_by_id.get(id)) {
            (Some(a), Some(b)) => {
                let pairs = rules(a, published).into_iter().zip(rules(b, ours));
                found.extend(pairs.filter(|(a, b)| a != b).map(|((rule, _), _)| (id.to_string(), rule)));
            }
            // Some tools list the children of a type's profile even where the differential leaves them alone.
            (Some(_), None) if is_profiled(ours_by_id.get(id.rsplit_once('.').unwrap().0)) => {}
            _ => found.push((id.to_string(), "presence")),
        }
    }
    found
}

fn snapshot_by_id(definition: &StructureDefinition) -> BTreeMap<&str, &ElementDefinition> {
    definition.snapshot.iter().map(|element| (element.id.as_str(), element)).collect()
}

fn is_profiled(element: Option<&&ElementDefinition>) -> bool {
    element.is_some_and(|element| element.types.iter().any(|type_ref| !type_ref.profiles.is_empty()))
}

/// What an element demands, with the ways of saying the same thing levelled out.
fn rules(element: &ElementDefinition, definition: &StructureDefinition) -> [(&'static str, String); 10] {
    let plain = |urls: &[String]| urls.iter().map(|url| split_canonical(url).0.to_owned()).collect::<BTreeSet<_>>();
    let types: Vec<_> =
        element.types.iter().map(|t| (&t.code, plain(&t.profiles), plain(&t.target_profiles))).collect();
    let is_own_slice = |other: &&ElementDefinition| {
        other.slice_name.as_ref().is_some_and(|name| other.id == format!("{}:{name}", element.id))
    };
    let needed_by_slices: u32 = definition.snapshot.iter().filter(is_own_slice).filter_map(|slice| slice.min).sum();
    let binding =
        element.binding.as_ref().map(|b| (b.strength, b.value_set.as_deref().map(|url| split_canonical(url).0)));
    let slicing = element.slicing.as_ref().map(|s| (&s.discriminators, s.ordered == Some(true), s.rules));
    // These two hold for every element and extension, whether or not a snapshot repeats them.
    let keys =
        element.constraints.iter().map(|constraint| &*constraint.key).filter(|key| !["ele-1", "ext-1"].contains(key));
    [
        ("min", format!("{:?}", element.min.max(Some(needed_by_slices)))),
        ("max", format!("{:?}", element.max)),
        ("types", format!("{types:?}")),
        ("fixed", format!("{:?}", element.fixed.as_ref().map(TypedValue::value))),
        ("pattern", format!("{:?}", element.pattern.as_ref().map(TypedValue::value))),
        ("limits", format!("{:?}", (&element.min_value, &element.max_value, element.max_length))),
        ("binding", format!("{binding:?}")),
        ("slicing", format!("{slicing:?}")),
        ("invariants", format!("{:?}", keys.collect::<BTreeSet<_>>())),
        ("flags", format!("{:?}", [element.must_support, element.is_modifier].map(|flag| flag == Some(true)))),
    ]
}
