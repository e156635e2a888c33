//! What sets R4B apart from R4.

use wof_fhir_models::prelude::*;
use wof_fhir_models::{Issue, Transaction};

const TOPIC: &str = r#"{"resourceType":"SubscriptionTopic","url":"https://example.org/topic","status":"draft"}"#;

#[test]
fn it_has_its_own_resources_and_lacks_those_that_it_withdrew() {
    assert_eq!(r4b::SubscriptionTopic::from_json(TOPIC).unwrap().to_json(), TOPIC);
    assert!(r4::Resource::from_json(TOPIC).is_err());
    let withdrawn = r#"{"resourceType":"MedicinalProductUndesirableEffect"}"#;
    assert!(r4::Resource::from_json(withdrawn).is_ok() && r4b::Resource::from_json(withdrawn).is_err());
}

#[test]
fn a_ratio_range_keeps_its_bounds_in_order() {
    let broken = |low: u8| {
        let text = format!(
            r#"{{"lowNumerator":{{"value":{low}}},"highNumerator":{{"value":2}},"denominator":{{"value":1}}}}"#
        );
        let report = r4b::RatioRange::from_json(&text).unwrap().validate();
        report.errors().filter_map(Issue::rule).map(String::from).collect::<Vec<_>>()
    };
    assert_eq!((broken(1), broken(3)), (vec![], vec!["inv-2".to_owned()]));
}

#[test]
fn a_transaction_is_a_valid_bundle() {
    let mut transaction = Transaction::r4b();
    transaction.create(&r4b::SubscriptionTopic::from_json(TOPIC).unwrap());
    let bundle = r4b::Bundle::from(transaction);
    assert!(bundle.entry.len() == 1 && bundle.validate().is_valid());
}
