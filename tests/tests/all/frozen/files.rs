//! Stored JSON and XML are read whole, and written back byte for byte.

use std::fmt::Debug;

use frozen_clinic::ClinicPatient;
use wof_fhir_models::prelude::*;

/// A stored file, without the line end that the command added.
fn stored(name: &str, form: &str) -> String {
    std::fs::read_to_string(super::frozen(&format!("files/{name}.{form}"))).unwrap().trim_end().into()
}

fn each_form_gives_every_form<T: Fhir + PartialEq + Debug>(name: &str) -> T {
    let forms = ["json", "pretty.json", "xml", "pretty.xml"];
    let first = T::from_json(&stored(name, "json")).unwrap();
    for from in forms {
        let text = stored(name, from);
        let value = if from.ends_with("json") { T::from_json(&text) } else { T::from_xml(&text) }.unwrap();
        assert_eq!(value, first, "{name}.{from}");
        let written =
            [value.to_json(), value.to_json_pretty(), value.to_xml().unwrap(), value.to_xml_pretty().unwrap()];
        for (to, written) in forms.into_iter().zip(written) {
            assert_eq!(written.trim_end(), stored(name, to), "{name}.{from} as {to}");
        }
    }
    first
}

#[test]
fn r4_files_are_written_back_the_same() {
    let resource: r4::Resource = each_form_gives_every_form("r4-awkward");
    let through_serde: r4::Resource = serde_json::from_str(&stored("r4-awkward", "json")).unwrap();
    assert_eq!(through_serde, resource);
}

#[test]
fn r5_files_are_written_back_the_same() {
    each_form_gives_every_form::<r5::Resource>("r5-awkward");
}

#[test]
fn a_profile_type_writes_its_files_back_in_the_order_read() {
    let patient: ClinicPatient = each_form_gives_every_form("clinic-patient");
    assert_eq!(patient.card().value(), "123456");
    assert_eq!((patient.identifier().len(), patient.extension().len(), patient.email().len()), (1, 1, 1));
}
