//! More cases for `invariant_cases`: the organisations, people and places of PCA, NHSD and HVO.

use serde_json::{Value, json};
use wof_fhir_models::Severity::{Error, Note, Warning};

use super::invariant_cases::{Case, concept, of};
use super::samples::pca::PCA;

pub fn cases() -> Vec<Vec<Case>> {
    [pca(), nhsd(), hvo()].into_iter().flatten().collect()
}

fn coded(system: &str, code: &str) -> Value {
    json!({"coding": [{"system": system, "code": code}]})
}

fn to(reference: &str) -> Value {
    json!({"reference": reference})
}

fn pca() -> Vec<Vec<Case>> {
    let noi = coded("http://terminology.hl7.org.au/CodeSystem/v2-0203", "NOI");
    let hpio = "http://ns.electronichealth.net.au/id/hi/hpio/1.0";
    let hpio = json!({"type": noi, "system": hpio, "value": "8003621566684455"});
    let abn = |value| json!({"type": concept("abn"), "system": "http://hl7.org.au/id/abn", "value": value});
    let ahpra = |value| {
        let kind = coded("http://terminology.hl7.org.au/CodeSystem/v2-0203", "AHPRA");
        json!({"type": kind, "system": "http://hl7.org.au/id/ahpra-registration-number", "value": value})
    };
    let organization = |kind, identifiers: Value| json!({"type": [coded(&format!("{PCA}/CodeSystem/pca-organization-type"), kind)], "identifier": identifiers});
    let (of_hi, company) = (organization("HIO", json!([hpio])), organization("LEO", json!([abn("00000000000")])));
    let entity = |reference| {
        let url = format!("{PCA}/StructureDefinition/pca-part-of-legal-entity");
        json!({"extension": [{"url": url, "valueReference": to(reference)}]})
    };
    let far = |path: &str| format!("https://example.org/{path}");
    let roles = |preferred: bool| {
        let mark =
            json!({"url": "http://hl7.org/fhir/StructureDefinition/iso21090-preferred", "valueBoolean": preferred});
        json!({"code": [{"extension": [mark], "coding": [{"system": "http://snomed.info/sct", "code": "62247001"}]}]})
    };
    let active =
        |period: Value| json!({"url": format!("{PCA}/StructureDefinition/pca-active-period"), "valuePeriod": period});
    let unknown = json!({"extension": [{"url": "https://example.org/a", "valueBoolean": true}]});
    let parent = far("Organization/2");
    vec![
        of(
            "pca",
            "PcaOrganization",
            [
                ("inv-pca-1", Error, of_hi.clone(), organization("HIO", json!([hpio, abn("00000000000")]))),
                ("inv-pca-2", Error, entity("Organization/2"), entity(&parent)),
                ("inv-pca-3", Error, json!({"partOf": to("Organization/2")}), json!({"partOf": to(&parent)})),
                ("inv-pca-4", Error, company, organization("LEO", json!([hpio]))),
                ("inv-pca-5", Error, of_hi, organization("HIO", Value::Null)),
            ],
        ),
        of("pca", "AUAustralianBusinessNumber", [("inv-abn-0", Error, abn("00000000000"), abn("00 000 000 000"))]),
        of("pca", "AUAhpraRegistrationNumber", [("inv-ahpra-0", Error, ahpra("MED0000000000"), ahpra("MED1"))]),
        of(
            "pca",
            "PcaLocation",
            [("physical-address", Error, json!({"address": null, "type": [concept("a")]}), json!({"address": null}))],
        ),
        of(
            "pca",
            "PcaPractitionerRole",
            [
                ("inv-pca-1", Error, json!({}), json!({"healthcareService": [to(&far("HealthcareService/1"))]})),
                ("inv-pca-2", Error, json!({}), json!({"practitioner": to(&far("Practitioner/1"))})),
                ("inv-pca-3", Error, roles(true), roles(false)),
            ],
        ),
        of(
            "pca",
            "PcaInformationUseStatement",
            [("inv-pca-1", Error, json!({}), json!({"subject": [to(&far("HealthcareService/1"))]}))],
        ),
        of(
            "pca",
            "PcaMatchRecord",
            [("matching-status", Error, json!({"status": "failed"}), json!({"status": "ready"}))],
        ),
        of(
            "pca",
            "PCAActivePeriod",
            [
                ("inv-pca-1", Error, active(json!({"end": "2020"})), active(unknown)),
                ("inv-pca-2", Error, active(json!({"start": "1900-01-02"})), active(json!({"start": "1900-01-01"}))),
                ("inv-pca-3", Error, active(json!({"end": "2026-01-01"})), active(json!({"end": "2999-01-01"}))),
            ],
        ),
    ]
}

fn nhsd() -> Vec<Vec<Case>> {
    let own = |name: &str| format!("http://fhir.nhsd.com.au/StructureDefinition/{name}");
    let code = |system: &str, code| coded(&format!("http://fhir.nhsd.com.au/CodeSystem/{system}"), code);
    let zones = |closed| {
        let zone = |name| json!([{"url": own("nhsd-timezone"), "valueCodeableConcept": code("nhsd-timezones", name)}]);
        let closed = json!({"extension": zone(closed), "description": "Holiday"});
        json!({"availableTime": [{"extension": zone("Australia/Hobart")}], "notAvailable": [closed]})
    };
    let funding = |group: Value| json!({"characteristic": [{"extension": group, "coding": code("rc-fundingSource", "publicFederal")["coding"]}]});
    let group = |name| json!([{"url": own("characteristic-group"), "valueString": name}]);
    let date = json!([{"url": own("nhsd-availability-specificDate"), "valueString": "2026-12-24"}]);
    let hours = |hours| json!({"availableTime": [hours]});
    let (dated, also_weekly) =
        (json!({"modifierExtension": date}), json!({"modifierExtension": date, "daysOfWeek": ["mon"]}));
    let area = json!({"contained": [{"resourceType": "Location", "id": "a"}], "coverageArea": [to("#a")]});
    let lines = json!([{"url": own("nhsd-address-line"), "extension": [{"url": "part", "valueString": "A"}]}]);
    let address = json!({"address": {"extension": lines, "type": "physical", "line": ["A"]}});
    vec![
        of(
            "nhsd",
            "NHSDHealthcareService",
            [
                ("one-time-zone", Error, zones("Australia/Hobart"), zones("Australia/Darwin")),
                ("funding-group", Error, funding(group("fundingSource")), funding(group("other"))),
                ("one-kind-of-day", Warning, hours(dated), hours(also_weekly)),
                ("aggregation", Error, area, json!({"coverageArea": [to("Location/2")]})),
            ],
        ),
        of(
            "nhsd",
            "NHSDLocation",
            [
                ("status-in-use", Warning, json!({"status": "inactive"}), json!({"status": "suspended"})),
                ("physical-address", Error, address.clone(), json!({"address": {"type": "postal"}})),
                ("nhsd-address", Warning, address, json!({})),
            ],
        ),
        of(
            "nhsd",
            "NHSDOrganisation",
            [
                ("not-supported", Warning, json!({}), json!({"endpoint": [to("Endpoint/1")]})),
                (
                    "organisation-type",
                    Warning,
                    json!({"type": [code("rc-organizationType", "PO")]}),
                    json!({"type": [concept("PO")]}),
                ),
            ],
        ),
        of("nhsd", "NHSDPractitioner", [("not-supported", Warning, json!({}), json!({"birthDate": "1970"}))]),
    ]
}

fn hvo() -> Vec<Vec<Case>> {
    let sized =
        |start: &str, length: usize, end: &str| format!("{start}{}{end}", "1".repeat(length - start.len() - end.len()));
    let id = |system, value: &str| json!({"identifier": [{"system": system, "value": value}]});
    let (hsa, number) = ("urn:oid:1.2.752.29.4.19", "urn:oid:2.5.4.97");
    let (person, area) =
        ("http://electronichealth.se/identifier/personnummer", "http://metadata.scb.se/classifications/RLK");
    let purpose = coded("http://terminology.hl7.org/CodeSystem/contactentity-type", "ADMIN");
    let address = |address| json!({"contact": [{"purpose": purpose, "address": address}]});
    let fax = |value: &str| json!({"contact": [{"purpose": purpose, "telecom": [{"system": "fax", "value": value}]}]});
    let other = |length| json!({"contact": [{"purpose": purpose, "telecom": [{"system": "other", "value": sized("", length, "")}]}]});
    let since = |start| {
        let url = "http://hl7.org/fhir/StructureDefinition/organization-period";
        json!({"extension": [{"url": url, "valuePeriod": {"start": start}}]})
    };
    let limit = |key, most: usize, change: &dyn Fn(String) -> Value| {
        (key, Error, change(sized("", most, "")), change(sized("", most + 1, "")))
    };
    let hsa_of = |length| id(hsa, &sized("SE0000000000-", length, ""));
    let contract = |subject, method| {
        let (since, party) = (json!({"start": "2026"}), to("Organization/1"));
        let agreement = json!({"resourceType": "Contract", "id": "1", "identifier": [{"value": "1"}], "applies": since, "subject": [to(subject)]});
        let assignment = json!({"resourceType": "OrganizationAffiliation", "id": "1", "period": since, "organization": party, "participatingOrganization": party});
        let entry = |kind: &str, resource| {
            let request = json!({"method": method, "url": format!("{kind}/1")});
            json!({"fullUrl": format!("https://example.org/{kind}/1"), "resource": resource, "request": request})
        };
        json!({"entry": [entry("Contract", agreement), entry("OrganizationAffiliation", assignment)]})
    };
    let named = "OrganizationAffiliation/1";
    let plain = json!({"resourceType": "Organization", "name": "A"});
    let plain = json!({"entry": [{"resource": plain, "request": {"method": "POST", "url": "Organization"}}]});
    let group = |reference| {
        let url = "http://electronichealth.se/fhir/hvo/StructureDefinition/HVOEligibilityValueExtension";
        json!({"url": url, "valueReference": to(reference)})
    };
    vec![
        of(
            "hvo",
            "HVOOrganization",
            [
                ("hvo-organization-hsa-identifier-value-1", Error, hsa_of(31), hsa_of(32)),
                ("hvo-organization-hsa-identifier-value-2", Error, hsa_of(14), id(hsa, "SE1-A")),
                ("hvo-organization-identifier-value-1", Error, id(number, "0000000000"), id(number, "000000-0000")),
                ("hvo-personal-identity-number-value-1", Error, id(person, "191212121212"), id(person, "191213121212")),
                limit("hvo-organization-name-1", 200, &|name| json!({"name": name})),
                limit("hvo-organization-alias-1", 200, &|alias| json!({"alias": [alias]})),
                limit("hvo-address-line-1", 128, &|line| address(json!({"line": [line]}))),
                limit("hvo-address-city-1", 50, &|city| address(json!({"city": city}))),
                ("hvo-telecom-phone-1", Error, fax("+46701740605"), fax("0701740605")),
                ("hvo-telecom-phone-2", Error, fax(&sized("+", 32, "")), fax(&sized("+", 33, ""))),
                ("hvo-telecom-value-1", Error, other(2000), other(2001)),
            ],
        ),
        of(
            "hvo",
            "HVOOrganizationalUnit",
            [("hvo-dateTime-2", Error, since("2026-01-01"), since("2026-01-01T00:00:00Z"))],
        ),
        of("hvo", "HVOLocation", [("county-or-municipality", Note, id(area, "01"), id(area, "0180"))]),
        of("hvo", "HVOOrganizationTransactionBundle", [("entry-profile", Warning, json!({}), plain)]),
        of(
            "hvo",
            "HVOContractTransactionBundle",
            [
                ("contract-subject", Error, contract(named, "PUT"), contract("OrganizationAffiliation/2", "PUT")),
                ("entry-request", Warning, contract(named, "PUT"), contract(named, "PATCH")),
            ],
        ),
        of("hvo", "HVOEligibilityValueExtension", [("aggregation", Error, group("#adults"), group("Group/1"))]),
    ]
}
