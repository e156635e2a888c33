//! Every rule on the page of PcaPartnerService, and its three versions.

use serde_json::{Value, json};
use wof_fhir_models::IssueKind::{self, Cardinality, Fixed, NotChecked};
use wof_fhir_models::pca::partner_service::{PcaPartnerServiceBuilder, Telecom};
use wof_fhir_models::pca::{self, PcaPartnerService, PcaPartnerServiceV2_4_3, PcaPartnerServiceV24_2_0_0};
use wof_fhir_models::prelude::*;

use super::patch::{assert_breaks, assert_refused, assert_serde, patched};
use super::samples::{self, code, identifier};

const STATEMENT: &str =
    "http://pca.digitalhealth.gov.au/fhir/4.0/StructureDefinition/pca-current-information-use-statement";
const DESCRIPTION: &str = "http://pca.digitalhealth.gov.au/fhir/4.0/StructureDefinition/pca-description";

fn minimal() -> PcaPartnerService {
    samples::pca::partner_services().unwrap().0
}

fn builder() -> PcaPartnerServiceBuilder {
    minimal().into_builder()
}

#[track_caller]
fn rule(accepted: Value, refused: Value, fault: &str) {
    assert_serde(&minimal(), &accepted, &refused, fault);
}

#[test]
fn there_is_exactly_one_information_use_statement_and_it_is_a_reference() {
    let path = "HealthcareService.extension:pca-current-information-use-statement";
    let reference = r4::Reference::new("Contract/2");
    let replaced = builder().pca_current_information_use_statement(reference.clone()).build().unwrap();
    assert_eq!(replaced.pca_current_information_use_statement().value(), &reference);
    assert_refused(builder().extension(Extension::new(STATEMENT, reference)).build(), Cardinality, path);

    let statement = json!({"url": STATEMENT, "valueReference": {"display": "Terms"}});
    let other = json!({"url": "https://example.org/a", "valueBoolean": true});
    rule(json!({"extension": [other, statement]}), json!({"extension": [other]}), path);
    rule(json!({}), json!({"extension": [statement, statement]}), path);
    rule(json!({}), json!({"extension": [{"url": STATEMENT, "valueString": "Terms"}]}), "expected Reference");
}

#[test]
fn it_says_whether_it_is_active_and_has_a_name_and_one_category() {
    let changed = builder().active(false).name("Other").category(code("booking")).build().unwrap();
    assert_eq!((changed.active().value(), changed.name().as_str()), (Some(false), "Other"));
    assert_eq!(changed.category(), &code("booking").into());
    assert!(builder().name("").build().is_err());

    rule(json!({"active": false}), json!({"active": null}), "HealthcareService.active:");
    rule(json!({"name": "Other"}), json!({"name": null}), "HealthcareService.name:");
    let category = json!({"coding": [{"system": "urn:a", "code": "a"}]});
    rule(json!({"category": [category]}), json!({"category": null}), "HealthcareService.category:");
    rule(json!({}), json!({"category": [category, category]}), "HealthcareService.category:");
}

#[test]
fn a_category_needs_a_code_but_which_one_is_not_checked() {
    let report = minimal().validate();
    let notes = report.issues().iter().filter(|issue| issue.kind() == NotChecked);
    assert_eq!(notes.filter(|note| note.path() == "HealthcareService.category[0]").count(), 1);
    let words = builder().category(r4::CodeableConcept::new().with_text("Directory")).build();
    assert_refused(words, IssueKind::Binding, "HealthcareService.category[0]");
    rule(json!({}), json!({"category": [{"text": "Directory"}]}), "HealthcareService.category[0]:");
}

#[test]
fn its_provider_is_a_relative_reference_to_an_organization() {
    builder().provided_by(Ref::id("2").with_display("Example")).build().unwrap();
    assert_breaks(builder().provided_by(Ref::url("https://example.org/Organization/2")).build(), "inv-pca-1");
    assert_breaks(builder().provided_by(Ref::display("Example")).build(), "inv-pca-1");

    let by = |reference| json!({"providedBy": {"reference": reference}});
    rule(by("Organization/2"), json!({"providedBy": null}), "HealthcareService.providedBy:");
    rule(json!({}), by("https://example.org/Organization/2"), "inv-pca-1");
    rule(json!({}), by("Patient/2"), "expected Organization");
}

#[test]
fn any_identifier_stays_in_the_general_list() {
    let service = builder().identifier(identifier("1")).identifier(identifier("2")).build().unwrap();
    assert_eq!(service.identifier().len(), 2);
    assert!(
        service
            .validate()
            .issues()
            .iter()
            .all(|issue| issue.kind() != NotChecked || !issue.path().contains("identifier"))
    );
}

#[test]
fn each_telecom_is_a_url_with_a_value() {
    let service = builder().telecom("https://example.org").build().unwrap();
    assert_eq!(*service.telecom()[0].system(), r4::codes::ContactPointSystem::Url);
    let phone = r4::ContactPoint::new().with_system(r4::codes::ContactPointSystem::Phone).with_value("1");
    assert_refused(Telecom::try_from(phone).map_err(Report::from), Fixed, "ContactPoint.system");

    let telecom = |telecom| json!({"telecom": [telecom]});
    let site = telecom(json!({"system": "url", "value": "https://example.org"}));
    rule(site.clone(), telecom(json!({"system": "phone", "value": "1"})), "telecom[0].system:");
    rule(site.clone(), telecom(json!({"value": "https://example.org"})), "telecom[0].system:");
    rule(site, telecom(json!({"system": "url"})), "telecom[0].value:");
}

#[test]
fn a_telecom_has_at_most_one_description_and_it_is_text() {
    let described = Telecom::builder().value("https://example.org").description("Home");
    assert_eq!(*described.clone().build().unwrap().description().unwrap().value(), "Home");
    let twice = described.extension(Extension::new(DESCRIPTION, "Again")).build();
    assert_refused(twice, Cardinality, "ContactPoint.extension:description");

    let with =
        |extension| json!({"telecom": [{"system": "url", "value": "https://example.org", "extension": extension}]});
    let text = json!({"url": DESCRIPTION, "valueString": "Home"});
    rule(with(json!([text])), with(json!([text, text])), "telecom[0].extension:description:");
    rule(json!({}), with(json!([{"url": DESCRIPTION, "valueBoolean": true}])), "expected string");
}

#[test]
fn a_coverage_area_is_only_one_to_four_digits_in_a_display() {
    builder().coverage_area("4").coverage_area(Ref::display("4000")).build().unwrap();
    for wrong in ["40000", "40a", " 40"] {
        assert_breaks(builder().coverage_area("4").coverage_area(wrong).build(), "inv-pca-2");
    }
    let linked = builder().coverage_area(Ref::id("1").with_display("40")).build();
    assert_refused(linked, Cardinality, "HealthcareService.coverageArea[0].reference");

    let area = |key: &str, value| json!({"coverageArea": [{"display": "40", key: value}]});
    rule(area("display", json!("4000")), area("display", json!("Brisbane")), "inv-pca-2");
    rule(json!({}), json!({"coverageArea": [{"reference": "Location/1"}]}), "coverageArea[0].display:");
    let extension = json!([{"url": "https://example.org/a", "valueBoolean": true}]);
    let others = [json!("a"), extension, json!("Location/1"), json!("Location"), json!({"value": "1"})];
    for (key, value) in ["id", "extension", "reference", "type", "identifier"].into_iter().zip(others) {
        rule(json!({}), area(key, value), &format!("coverageArea[0].{key}:"));
    }
}

#[test]
fn the_plain_url_means_the_newest_version_and_a_versioned_one_an_older() {
    let version = |suffix| pca::GUIDE.definition(&format!("{}{suffix}", PcaPartnerService::URL)).map(|d| &*d.version);
    let found = ["", "|25.2.0.0", "|24.2.0.0", "|2.4.3", "|1.0.0"].map(version);
    assert_eq!(found, [Some("25.2.0.0"), Some("25.2.0.0"), Some("24.2.0.0"), Some("2.4.3"), None]);
    assert_eq!(PcaPartnerServiceV2_4_3::URL, PcaPartnerService::URL);
    assert_eq!(PcaPartnerServiceV24_2_0_0::VERSION, Some("24.2.0.0"));
}

#[test]
fn only_the_newest_version_has_au_cores_limit_of_one_time_zone() {
    let zone = json!({"url": "http://hl7.org/fhir/StructureDefinition/timezone", "valueCode": "Australia/Perth"});
    let hours = json!([{"availableStartTime": "09:00:00", "_availableStartTime": {"extension": [zone, zone]}}]);
    let json = patched(&minimal().to_json(), &json!({"availableTime": hours}));
    let path = "HealthcareService.availableTime[0].availableStartTime.extension:timeZone";
    assert_refused(PcaPartnerService::from_json(&json), Cardinality, path);
    PcaPartnerServiceV24_2_0_0::from_json(&json).unwrap();
    PcaPartnerServiceV2_4_3::from_json(&json).unwrap();

    // A claim without a version is met by the version in hand; one with a version is checked too.
    let claiming =
        |suffix| patched(&json, &json!({"meta": {"profile": [format!("{}{suffix}", PcaPartnerService::URL)]}}));
    PcaPartnerServiceV2_4_3::from_json(&claiming("")).unwrap();
    assert_refused(PcaPartnerServiceV2_4_3::from_json(&claiming("|25.2.0.0")), Cardinality, path);
}
