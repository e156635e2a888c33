//! The adapters for `serde_with`, on a user's own structs.

use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_with::serde_as;
use wof_fhir_models::adapters::{AsDate, AsInstant, AsTime, Conforming, Lenient};
use wof_fhir_models::chrono::{DateTime, FixedOffset, NaiveDate, NaiveTime, Utc};
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_portal::PortalPerson;

#[serde_as]
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
struct Visit {
    #[serde_as(as = "Option<AsDate>")]
    day: Option<NaiveDate>,
    #[serde_as(as = "Option<AsInstant>")]
    local: Option<DateTime<FixedOffset>>,
    #[serde_as(as = "Option<AsInstant>")]
    universal: Option<DateTime<Utc>>,
    #[serde_as(as = "Option<AsTime>")]
    opens: Option<NaiveTime>,
    #[serde_as(as = "Vec<Conforming<PortalPerson>>")]
    people: Vec<r4::Person>,
    #[serde_as(as = "Option<Conforming<r4::Period>>")]
    period: Option<r4::Period>,
    #[serde_as(as = "Option<Lenient>")]
    patient: Option<(r4::Patient, Report)>,
    #[serde_as(as = "Option<Lenient>")]
    any: Option<r4::Resource>,
}

fn read(fields: serde_json::Value) -> Result<Visit, String> {
    serde_json::from_str(&fields.to_string()).map_err(|error| error.to_string())
}

#[test]
fn chrono_fields_are_read_and_written_in_fhirs_forms() {
    let moment = "2026-03-01T09:30:00+01:00";
    let visit = read(json!({"day": "0976-01-08", "local": moment, "universal": moment, "opens": "09:30:00"})).unwrap();
    assert_eq!(visit.day, NaiveDate::from_ymd_opt(976, 1, 8));
    let written = serde_json::to_value(&visit).unwrap();
    let fields = ["day", "local", "universal", "opens"].map(|name| &written[name]);
    assert_eq!(fields, ["0976-01-08", moment, "2026-03-01T08:30:00Z", "09:30:00"]);
}

#[test]
fn what_only_one_of_chrono_and_fhir_can_hold_is_refused() {
    for fields in [json!({"day": "1976-01"}), json!({"local": "2026-03-01T09:30:00"}), json!({"opens": "09:30"})] {
        assert!(read(fields.clone()).is_err(), "{fields}");
    }
    assert!(serde_json::to_string(&Visit { day: NaiveDate::from_ymd_opt(10_000, 1, 1), ..Visit::default() }).is_err());
}

#[test]
fn a_conforming_field_is_checked_on_the_way_in_and_out() {
    let person = |given| json!({"people": [{"resourceType": "Person", "name": [{"given": given}]}]});
    assert!(read(person(json!(["a", "b"]))).unwrap_err().contains("Person.name[0].given"));
    let mut visit = read(person(json!(["a"]))).unwrap();
    assert_eq!(serde_json::to_value(&visit).unwrap()["people"], person(json!(["a"]))["people"]);
    visit.people[0].name[0].given.push("b".into());
    assert!(serde_json::to_string(&visit).unwrap_err().to_string().contains("Person.name[0].given"));
    assert!(read(json!({"period": {"start": "2020", "end": "2021"}})).is_ok());
    assert!(read(json!({"period": {"start": "2021", "end": "2020"}})).unwrap_err().contains("per-1"));
}

#[test]
fn a_lenient_field_keeps_what_it_can_and_reports_the_rest() {
    let patient = json!({"resourceType": "Patient", "id": "a:1", "shoeSize": 42});
    let visit = read(json!({"patient": patient, "any": patient})).unwrap();
    let (_, report) = visit.patient.as_ref().unwrap();
    assert_eq!(report.errors().map(|issue| issue.path()).collect::<Vec<_>>(), ["Patient.id", "Patient.shoeSize"]);
    let (written, kept) = (serde_json::to_value(&visit).unwrap(), json!({"resourceType": "Patient", "id": "a:1"}));
    assert_eq!([&written["patient"], &written["any"]], [&kept, &kept]);
    assert!(read(json!({"patient": {"resourceType": "Group"}})).is_err());
}
