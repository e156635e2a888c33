//! Snapshots from differentials: what is inherited, what is refused, and what is only warned of.

use serde_json::{Value, json};
use wof_fhir_codegen::__private::*;
use wof_fhir_codegen::{Error, ErrorKind};

use crate::support::{element, library, profile};

fn refusal(parent: Value, child: Value) -> Error {
    let library = library(&[profile("a", "Patient", "Patient", parent), profile("b", "Patient", "urn:a", child)]);
    library.snapshot("urn:b").unwrap_err()
}

fn by_system(rules: &str) -> Value {
    json!({"discriminator": [{"type": "value", "path": "system"}], "rules": rules})
}

fn type_names(element: &ElementDefinition) -> Vec<&str> {
    element.types.iter().map(TypeRef::name).collect()
}

#[test]
fn contradictions_name_the_file_and_the_element() {
    let cases = [
        (json!([]), json!({"path": "Patient.name", "min": 2, "max": "1"}), "Patient.name"),
        (json!([]), json!({"path": "Patient.gender", "max": "*"}), "Patient.gender"),
        (json!([]), json!({"path": "Patient.link.type", "min": 0}), "Patient.link.type"),
        (json!([]), json!({"path": "Patient.birthdate", "min": 1}), "Patient.birthdate"),
        (json!([]), json!({"path": "Person.name", "min": 1}), "Person.name"),
        (json!([]), json!({"path": "Patient.deceasedString"}), "Patient.deceasedString"),
        (json!([]), json!({"path": "Patient.gender", "type": [{"code": "Coding"}]}), "Patient.gender"),
        (json!([]), json!({"path": "Patient.name", "max": "many"}), "Patient.name"),
        (json!([]), json!({"path": "Patient.name", "min": null}), "Patient.name"),
        (json!([{"path": "Patient.name", "min": 1}]), json!({"path": "Patient.name", "max": "0"}), "Patient.name"),
        (
            json!([{"path": "Patient.gender", "fixedCode": "male"}]),
            json!({"path": "Patient.gender", "fixedCode": "other"}),
            "Patient.gender",
        ),
        (
            json!([{"path": "Patient.identifier", "slicing": by_system("closed")}]),
            json!({"path": "Patient.identifier", "sliceName": "new"}),
            "Patient.identifier:new",
        ),
    ];
    for (parent, row, id) in cases {
        let error = refusal(parent, json!([row]));
        assert_eq!((error.kind(), error.element()), (ErrorKind::Definition, Some(id)), "{error}");
        assert!(error.file().unwrap().ends_with("1.json"), "{error}");
    }
}

#[test]
fn a_missing_parent_is_named() {
    let error = library(&[profile("a", "Patient", "urn:absent", json!([]))]).snapshot("urn:a").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Missing);
    assert!(error.to_string().contains("urn:absent"));
}

#[test]
fn a_cycle_of_parents_is_an_error() {
    let library = library(&[profile("a", "Patient", "urn:b", json!([])), profile("b", "Patient", "urn:a", json!([]))]);
    assert!(library.snapshot("urn:a").unwrap_err().to_string().contains("its own ancestor"));
}

#[test]
fn a_type_profile_may_lead_back_to_its_user() {
    let rows = |other: &str| {
        json!([
            {"path": "Identifier.assigner.identifier", "type": [{"code": "Identifier", "profile": [other]}]},
            {"path": "Identifier.assigner.identifier.value", "min": 1},
        ])
    };
    let library = library(&[
        profile("a", "Identifier", "Identifier", rows("urn:b")),
        profile("b", "Identifier", "urn:a", json!([])),
    ]);
    for url in ["urn:a", "urn:b"] {
        assert_eq!(element(&library.snapshot(url).unwrap(), "Identifier.assigner.identifier.value").min, Some(1));
    }
}

#[test]
fn depth_past_the_limit_is_refused_on_a_small_stack() {
    let nested = |depth| json!([{"path": format!("Patient{}", ".extension".repeat(depth)), "min": 1}]);
    let mut resources =
        vec![profile("deep", "Patient", "Patient", nested(60)), profile("deeper", "Patient", "Patient", nested(5000))];
    resources.extend((0..300).map(|n| profile(&n.to_string(), "Patient", &format!("urn:{}", n + 1), json!([]))));
    let check = move || {
        let library = library(&resources);
        assert!(library.snapshot("urn:deep").is_ok());
        assert_eq!(library.snapshot("urn:deeper").unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(library.snapshot("urn:0").unwrap_err().kind(), ErrorKind::Limit);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn rows_go_by_path_and_slice_name_in_any_order_and_may_skip_steps() {
    let rows = json!([
        {"id": "Patient.name:false", "path": "Patient.name.period.start", "min": 1},
        {"path": "Patient.identifier", "slicing": by_system("open")},
        {"path": "Patient.identifier.value", "min": 1},
        {"path": "Patient.identifier", "sliceName": "local"},
        {"path": "Patient.identifier.system", "fixedUri": "urn:local"},
    ]);
    let patient = library(&[profile("a", "Patient", "Patient", rows)]).snapshot("urn:a").unwrap();
    assert_eq!(element(&patient, "Patient.name.period.start").min, Some(1));
    assert_eq!(element(&patient, "Patient.identifier.system").fixed, None);
    assert_eq!(element(&patient, "Patient.identifier:local.system").fixed.as_ref().unwrap().json, r#""urn:local""#);
    assert_eq!(element(&patient, "Patient.identifier:local.value").min, Some(1));
}

#[test]
fn a_reslice_starts_from_its_slice_and_follows_it() {
    let parent = json!([
        {"path": "Patient.identifier", "slicing": by_system("closed")},
        {"path": "Patient.identifier", "sliceName": "a", "min": 1},
        {"path": "Patient.identifier.system", "fixedUri": "urn:a"},
        {"path": "Patient.identifier", "sliceName": "b"},
    ]);
    let child = json!([
        {"path": "Patient.identifier", "sliceName": "a", "slicing": {"discriminator": [{"type": "value", "path": "use"}]}},
        {"path": "Patient.identifier", "sliceName": "a/old"},
        {"path": "Patient.identifier.use", "fixedCode": "old"},
    ]);
    let library = library(&[profile("a", "Patient", "Patient", parent), profile("b", "Patient", "urn:a", child)]);
    let patient = library.snapshot("urn:b").unwrap();
    let slices: Vec<_> = patient.snapshot.iter().filter_map(|element| element.slice_name.as_deref()).collect();
    assert_eq!(slices, ["a", "a/old", "b"]);
    assert_eq!(element(&patient, "Patient.identifier:a").slicing.as_ref().unwrap().discriminators[0].path, "use");
    assert_eq!(element(&patient, "Patient.identifier:a/old").min, Some(0));
    assert!(element(&patient, "Patient.identifier:a/old.system").fixed.is_some());
}

#[test]
fn a_renamed_choice_is_a_slice_that_rules_out_other_types_only_when_required() {
    let snapshot = |rule: &str| {
        let rows = json!([{"path": "Patient.deceasedBoolean", rule: 1}]);
        library(&[profile("a", "Patient", "Patient", rows)]).snapshot("urn:a").unwrap()
    };
    let (optional, required) = (snapshot("max"), snapshot("min"));
    assert_eq!(type_names(element(&optional, "Patient.deceased[x]")), ["boolean", "dateTime"]);
    assert_eq!(openness(element(&optional, "Patient.deceased[x]")), SlicingRules::Open);
    assert_eq!(type_names(element(&required, "Patient.deceased[x]")), ["boolean"]);
}

fn openness(element: &ElementDefinition) -> SlicingRules {
    element.slicing.as_ref().unwrap().rules.unwrap()
}

#[test]
fn a_type_slicing_that_is_implied_or_inherited_is_closed_with_a_warning() {
    let slice = json!({"path": "Patient.deceased[x]", "sliceName": "deceasedBoolean", "type": [{"code": "boolean"}]});
    let open = json!({"path": "Patient.deceased[x]", "slicing": {"rules": "open"}});
    let library = library(&[
        profile("implied", "Patient", "Patient", json!([slice])),
        profile("stated", "Patient", "Patient", json!([open, slice])),
        profile("inherited", "Patient", "urn:stated", json!([slice])),
    ]);
    let rules = |url| openness(element(&library.snapshot(url).unwrap(), "Patient.deceased[x]"));
    assert_eq!(rules("urn:stated"), SlicingRules::Open);
    assert!(library.warnings().is_empty());
    assert_eq!([rules("urn:implied"), rules("urn:inherited")], [SlicingRules::Closed; 2]);
    assert_eq!(library.warnings().len(), 2);
}

#[test]
fn a_type_profiles_pattern_stays_out_of_a_slices_own() {
    let pattern = |code| json!({"coding": [{"code": code}]});
    let card = json!([{"path": "Identifier.type", "patternCodeableConcept": pattern("card")}]);
    let holder = json!([
        {"path": "Patient.identifier", "slicing": {"discriminator": [{"type": "value", "path": "type"}]}},
        {"path": "Patient.identifier", "sliceName": "gold", "type": [{"code": "Identifier", "profile": ["urn:card"]}]},
        {"path": "Patient.identifier.type", "patternCodeableConcept": pattern("gold")},
    ]);
    let library =
        library(&[profile("card", "Identifier", "Identifier", card), profile("a", "Patient", "Patient", holder)]);
    let patient = library.snapshot("urn:a").unwrap();
    assert_eq!(element(&patient, "Patient.identifier:gold.type").pattern.as_ref().unwrap().value(), pattern("gold"));
}

#[test]
fn each_fault_that_leaves_a_snapshot_is_a_finding() {
    let outcome = json!({"code": "Resource", "profile": [format!("{CORE_PREFIX}Patient")]});
    let cases = [
        (json!([{"path": "Bundle.type", "min": 1}]), vec![]),
        (json!([{"path": "Bundle.total"}, {"path": "Bundle.type"}]), vec![FindingKind::Order]),
        (json!([{"path": "Bundle.type"}, {"path": "Bundle"}]), vec![FindingKind::Order]),
        (json!([{"path": "Bundle.type", "isSummary": false}]), vec![FindingKind::Unusual]),
        (json!([{"path": "Bundle.type", "isSummary": true}]), vec![]),
        (json!([{"path": "Bundle.type", "min": 0}]), vec![FindingKind::LooserBounds]),
        (json!([{"path": "Bundle.entry.response.outcome", "type": [outcome]}]), vec![FindingKind::Mistake]),
    ];
    for (rows, expected) in cases {
        let library = library(&[profile("a", "Bundle", "Bundle", rows)]);
        let generated = library.generate_snapshot(&library.definition("urn:a").unwrap()).unwrap();
        assert_eq!(generated.findings.iter().map(|finding| finding.kind).collect::<Vec<_>>(), expected);
        assert_eq!(element(&generated.definition, "Bundle.type").min, Some(1));
    }
}

#[test]
fn what_the_java_generator_refuses_of_slices_and_names_is_a_finding() {
    let ordered = |ordered| json!([{"path": "Patient.name", "slicing": {"ordered": ordered, "rules": "open"}}]);
    let mistyped = json!([{"path": "Patient.deceasedBoolean", "type": [{"code": "dateTime"}]}]);
    let mut model = profile("model", "urn:model", "Base", json!([{"path": "Visit.a b", "type": [{"code": "string"}]}]));
    model["kind"] = json!("logical");
    let library = library(&[
        profile("unordered", "Patient", "Patient", ordered(false)),
        profile("ordered", "Patient", "urn:unordered", ordered(true)),
        profile("mistyped", "Patient", "Patient", mistyped),
        model,
    ]);
    let kinds = |url| {
        let generated = library.generate_snapshot(&library.definition(url).unwrap()).unwrap();
        generated.findings.iter().map(|finding| finding.kind).collect::<Vec<_>>()
    };
    assert_eq!(kinds("urn:unordered"), []);
    assert_eq!(kinds("urn:ordered"), [FindingKind::Unusual]);
    assert_eq!([kinds("urn:mistyped"), kinds("urn:model")], [[FindingKind::Mistake]; 2]);
}

#[test]
fn a_content_reference_means_the_unconstrained_element() {
    let rows =
        json!([{"path": "Questionnaire.item.text", "min": 1}, {"path": "Questionnaire.item.item.prefix", "min": 1}]);
    let form = library(&[profile("a", "Questionnaire", "Questionnaire", rows)]).snapshot("urn:a").unwrap();
    assert_eq!(element(&form, "Questionnaire.item.item.text").min, Some(0));
    let reference = element(&form, "Questionnaire.item.item.item").content_reference.clone();
    assert_eq!(reference.unwrap(), format!("{CORE_PREFIX}Questionnaire#Questionnaire.item"));
}

#[test]
fn restating_a_rule_never_lifts_the_parents() {
    let parent = json!([
        {"path": "Patient", "constraint": [{"key": "inv-1", "expression": "name.exists()"}]},
        {"path": "Patient.maritalStatus", "patternCodeableConcept": {"coding": [{"code": "M"}]}},
    ]);
    let child = json!([
        {"path": "Patient", "constraint": [{"key": "inv-1", "expression": "gender.exists()"}]},
        {"path": "Patient.gender", "binding": {"strength": "example"}},
        {"path": "Patient.maritalStatus", "patternCodeableConcept": {"text": "Married"}},
        {"path": "Patient.managingOrganization", "type": [{"code": "Reference"}]},
    ]);
    let library = library(&[profile("a", "Patient", "Patient", parent), profile("b", "Patient", "urn:a", child)]);
    let patient = library.snapshot("urn:b").unwrap();
    let own = element(&patient, "Patient").constraints.iter().filter(|constraint| constraint.key == "inv-1");
    assert_eq!(own.map(|constraint| constraint.source.as_deref().unwrap()).collect::<Vec<_>>(), ["urn:a", "urn:b"]);
    assert_eq!(element(&patient, "Patient.gender").binding.as_ref().unwrap().strength, Some(BindingStrength::Required));
    assert!(library.warnings()[0].contains("1.json: Patient.gender"));
    let pattern = element(&patient, "Patient.maritalStatus").pattern.as_ref().unwrap().value();
    assert_eq!(pattern, json!({"coding": [{"code": "M"}], "text": "Married"}));
    assert_eq!(
        element(&patient, "Patient.managingOrganization").types[0].target_profiles,
        [format!("{CORE_PREFIX}Organization")]
    );
}

#[test]
fn a_logical_model_adds_its_own_elements() {
    let rows = json!([
        {"path": "Visit.stay", "min": 0, "max": "*", "type": [{"code": "BackboneElement"}]},
        {"path": "Visit.stay.ward", "min": 1, "max": "1", "type": [{"code": "string"}]},
    ]);
    let mut model = profile("a", "urn:a", "Base", rows);
    model["kind"] = json!("logical");
    let visit = library(&[model]).snapshot("urn:a").unwrap();
    let paths: Vec<_> = visit.snapshot.iter().map(ElementDefinition::name).collect();
    assert_eq!(paths, ["Visit", "stay", "id", "extension", "modifierExtension", "ward"]);
}
