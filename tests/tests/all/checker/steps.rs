//! FHIRPath's work grows no faster than the document, counted in steps, and is bounded for the whole of it.

use wof_fhir_models::{IssueKind, Limits};

use super::{FhirVersion, Resolution, Rules, profile, with};

const FLAG: &str = "'extension':[{'url':'urn:flag','valueBoolean':true}]";

fn within(document_steps: usize) -> Limits {
    let mut limits = Limits::default();
    limits.document_steps = document_steps as u64;
    limits
}

fn list(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(",")
}

/// It is valid within so many steps an item, at the usual size and at ten times that; and those steps are counted.
#[track_caller]
fn is_linear(rules: &Rules, steps_an_item: usize, properties: impl Fn(usize) -> String) {
    for count in [200, 2_000] {
        let report = rules.report_within(&properties(count), &within(steps_an_item * count));
        assert!(report.is_valid() && report.issues().iter().all(|i| i.kind() != IssueKind::NotChecked), "{report}");
        let report = rules.report_within(&properties(count), &within(count));
        assert_eq!(report.errors().map(|error| error.kind()).collect::<Vec<_>>(), [IssueKind::Limit]);
    }
}

#[test]
fn an_extensions_context_is_evaluated_once_for_a_resource() {
    let context = "'context':[{'type':'fhirpath','expression':'Patient.name.where(use = `old`)'}]";
    let rules = Rules::r4("Patient", &[with(&profile("flag", "Extension", ""), context)]);
    is_linear(&rules, 30, |count| {
        format!("'name':[{}]", list(count, |n| format!("{{'use':'old','text':'{n}',{FLAG}}}")))
    });
}

#[test]
fn a_context_invariant_sees_one_extension_at_a_time() {
    let context = "'contextInvariant':['%extension.value = true']";
    let rules = Rules::r4("Patient", &[with(&profile("flag", "Extension", ""), context)]);
    is_linear(&rules, 30, |count| {
        format!("'extension':[{}]", list(count, |_| "{'url':'urn:flag','valueBoolean':true}".into()))
    });
}

#[test]
fn a_group_of_specimens_is_searched_once_for_all_the_observations_of_it() {
    let rules = Rules::of(FhirVersion::R5, "Bundle", &Resolution::default());
    let entry = |ty: &str, id: String, properties: &str| {
        format!(
            "{{'fullUrl':'https://example.org/{ty}/{id}','resource':{{'resourceType':'{ty}','id':'{id}'{properties}}}}}"
        )
    };
    let bundle = |count, last: &str| {
        let members = list(count, |n| format!("{{'entity':{{'reference':'Specimen/{n}'}}}}"));
        let group = format!(",'type':'specimen','membership':'enumerated','member':[{members}{last}]");
        let observation = ",'status':'final','code':{'text':'a'},'specimen':{'reference':'Group/g'}";
        let specimens = list(count, |n| entry("Specimen", n.to_string(), ""));
        let observations = list(count, |n| entry("Observation", n.to_string(), observation));
        let (group, patient) = (entry("Group", "g".into(), &group), entry("Patient", "p".into(), ""));
        format!("'entry':[{group},{patient},{specimens},{observations}]")
    };
    is_linear(&rules, 200, |count| bundle(count, ""));
    let report = rules.report(&bundle(3, ",{'entity':{'reference':'Patient/p'}}"));
    assert_eq!(report.errors().map(|error| error.rule()).collect::<Vec<_>>(), [Some("obs-9"); 3]);
}

#[test]
fn a_document_that_takes_all_its_steps_is_refused_once_even_by_a_warning() {
    let rule = "name 'constraint':[{'key':'a-1','severity':'warning','human':'-','expression':'%resource.name.text.isDistinct()'}]";
    let rules = Rules::rows("Patient", rule);
    let names = |count| format!("'name':[{}]", list(count, |n| format!("{{'text':'{n}'}}")));
    assert!(rules.report_within(&names(30), &within(100_000)).is_valid());
    let report = rules.report_within(&names(300), &within(100_000));
    let errors: Vec<_> = report.errors().map(|error| error.message()).collect();
    assert!(matches!(errors[..], [message] if message.contains("`Limits::document_steps`")), "{report}");
}
