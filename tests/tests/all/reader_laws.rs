//! What must hold for any input to the readers. The fuzz targets compile this same file.

use wof_fhir_models::Reader;
use wof_fhir_models::prelude::*;

/// Checks the laws for bytes read as JSON. Tells whether they were a valid resource.
pub fn json(bytes: &[u8]) -> bool {
    let strict = Reader::new().json_bytes::<r4::Resource>(bytes);
    let Ok(text) = std::str::from_utf8(bytes) else { return strict.is_ok() };
    if strict.is_ok() {
        serde_json::from_str::<serde::de::IgnoredAny>(text.trim_start_matches('\u{feff}')).expect("it is JSON");
    }
    if !text.starts_with('\u{feff}') {
        assert_eq!(serde_json::from_str::<r4::Resource>(text).ok().as_ref(), strict.as_ref().ok());
    }
    laws(text, strict, Reader::new().json_lenient(text), wof_fhir_models::__private::locate)
}

/// Checks the laws for bytes read as XML. Tells whether they were a valid resource.
pub fn xml(bytes: &[u8]) -> bool {
    let strict = Reader::new().xml_bytes::<r4::Resource>(bytes);
    let Ok(text) = std::str::from_utf8(bytes) else { return strict.is_ok() };
    if let Ok(value) = &strict {
        assert_eq!(r4::Resource::from_xml(&value.to_xml().expect("it came from XML")).as_ref(), Ok(value));
    }
    laws(text, strict, Reader::new().xml_lenient(text), wof_fhir_models::__private::locate_xml)
}

/// Checks the laws for a text as a narrative. Tells whether it was valid.
pub fn narrative(div: &str) -> bool {
    let text = serde_json::json!({"resourceType": "Patient", "text": {"status": "generated", "div": div}}).to_string();
    if !json(text.as_bytes()) {
        return false;
    }
    let value = r4::Patient::from_json(&text).unwrap();
    let (repaired, _) = Reader::new().json_lenient::<r4::Patient>(&text).unwrap();
    let is_valid = value.validate().is_valid();
    assert!(!is_valid || repaired == value, "what is valid needs no repair");
    if repaired.validate().is_valid() {
        let back = r4::Patient::from_xml(&repaired.to_xml().expect("what is valid can be written")).unwrap();
        assert!(back.validate().is_valid());
    }
    is_valid
}

fn laws(
    text: &str,
    strict: Result<r4::Resource, Report>,
    lenient: Result<(r4::Resource, Report), Report>,
    locate: fn(&str, &mut [wof_fhir_models::Issue]),
) -> bool {
    if let Err(report) = &strict {
        assert!(!report.is_valid(), "a refusal gives its reason");
        assert!(!report.to_string().contains(|c: char| c.is_control() && c != '\n'));
    }
    let Ok((value, report)) = lenient else {
        assert!(strict.is_err());
        return false;
    };
    assert_eq!(strict.is_ok(), report.is_valid(), "every fault is in the report");
    let is_repaired = report.issues().iter().any(|issue| issue.kind() == wof_fhir_models::IssueKind::Narrative);
    assert!(is_repaired || strict.iter().all(|strict| *strict == value), "every change is in the report");
    let json = value.to_json();
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
    let (back, report) = Reader::new().json_lenient::<r4::Resource>(&json).unwrap();
    assert_eq!(back, value.clone());
    assert!(report.is_valid() || strict.is_err(), "{report}");
    if let Ok(xml) = value.to_xml_pretty() {
        // Narrative from JSON may be spelled anew once, as XML's line ends and namespaces demand.
        let (back, report) = Reader::new().xml_lenient::<r4::Resource>(&xml).unwrap();
        assert!(back == value || json.contains(r#""div":"#), "{xml}");
        assert!(report.is_valid() || strict.is_err(), "{report}");
        assert_eq!(Reader::new().xml_lenient::<r4::Resource>(&back.to_xml().unwrap()).unwrap().0, back);
    }
    locate(text, &mut value.validate().into_iter().collect::<Vec<_>>());
    strict.is_ok()
}
