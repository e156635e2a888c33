//! The values of every profile, as their builders make them.

use wof_fhir_models::__private::GUIDES;

use super::samples;

#[test]
fn every_minimal_and_full_value_round_trips_in_json_and_xml() {
    for sample in samples::all() {
        (sample.assert_round_trips)();
        assert!(sample.values[0].len() < sample.values[1].len(), "{}", sample.name());
        sample.values.iter().for_each(|json| assert_eq!(&(sample.read_every_way)(json).unwrap(), json));
    }
}

#[test]
fn every_shipped_resource_profile_has_such_values() {
    let all = samples::all();
    let mut missing = Vec::new();
    for shipped in GUIDES {
        for definition in shipped.guide.types.iter().map(|definition| definition()) {
            let is_resource = all.iter().any(|s| s.version.resource_index(definition.type_name().unwrap()).is_some());
            if is_resource && !all.iter().any(|sample| std::ptr::eq(sample.definition, definition)) {
                missing.push(format!("{}::{}", shipped.module, definition.name));
            }
        }
    }
    assert!(missing.is_empty(), "add these to `samples`: {missing:?}");
}
