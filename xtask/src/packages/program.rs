//! No module of xtask: `trials.rs` compiles this with the generated types and a table `READERS`. Each line of
//! `trials.txt` picks the reader for the document of its number, and one verdict a line is printed.

use wof_fhir_models::__private::{Guide, Request, check};
use wof_fhir_models::{Fhir, Limits, Reader, Report};

/// Tells whether a document that is accepted is written back with the same content.
type Read = fn(&[u8]) -> Result<bool, Report>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for (index, reader) in std::fs::read_to_string("trials.txt")?.lines().enumerate() {
        match READERS[reader.parse::<usize>()?](&std::fs::read(format!("documents/{index}"))?) {
            Ok(true) => println!("accepted"),
            Ok(false) => println!("documents/{index} is written back with other content"),
            Err(report) => {
                let errors: Vec<_> = report.errors().map(ToString::to_string).collect();
                println!("refused: {}", errors.join("; ").replace(['\r', '\n'], " "));
            }
        }
    }
    Ok(())
}

fn read<T: Fhir>(bytes: &[u8]) -> Result<T, Report> {
    let is_xml = bytes.iter().find(|byte| matches!(byte, b'<' | b'{')) == Some(&b'<');
    if is_xml { Reader::new().xml_bytes(bytes) } else { Reader::new().json_bytes(bytes) }
}

/// Reads a profile's type.
pub fn typed<T: Fhir<Base: Fhir>>(bytes: &[u8]) -> Result<bool, Report> {
    Ok(read::<T>(bytes)?.to_json() == read::<T::Base>(bytes)?.to_json())
}

/// Checks a resource that has no profile type against the generated types for its extensions and inner resources.
pub fn within<T: Fhir>(bytes: &[u8], guide: &'static Guide) -> Result<bool, Report> {
    let limits = &Limits::default();
    let request = Request { profiles: &[], guides: &[guide], just_read: true, errors_only: true, limits };
    read::<T>(bytes)?.with_node(|node| check(node, &request, None)).into_result().map(|_| true)
}
