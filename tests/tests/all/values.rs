//! The standard traits of the models, and dates, times and decimals as Rust values.

use std::fmt::Debug;

use wof_fhir_models::chrono::{self, FixedOffset, NaiveDate, NaiveTime, TimeZone, Utc};
use wof_fhir_models::prelude::*;
use wof_fhir_models::{Date, DateTime, Decimal, Instant, Time};

use crate::faults::{json, read};

#[test]
fn a_resource_and_a_report_can_cross_threads() {
    fn shared<T: Send + Sync + Clone + PartialEq + Debug + 'static>(value: T) {
        let copy = value.clone();
        assert_eq!(std::thread::spawn(move || copy).join().unwrap(), value);
    }
    shared(read(&json("Patient", r#""contained":[{"resourceType":"Patient"}],"_active":{"id":"a"}"#)).unwrap());
    shared(r5::Resource::from_json(&json("Patient", r#""deceasedDateTime":"2020""#)).unwrap());
    shared(read("").unwrap_err());
}

#[test]
fn values_that_differ_in_anything_are_unequal() {
    let variants = [
        r#""id":"a""#,
        r#""language":"a""#,
        r#""id":"a","_id":{"id":"a"}"#,
        r#""name":[{"given":["a","b"]}]"#,
        r#""name":[{"given":["b","a"]}]"#,
        r#""name":[{"given":["a"]}]"#,
        r#""extension":[{"url":"urn:x","valueDecimal":1}]"#,
        r#""extension":[{"url":"urn:x","valueDecimal":1.0}]"#,
        r#""extension":[{"url":"urn:x","valueInteger":1}]"#,
        r#""extension":[{"url":"urn:x","valueAge":{"value":1}}]"#,
        r#""extension":[{"url":"urn:x","valueQuantity":{"value":1}}]"#,
    ];
    let values = variants.map(|properties| read(&json("Patient", properties)).unwrap());
    for (i, a) in values.iter().enumerate() {
        for (j, b) in values.clone().iter().enumerate() {
            assert_eq!(a == b, i == j, "{a:?} and {b:?}");
        }
    }
}

#[test]
fn debug_shows_only_what_is_there() {
    let patient = r4::Patient::from_json(&json("Patient", r#""active":true,"name":[{"given":["a"]}]"#)).unwrap();
    assert_eq!(format!("{patient:?}"), r#"Patient { active: true, name: [HumanName { given: ["a"] }] }"#);
}

#[test]
fn a_literal_is_the_value_that_its_text_parses_to() {
    assert_eq!(Ok(date!("1976-01")), "1976-01".parse());
    assert_eq!(Ok(date_time!("2026-03-01T09:30:00+01:00")), "2026-03-01T09:30:00+01:00".parse());
    assert_eq!(Ok(instant!("2016-12-31T23:59:60Z")), "2016-12-31T23:59:60Z".parse());
    assert_eq!(Ok(time!("09:30:00.5")), "09:30:00.5".parse());
    assert_eq!(decimal!("2.500").as_str(), "2.500");
    let patient = r4::Patient::default().with_birth_date(date!("1976-01-08"));
    assert_eq!(patient.to_json(), json("Patient", r#""birthDate":"1976-01-08""#));
}

#[test]
fn a_date_converts_to_and_from_chrono() {
    let day = NaiveDate::from_ymd_opt(976, 1, 8).unwrap();
    assert_eq!(Date::try_from(day), Ok(date!("0976-01-08")));
    assert_eq!(NaiveDate::try_from(date!("0976-01-08")), Ok(day));
    assert!(NaiveDate::try_from(date!("1976-01")).is_err());
    for year in [-1, 0, 10_000] {
        assert!(Date::try_from(NaiveDate::from_ymd_opt(year, 1, 1).unwrap()).is_err());
    }
}

#[test]
fn a_moment_converts_to_and_from_chrono_with_its_offset() {
    let zone = FixedOffset::west_opt(3 * 3600 + 1800).unwrap();
    let moment = zone.with_ymd_and_hms(2026, 3, 1, 23, 30, 0).unwrap();
    assert_eq!(DateTime::try_from(moment), Ok(date_time!("2026-03-01T23:30:00-03:30")));
    assert_eq!(Instant::try_from(moment.with_timezone(&Utc)), Ok(instant!("2026-03-02T03:00:00Z")));
    let back = chrono::DateTime::from(instant!("2026-03-01T23:30:00-03:30"));
    assert_eq!((back, back.timezone()), (moment, zone));
    assert!(chrono::DateTime::<FixedOffset>::try_from(date_time!("2026-03-01")).is_err());
    let odd = FixedOffset::east_opt(15 * 3600).unwrap().with_ymd_and_hms(2026, 3, 1, 15, 0, 0).unwrap();
    assert_eq!(Instant::try_from(odd), Ok(instant!("2026-03-01T00:00:00Z")));
}

#[test]
fn a_leap_second_and_a_fraction_survive_chrono() {
    let leap = instant!("2016-12-31T23:59:60.250Z");
    assert_eq!(Instant::try_from(chrono::DateTime::from(leap.clone())), Ok(leap));
    let time = NaiveTime::from_hms_nano_opt(9, 30, 0, 1).unwrap();
    assert_eq!((Time::from(time), NaiveTime::from(time!("09:30:00.000000001"))), (time!("09:30:00.000000001"), time));
}

#[test]
fn a_decimal_converts_to_and_from_numbers() {
    assert_eq!(decimal!("3.4E+2").to_f64(), 340.0);
    assert_eq!((Decimal::try_from(0.1), Decimal::try_from(72.0)), (Ok(decimal!("0.1")), Ok(decimal!("72"))));
    assert_eq!(Decimal::from(-7), decimal!("-7"));
    assert!(Decimal::try_from(f64::NAN).is_err() && Decimal::try_from(f64::INFINITY).is_err());
}

#[test]
fn a_resource_is_read_changed_and_moved_out_through_its_variant() {
    let any = r4::Resource::from(r4::Patient::new().with_id("a"));
    let r4::Resource::Patient(mut patient) = any.clone() else { panic!("not a Patient: {any:?}") };
    assert_eq!(patient.resource_id(), Some("a"));
    patient.id = Some("b".into());
    assert_eq!(patient.into_inner(), r4::Patient::new().with_id("b"));
    assert_eq!(any.id(), Some("a"));
}

#[test]
fn a_decimal_made_of_a_float_is_that_float_and_is_valid_in_r5() {
    let mut rng = fastrand::Rng::with_seed(1);
    let random = (0..20_000).map(|_| (rng.f64() - 0.5) * 10_f64.powi(rng.i32(-25..25)));
    for float in [0.000_123_456_789_012_345_67, 1e18, f64::MAX, f64::MIN_POSITIVE].into_iter().chain(random) {
        let decimal = Decimal::try_from(float).unwrap();
        assert_eq!(decimal.to_f64(), float);
        assert!(r5::Quantity::from_json(&format!(r#"{{"value":{decimal}}}"#)).is_ok(), "{decimal}");
    }
}
