//! A FHIR Shorthand project: what SUSHI made of it, with the manifest that `sushi-config.yaml` stands for.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde_json::{Value, json};
use yaml_rust2::parser::{Event, Parser};

use super::files::Files;
use super::text;
use crate::error::{Error, ErrorKind, Result};

/// The folders under `input` in which a project keeps definitions that are not written in Shorthand.
const PREDEFINED: [&str; 7] =
    ["capabilities", "extensions", "models", "operations", "profiles", "resources", "vocabulary"];

/// The project's configuration, if the folder is a project.
pub(super) fn configuration(folder: &Path) -> Option<PathBuf> {
    ["sushi-config.yaml", "sushi-config.yml"].into_iter().map(|name| folder.join(name)).find(|path| path.is_file())
}

pub(super) fn files(folder: &Path, configuration: &Path) -> Result<Files> {
    let (generated, input, mut files) = (folder.join("fsh-generated"), folder.join("input"), Files::default());
    let advice = format!("run `sushi build {}` (`npm install --global fsh-sushi` installs it)", folder.display());
    let output = Some(generated.join("resources")).filter(|path| path.is_dir()).unwrap_or(generated);
    match (last_change(&input.join("fsh"), "fsh"), last_change(&output, "json")) {
        (Some(_), None) => {
            let message = format!("its FHIR Shorthand has not been compiled to fsh-generated: {advice}");
            return Err(Error::new(ErrorKind::Missing, message).in_file(folder.display()));
        }
        (source, Some(compiled)) if source.max(modified(configuration)) > Some(compiled) => {
            files.warnings.push(format!("{}: fsh-generated is older than its sources: {advice}", folder.display()));
        }
        _ => {}
    }
    for part in [output].into_iter().chain(PREDEFINED.map(|name| input.join(name))).filter(|part| part.is_dir()) {
        files.add_folder(&part)?;
    }
    if files.resources.is_empty() {
        let message = format!("it has no definitions in fsh-generated or input: {advice}");
        return Err(Error::new(ErrorKind::Missing, message).in_file(folder.display()));
    }
    files.manifest = manifest(&text::read_file(configuration)?).map_err(|e| e.in_file(configuration.display()))?;
    Ok(files)
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|metadata| metadata.modified()).ok()
}

fn last_change(folder: &Path, extension: &str) -> Option<SystemTime> {
    let entries = walkdir::WalkDir::new(folder).into_iter().flatten();
    entries
        .filter(|entry| entry.path().extension().is_some_and(|e| e == extension))
        .map(|e| modified(e.path()))
        .max()?
}

fn manifest(yaml: &str) -> Result<Value> {
    let (mut fields, mut releases, mut dependencies) = (HashMap::new(), Vec::new(), BTreeMap::new());
    each_scalar(yaml, |path, value| match path {
        ["fhirVersion"] => releases.push(value.to_owned()),
        [key] => drop(fields.insert((*key).to_owned(), value.to_owned())),
        ["dependencies", name] | ["dependencies", name, "version"] => {
            dependencies.insert((*name).to_owned(), value.to_owned());
        }
        ["dependencies", name, _] => drop(dependencies.entry((*name).to_owned()).or_default()),
        _ => {}
    })?;
    if let Some((name, _)) = dependencies.iter().find(|(_, version)| version.is_empty()) {
        return Err(Error::new(ErrorKind::Malformed, format!("the dependency {name} has no version")));
    }
    let (name, version) = (fields.get("packageId").or(fields.get("id")), fields.get("version"));
    Ok(json!({"name": name, "version": version, "fhirVersions": releases, "dependencies": dependencies}))
}

/// Visits each scalar, as it is written, with the keys that lead to it. An alias of a list or a map is not followed.
fn each_scalar(yaml: &str, mut visit: impl FnMut(&[&str], &str)) -> Result<()> {
    enum Open {
        List,
        /// With the key whose value comes next.
        Map(Option<String>),
    }
    let (mut parser, mut open, mut anchors) = (Parser::new_from_str(yaml), Vec::new(), HashMap::new());
    loop {
        let (event, _) =
            parser.next_token().map_err(|cause| Error::because(ErrorKind::Malformed, "not well-formed YAML", cause))?;
        let scalar = match event {
            Event::StreamEnd => return Ok(()),
            Event::SequenceStart(..) | Event::MappingStart(..) => {
                open.push(if matches!(event, Event::SequenceStart(..)) { Open::List } else { Open::Map(None) });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => open.pop().and(None),
            Event::Scalar(text, _, anchor, _) => {
                anchors.insert(anchor, text.clone());
                Some(text)
            }
            Event::Alias(anchor) => Some(anchors.get(&anchor).cloned().unwrap_or_default()),
            _ => continue,
        };
        if let Some(Open::Map(key @ None)) = open.last_mut() {
            *key = Some(scalar.unwrap_or_default());
            continue;
        }
        if let Some(value) = scalar {
            let keys = open.iter().filter_map(|level| if let Open::Map(key) = level { key.as_deref() } else { None });
            visit(&keys.collect::<Vec<_>>(), &value);
        }
        if let Some(Open::Map(key)) = open.last_mut() {
            *key = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dependency_is_a_version_or_a_map_with_one() {
        let yaml = "id: my.guide\nversion: &v 1.10\nfhirVersion: [4.0.1]\npublisher:\n  name: Us\ndependencies:\n  \
                    a.b: 2.0 # short\n  c.d:\n    id: cd\n    version: current\n  old@npm:a.b: *v\nmenu: {id: no}\n";
        let dependencies = json!({"a.b": "2.0", "c.d": "current", "old@npm:a.b": "1.10"});
        let expected =
            json!({"name": "my.guide", "version": "1.10", "fhirVersions": ["4.0.1"], "dependencies": dependencies});
        assert_eq!(manifest(yaml).unwrap(), expected);
    }

    #[test]
    fn what_cannot_be_read_is_an_error() {
        assert!(
            manifest("dependencies:\n  a.b:\n    id: ab\n").unwrap_err().to_string().contains("a.b has no version")
        );
        assert!(manifest("id: [").unwrap_err().to_string().contains("line"));
    }
}
