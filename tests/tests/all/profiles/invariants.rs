//! Runs the cases of the guides' invariants, and sees that none is missing.

use std::collections::BTreeSet;

use serde_json::Value;
use wof_fhir_models::__private::{Definition, GUIDES, Model, PartInfo, Rules};
use wof_fhir_models::prelude::*;

use super::invariant_cases::{Case, cases};
use super::patch::patched;
use super::{samples, walk};

#[test]
fn each_invariant_accepts_one_case_and_refuses_another() {
    let all = samples::all();
    for Case { module, profile, key, severity, accepted, refused } in cases() {
        let definition = definition(module, profile);
        let check = |changes: &Value| match all.iter().find(|sample| std::ptr::eq(sample.definition, definition)) {
            Some(sample) => {
                let json = patched(&sample.values[0], changes);
                let report = walk::validate(sample, &json);
                assert_eq!((sample.read_every_way)(&json).is_ok(), report.is_valid(), "{profile} {key}");
                report
            }
            None => datatype(definition, &changes.to_string()),
        };
        let found = |report: &Report| report.issues().iter().find(|i| i.rule() == Some(key)).map(|i| i.severity());
        let (accepted, refused) = (check(&accepted), check(&refused));
        assert!(accepted.is_valid() && found(&accepted).is_none(), "{profile} {key}:\n{accepted}");
        assert_eq!(found(&refused), Some(severity), "{profile} {key}:\n{refused}");
    }
}

#[test]
fn no_invariant_is_without_a_case() {
    let mut missing = BTreeSet::new();
    for shipped in GUIDES {
        let stated = shipped.guide.definitions().flat_map(|definition| invariants(definition.rules()));
        // The warnings of extensible bindings are written as invariants. `checker::bindings` tests them.
        missing.extend(stated.filter(|(key, _)| *key != "extensible"));
    }
    for case in cases() {
        let stated = invariants(definition(case.module, case.profile).rules());
        for (key, expr) in stated.into_iter().filter(|(key, _)| *key == case.key) {
            missing.remove(&(key, expr));
        }
    }
    assert!(missing.is_empty(), "{missing:#?}");
}

fn datatype(definition: &Definition, json: &str) -> Report {
    match definition.type_name() {
        Some("Address") => r4::Address::from_json(json).unwrap().with_node(|n| samples::validate(n, definition)),
        Some("Identifier") => r4::Identifier::from_json(json).unwrap().with_node(|n| samples::validate(n, definition)),
        _ => r4::Extension::from_json(json).unwrap().with_node(|n| samples::validate(n, definition)),
    }
}

fn definition(module: &str, name: &str) -> &'static Definition {
    let guides = GUIDES.iter().filter(|shipped| shipped.module == module);
    guides.flat_map(|shipped| shipped.guide.definitions()).find(|found| found.name == name).expect(name)
}

/// The key and expression of each invariant at any depth.
fn invariants(rules: &Rules) -> Vec<(&str, &str)> {
    let typed = rules.part.iter().chain(&rules.one_of).filter_map(|part| match part {
        PartInfo::Profile(definition) => Some(definition().rules()),
        _ => None,
    });
    let below = rules.children.iter().chain(&rules.slices).map(|(_, below)| below);
    let below = below.chain(rules.types.iter().map(|ty| &ty.rules)).chain(typed);
    rules.invariants.iter().map(|found| (&*found.key, &*found.expr)).chain(below.flat_map(invariants)).collect()
}
