//! HVO's organisations, units and locations, which are R5.

use serde_json::{Value, json};
use wof_fhir_models::hvo::*;
use wof_fhir_models::prelude::*;

use super::{Sample, Samples, with};

const HVO: &str = "http://electronichealth.se/fhir/hvo/StructureDefinition";

pub fn all() -> Samples {
    let active = json!({"url": format!("{HVO}/HVOOrganizationActiveStatusExtension"), "valueBoolean": true});
    let period = |url: &str| json!({"url": url, "valuePeriod": {"start": "2026-01-01", "end": "2027-01-01"}});
    let since = period("http://hl7.org/fhir/StructureDefinition/organization-period");
    let coding = json!({"system": "https://example.org/codes", "code": "1"});
    let coded = |name: &str| json!({"url": format!("{HVO}/{name}"), "valueCoding": coding});
    let relation = json!({"url": format!("{HVO}/HVOOrganizationAdditionalRelationshipExtension"), "extension": [
        {"url": "additionalRelationship", "valueReference": {"reference": "Organization/2"}},
        {"url": "type", "valueCoding": coding},
    ]});
    let hsa = json!({"system": "urn:oid:1.2.752.29.4.19", "value": "SE0000000000-A1"});

    let minimal = organization()?;
    let (form, owner) = (coded("HVOOrganizationLegalFormExtension"), coded("HVOOrganizationOwnershipExtension"));
    let person = json!({"system": "http://electronichealth.se/identifier/personnummer", "value": "191212121212"});
    let full = json!({
        "extension": [active, form, owner, since, relation],
        "identifier": [hsa, {"system": "urn:oid:2.5.4.97", "value": "0000000000"}, person],
    });
    let full = with(&with(&minimal, full)?, details("143591000052106"))?;
    let mut all = samples!(minimal, full);

    let minimal = unit()?;
    let full = json!({
        "contained": [{"resourceType": "HealthcareService", "id": "b", "providedBy": {"reference": "#"}}],
        "extension": [active, since],
        "identifier": [hsa, {"system": "http://electronichealth.se/identifier/organizationalUnit", "value": "1"}],
    });
    let full = with(&with(&minimal, full)?, details("43741000"))?;
    all.extend(samples!(minimal, full));

    let minimal = HvoLocation::builder().status(r5::codes::LocationStatus::Active).build()?;
    let parts = json!([{"url": "latitude", "valueDecimal": 6580000}, {"url": "longitude", "valueDecimal": 674000}]);
    let position = json!({"url": format!("{HVO}/HVOSweref99PositionExtension"), "extension": parts});
    let precinct = json!({"url": "http://hl7.org/fhir/StructureDefinition/iso21090-ADXP-precinct", "valueString": "A"});
    let full = json!({
        "extension": [period(&format!("{HVO}/HVOLocationPeriodExtension")), position],
        "identifier": [{"system": "https://electronichealth.se/identifier/locationAddressLm", "value": "1"}],
        "address": {"extension": [precinct], "type": "physical", "line": ["Exempelgatan 1"], "city": "A",
            "district": "B", "postalCode": "11111"},
        "form": {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/location-physical-type", "code": "bu"}]},
    });
    all.extend(samples!(minimal.clone(), with(&minimal, full)?));
    all.extend(samples!(minimal.clone(), minimal.into_builder().municipality_or_county("01").build()?));
    Ok(all)
}

pub fn organization() -> Result<HvoOrganization, Report> {
    HvoOrganization::builder().organization_active(true).organization_identifier("0000000000").name("Example").build()
}

pub fn unit() -> Result<HvoOrganizationalUnit, Report> {
    let unit = HvoOrganizationalUnit::builder().period(date!("2026-01-01"));
    unit.name("Example Clinic").part_of(Ref::id("1")).build()
}

/// What an organisation and a unit have alike.
fn details(kind: &str) -> Value {
    let edition = "http://snomed.info/sct/45991000052106";
    let purpose = "http://terminology.hl7.org/CodeSystem/contactentity-type";
    let purpose = json!({"coding": [{"system": purpose, "code": "ADMIN"}]});
    json!({
        "type": [{"coding": [{"system": "http://snomed.info/sct", "version": edition, "code": kind}]}],
        "alias": ["EX"],
        "contact": [
            {"purpose": purpose, "address": {"line": ["Exempelgatan 1"], "city": "Stockholm"}},
            {"purpose": purpose, "name": [{"text": "Desk"}], "telecom": [{"system": "phone", "value": "+46701740605"}]},
        ],
        "qualification": [{
            "identifier": [{"system": "https://example.org/permits", "value": "1"}],
            "code": {"coding": [{"system": "https://example.org/codes", "code": "permit"}]},
            "period": {"start": "2026-01-01"},
        }],
    })
}
