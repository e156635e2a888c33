//! HL7's official examples, and what it means for two JSON texts to have the same content.

use std::fs;

use wof_fhir_codegen::__private::pinned_package;
use wof_fhir_models::__private::Json;

/// The file name and text of each resource in one of the pinned packages, sorted by name.
pub fn examples(package: &str) -> impl Iterator<Item = (String, String)> {
    let folder = pinned_package(package).unwrap();
    let folder = if folder.join("package").is_dir() { folder.join("package") } else { folder };
    let mut names: Vec<_> =
        fs::read_dir(&folder).unwrap().map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name.ends_with(".json") && name != "package.json" && !name.starts_with('.'));
    names.sort();
    names.into_iter().map(move |name| (name.clone(), fs::read_to_string(folder.join(name)).unwrap()))
}

/// The content of a JSON text: numbers by their digits, properties in any order. The `null`s that pad the end of a
/// list of primitives say nothing, and are left out.
pub fn content(text: &str) -> Json {
    fn tidy(value: &mut Json) {
        match value {
            Json::Array(items) => {
                while items.pop_if(|last| *last == Json::Null).is_some() {}
                items.iter_mut().for_each(tidy);
            }
            Json::Object(members) => {
                members.retain(|(_, v)| !matches!(v, Json::Array(items) if items.iter().all(|i| *i == Json::Null)));
                members.sort_by(|a, b| a.0.cmp(&b.0));
                members.iter_mut().for_each(|(_, value)| tidy(value));
            }
            _ => {}
        }
    }
    let mut value = Json::parse(text.trim_start_matches('\u{feff}')).unwrap();
    tidy(&mut value);
    value
}
