//! The side of performance that does not vary from run to run: allocations, heap and the size of types.

#[path = "../../../xtask/src/bench/corpus.rs"]
mod corpus;

use allocation_counter::measure;
use wof_fhir_models::prelude::*;

/// The corpus of `cargo xtask bench`, each text read once so that the tables made on first use are not counted.
fn warmed(mut texts: Vec<String>) -> Vec<String> {
    texts.retain(|text| r4::Resource::from_json(text).is_ok_and(|resource| !resource.to_json().is_empty()));
    texts
}

#[test]
fn reading_keeps_at_most_2_6_heap_bytes_an_input_byte() {
    let official = corpus::official().unwrap();
    assert_eq!(official.len(), 709);
    let (texts, mut kept) = (warmed(official), Vec::new());
    let heap = measure(|| kept = texts.iter().map(|text| r4::Resource::from_json(text)).map(Result::unwrap).collect());
    let per_byte = heap.bytes_current as f64 / texts.iter().map(String::len).sum::<usize>() as f64;
    assert!(per_byte <= 2.6, "{per_byte}");
}

#[test]
fn a_bulk_resource_takes_few_allocations_to_read_check_and_write() {
    let texts = warmed(corpus::bulk(&corpus::official().unwrap()));
    let read = |text: &String| r4::Resource::from_json(text).unwrap();
    let values: Vec<_> = texts.iter().map(read).collect();
    values.iter().for_each(|value| drop(value.validate()));
    let each = |work: &dyn Fn()| measure(work).count_total as f64 / texts.len() as f64;
    let reading = each(&|| texts.iter().for_each(|text| drop(read(text))));
    let checking = each(&|| values.iter().for_each(|value| drop(value.validate())));
    let writing = each(&|| values.iter().for_each(|value| drop(value.to_json())));
    assert!(reading <= 22.0 && checking <= 12.0 && writing <= 2.0, "{reading} {checking} {writing}");
}

#[test]
fn the_main_types_stay_small() {
    assert_eq!(size_of::<Option<r4::FhirString>>(), 3 * size_of::<usize>());
    assert_eq!(size_of::<wof_fhir_models::Many<r4::Coding>>(), size_of::<usize>());
    assert_eq!(size_of::<r4::Resource>(), 2 * size_of::<usize>());
    let sizes =
        [size_of::<r4::Extension>(), size_of::<r4::Coding>(), size_of::<r4::Patient>(), size_of::<r4::Observation>()];
    assert!(sizes.iter().zip([96, 152, 360, 440]).all(|(size, most)| *size <= most), "{sizes:?}");
}
