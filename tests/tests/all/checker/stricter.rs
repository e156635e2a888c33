//! FHIR's own rules that reading does not apply: `validate()` refuses the data, and base types still open it.

use serde_json::Value;
use wof_fhir_models::prelude::*;

use super::{Rules, quoted};

const WEIGHT: &str = "'status':'final','code':{'coding':[{'system':'http://loinc.org','code':'29463-7'}]},
    'subject':{'reference':'Patient/1'},'effectiveDateTime':'2020-01-01',
    'category':[{'coding':[{'system':'http://terminology.hl7.org/CodeSystem/observation-category','code':'vital-signs'}]}],
    'valueQuantity':{'value':70,'unit':'kg','system':'http://unitsofmeasure.org','code':'kg'}";

/// A resource type, its properties, and the place of its one error.
fn faulty() -> Vec<(&'static str, String, &'static str)> {
    let patient = [
        ("'identifier':[{'system':'mrn'}]", "identifier[0].system"),
        ("'identifier':[{'system':'urn:oid:1.x'}]", "identifier[0].system"),
        ("'identifier':[{'system':'urn:ietf:rfc:3986','value':'12345'}]", "identifier[0].value"),
        ("'meta':{'tag':[{'system':'local','code':'a'}]}", "meta.tag[0].system"),
        ("'maritalStatus':{'coding':[{'system':'urn:s','code':'a\u{a0}'}]}", "maritalStatus.coding[0].code"),
        ("'meta':{'profile':['StructureDefinition/a']}", "meta.profile[0]"),
        ("'photo':[{'contentType':'image/png','data':'YWJj','hash':'YWJj'}]", "photo[0].hash"),
        ("'managingOrganization':{'reference':'Organization/1','type':'Organisation'}", "managingOrganization.type"),
        (
            "'managingOrganization':{'reference':'Organization/1','type':'core:Organization'}",
            "managingOrganization.type",
        ),
    ];
    let entry = |resource| format!("{{'fullUrl':'urn:a','resource':{{'resourceType':{resource}}}}}");
    let header = "'MessageHeader','eventUri':'urn:e','source':{'endpoint':'urn:s'},'focus':[{'reference':'urn:b'}]";
    let condition = "'status':'draft','item':[{'linkId':'a','type':'url',
        'enableWhen':[{'question':'b','operator':'exists','answerBoolean':true}]}]";
    let answers = "'status':'completed','questionnaire':'#q','contained':[{'resourceType':'Questionnaire','id':'q',
        'status':'active'}],'item':[{'linkId':'a'}]";
    let others = [
        (
            "Substance",
            "'code':{'text':'a'},'instance':[{'quantity':{'system':'units'}}]".into(),
            "instance[0].quantity.system",
        ),
        ("ValueSet", "'status':'active','url':'ValueSet/a'".into(), "url"),
        ("Bundle", "'type':'collection','entry':[{'resource':{'resourceType':'Patient'}}]".into(), "entry[0].fullUrl"),
        ("Bundle", format!("'type':'message','entry':[{}]", entry(header)), "entry[0].resource.focus[0].reference"),
        ("Bundle", "'type':'batch','link':[{'relation':'next','url':'urn:a'}]".into(), "link[0].relation"),
        ("Questionnaire", condition.into(), "item[0].enableWhen[0].question"),
        ("QuestionnaireResponse", answers.into(), "item[0].linkId"),
        ("Observation", WEIGHT.replace("'subject':{'reference':'Patient/1'},", ""), "subject"),
    ];
    patient.into_iter().map(|(properties, place)| ("Patient", properties.into(), place)).chain(others).collect()
}

#[test]
fn data_that_validate_refuses_is_still_opened_and_written_back_as_a_base_type() {
    for (ty, properties, place) in faulty() {
        let text = quoted(&format!("{{'resourceType':'{ty}',{properties}}}"));
        let opened = r4::Resource::from_json(&text).unwrap_or_else(|report| panic!("{text}: {report}"));
        assert_eq!(opened.to_json().parse::<Value>().unwrap(), text.parse::<Value>().unwrap());
        let as_read = Rules { head: format!("'resourceType':'{ty}'"), ..Rules::core(ty) }.report(&properties);
        for report in [opened.validate(), as_read] {
            let places: Vec<_> = report.errors().map(|error| error.expression()).collect();
            assert_eq!(places, [format!("{ty}.{place}")], "{report}");
        }
    }
}

#[test]
fn a_vital_sign_meets_its_profile_without_claiming_it() {
    let profiles = |properties: &str| {
        let text = quoted(&format!("{{'resourceType':'Observation',{properties}}}"));
        let report = r4::Observation::from_json(&text).unwrap().validate();
        report.errors().map(|error| error.profile().map(String::from)).collect::<Vec<_>>()
    };
    let refused = [Some(quoted("core:bodyweight"))];
    assert_eq!(profiles(WEIGHT), []);
    assert_eq!(profiles(&WEIGHT.replace("'code':'kg'", "'code':'m'")), refused);
    // Measured body weight needs the general code beside it.
    assert_eq!(profiles(&WEIGHT.replace("29463-7", "3141-9")), refused);
    assert_eq!(profiles(&WEIGHT.replace("29463-7", "718-7").replace("'code':'kg'", "'code':'g/dL'")), []);
}

#[test]
fn a_vital_sign_may_have_a_component_in_any_unit() {
    let flow = "'component':[{'code':{'text':'flow'},
        'valueQuantity':{'value':6,'system':'http://unitsofmeasure.org','code':'L/min'}}]";
    let report = r4::Observation::from_json(&quoted(&format!("{{'resourceType':'Observation',{WEIGHT},{flow}}}")));
    assert_eq!(report.unwrap().validate().errors().count(), 0);
}

#[test]
fn a_relative_system_in_a_concept_is_a_warning() {
    let report = Rules::core("Patient").report("'maritalStatus':{'coding':[{'system':'local','code':'a'}]}");
    let warning = report.issues().iter().find(|issue| issue.code().as_str() == "primitive.uri");
    assert_eq!(warning.map(|issue| issue.severity()), Some(wof_fhir_models::Severity::Warning));
}
