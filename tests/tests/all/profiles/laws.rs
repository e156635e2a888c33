//! The three laws as seeded properties: what is built reads back equal, what is read is written with the same content,
//! and every route into a profile type gives one verdict.

use fastrand::Rng;
use serde_json::{Value, json};
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::ContactPointSystem;
use wof_fhir_models::wof_connect::WofConnectPatient;

use super::samples::{self, assert_round_trips};

/// Characters that JSON or XML must escape, and others that a reader might trim or normalise.
const PIECES: &[&str] = &["a", "Ö", "\"", "\\", "<", "&", "'", "\t", "\n", "\r\n", " ", "]]>", "😀", "0"];

#[test]
fn every_route_agrees_on_changed_resources_and_keeps_what_it_reads() {
    let (mut rng, mut accepted, mut refused) = (Rng::with_seed(1), 0, 0);
    for sample in samples::all() {
        let full: Value = serde_json::from_str(&sample.values[1]).unwrap();
        for _ in 0..40 {
            let mut resource = full.clone();
            (0..rng.usize(1..4)).for_each(|_| change(&mut resource, &mut rng));
            let is_accepted = (sample.read_every_way)(&resource.to_string()).is_ok();
            *(if is_accepted { &mut accepted } else { &mut refused }) += 1;
        }
    }
    assert!(accepted > 400 && refused > 400, "too one-sided to prove much: {accepted} accepted, {refused} refused");
}

#[test]
fn a_builder_gives_the_verdict_of_the_same_edits_on_the_base_type() {
    let (minimal, mut accepted) = (samples::wof_connect::patients().unwrap().0, 0);
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let (mut builder, mut plain) = (minimal.clone().into_builder(), r4::Patient::from(minimal.clone()));
        for _ in 0..rng.usize(1..8) {
            let text = text(rng);
            let systems = [ContactPointSystem::Phone, ContactPointSystem::Email, ContactPointSystem::Fax];
            let point = r4::ContactPoint::new().with_system(rng.choice(systems).unwrap()).with_value(&text);
            let amount = rng.choice([decimal!("1.50"), decimal!("-0.0"), decimal!("1e3")]).unwrap();
            let extension = Extension::new("https://example.org/amount", amount);
            let born = rng.choice([date!("1976"), date!("1976-01"), date!("2024-02-29")]).unwrap();
            let born = r4::Date::from(born).with_extension(extension.clone());
            (builder, plain) = match rng.u8(..6) {
                0 => (builder.name(&text), plain.with_name(r4::HumanName::new().with_text(&text))),
                1 => (builder.identifier(&text), plain.with_identifier(r4::Identifier::default().with_value(&text))),
                2 => (builder.extension(extension.clone()), plain.with_extension(extension)),
                3 => (builder.birth_date(born.clone()), plain.with_birth_date(born)),
                _ => (builder.telecom(point.clone()), plain.with_telecom(point)),
            };
        }
        let built = builder.build();
        assert_eq!(built, WofConnectPatient::try_from(plain).map_err(Report::from), "seed {seed}");
        if let Ok(patient) = built {
            assert_round_trips(&patient);
            accepted += 1;
        }
    }
    assert!((100..450).contains(&accepted), "too one-sided to prove much: {accepted} of 500 accepted");
}

fn text(rng: &mut Rng) -> String {
    (0..rng.usize(0..12)).map(|_| *rng.choice(PIECES).unwrap()).collect()
}

/// Makes one change at a random depth.
fn change(value: &mut Value, rng: &mut Rng) {
    let extension = json!({"url": "https://example.org/unknown", "valueString": format!("a{}", text(rng))});
    match value {
        Value::Array(items) if !items.is_empty() => {
            let index = rng.usize(..items.len());
            match rng.u8(..8) {
                0..3 => rng.shuffle(items),
                3 => items.push(items[index].clone()),
                4 => drop(items.remove(index)),
                _ => change(&mut items[index], rng),
            }
        }
        Value::Object(members) if !members.is_empty() => {
            let key = members.keys().nth(rng.usize(..members.len())).unwrap().clone();
            let is_primitive = !members[&key].is_array() && !members[&key].is_object();
            match rng.u8(..10) {
                0 => drop(members.remove(&key)),
                1 => drop(members.insert("id".into(), "a1".into())),
                2 => match members.entry("extension").or_insert(json!([])) {
                    Value::Array(list) => list.insert(rng.usize(..=list.len()), extension),
                    other => *other = json!([extension]),
                },
                3..7 if is_primitive => drop(members.insert(format!("_{key}"), json!({"extension": [extension]}))),
                _ => change(&mut members[&key], rng),
            }
        }
        Value::String(old) => old.push_str(&text(rng)),
        Value::Bool(flag) => *flag = !*flag,
        _ => *value = rng.i8(..).into(),
    }
}
