//! An accepted and a refused case for every invariant of every shipped guide.

use serde_json::{Value, json};
use wof_fhir_models::Severity::{self, Error, Note, Warning};

/// An invariant, and two sets of changes to its profile's minimal value. A datatype's case is the whole value.
pub struct Case {
    pub module: &'static str,
    pub profile: &'static str,
    pub key: &'static str,
    /// `Note` where its value set was not loaded, so that it can only be reported as not checked.
    pub severity: Severity,
    pub accepted: Value,
    pub refused: Value,
}

/// The cases of one profile.
pub fn of<const N: usize>(
    module: &'static str,
    profile: &'static str,
    cases: [(&'static str, Severity, Value, Value); N],
) -> Vec<Case> {
    cases.map(|(key, severity, accepted, refused)| Case { module, profile, key, severity, accepted, refused }).into()
}

pub fn cases() -> Vec<Case> {
    [wof(), pca(), hvo(), au_pd(), au_base(), super::directory_invariant_cases::cases()]
        .into_iter()
        .flatten()
        .flatten()
        .collect()
}

fn wof() -> Vec<Vec<Case>> {
    let slot = "http://canonical.fhir.link/servicewell/wof-connect/identifiercodesystem/slot-id";
    let status = |status| json!({"status": status});
    let ending = |element: &str, end| json!({element: {"start": "2026-03-01", "end": end}});
    let phone = |usage| json!({"telecom": [{"system": "phone", "value": "+46701740605", "use": usage}]});
    let offer = |last: Value| {
        let parts = ["activityDefinition", "healthcareService", "practitionerRole"];
        let mut parts = parts.map(|name| json!({"name": name, "valueReference": {"display": "A"}})).to_vec();
        parts.extend([json!({"name": "isOnline", "valueBoolean": false}), last]);
        json!({"parameter": [{"name": "offering", "part": parts}]})
    };
    let part = |name| json!({"name": name, "valueString": "Call us"});
    let (period, horizon) = (|end| ending("period", end), |end| ending("planningHorizon", end));
    vec![
        of(
            "wof_connect",
            "WofConnectBookingAppointment",
            [("wof-booked-status", Error, status("fulfilled"), status("pending"))],
        ),
        of(
            "wof_connect",
            "WofConnectSlotAppointment",
            [("wof-slot-identifier", Error, identified(slot, "2"), identified("urn:a", "2"))],
        ),
        of(
            "wof_connect",
            "WofConnectPractitionerRole",
            [("inv-practitionerrole-period", Error, period("2026-03-01"), period("2026-02-28"))],
        ),
        of(
            "wof_connect",
            "WofConnectSchedule",
            [("inv-schedule-planning", Error, horizon("2026-03-01"), horizon("2026-02-28"))],
        ),
        of("wof_portal", "PortalPatient", [("portal-mobile-or-empty-use", Error, phone("mobile"), phone("home"))]),
        of(
            "wof_portal",
            "OfferPortal",
            [("offer-portal-offline-reason", Error, offer(part("offlineReason")), offer(part("price")))],
        ),
    ]
}

fn identified(system: &str, value: &str) -> Value {
    json!({"identifier": [{"system": system, "value": value}]})
}

pub fn concept(code: &str) -> Value {
    json!({"coding": [{"system": "https://example.org/codes", "code": code}]})
}

fn pca() -> Vec<Vec<Case>> {
    let phone = |usage| json!({"telecom": [{"system": "phone", "value": "1", "use": usage}]});
    let provider = |reference| json!({"providedBy": {"reference": reference}});
    let (relative, absolute) = (provider("Organization/2"), provider("https://example.org/Organization/2"));
    let location = |reference| json!({"location": [{"reference": reference}]});
    let area = json!([{"resourceType": "Location", "id": "a", "address": {"country": "AU"}}]);
    let residents = json!({"system": format!("{}/CodeSystem/pca-eligibility", super::samples::pca::PCA), "code": "coverage-restrictedResidents"});
    let residents = json!([{"code": {"coding": [residents]}}]);
    let covered = json!({"eligibility": residents, "contained": area, "coverageArea": [{"reference": "#a"}]});
    let types = |second: bool| {
        let url = "http://hl7.org/fhir/StructureDefinition/iso21090-preferred";
        let marked =
            |flag| json!({"extension": [{"url": url, "valueBoolean": flag}], "coding": concept("a")["coding"]});
        json!({"type": [marked(true), marked(second)]})
    };
    let zones = |closing| {
        let zone = |code, display| {
            let coding = json!([{"system": "https://www.iana.org/time-zones", "code": code, "display": display}]);
            let url = "http://hl7.org.au/fhir/StructureDefinition/au-timezone";
            json!({"extension": [{"url": url, "valueCodeableConcept": {"coding": coding}}]})
        };
        let (opens, closes) = (zone("Australia/Perth", "Perth"), zone(closing, "Local time"));
        json!({"availableTime": [{"daysOfWeek": ["mon"], "_availableStartTime": opens, "_availableEndTime": closes}]})
    };
    let url = "http://pca.digitalhealth.gov.au/fhir/4.0/StructureDefinition/pca-available-time-applicability";
    let modifier = json!([{"url": url, "extension": [
        {"url": "during", "valuePeriod": {"start": "2026-12-25"}},
        {"url": "exceptionReason", "valueString": "Holiday"},
    ]}]);
    let (regular, special) = (json!({"daysOfWeek": ["mon"]}), json!({"modifierExtension": modifier, "allDay": true}));
    let times = |times| json!({"availableTime": times});
    let both = times(json!([regular, special]));
    let special_day = times(json!([regular, {"modifierExtension": modifier, "daysOfWeek": ["tue"]}]));
    let display = |display| json!({"coverageArea": [{"display": display}]});
    let postcode = |code| json!({"address": {"postalCode": code}});
    vec![
        of(
            "pca",
            "PcaHealthcareService",
            [
                ("inv-pca-1", Error, phone("work"), phone("home")),
                ("inv-pca-2", Error, relative.clone(), absolute.clone()),
                ("inv-pca-3", Error, location("Location/2"), location("https://example.org/Location/2")),
                ("inv-pca-4", Error, covered.clone(), json!({"eligibility": residents})),
                ("inv-pca-5", Error, types(false), types(true)),
                ("inv-pca-6", Error, zones("Australia/Perth"), zones("Australia/Eucla")),
                ("inv-pca-7", Error, both.clone(), times(json!([special]))),
                ("inv-pca-8", Error, both.clone(), special_day),
                ("inv-pca-9", Error, both, times(json!([{"allDay": true}]))),
                ("aggregation", Error, covered, json!({"coverageArea": [{"reference": "Location/2"}]})),
            ],
        ),
        of(
            "pca",
            "PcaPartnerService",
            [("inv-pca-1", Error, relative, absolute), ("inv-pca-2", Error, display("40"), display("40000"))],
        ),
        of("pca", "PcaServiceCoverageArea", [("inv-pca-1", Error, postcode("4000"), postcode("40"))]),
    ]
}

fn hvo() -> Vec<Vec<Case>> {
    let telecom =
        |system, value: &str| json!({"telecom": [{"system": system, "value": value, "period": {"start": "2026"}}]});
    let long = |system, start: &str, length: usize, end: &str| {
        telecom(system, &format!("{start}{}{end}", "1".repeat(length - start.len() - end.len())))
    };
    let site = "https://example.org/";
    let entry = |id, method| {
        let resource = json!({"resourceType": "Organization", "id": id, "name": "A"});
        let url = "urn:uuid:0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a1b";
        json!({"entry": [{"fullUrl": url, "resource": resource, "request": {"method": method, "url": "Organization"}}]})
    };
    let id = "0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a1b";
    vec![
        of(
            "hvo",
            "HVOOrganizationAffiliation",
            [
                ("hvo-telecom-phone-1", Error, telecom("phone", "+46701740605"), telecom("phone", "0701740605")),
                ("hvo-telecom-phone-2", Error, long("phone", "+", 32, ""), long("phone", "+", 33, "")),
                ("hvo-telecom-url-1", Error, telecom("url", site), telecom("url", "https://my-clinic.example")),
                ("hvo-telecom-url-2", Error, long("url", site, 2000, ""), long("url", site, 2001, "")),
                ("hvo-telecom-email-1", Error, telecom("email", "a@example.org"), telecom("email", "a+b@example.org")),
                ("hvo-telecom-email-2", Error, long("email", "ab@", 255, ".org"), long("email", "ab@", 256, ".org")),
                ("hvo-telecom-value-1", Error, long("other", "", 2000, ""), long("other", "", 2001, "")),
            ],
        ),
        of(
            "hvo",
            "HVOOrganizationTransactionBundle",
            [
                ("entry-id", Warning, entry(id, "POST"), entry("1", "POST")),
                ("entry-method", Warning, entry(id, "PUT"), entry(id, "GET")),
            ],
        ),
    ]
}

fn au_pd() -> Vec<Vec<Case>> {
    let known = |profile, key, severity, system| {
        of("au_pd", profile, [(key, severity, identified(system, "1"), identified("urn:a", "1"))])
    };
    let routability = |flag| {
        let parts = json!([{"url": "routability-flag", "valueBoolean": flag}, {"url": "routability-asserter", "valueUri": "urn:a"}]);
        let extension =
            json!([{"url": "http://hl7.org.au/fhir/StructureDefinition/identifier-routability", "extension": parts}]);
        json!({"identifier": [{"extension": extension, "system": "http://hl7.org.au/id/npio", "value": "1"}]})
    };
    vec![
        known("AUPDLocation", "au-pd-loc-01", Warning, "http://hl7.org.au/id/nata-site"),
        known("AUPDOrganisation", "au-pd-org-01", Error, "http://hl7.org.au/id/abn"),
        known("AUPDPractitioner", "au-pd-prac-01", Error, "http://hl7.org.au/id/ahpra-registration-number"),
        known("AUPDPractitionerRole", "au-pd-pracrole-01", Error, "http://hl7.org.au/id/npio"),
        known("AUPDSecureMessagingEndpoint", "au-pd-ep-01", Error, "http://ns.electronichealth.net.au/smd/target"),
        known(
            "AUPDHealthcareService",
            "au-pd-hs-01",
            Error,
            "http://ns.electronichealth.net.au/id/residential-aged-care-service-id",
        ),
        of("au_pd", "AUPDPractitionerRole", [("inv-idrout-0", Error, routability(false), routability(true))]),
    ]
}

fn au_base() -> Vec<Vec<Case>> {
    const AU_TYPES: &str = "http://terminology.hl7.org.au/CodeSystem/v2-0203";
    let typed = |types: &str, code: &str, system: &str, value: &str| json!({"identifier": [{"type": {"coding": [{"system": types, "code": code}]}, "system": system, "value": value}]});
    let hpio = |value| typed(AU_TYPES, "NOI", "http://ns.electronichealth.net.au/id/hi/hpio/1.0", value);
    let types = "http://terminology.hl7.org/CodeSystem/v2-0203";
    let hpii = |value| typed(types, "NPI", "http://ns.electronichealth.net.au/id/hi/hpii/1.0", value);
    let npio = |value: &str| typed(AU_TYPES, "NPIO", "http://hl7.org.au/id/npio", value);
    let (organisation, person) = ("8003621566684455", "8003619900015717");
    let hpio_cases = || {
        [("inv-hpio-0", "800362156668445"), ("inv-hpio-1", person), ("inv-hpio-2", "8003621566684456")]
            .map(|(key, wrong)| (key, Error, hpio(organisation), hpio(wrong)))
    };
    let hpii_cases =
        [("inv-hpii-0", "800361990001571"), ("inv-hpii-1", organisation), ("inv-hpii-2", "8003619900015718")]
            .map(|(key, wrong)| (key, Error, hpii(person), hpii(wrong)));
    let pair = npio(&format!("{person}@{organisation}"));
    let npio_length = || ("inv-npio-0", Error, pair.clone(), npio(person));

    let stating = |key, extension, part| {
        let url = format!("http://hl7.org/fhir/StructureDefinition/individual-{extension}");
        let parts = json!([{"url": part, "valueCodeableConcept": concept("a")}]);
        (key, Note, json!({}), json!({"extension": [{"url": url, "extension": parts}]}))
    };
    let homeless = |ty, text| {
        let url = "http://hl7.org.au/fhir/StructureDefinition/no-fixed-address";
        json!({"extension": [{"url": url, "valueBoolean": true}], "type": ty, "text": text})
    };
    let no_fixed = || homeless("physical", "NO FIXED ADDRESS");
    let postcode = |code| json!({"text": "A", "postalCode": code});
    vec![
        of("au_pd", "AUPDOrganisation", hpio_cases()),
        of("nhsd", "AUPDHealthcareService", hpio_cases()),
        of("au_pd", "AUPDPractitioner", hpii_cases),
        of("nhsd", "AUPDPractitionerRole", [npio_length()]),
        of(
            "au_pd",
            "AUPDPractitionerRole",
            [npio_length(), ("inv-npio-1", Error, pair.clone(), npio(&format!("{organisation}@{person}")))],
        ),
        of(
            "au_pd",
            "AUPDPractitioner",
            [
                stating("inv-pra-0", "genderIdentity", "value"),
                stating("inv-pra-1", "pronouns", "value"),
                stating("inv-pra-2", "recordedSexOrGender", "type"),
                stating("inv-pra-3", "recordedSexOrGender", "sourceDocument"),
                stating("inv-pra-4", "recordedSexOrGender", "jurisdiction"),
                stating("inv-pra-5", "recordedSexOrGender", "source"),
            ],
        ),
        of(
            "pca",
            "AustralianAddress",
            [
                ("inv-add-0", Error, json!({"line": ["A"]}), json!({"city": "A"})),
                ("inv-add-1", Error, no_fixed(), homeless("postal", "NO FIXED ADDRESS")),
                ("inv-add-2", Error, no_fixed(), homeless("physical", "Hobart")),
                ("inv-add-3", Error, postcode("7000"), postcode("700")),
            ],
        ),
    ]
}
