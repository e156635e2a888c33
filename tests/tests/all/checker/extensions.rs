//! Simple, complex and modifier extensions, and where each may be.

use wof_fhir_models::IssueKind::{Cardinality, Extension, Structure};

use super::{Rules, profile, with};

const FLAG: &str = "'extension':[{'url':'urn:flag','valueBoolean':true}]";

fn flag(properties: &str) -> String {
    let rows = "extension 'max':'0'\nurl 'fixedUri':'urn:flag'\nvalue[x] 'min':1,'type':[{'code':'boolean'}]";
    with(&profile("flag", "Extension", rows), properties)
}

fn context(kind: &str, expression: &str) -> String {
    format!("'context':[{{'type':'{kind}','expression':'{expression}'}}]")
}

#[test]
fn an_extension_keeps_its_definition_whether_or_not_a_profile_names_it() {
    let rules = Rules::r4("Patient", &[flag(&context("element", "Patient"))]);
    rules.accepts(FLAG);
    rules.refuses("'extension':[{'url':'urn:flag','valueCode':'a'}]", Structure, "extension[0].value.ofType(code)");
    rules.refuses(&FLAG.replace("urn:flag", "flag"), Extension, "extension[0].url");
    rules.notes(&FLAG.replace("flag", "unknown"), "not loaded");
}

#[test]
fn a_versioned_extension_profile_matches_the_url_without_a_version() {
    let patient =
        profile("p", "Patient", "extension:flag 'min':1,'type':[{'code':'Extension','profile':['urn:flag|2.0']}]");
    let rules = Rules::r4("Patient", &[patient.clone(), flag("'version':'2.0'")]);
    rules.accepts(FLAG);
    rules.refuses("", Cardinality, "extension:flag");
    Rules::r4("Patient", &[patient]).notes(FLAG, "urn:flag|2.0 was not loaded");
}

#[test]
fn a_complex_extension_has_just_its_own_parts() {
    let rows = "extension:a 'min':1
        extension:a.url 'fixedUri':'a'
        extension:a.value[x] 'type':[{'code':'code'}]
        value[x] 'max':'0'";
    let rules = Rules::r4("Patient", &[profile("parts", "Extension", rows)]);
    let parts = |parts: &str| format!("'extension':[{{'url':'urn:parts','extension':[{parts}]}}]");
    rules.accepts(&parts("{'url':'a','valueCode':'x'}"));
    rules.refuses(&parts("{'url':'a','valueId':'x'}"), Structure, "extension[0].extension:a[0].value.ofType(id)");
    rules.refuses(&parts("{'url':'urn:a','valueCode':'x'}"), Cardinality, "extension[0].extension:a");
    let unknown = parts("{'url':'a','valueCode':'x'},{'url':'b','valueCode':'x'}");
    rules.refuses(&unknown, Extension, "extension[0].extension[1].url");
}

#[test]
fn a_modifier_and_only_a_modifier_goes_in_its_own_list() {
    let as_modifier = FLAG.replace("extension", "modifierExtension");
    let modifier = Rules::r4("Patient", &[profile("flag", "Extension", ". 'isModifier':true")]);
    modifier.accepts(&as_modifier);
    modifier.refuses(FLAG, Extension, "extension[0]");
    Rules::r4("Patient", &[flag("'name':'Flag'")]).refuses(&as_modifier, Extension, "modifierExtension[0]");
}

#[test]
fn a_profile_may_demand_an_extension_on_a_primitive() {
    let rows = "birthDate.extension:flag 'min':1,'type':[{'code':'Extension','profile':['urn:flag']}]";
    let rules = Rules::r4("Patient", &[profile("p", "Patient", rows), flag(&context("element", "date"))]);
    rules.accepts(&format!("'birthDate':'2020','_birthDate':{{{FLAG}}}"));
    rules.refuses("'birthDate':'2020'", Cardinality, "birthDate.extension:flag");
    rules.refuses(&format!("'_gender':{{{FLAG}}}"), Extension, "gender.extension[0]");
}

#[test]
fn a_context_is_an_element_an_expression_or_an_element_of_a_profile() {
    let on_name = format!("'active':true,'name':[{{'use':'old',{FLAG}}}]");
    let cases = [
        (context("element", "Patient.name"), format!("'contact':[{{'name':{{{FLAG}}}}}]"), "contact[0].name"),
        (context("fhirpath", "Patient.name.where(use = `old`)"), on_name.replace("old", "usual"), "name[0]"),
        (context("element", "urn:active#Patient.name"), on_name.replace("'active':true,", ""), "name[0]"),
        ("'contextInvariant':['use = `old` and %extension.value']".into(), on_name.replace("old", "usual"), "name[0]"),
    ];
    for (context, misplaced, host) in cases {
        let rules = Rules::r4("Patient", &[flag(&context), profile("active", "Patient", "active 'min':1")]);
        rules.accepts(&on_name);
        rules.refuses(&misplaced, Extension, &format!("{host}.extension[0]"));
    }
}

#[test]
fn a_context_may_be_another_extension() {
    let rules = Rules::r4("Patient", &[flag(&context("extension", "urn:host")), profile("host", "Extension", "")]);
    rules.accepts(&format!("'extension':[{{'url':'urn:host',{FLAG}}}]"));
    rules.refuses(FLAG, Extension, "extension[0]");
}

#[test]
fn a_pattern_in_a_definition_may_have_the_extensions_of_the_place_that_it_is_for() {
    let rules = Rules::r4("StructureDefinition", &[flag(&context("element", "Patient.name"))]);
    let head = "'url':'urn:a','name':'A','status':'draft','kind':'resource','abstract':true,'type':'Patient'";
    let element = format!("{{'id':'Patient.name','path':'Patient.name','patternHumanName':{{{FLAG}}}}}");
    rules.accepts(&format!("{head},'differential':{{'element':[{element}]}}"));
}

#[test]
fn an_r4_extension_may_hold_what_its_later_edition_allows() {
    let text = "'extension':[{'url':'core:originalText','valueUrl':'https://example.org/a'}]";
    Rules::core("Patient").accepts(&format!("'maritalStatus':{{{text}}}"));
    let wrong = format!("'maritalStatus':{{{}}}", text.replace("valueUrl", "valueUri"));
    Rules::core("Patient").refuses(&wrong, Structure, "maritalStatus.extension[0].value.ofType(uri)");
}

/// Half of the list comes before the first of them, so a search from the start for each would take 10^9 steps.
#[test]
fn an_extension_repeated_past_its_own_max_is_one_warning() {
    const MANY: usize = 30_000;
    let rules = Rules::r4("Patient", &[profile("once", "Extension", ". 'max':'1'"), profile("any", "Extension", "")]);
    let warnings = |any: usize, once: usize| {
        let list = [vec!["{'url':'urn:any','valueCode':'a'}"; any], vec!["{'url':'urn:once','valueCode':'a'}"; once]];
        let report = rules.report(&format!("'extension':[{}]", list.concat().join(",")));
        assert!(report.is_valid(), "{report}");
        report.issues().iter().filter(|issue| issue.kind() == Extension).map(|issue| issue.path()).collect::<Vec<_>>()
    };
    assert!(warnings(2, 1).is_empty());
    assert_eq!(warnings(MANY, MANY), [format!("Patient.extension[{}]", MANY + 1)]);
}
