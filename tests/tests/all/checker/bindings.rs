//! The bindings that a value can break, and those that cannot be checked.

use wof_fhir_models::IssueKind::Binding;

use super::{Rules, profile, with};

const ABSENT: &str = "{'extension':[{'url':'core:data-absent-reason','valueCode':'unknown'}]}";

fn value_set(name: &str, compose: &str) -> String {
    format!("{{'resourceType':'ValueSet','id':'{name}','url':'urn:{name}','compose':{{{compose}}}}}")
}

/// A value set of the code `a`.
fn only_a() -> String {
    value_set("v", "'include':[{'system':'urn:s','concept':[{'code':'a'}]}]")
}

fn bound(binding: &str) -> String {
    profile("p", "Observation", &format!("method 'binding':{{{binding}}}"))
}

fn method(code: &str) -> String {
    format!("'method':{{'coding':[{{'system':'urn:other','code':'a'}},{{'system':'urn:s','code':'{code}'}}]}}")
}

#[test]
fn a_value_set_is_expanded_from_includes_excludes_nested_sets_and_hierarchies() {
    let concepts = "[{'code':'a','concept':[{'code':'b'},{'code':'c'}]},{'code':'d'}]";
    let rules = Rules::r4(
        "Observation",
        &[
            bound("'strength':'required','valueSet':'urn:v|1'"),
            value_set(
                "v",
                "'include':[{'valueSet':['urn:below']}],'exclude':[{'system':'urn:s','concept':[{'code':'c'}]}]",
            ),
            value_set(
                "below",
                "'include':[{'system':'urn:s','filter':[{'property':'concept','op':'is-a','value':'a'}]}]",
            ),
            format!("{{'resourceType':'CodeSystem','url':'urn:s','content':'complete','concept':{concepts}}}"),
        ],
    );
    rules.accepts(&method("b"));
    for wrong in [method("c"), method("d"), "'method':{'text':'a'}".into()] {
        rules.refuses(&wrong, Binding, "method");
    }
}

#[test]
fn a_profile_may_contain_its_value_sets() {
    let contained = format!("'contained':[{},{}]", value_set("outer", "'include':[{'valueSet':['#v']}]"), only_a());
    let rules = Rules::r4("Observation", &[with(&bound("'strength':'required','valueSet':'#outer'"), &contained)]);
    rules.accepts(&method("a"));
    rules.refuses(&method("b"), Binding, "method");
}

#[test]
fn a_weaker_binding_is_advice_but_for_its_maximum_and_its_required_additions() {
    Rules::r4("Observation", &[bound("'strength':'extensible','valueSet':'urn:v'"), only_a()]).accepts(&method("b"));
    let parts = "[{'url':'purpose','valueCode':'required'},{'url':'valueSet','valueCanonical':'urn:v'}]";
    for limit in [
        "'extension':[{'url':'core:elementdefinition-maxValueSet','valueCanonical':'urn:v'}]",
        "'additional':[{'purpose':'maximum','valueSet':'urn:v'}]",
        "'additional':[{'purpose':'ui','valueSet':'urn:missing'},{'purpose':'required','valueSet':'urn:v'}]",
        &format!(
            "'extension':[{{'url':'http://hl7.org/fhir/tools/StructureDefinition/additional-binding','extension':{parts}}}]"
        ),
    ] {
        let rules = Rules::r4("Observation", &[bound(&format!("'strength':'extensible',{limit}")), only_a()]);
        rules.accepts(&method("a"));
        rules.refuses(&method("b"), Binding, "method");
    }
}

#[test]
fn an_additional_binding_for_one_use_holds_where_the_resource_shows_that_use() {
    let concept = "{'coding':[{'system':'urn:s','code':'x'}]}";
    let rules = |system: &str| {
        let usage = format!(
            "{{'code':{{'system':'{system}','code':'Observation.category'}},'valueCodeableConcept':{concept}}}"
        );
        let binding = format!("'additional':[{{'purpose':'required','valueSet':'urn:v','usage':[{usage}]}}]");
        Rules::r5("Observation", &[bound(&binding), only_a()])
    };
    let shown = rules("urn:p");
    shown.accepts(&method("b"));
    shown.accepts(&format!("'category':[{concept}],{}", method("a")));
    shown.breaks(&format!("'category':[{concept}],{}", method("b")), "binding");
    rules("urn:setting").notes(&method("b"), "a use that the resource does not show");
}

#[test]
fn a_required_binding_with_no_codes_at_hand_is_noted() {
    Rules::r4("Observation", &[bound("'strength':'required','valueSet':'urn:v'")]).notes(&method("a"), "urn:v");
    Rules::rows("Observation", "note.text 'binding':{'strength':'required'}")
        .notes("'note':[{'text':'a'}]", "names no value set");
}

#[test]
fn a_data_absent_reason_may_stand_in_for_a_required_code_but_not_for_a_required_concept() {
    Rules::rows("Patient", "gender 'min':1").accepts(&format!("'_gender':{ABSENT}"));
    let rules = Rules::r4("Observation", &[bound("'strength':'required','valueSet':'urn:v'"), only_a()]);
    rules.refuses(&format!("'method':{ABSENT}"), Binding, "method");
}

#[test]
fn a_core_invariant_finds_the_value_set_that_it_names() {
    let rules = Rules::of(super::FhirVersion::R5, "OperationDefinition", &Default::default());
    let head = "'name':'Op','status':'draft','kind':'operation','code':'a','system':true,'type':false,'instance':false";
    let parameter =
        "'parameter':[{'name':'a','use':'in','min':0,'max':'1','type':'Patient','targetProfile':['urn:a']}]";
    rules.accepts(&format!("{head},{parameter}"));
    rules.breaks(&format!("{head},{}", parameter.replace("Patient", "string")), "opd-3");
}
