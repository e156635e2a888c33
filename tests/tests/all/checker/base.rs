//! The rules of FHIR itself that are given in words, and the profiles that ship with it.

use wof_fhir_models::IssueKind::{Bundle, Cardinality, Narrative, Reference, Structure};

use super::Rules;

const CONTAINER: &str = "{'resourceType':'Patient','contained':[{'resourceType':'Organization','id':'a','name':'A'}],
    'managingOrganization':{'reference':'#a'}}";

#[test]
fn a_local_reference_is_looked_up_in_its_own_resource_within_a_bundle_or_parameters() {
    let stray = "{'resourceType':'Patient','managingOrganization':{'reference':'#a'}}";
    for (ty, list, name) in [
        ("Bundle", "entry", "'request':{'method':'POST','url':'Patient'},"),
        ("Parameters", "parameter", "'name':'a',"),
    ] {
        let head = format!("'resourceType':'{ty}'{}", if ty == "Bundle" { ",'type':'batch'" } else { "" });
        let (rules, first) = (Rules { head, ..Rules::core(ty) }, format!("{{{name}'resource':{CONTAINER}}}"));
        rules.accepts(&format!("'{list}':[{first},{first}]"));
        rules.breaks(&format!("'{list}':[{first},{{{name}'resource':{stray}}}]"), "ref-1");
    }
}

#[test]
fn a_contained_resource_is_referred_to_or_refers_to_its_container() {
    let rules = Rules::core("Patient");
    rules.accepts("'contained':[{'resourceType':'RelatedPerson','id':'a','patient':{'reference':'#'}}]");
    rules.breaks("'contained':[{'resourceType':'Device','id':'a'}]", "dom-3");
}

#[test]
fn a_full_url_is_absolute_unique_and_agrees_with_its_resource() {
    let rules = Rules::core("Bundle");
    let entry = |url: &str| format!("{{'fullUrl':'{url}','resource':{{'resourceType':'Patient','id':'1'}}}}");
    let good = entry("https://example.org/Patient/1");
    rules.accepts(&format!("'entry':[{good}]"));
    rules.breaks(&format!("'entry':[{good},{good}]"), "bdl-7");
    for url in ["Patient/1", "https://example.org/Patient/2", "https://example.org/Group/1"] {
        rules.refuses(&format!("'entry':[{}]", entry(url)), Bundle, "entry[0].fullUrl");
    }
}

#[test]
fn a_reference_is_a_url_or_a_search_for_an_allowed_type() {
    let rules = Rules::core("Observation");
    let subject = |text: &str| format!("'subject':{{'reference':'{text}'}}");
    rules.accepts(&subject("Patient?identifier=urn:a|1&name:exact=A B"));
    rules.refuses(&subject("Encounter/1"), Reference, "subject");
    rules.refuses("'subject':{'reference':'Patient/1','type':'Group'}", Reference, "subject");
    for text in ["Patient?", "Patient?urn:a|1", "Patient?name=a&", "Patient/a b"] {
        rules.refuses(&subject(text), Reference, "subject.reference");
    }
}

#[test]
fn a_narrative_is_xhtml_without_scripts() {
    let text = |content: &str| {
        format!("'text':{{'status':'generated','div':'<div xmlns=`http://www.w3.org/1999/xhtml`>{content}</div>'}}")
    };
    Rules::core("Patient").accepts(&text("<p>a</p>"));
    Rules::core("Patient").refuses(&text("<script>a</script>"), Narrative, "text.div");
}

#[test]
fn an_element_id_is_unique_within_its_resource() {
    Rules::core("Patient").refuses(
        "'name':[{'id':'a','text':'b'}],'gender':'other','_gender':{'id':'a'}",
        Structure,
        "gender.id",
    );
    let held = "'resource':{'resourceType':'Patient','id':'a','name':[{'id':'a','text':'b'}]}";
    Rules::core("Bundle").accepts(&format!("'entry':[{{'fullUrl':'urn:a',{held}}},{{'fullUrl':'urn:b',{held}}}]"));
}

#[test]
fn an_attachment_states_its_true_size() {
    let photo = |size| format!("'photo':[{{'contentType':'image/png','data':'AAAAAA==','size':{size}}}]");
    Rules::core("Patient").accepts(&photo(4));
    Rules::core("Patient").refuses(&photo(8), Structure, "photo[0].size");
}

#[test]
fn a_vital_sign_may_be_taken_over_a_period() {
    let sign = "'meta':{'profile':['core:vitalsigns']},'subject':{'reference':'Patient/1'},'valueString':'a',
        'category':[{'coding':[{'system':'http://terminology.hl7.org/CodeSystem/observation-category','code':'vital-signs'}]}]";
    let rules = Rules::core("Observation");
    rules.accepts(&format!("{sign},'effectivePeriod':{{'start':'2020-01-01'}}"));
    rules.breaks(&format!("{sign},'effectiveDateTime':'2020-01'"), "vs-1");
    rules.refuses(sign, Cardinality, "effective");
}
