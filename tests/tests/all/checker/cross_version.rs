//! Extensions that carry an element of another release, and those of HL7's extensions pack.

use wof_fhir_models::IssueKind::{Binding, Cardinality, Extension, Reference, Structure};

use super::{FhirVersion, Resolution, Rules, profile, resolve};

fn url(release: &str, path: &str) -> String {
    format!("http://hl7.org/fhir/{release}/StructureDefinition/extension-{path}")
}

fn of_r5(path: &str, content: &str) -> String {
    format!("'extension':[{{'url':'{}',{content}}}]", url("5.0", path))
}

#[test]
fn the_value_has_a_type_a_code_and_a_target_that_the_element_allows() {
    let rules = Rules::core("Observation");
    rules.accepts(&of_r5("Observation.bodyStructure", "'valueReference':{'reference':'BodyStructure/a'}"));
    rules.refuses(
        &of_r5("Observation.bodyStructure", "'valueString':'a'"),
        Structure,
        "extension[0].value.ofType(string)",
    );
    let patient = "'valueReference':{'reference':'Patient/a'}";
    rules.refuses(&of_r5("Observation.bodyStructure", patient), Reference, "extension[0].value.ofType(Reference)");
    rules.accepts(&of_r5("Observation.triggeredBy.type", "'valueCode':'reflex'"));
    rules.refuses(
        &of_r5("Observation.triggeredBy.type", "'valueCode':'whim'"),
        Binding,
        "extension[0].value.ofType(code)",
    );
}

#[test]
fn a_choice_is_named_with_or_without_its_brackets() {
    for path in ["Observation.value", "Observation.value[x]", "Observation.value%5Bx%5D"] {
        Rules::core("Observation").accepts(&of_r5(path, "'valueAttachment':{'title':'a'}"));
    }
}

#[test]
fn a_backbone_element_has_its_children_as_parts() {
    let rules = Rules::core("Observation");
    let with = |parts: &str| of_r5("Observation.triggeredBy", &format!("'extension':[{parts}]"));
    let reason = "{'url':'reason','valueString':'a'}";
    rules.accepts(&with(&format!("{{'url':'type','valueCode':'repeat'}},{reason}")));
    rules.refuses(&with("{'url':'cause','valueString':'a'}"), Extension, "extension[0].extension[0].url");
    assert!(!rules.report(&with("{'url':'reason','valueBoolean':true}")).is_valid());
    assert!(rules.report(&with(&[reason; 2].join(","))).errors().any(|error| error.kind() == Cardinality));
    assert!(!rules.report(&of_r5("Observation.triggeredBy", "'valueString':'a'")).is_valid());
}

#[test]
fn a_type_that_this_release_lacks_takes_another_form() {
    let rules = Rules::core("Patient");
    rules.accepts(&of_r5("Attachment.size", "'valueString':'9007199254740993'"));
    rules.accepts(&of_r5("Procedure.used", "'valueCodeableConcept':{'text':'a'}"));
    rules.accepts(&of_r5("Procedure.used", "'extension':[{'url':'concept','valueCodeableConcept':{'text':'a'}}]"));
    let nested = "'extension':[{'url':'item','extension':[{'url':'linkId','valueString':'a'}]}]";
    rules.notes(&of_r5("Questionnaire.item", nested), "within itself");
}

#[test]
fn a_modifier_element_is_a_modifier_extension() {
    let (rules, plain) = (Rules::core("Patient"), of_r5("DeviceRequest.doNotPerform", "'valueBoolean':true"));
    rules.refuses(&plain, Extension, "extension[0]");
    rules.accepts(&plain.replace("'extension'", "'modifierExtension'"));
}

#[test]
fn an_element_that_the_release_lacks_is_an_error_and_an_unknown_release_is_not_checked() {
    let rules = Rules::core("Patient");
    for path in ["Patient.shoeSize", "Cobbler.name", "Patient.gender[x]", "Patient.", ""] {
        rules.refuses(&of_r5(path, "'valueString':'a'"), Extension, "extension[0].url");
    }
    rules.notes(&of_r5("Patient.animal", "'valueString':'a'").replace("5.0", "3.0"), "extension");
}

#[test]
fn r5_knows_the_elements_of_r4_and_r4_those_of_r4b() {
    let r5 = Rules::of(FhirVersion::R5, "Patient", &Resolution::default());
    let class = of_r5("Encounter.class", "'valueCoding':{'code':'a'}").replace("5.0", "4.0");
    r5.accepts(&class);
    assert!(!r5.report(&class.replace("Coding':{'code", "CodeableConcept':{'text")).is_valid());
    Rules::core("Patient").accepts(&of_r5("SubscriptionTopic.url", "'valueUri':'urn:a'").replace("5.0", "4.3"));
}

#[test]
fn a_profile_may_slice_by_one_with_no_package_for_it() {
    let ty = format!("'type':[{{'code':'Extension','profile':['{}']}}]", url("5.0", "Observation.triggeredBy.type"));
    let definitions = [profile("p", "Observation", &format!("extension:trigger 'min':1,{ty}"))];
    assert!(resolve(FhirVersion::R4, &definitions, false).warnings.is_empty());
    let rules = Rules::r4("Observation", &definitions);
    rules.accepts(&of_r5("Observation.triggeredBy.type", "'valueCode':'reflex'"));
    assert!(!rules.report(&of_r5("Observation.triggeredBy.type", "'valueCode':'whim'")).is_valid());
    assert!(!rules.report("").is_valid());
}

#[test]
fn the_extensions_pack_is_known_without_being_asked_for() {
    let pronouns = "'extension':[{'url':'core:individual-pronouns','extension':[{'url':'value','valueCodeableConcept':{'text':'a'}}]}]";
    let birth_place = "'extension':[{'url':'core:patient-birthPlace','valueAddress':{'city':'A'}}]";
    for release in [FhirVersion::R4, FhirVersion::R5] {
        let rules = Rules::of(release, "Patient", &Resolution::default());
        rules.accepts(pronouns);
        rules.accepts(birth_place);
        assert!(!rules.report(&pronouns.replace("CodeableConcept':{'text", "Coding':{'code")).is_valid());
        assert!(!rules.report(&birth_place.replace("Address':{'city", "Coding':{'code")).is_valid());
    }
}
