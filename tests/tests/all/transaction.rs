//! Typed resources as the entries of a transaction.

use serde_json::{Value, json};
use wof_fhir_models::hvo::HvoOrganizationTransactionBundle;
use wof_fhir_models::prelude::*;
use wof_fhir_models::{Condition, Transaction};

fn clinic(id: &str) -> r4::Organization {
    r4::Organization::default().with_id(id).with_name("North Clinic")
}

#[test]
fn each_method_adds_the_request_that_the_specification_gives_it() {
    let condition = Condition::identifier("https://example.org/ids", "a|b&c").unwrap();
    let versioned = clinic("c").with_meta(r4::Meta::default().with_version_id("7"));
    let mut transaction = Transaction::r4();
    transaction.create(&clinic("a"));
    transaction.create_unless_exists(&clinic("a"), &condition);
    assert_eq!(transaction.update(&clinic("b")).unwrap(), Ref::id("b"));
    transaction.update_if_unchanged(&versioned).unwrap();
    transaction.update_where(&clinic("d"), &condition);
    transaction.delete::<r4::Location>("e").unwrap();

    let bundle = transaction.into_bundle();
    assert!(bundle.validate().is_valid(), "{}", bundle.validate());
    let bundle = serde_json::to_value(bundle).unwrap();
    let requests: Value = bundle["entry"].as_array().unwrap().iter().map(|entry| entry["request"].clone()).collect();
    let query = "identifier=https://example.org/ids%7Ca%5C%7Cb%26c";
    let expected = json!([
        {"method": "POST", "url": "Organization"},
        {"method": "POST", "url": "Organization", "ifNoneExist": query},
        {"method": "PUT", "url": "Organization/b"},
        {"method": "PUT", "url": "Organization/c", "ifMatch": "W/\"7\""},
        {"method": "PUT", "url": format!("Organization?{query}")},
        {"method": "DELETE", "url": "Location/e"},
    ]);
    assert_eq!((requests, &bundle["type"]), (expected, &json!("transaction")));
}

#[test]
fn the_reference_to_a_new_resource_is_its_entrys_own_uuid() {
    let mut transaction = Transaction::r4();
    let references: Vec<_> = (0..100).map(|_| transaction.create(&clinic("a")).into_reference()).collect();
    let bundle = transaction.into_batch();
    assert_eq!(json!(bundle)["type"], "batch");
    let mut seen = std::collections::HashSet::new();
    for (reference, entry) in references.iter().zip(&bundle.entry) {
        let url = entry.full_url.as_ref().unwrap().to_string();
        assert_eq!(reference.reference.as_ref().unwrap().to_string(), url);
        assert_eq!((&url[..9], &url[23..24], url.len()), ("urn:uuid:", "4", 45));
        assert!(seen.insert(url));
    }
}

#[test]
fn what_could_reach_another_resource_is_refused_and_adds_no_entry() {
    let mut transaction = Transaction::r4();
    for id in ["", "..", "a/b", "a?name=b", "_history"] {
        assert!(transaction.delete::<r4::Patient>(id).is_err(), "{id}");
        assert!(transaction.update(&clinic(id)).is_err(), "{id}");
    }
    assert!(transaction.update(&r4::Organization::default()).is_err());
    assert!(transaction.update_if_unchanged(&clinic("no-version")).is_err());
    assert!(Condition::identifier("https://example.org/ids", " ").is_err());
    assert!(transaction.into_bundle().entry.is_empty());
}

#[test]
fn an_r5_transaction_meets_hvos_bundle_profile_and_goes_to_its_server() {
    let mut transaction = Transaction::r5();
    transaction
        .create(&r5::Organization::default().with_id("5d0f1c0e-7a53-4c58-9a0b-3f1f6f3f2a11").with_name("Vård AB"));
    let bundle = HvoOrganizationTransactionBundle::try_from(transaction.into_bundle()).unwrap();
    let server = wof_fhir_models::hvo::api::HvoOrganizationServer::new("https://example.org/fhir/").unwrap();
    let request = server.transaction(bundle.clone()).unwrap().request();
    assert_eq!((request.method().as_str(), request.uri().path()), ("POST", "/fhir"));
    assert_eq!(request.body(), &bundle.to_json());
}
