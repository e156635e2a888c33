//! Core invariants whose published FHIRPath does not say what their words do.

use super::{FhirVersion, Resolution, Rules, profile, with};

/// The key of an invariant, a resource type, a valid resource, and a replacement in it that breaks the invariant.
type Case = (&'static str, &'static str, String, (&'static str, &'static str));

fn run(version: FhirVersion, cases: impl IntoIterator<Item = Case>) {
    for (key, ty, valid, (from, to)) in cases {
        let rules = Rules { head: format!("'resourceType':'{ty}'"), ..Rules::of(version, ty, &Resolution::default()) };
        rules.accepts(&valid);
        rules.breaks(&valid.replace(from, to), key);
    }
}

fn question(properties: &str) -> String {
    format!("'status':'draft','item':[{{'linkId':'a',{properties}}}]")
}

fn parameter(properties: &str) -> String {
    let head = "'name':'Op','status':'draft','kind':'operation','code':'a','system':true,'type':false,'instance':false";
    format!("{head},'parameter':[{{'name':'a','use':'in','min':0,'max':'1',{properties}}}]")
}

const PART: &str = "'part':[{'name':'b','use':'in','min':0,'max':'1','type':'code'}]";

#[test]
fn an_absent_element_does_not_hide_a_fault() {
    let bundle = "'type':'collection','identifier':{'system':'urn:a','value':'a'},'timestamp':'2020-01-01T00:00:00Z'";
    let definition = "'url':'urn:a','name':'A','status':'draft','kind':'logical','abstract':true,'type':'A',
        'derivation':'specialization','differential':{'element':[{'id':'A.a','path':'A.a','max':'1','defaultValueCode':'a'}]}";
    let focus = "'status':'draft','date':'2020','eventUri':'urn:a','focus':[{'code':'Patient','min':0,'max':'1'},{'code':'Group','min':0}]";
    let risk = "'status':'final','subject':{'display':'a'},
        'prediction':[{'probabilityDecimal':1},{'probabilityRange':{'low':{'value':1,'system':'http://unitsofmeasure.org','code':'%'}}}]";
    let group = "'status':'draft','expansion':{'timestamp':'2020','contains':[{'abstract':true,'display':'a'}]}";
    let initial = "'type':'string','repeats':true,'initial':[{'valueString':'a'},{'valueString':'b'}]";
    let cases = [
        ("bdl-11", "Bundle", bundle.into(), ("collection", "document")),
        ("bdl-12", "Bundle", bundle.into(), ("collection", "message")),
        ("eld-3", "StructureDefinition", definition.into(), ("'1'", "'many'")),
        ("md-1", "MessageDefinition", focus.into(), ("'1'", "'many'")),
        ("opd-2", "OperationDefinition", parameter("'searchType':'date','type':'string'"), ("'type':'string'", PART)),
        (
            "opd-3",
            "OperationDefinition",
            parameter("'targetProfile':['urn:a'],'type':'Reference'"),
            ("'type':'Reference'", PART),
        ),
        ("que-13", "Questionnaire", question(initial), ("'repeats':true,", "")),
        ("ras-1", "RiskAssessment", risk.into(), (",'code':'%'", "")),
        ("sdf-21", "StructureDefinition", definition.into(), ("'derivation':'specialization',", "")),
        ("vsd-9", "ValueSet", group.into(), ("'abstract':true,", "")),
    ];
    run(FhirVersion::R4, cases.clone());
    run(FhirVersion::R5, cases);
}

#[test]
fn r4_invariants_follow_their_words() {
    let missed = "'status':'noshow','cancelationReason':{'text':'a'},'start':'2020-01-01T10:00:00Z',
        'end':'2020-01-01T11:00:00Z','participant':[{'actor':{'display':'a'},'status':'accepted'}]";
    let condition = "{'question':'b','operator':'exists','answerBoolean':true}";
    let enabled = |by: &str| question(&format!("'type':'string',{by}}},{{'linkId':'b','type':'string'"));
    let conditions = enabled(&format!("'enableBehavior':'all','enableWhen':[{condition},{condition}]"));
    let one = enabled(&format!("'enableWhen':[{condition}]"));
    let dose = "'status':'active','subject':{'display':'a'},'medicationCodeableConcept':{'text':'a'},
        'dosage':[{'timing':{'repeat':{'offset':5,'when':['AC','PC']}}}]";
    run(
        FhirVersion::R4,
        [
            ("app-4", "Appointment", missed.into(), ("noshow", "booked")),
            ("que-7", "Questionnaire", one, ("Boolean':true", "Integer':1")),
            ("que-12", "Questionnaire", conditions, ("'enableBehavior':'all',", "")),
            ("tim-9", "MedicationStatement", dose.into(), ("'PC'", "'C'")),
        ],
    );
}

#[test]
fn r5_invariants_follow_their_words() {
    let entry = |id, method| {
        let exchange = format!("'request':{{'method':'{method}','url':'Patient'}},'response':{{'status':'200'}}");
        format!("{{'fullUrl':'urn:{id}','resource':{{'resourceType':'Patient'}},{exchange}}}")
    };
    let history = format!("'type':'history','entry':[{},{}]", entry("a", "POST"), entry("b", "PUT"));
    let issues = "'type':'collection','issues':{'resourceType':'OperationOutcome',
        'issue':[{'severity':'information','code':'value'},{'severity':'warning','code':'value'}]}";
    let unit = "'code':{'text':'a'},'permittedDataType':['Quantity'],'permittedUnit':[{'code':'a'}]";
    let component = format!("'status':'draft','code':{{'text':'a'}},'component':[{{{unit}}}]");
    run(
        FhirVersion::R5,
        [
            ("bdl-13", "Bundle", "'type':'collection'".into(), ("collection", "subscription-notification")),
            ("bdl-14", "Bundle", history, ("PUT", "PATCH")),
            ("bdl-16", "Bundle", issues.into(), ("warning", "error")),
            ("obd-0", "ObservationDefinition", format!("'status':'draft',{unit}"), ("Quantity", "string")),
            ("obd-1", "ObservationDefinition", component, ("Quantity", "string")),
            ("que-10", "Questionnaire", question("'type':'string','maxLength':1"), ("string", "date")),
        ],
    );
}

const ABSENT: &str = "{'extension':[{'url':'core:data-absent-reason','valueCode':'unknown'}]}";

#[test]
fn an_empty_result_breaks_an_invariant_and_a_context_invariant() {
    let rule =
        "identifier 'constraint':[{'key':'a-1','severity':'error','human':'-','expression':'value.matches(`a`)'}]";
    let rules = Rules::rows("Patient", rule);
    rules.accepts("'identifier':[{'value':'a'}]");
    rules.breaks("'identifier':[{'use':'old'}]", "a-1");
    rules.breaks(&format!("'identifier':[{{'_value':{ABSENT}}}]"), "a-1");

    let rules = Rules::r4("Patient", &[with(&profile("flag", "Extension", ""), "'contextInvariant':['active']")]);
    let flag = "'extension':[{'url':'urn:flag','valueBoolean':true}]";
    rules.accepts(&format!("'active':true,{flag}"));
    rules.refuses(flag, wof_fhir_models::IssueKind::Extension, "extension[0]");
}

#[test]
fn good_data_for_which_the_published_text_is_empty_breaks_nothing() {
    let (day, noon) = ("'2020-01-01'", "'2020-01-01T12:00:00Z'");
    let observation = |value: &str| ("Observation", format!("'status':'final','code':{{'text':'a'}},{value}"));
    let subject = "'subject':{'display':'a'}";
    let cases = [
        observation(&format!("'effectivePeriod':{{'start':{day},'end':{noon}}}")),
        observation(&format!("'effectivePeriod':{{'start':{noon},'end':{day}}}")),
        observation("'valueRange':{'low':{'unit':'a'},'high':{'value':1}}"),
        observation("'valueRange':{'low':{'value':2,'unit':'a'},'high':{'value':1,'unit':'b'}}"),
        observation(&format!("'effectiveTiming':{{'repeat':{{'_period':{ABSENT},'periodUnit':'d'}}}}")),
        ("Bundle", "'type':'batch','entry':[{'request':{'method':'GET','url':'Patient'}}]".into()),
        ("Bundle", "'type':'history'".into()),
        ("Task", format!("'status':'draft','intent':'order','authoredOn':{day},'lastModified':{noon}")),
        ("RiskAssessment", format!("'status':'final',{subject},'prediction':[{{'rationale':'a'}}]")),
        ("CareTeam", "'participant':[{'member':{'display':'a'},'onBehalfOf':{'display':'b'}}]".into()),
        ("ValueSet", "'status':'draft'".into()),
        ("Questionnaire", question(&format!("'_type':{ABSENT},'required':true"))),
    ];
    for (version, (ty, properties)) in cases.iter().flat_map(|case| [(FhirVersion::R4, case), (FhirVersion::R5, case)])
    {
        let rules = Rules { head: format!("'resourceType':'{ty}'"), ..Rules::of(version, ty, &Resolution::default()) };
        let report = rules.report(properties);
        let is_invariant = |issue: &&wof_fhir_models::Issue| issue.kind() == wof_fhir_models::IssueKind::Invariant;
        assert!(report.issues().iter().filter(is_invariant).all(|issue| issue.rule() == Some("dom-6")), "{report}");
    }
}

#[test]
fn a_vital_sign_may_be_for_a_period() {
    let head =
        "'meta':{'profile':['core:vitalsigns']},'subject':{'display':'a'},'valueString':'a','category':[{'coding':
        [{'system':'http://terminology.hl7.org/CodeSystem/observation-category','code':'vital-signs'}]}]";
    for version in [FhirVersion::R4, FhirVersion::R5] {
        let rules = Rules::of(version, "Observation", &Resolution::default());
        let report = rules.report(&format!("{head},'effectivePeriod':{{'start':'2020'}}"));
        assert!(report.is_valid(), "{report}");
        rules.breaks(&format!("{head},'effectiveDateTime':'2020'"), "vs-1");
    }
}
