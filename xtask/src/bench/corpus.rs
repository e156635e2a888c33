//! The texts that are timed, and whose allocations the tests count.

use std::error::Error;
use std::fs;

use wof_fhir_codegen::__private::pinned_package;
use wof_fhir_runtime::__private::Json;

const LARGEST_FILE: u64 = 200_000;

/// The conformance and terminology resources, which are most of the package and little of real traffic.
const LEFT_OUT: [&str; 11] = [
    "CapabilityStatement",
    "CodeSystem",
    "CompartmentDefinition",
    "ConceptMap",
    "ImplementationGuide",
    "NamingSystem",
    "OperationDefinition",
    "SearchParameter",
    "StructureDefinition",
    "StructureMap",
    "ValueSet",
];

/// The official R4 examples, minified and without narrative.
pub fn official() -> Result<Vec<String>, Box<dyn Error + Send + Sync>> {
    let mut files = fs::read_dir(pinned_package("hl7.fhir.r4.examples")?)?.collect::<Result<Vec<_>, _>>()?;
    files.sort_by_key(fs::DirEntry::file_name);
    let mut texts = Vec::new();
    for file in files {
        let name = file.file_name().to_string_lossy().into_owned();
        let is_wanted = name.split_once('-').is_some_and(|(ty, _)| !LEFT_OUT.contains(&ty));
        if is_wanted && name.ends_with(".json") && file.metadata()?.len() <= LARGEST_FILE {
            let mut resource = Json::parse(fs::read_to_string(file.path())?.trim_start_matches('\u{feff}'))?;
            remove_narrative(&mut resource);
            texts.push(resource.to_string());
        }
    }
    Ok(texts)
}

/// Those that a bulk export is made of, without the few that carry base64.
pub fn bulk(official: &[String]) -> Vec<String> {
    let starts = ["Patient", "Observation", "Encounter", "Condition"].map(|ty| format!(r#"{{"resourceType":"{ty}","#));
    let is_wanted = |text: &&String| starts.iter().any(|start| text.starts_with(start)) && !text.contains(r#""data":"#);
    official.iter().filter(is_wanted).cloned().collect()
}

pub fn remove_narrative(value: &mut Json) {
    match value {
        Json::Object(members) => {
            members.retain(|(name, value)| name != "text" || value.get("div").is_none());
            members.iter_mut().for_each(|(_, value)| remove_narrative(value));
        }
        Json::Array(items) => items.iter_mut().for_each(remove_narrative),
        _ => {}
    }
}
