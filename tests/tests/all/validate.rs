use crate::official::examples;
use wof_fhir_models::Reader;
use wof_fhir_models::prelude::*;
fn dump<T: wof_fhir_models::BaseType>(package: &str) {
    use std::fmt::Write;
    let mut out = String::new();
    for (name, text) in examples(package) {
        let value: T = Reader::new().json_lenient(&text).unwrap().0;
        for i in value.validate().issues() {
            writeln!(
                out,
                "{name}\t{}\t{:?}\t{}\t{}\t{}",
                i.severity(),
                i.kind(),
                i.rule().unwrap_or(""),
                i.path(),
                i.message()
            )
            .unwrap();
        }
    }
    std::fs::write(format!("/tmp/ck/{package}.tsv"), out).unwrap();
}
#[test]
fn r4() {
    dump::<r4::Resource>("hl7.fhir.r4.examples")
}
#[test]
fn r5() {
    dump::<r5::Resource>("hl7.fhir.r5.examples")
}
