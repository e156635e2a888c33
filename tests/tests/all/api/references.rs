//! References within a bundle, by the rules of "Resolving references in Bundles".

use serde_json::{Value, json};
use wof_fhir_models::api::{Entries, Entry};
use wof_fhir_models::prelude::*;

use super::{response, services};

fn entries(entries: Value) -> Entries {
    let bundle = json!({"resourceType": "Bundle", "type": "collection", "entry": entries});
    Entries::of_bundle(&r4::Bundle::from_json(&bundle.to_string()).unwrap())
}

fn site(full_url: &str, name: &str) -> Value {
    json!({"fullUrl": full_url, "resource": {"resourceType": "Location", "name": name}})
}

fn name(entry: Option<Entry<'_, r4::Resource>>) -> Option<String> {
    entry.map(|entry| entry.get::<r4::Location>().unwrap().name.as_ref().unwrap().to_string())
}

#[test]
fn a_relative_reference_starts_from_the_base_of_its_own_entry() {
    let urn = "urn:uuid:04121321-4af5-424c-a0e1-ed3aab1c349d";
    let entries = entries(json!([
        site("https://a.example/fhir/Location/1", "a1"),
        site("https://a.example/fhir/Location/2", "a2"),
        site("https://b.example/Location/1", "b1"),
        site(urn, "new"),
    ]));
    let from = |url| entries.find(url).unwrap();
    let (a, b) = (from("https://a.example/fhir/Location/2"), from("https://b.example/Location/1"));
    assert_eq!(name(a.resolve_url("Location/1")).unwrap(), "a1");
    assert_eq!(name(b.resolve_url("Location/1")).unwrap(), "b1");
    assert_eq!(name(b.resolve_url("Location/2")), None);
    assert_eq!(name(b.resolve_url("https://a.example/fhir/Location/2")).unwrap(), "a2");
    assert_eq!(name(a.resolve_url(urn)).unwrap(), "new");
    assert_eq!(name(from(urn).resolve_url("Location/1")), None);
    assert_eq!(name(a.resolve_url("")), None);
}

#[test]
fn of_several_versions_the_named_or_else_the_latest_is_taken() {
    let version = |id: &str, updated: &str| {
        let mut entry = site("https://a.example/Location/1", id);
        entry["resource"]["meta"] = json!({"versionId": id, "lastUpdated": updated});
        entry
    };
    let entries = entries(json!([version("2", "2027-01-01T10:00:00Z"), version("1", "2027-01-01T11:00:00+02:00")]));
    let from = entries.iter().next().unwrap();
    assert_eq!(name(from.resolve_url("Location/1")).unwrap(), "2");
    assert_eq!(name(from.resolve_url("Location/1/_history/1")).unwrap(), "1");
    assert_eq!(name(from.resolve_url("Location/1/_history/3")), None);
}

#[test]
fn a_fragment_is_looked_up_only_in_the_resource_that_holds_it() {
    let mut outer = site("https://a.example/Location/1", "outer");
    outer["resource"]["contained"] = json!([
        {"resourceType": "Location", "id": "x", "name": "x"},
        {"resourceType": "Location", "id": "y", "name": "y"},
    ]);
    let entries = entries(json!([outer, site("https://a.example/Location/2", "other")]));
    let [outer, other] = entries.iter().collect::<Vec<_>>()[..] else { panic!("there are two entries") };
    let inner = outer.resolve_url("#x").unwrap();
    assert_eq!(name(inner.resolve_url("#y")).unwrap(), "y");
    assert_eq!(name(inner.resolve_url("#")).unwrap(), "outer");
    assert_eq!(name(inner.resolve_url("Location/2")).unwrap(), "other");
    assert_eq!(name(other.resolve_url("#x")), None);
    let alone = Entries::of_resource(outer.resource().clone());
    assert_eq!(name(alone.iter().next().unwrap().resolve_url("#y")).unwrap(), "y");
}

#[test]
fn an_identifier_resolves_only_when_one_resource_has_it() {
    let with_identifier = |id: &str, value: &str| {
        let mut entry = site(&format!("https://a.example/Location/{id}"), id);
        entry["resource"]["identifier"] = json!([{"system": "urn:s", "value": value}]);
        entry
    };
    let entries =
        entries(json!([with_identifier("1", "one"), with_identifier("2", "two"), with_identifier("3", "two")]));
    let to = |value: &str| {
        r4::Reference::default().with_identifier(r4::Identifier::default().with_system("urn:s").with_value(value))
    };
    let from = entries.iter().next().unwrap();
    assert_eq!(name(from.resolve(&to("one"))).unwrap(), "1");
    assert_eq!(name(from.resolve(&to("one").with_type("Patient"))), None);
    assert_eq!(name(from.resolve(&to("two"))), None);
}

#[test]
fn every_match_of_a_large_page_finds_its_own_included_resource() {
    let pair = |n: usize| {
        let service = json!({"resourceType": "HealthcareService", "id": n.to_string(), "location": [{"reference": format!("Location/{n}")}]});
        let location = json!({"resourceType": "Location", "id": n.to_string(), "name": n.to_string()});
        [json!({"resource": service}), json!({"resource": location})]
    };
    let bundle =
        json!({"resourceType": "Bundle", "type": "searchset", "entry": (0..5000).flat_map(pair).collect::<Value>()});
    let page = services().get().unwrap().read(&response(200, bundle)).unwrap();
    assert_eq!(page.matches().count(), 5000);
    for service in page.matches() {
        assert_eq!(name(service.resolve(&service.location[0])).as_deref(), service.resource_id());
    }
}
