//! The shipped profiles on the command line: `--profile`, `meta.profile`, `profiles` and `explain`.

use crate::run::{PATIENT, claiming, pipe, run};

const URL: &str = "http://canonical.fhir.link/servicewell/wof-connect/StructureDefinition/wof-connect-patient";
const CONFORMING: &str = r#"{"resourceType":"Patient","meta":{"profile":["https://example.org/other"]},
    "extension":[{"url":"https://example.org/consent","valueBoolean":true}],
    "identifier":[{"type":{"coding":[{"system":"http://terminology.hl7.org/CodeSystem/v2-0203","code":"PN"}]},
        "system":"http://electronichealth.se/identifier/personnummer","value":"197601082394"}],
    "name":[{"text":"Test Testsson"}],"birthDate":"1976-01-08"}"#;

#[test]
fn a_profile_is_named_by_its_url_or_by_its_name_in_any_case() {
    for name in [URL, "WofConnectPatient", "wofconnectpatient", "WOFCONNECTPATIENT"] {
        pipe(CONFORMING, &format!("validate --profile {name} -")).expect(0, "1 valid");
        pipe(PATIENT, &format!("validate --profile {name} -")).expect(1, "Patient.identifier:personalNumber");
    }
}

#[test]
fn a_miss_suggests_the_nearest_name() {
    pipe(PATIENT, "validate --profile WofConectPatient -").expect(2, "did you mean `WofConnectPatient`?");
}

#[test]
fn a_known_profile_in_meta_is_applied_and_an_unknown_one_is_noted() {
    pipe(claiming(PATIENT, URL), "validate -").expect(1, "Patient.identifier:personalNumber");
    pipe(claiming(PATIENT, "https://example.org/other"), "validate -").expect(0, "not checked");
}

#[test]
fn a_profile_of_r5_settles_the_release() {
    pipe(r#"{"resourceType":"Organization","name":"A"}"#, "validate --profile HVOBusiness -").expect(1, "Organization");
    pipe(PATIENT, "validate --fhir r4 --profile HVOBusiness -").expect(2, "is a profile of FHIR R5");
}

#[test]
fn every_guide_is_listed_and_each_listed_profile_can_be_explained() {
    let listed = run("profiles").out;
    let rows: Vec<Vec<_>> = listed.lines().skip(1).map(|line| line.split_whitespace().collect()).collect();
    for guide in ["wof-connect", "wof-portal", "pca", "au-pd", "nhsd", "hvo", "nhs-uk"] {
        assert!(rows.iter().any(|row| row.contains(&guide)), "{guide}");
    }
    for url in rows.iter().filter_map(|row| row.last()) {
        run(&format!("explain {url}")).expect(0, url);
    }
}

#[test]
fn explain_shows_slices_methods_and_what_is_not_checked() {
    let patient = run("explain WofConnectPatient");
    ["personalNumber", "personal_number()", "PN"].into_iter().for_each(|text| patient.expect(0, text));
    let service = run("explain PcaPartnerService");
    ["25.2.0.0", "inv-pca-1", "not checked"].into_iter().for_each(|text| service.expect(0, text));
    run("explain PcaPartnerService|24.2.0.0").expect(0, "24.2.0.0");
}
