//! What one element or definition says of another: reference targets, contained resources and content references.

use wof_fhir_models::IssueKind::{Cardinality, Reference, Structure};

use super::{Rules, profile, with};

fn patients() -> [String; 2] {
    ["active", "gender"].map(|name| profile(name, "Patient", &format!("{name} 'min':1")))
}

fn subject(targets: &str) -> String {
    profile("p", "Observation", &format!("subject 'type':[{{'code':'Reference','targetProfile':[{targets}]}}]"))
}

fn about(patient: &str) -> String {
    format!("'contained':[{{'resourceType':'Patient','id':'a',{patient}}}],'subject':{{'reference':'#a'}}")
}

#[test]
fn a_target_must_meet_one_of_the_allowed_profiles() {
    let [active, gender] = patients();
    let inside = with(
        &subject("'#a','#b'"),
        &format!("'contained':[{},{}]", with(&active, "'id':'a'"), with(&gender, "'id':'b'")),
    );
    for definitions in [&[subject("'urn:active','urn:gender'"), active, gender][..], &[inside]] {
        let rules = Rules::r4("Observation", definitions);
        rules.accepts(&about("'active':true"));
        rules.accepts(&about("'gender':'other'"));
        rules.refuses(&about("'birthDate':'2020'"), Reference, "subject");
        rules.refuses("'subject':{'reference':'Group/1'}", Reference, "subject");
    }
}

#[test]
fn a_target_may_have_to_be_contained_or_bundled() {
    let rules =
        |mode| Rules::rows("Observation", &format!("subject 'type':[{{'code':'Reference','aggregation':['{mode}']}}]"));
    let (contained, bundled, outside) = (rules("contained"), rules("bundled"), "'subject':{'reference':'Patient/1'}");
    contained.accepts(&about("'active':true"));
    contained.breaks(outside, "aggregation");
    bundled.breaks(&about("'active':true"), "aggregation");
    bundled.notes(outside, "outside the document");
}

#[test]
fn a_contained_resource_must_be_of_the_type_and_profile_that_its_container_asks_for() {
    let observation = profile("p", "Observation", "contained 'type':[{'code':'Patient','profile':['urn:active']}]");
    let rules = Rules::r4("Observation", &[&[observation][..], &patients()].concat());
    rules.accepts(&about("'active':true"));
    rules.refuses(&about("'gender':'other'"), Cardinality, "contained[0].active");
    rules.refuses(&about("'language':'en'").replace("Patient", "Device"), Structure, "contained[0]");
}

#[test]
fn a_claim_names_a_version_or_else_the_newest() {
    let version = |number, name: &str| {
        with(&profile("v", "Patient", &format!("{name} 'min':1")), &format!("'version':'{number}'"))
    };
    let rules = Rules::r4("Patient", &[version(1, "active"), version(2, "gender")]);
    rules.refuses("'meta':{'profile':['urn:v|1']}", Cardinality, "active");
    rules.refuses("'meta':{'profile':['urn:v']}", Cardinality, "gender");
    rules.notes("'meta':{'profile':['urn:v|3']}", "not loaded");
}

#[test]
fn a_content_reference_means_the_unconstrained_element_unless_the_profile_reaches_into_it() {
    let rules = Rules::rows("Parameters", "parameter.name 'maxLength':1\nparameter.part.resource 'max':'0'");
    let part = |content: &str| format!("'parameter':[{{'name':'a','part':[{{'name':'long'{content}}}]}}]");
    rules.accepts(&part(",'valueCode':'a'"));
    rules.refuses(&part(",'resource':{'resourceType':'Patient'}"), Cardinality, "parameter[0].part[0].resource");
    rules.breaks(&part(""), "inv-1");
}

#[test]
fn a_content_reference_in_a_snapshot_leads_to_an_element_of_the_profile_that_it_names() {
    for target in ["", "urn:p"] {
        let elements = format!(
            "{{'path':'Parameters'}},{{'path':'Parameters.parameter'}},{{'path':'Parameters.parameter.resource','max':'0'}},
            {{'path':'Parameters.parameter.part','contentReference':'{target}#Parameters.parameter'}}"
        );
        let rules = Rules::r4(
            "Parameters",
            &[with(&profile("p", "Parameters", ""), &format!("'snapshot':{{'element':[{elements}]}}"))],
        );
        let nested = |content: &str| {
            format!("'parameter':[{{'name':'a','part':[{{'name':'b','part':[{{'name':'c',{content}}}]}}]}}]")
        };
        rules.accepts(&nested("'valueCode':'a'"));
        rules.refuses(
            &nested("'resource':{'resourceType':'Patient'}"),
            Cardinality,
            "parameter[0].part[0].part[0].resource",
        );
    }
}

#[test]
fn a_guide_may_lay_a_profile_on_every_resource_of_a_type() {
    let guide =
        "{'resourceType':'ImplementationGuide','url':'urn:g','global':[{'type':'Patient','profile':'urn:active'}]}";
    let rules = Rules::r4("Observation", &[&[guide.to_owned()][..], &patients()].concat());
    rules.accepts(&about("'active':true"));
    rules.refuses(&about("'gender':'other'"), Cardinality, "contained[0].active");
}
