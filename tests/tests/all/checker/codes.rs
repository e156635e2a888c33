//! A code exists in its system, and a binding is decided as far as it can be.

use wof_fhir_models::IssueKind::Binding;
use wof_fhir_models::prelude::*;
use wof_fhir_models::{CodeQuestion, Severity, Terminology};

use super::{Rules, profile, quoted};

const HL7: &str = "http://terminology.hl7.org/CodeSystem";

fn system(properties: &str) -> String {
    let old = "{'code':'old','property':[{'code':'status','valueCode':'retired'}]}";
    let a = "{'code':'a','display':'Apple','designation':[{'language':'sv','value':'Äpple'}]}";
    format!("{{'resourceType':'CodeSystem','url':'urn:s','concept':[{a},{old}],{properties}}}")
}

fn complete() -> String {
    system("'content':'complete','caseSensitive':true,'version':'2'")
}

fn method(system: &str, code: &str) -> String {
    format!("'method':{{'coding':[{{'system':'{system}','code':'{code}'}}]}}")
}

fn with_more(coded: String, more: &str) -> String {
    coded.replace("}]}", &format!(",{more}}}]}}"))
}

fn bound(strength: &str, compose: &str, more: &[String]) -> Rules {
    let row = format!("method 'binding':{{'strength':'{strength}','valueSet':'urn:v'}}");
    let set = format!("{{'resourceType':'ValueSet','url':'urn:v','compose':{{{compose}}}}}");
    Rules::r4("Observation", &[&[profile("p", "Observation", &row), set], more].concat())
}

/// The messages of the warnings about codes, in a value that is valid.
#[track_caller]
fn warnings(rules: &Rules, properties: &str) -> String {
    let report = rules.report(properties);
    assert!(report.is_valid(), "{report}");
    let warnings = report.issues().iter().filter(|i| i.severity() == Severity::Warning && i.rule() != Some("dom-6"));
    warnings.map(|issue| issue.message()).collect()
}

#[test]
fn a_complete_system_refuses_other_codes_whatever_the_binding_and_beside_a_good_coding() {
    let rules = Rules::r4("Observation", &[complete()]);
    rules.accepts(&method("urn:s", "a"));
    rules.refuses(&method("urn:s", "A"), Binding, "method.coding[0].code");
    let both = "'method':{'coding':[{'system':'urn:s','code':'a'},{'system':'urn:s','code':'b'}]}";
    rules.refuses(both, Binding, "method.coding[1].code");
    rules.refuses("'referenceRange':[{'low':{'system':'urn:s','code':'b'}}]", Binding, "referenceRange[0].low.code");
}

#[test]
fn case_matters_only_where_the_system_says_so() {
    for properties in ["'content':'complete'", "'content':'complete','caseSensitive':false"] {
        bound("required", "'include':[{'system':'urn:s'}]", &[system(properties)]).accepts(&method("urn:s", "A"));
    }
}

#[test]
fn a_fragment_or_a_version_that_was_not_loaded_refuses_nothing() {
    Rules::r4("Observation", &[system("'content':'fragment'")]).notes(&method("urn:s", "b"), "urn:s");
    let older =
        "{'resourceType':'CodeSystem','url':'urn:s','version':'1','content':'complete','concept':[{'code':'b'}]}";
    let rules = Rules::r4("Observation", &[older.into(), complete()]);
    rules.accepts(&method("urn:s", "b"));
    rules.refuses(&method("urn:s", "none"), Binding, "method.coding[0].code");
    rules.accepts(&with_more(method("urn:s", "b"), "'version':'1'"));
    rules.refuses(&with_more(method("urn:s", "a"), "'version':'1'"), Binding, "method.coding[0].code");
    rules.notes(&with_more(method("urn:s", "c"), "'version':'3'"), "version");
}

#[test]
fn a_supplement_adds_displays_but_no_codes_and_is_no_system() {
    let concepts = "[{'code':'a','designation':[{'value':'Pomme'}]},{'code':'b'}]";
    let head = "'resourceType':'CodeSystem','url':'urn:more','content':'supplement','supplements':'urn:s'";
    let rules = Rules::r4("Observation", &[complete(), format!("{{{head},'concept':{concepts}}}")]);
    assert_eq!(warnings(&rules, &with_more(method("urn:s", "a"), "'display':'Pomme'")), "");
    rules.refuses(&method("urn:s", "b"), Binding, "method.coding[0].code");
    rules.refuses(&method("urn:more", "a"), Binding, "method.coding[0].system");
}

#[test]
fn the_url_of_a_value_set_is_no_system_unless_a_system_has_it_too() {
    let rules = bound("example", "'include':[{'system':'urn:s'}]", &[]);
    for url in ["urn:v", "http://hl7.org/fhir/ValueSet/observation-methods"] {
        rules.refuses(&method(url, "a"), Binding, "method.coding[0].system");
    }
    bound("example", "'include':[{'system':'urn:v'}]", &[]).accepts(&method("urn:v", "a"));
}

#[test]
fn the_systems_of_hl7_are_built_in_with_the_codes_that_came_after_the_release() {
    let (rules, category) = (Rules::core("Observation"), format!("{HL7}/observation-category"));
    rules.accepts(&method(&category, "vital-signs"));
    rules.refuses(&method(&category, "vitals"), Binding, "method.coding[0].code");
    // R4 has no `unknown` in this system.
    let clinical = format!("{HL7}/condition-clinical");
    rules.accepts(&method(&clinical, "unknown"));
    bound("required", &format!("'include':[{{'system':'{clinical}'}}]"), &[]).accepts(&method(&clinical, "unknown"));
    // `NNxxx` stands for a national identifier of any country.
    rules.accepts(&method(&format!("{HL7}/v2-0203"), "NNSWE"));
}

#[test]
fn a_base_type_still_reads_a_code_that_validate_refuses() {
    let text = format!(
        "{{'resourceType':'Basic','language':'en_US','code':{{'coding':[{{'system':'{HL7}/v3-NullFlavor','code':'?'}}]}}}}"
    );
    let report = r4::Basic::from_json(&quoted(&text)).unwrap().validate();
    assert_eq!(
        report.errors().map(|error| error.path()).collect::<Vec<_>>(),
        ["Basic.language", "Basic.code.coding[0].code"]
    );
}

#[test]
fn units_language_tags_and_media_types_have_their_grammar() {
    let rules = Rules::core("Observation");
    for (system, good, bad) in [
        (
            "http://unitsofmeasure.org",
            &["mm[Hg]", "/min", "10*3/uL", "mg/(24.h)", "{beats}/min"][..],
            &["mm Hg", "mg/", "µg", "[in_i", "(m"][..],
        ),
        ("urn:ietf:bcp:47", &["sv-SE", "zh-Hant"], &["sv_SE", "Swedish"]),
        ("urn:ietf:bcp:13", &["text/plain; charset=utf-8"], &["pdf"]),
    ] {
        good.iter().for_each(|code| assert_eq!(warnings(&rules, &method(system, code)), ""));
        bad.iter().for_each(|code| rules.refuses(&method(system, code), Binding, "method.coding[0].code"));
    }
    assert!(warnings(&rules, &method("http://unitsofmeasure.org", "mmHg")).contains("UCUM"));
}

#[test]
fn a_wrong_display_an_inactive_code_and_a_code_outside_an_extensible_binding_are_warnings() {
    let rules = bound("extensible", "'include':[{'system':'urn:s'}]", &[complete()]);
    let displayed =
        |display: &str| warnings(&rules, &with_more(method("urn:s", "a"), &format!("'display':'{display}'")));
    assert_eq!(displayed("apple") + &displayed("Äpple") + &warnings(&rules, "'method':{'text':'a'}"), "");
    assert!(displayed("Pear").contains("`Apple`") && !displayed("Pear").contains("Pear"));
    assert!(warnings(&rules, &method("urn:s", "old")).contains("inactive"));
    assert!(warnings(&rules, &method("urn:other", "a")).contains("extensible"));
    let interpretation = "'interpretation':[{'coding':[{'system':'urn:s','code':'a'}]}]";
    assert!(warnings(&rules, interpretation).contains("observation-interpretation"));
}

#[test]
fn a_value_set_that_is_partly_known_decides_all_that_it_can() {
    let filter = "{'system':'urn:far','filter':[{'property':'concept','op':'is-a','value':'x'}]}";
    let listed = |code: &str| format!("{{'system':'urn:far','concept':[{{'code':'{code}'}}]}}");
    let compose = format!("'include':[{filter},{},{{'system':'urn:s'}}],'exclude':[{}]", listed("in"), listed("out"));
    let rules = bound("required", &compose, &[complete()]);
    rules.accepts(&method("urn:s", "a"));
    rules.accepts(&method("urn:far", "in"));
    rules.notes(&method("urn:far", "y"), "urn:v");
    for wrong in [method("urn:far", "out"), method("urn:other", "a"), "'method':{'coding':[{'code':'a'}]}".into()] {
        rules.refuses(&wrong, Binding, "method");
    }
}

#[test]
fn a_missing_value_set_may_have_any_system_but_needs_one() {
    let rules = bound("required", "'include':[{'valueSet':['urn:missing']},{'system':'urn:s'}]", &[complete()]);
    rules.accepts(&method("urn:s", "a"));
    rules.notes(&method("urn:other", "a"), "urn:v");
    rules.refuses("'method':{'coding':[{'code':'a'}]}", Binding, "method");
}

#[test]
fn a_value_set_with_thousands_of_includes_reads_its_system_once() {
    let each = |item: fn(usize) -> String| (0..5000).map(item).collect::<Vec<_>>().join(",");
    let concepts = each(|n| format!("{{'code':'c{n}'}}"));
    let system = format!(
        "{{'resourceType':'CodeSystem','url':'urn:s','content':'complete','concept':[{concepts},{{'code':'z'}}]}}"
    );
    let includes = each(|n| format!("{{'system':'urn:s','concept':[{{'code':'c{n}'}}]}}"));
    let rules = bound("required", &format!("'include':[{includes}]"), &[system]);
    rules.accepts(&method("urn:s", "c4999"));
    rules.refuses(&method("urn:s", "z"), Binding, "method");
}

#[test]
fn a_terminology_of_the_users_decides_what_was_not_loaded() {
    struct OneCode;
    impl Terminology for OneCode {
        fn validate_code(&self, question: &CodeQuestion<'_>) -> Option<bool> {
            (question.system() == Some("urn:known")).then(|| question.code() == "a")
        }
    }
    let report = |system, code| r4::Coding::new(system, code).validate_with_terminology(&OneCode);
    assert!(report("urn:known", "a").issues().is_empty());
    assert!(!report("urn:known", "b").is_valid());
    assert_eq!(report("urn:other", "a").issues().iter().map(|i| i.severity()).collect::<Vec<_>>(), [Severity::Note]);
}
