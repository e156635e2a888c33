//! A bundle as a whole: `fullUrl`s, links, search results, and documents and messages that link up.

use wof_fhir_codegen::__private::{FhirVersion, Resolution};
use wof_fhir_models::IssueKind::Bundle;

use super::Rules;

fn bundle(kind: &str) -> Rules {
    let head = "'resourceType':'Bundle','identifier':{'system':'urn:s','value':'1'},'timestamp':'2020-01-01T00:00:00Z'";
    Rules { head: format!("{head},'type':'{kind}'"), ..Rules::of(FhirVersion::R4, "Bundle", &Resolution::default()) }
}

/// An entry whose `fullUrl` is RESTful under a base that ends in `/`, and else the base and the id.
fn entry(base: &str, kind: &str, id: &str, more: &str) -> String {
    let url = if base.ends_with('/') { format!("{base}{kind}/{id}") } else { format!("{base}{id}") };
    format!("{{'fullUrl':'{url}','resource':{{'resourceType':'{kind}','id':'{id}'{more}}}}}")
}

const SERVER: &str = "https://example.org/";

fn document(base: &str, author: &str, others: &[String]) -> String {
    let own = format!(
        ",'status':'final','type':{{'text':'a'}},'date':'2020','title':'a','author':[{{'reference':'{author}'}}]"
    );
    format!("'entry':[{}]", [&[entry(base, "Composition", "c", &own)], others].concat().join(","))
}

fn linked(id: &str, to: &str) -> String {
    entry(SERVER, "Patient", id, &format!(",'link':[{{'type':'seealso','other':{{'reference':'Patient/{to}'}}}}]"))
}

#[test]
fn what_a_composition_refers_to_is_in_its_document() {
    let (rules, place) = (bundle("document"), "entry[0].resource.author[0].reference");
    let patient = |base| [entry(base, "Patient", "p", ",'meta':{'versionId':'2'}")];
    for reference in ["Patient/p", "Patient/p/_history/2", "https://example.org/Patient/p"] {
        rules.accepts(&document(SERVER, reference, &patient(SERVER)));
    }
    rules.accepts(&document("urn:x:", "urn:x:p", &patient("urn:x:")));
    rules.refuses(&document(SERVER, "Patient/p", &[]), Bundle, place);
    rules.refuses(&document(SERVER, "Patient/p", &patient("https://other.example/")), Bundle, place);
    rules.refuses(&document("urn:x:", "Patient/p", &patient("urn:x:")), Bundle, place);
}

#[test]
fn each_entry_of_a_document_is_joined_to_it_in_some_direction() {
    let (rules, patient) = (bundle("document"), entry(SERVER, "Patient", "p", ""));
    rules.accepts(&document(SERVER, "Patient/p", &[patient.clone(), linked("q", "p")]));
    rules.refuses(&document(SERVER, "Patient/p", &[patient, linked("q", "elsewhere")]), Bundle, "entry[2]");
    let pictured = entry(SERVER, "Patient", "p", ",'photo':[{'url':'Binary/b'}]");
    rules.accepts(&document(
        SERVER,
        "Patient/p",
        &[pictured, entry(SERVER, "Binary", "b", ",'contentType':'image/png'")],
    ));
}

/// Each entry refers to the next, so a search that goes over all of them for each step would take 10^9 steps.
#[test]
fn a_long_chain_of_backward_references_is_followed_to_its_end() {
    const MANY: usize = 30_000;
    let chain: Vec<_> = (0..=MANY).map(|at| linked(&at.to_string(), &(at + 1).to_string())).collect();
    bundle("document").accepts(&document(SERVER, &format!("Patient/{MANY}"), &chain));
}

#[test]
fn the_focus_of_a_message_is_in_it_and_a_stray_entry_is_no_error() {
    let header = ",'eventUri':'urn:e','source':{'endpoint':'urn:s'},'focus':[{'reference':'Patient/p'}]";
    let message = |ids: &[&str]| {
        let patients: String = ids.iter().map(|id| format!(",{}", entry(SERVER, "Patient", id, ""))).collect();
        format!("'entry':[{}{patients}]", entry(SERVER, "MessageHeader", "h", header))
    };
    bundle("message").accepts(&message(&["p", "stray"]));
    bundle("message").refuses(&message(&["stray"]), Bundle, "entry[0].resource.focus[0].reference");
}

#[test]
fn only_a_transaction_or_a_batch_may_leave_out_a_full_url() {
    let resource = "'resource':{'resourceType':'Patient'}";
    bundle("collection").refuses(&format!("'entry':[{{{resource}}}]"), Bundle, "entry[0].fullUrl");
    bundle("batch").accepts(&format!("'entry':[{{{resource},'request':{{'method':'PUT','url':'Patient?a=b'}}}}]"));
}

#[test]
fn a_page_has_each_link_once_and_only_results_have_pages() {
    let link = |relation| format!("{{'relation':'{relation}','url':'{SERVER}'}}");
    bundle("searchset").accepts(&format!("'link':[{},{}]", link("self"), link("next")));
    bundle("searchset").refuses(&format!("'link':[{0},{0}]", link("next")), Bundle, "link[1].relation");
    bundle("collection").refuses(&format!("'link':[{}]", link("next")), Bundle, "link[0].relation");
}

#[test]
fn a_search_result_fits_its_mode() {
    let found = |resource: &str, mode: &str| {
        let entry =
            format!("{{'fullUrl':'urn:a','resource':{{'resourceType':{resource}}},'search':{{'mode':'{mode}'}}}}");
        format!("'link':[{{'relation':'self','url':'{SERVER}Patient?name=a'}}],'entry':[{entry}]")
    };
    let rules = bundle("searchset");
    rules.accepts(&found("'Patient','id':'1'", "match"));
    rules.accepts(&found("'Location','id':'1'", "include"));
    for (resource, mode) in
        [("'Patient'", "match"), ("'Location','id':'1'", "match"), ("'Patient','id':'1'", "outcome")]
    {
        rules.refuses(&found(resource, mode), Bundle, "entry[0].resource");
    }
}
