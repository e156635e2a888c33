//! A profile's rules as `profiles-src/` states them, read here without the generator.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

/// An element's name without `[x]`, and a slice of it.
pub type Step = (String, Option<String>);

/// One element of a differential.
pub struct Stated {
    /// Its file and id.
    pub origin: String,
    /// The way to it from the resource.
    pub steps: Vec<Step>,
    pub element: Value,
}

/// The StructureDefinitions of a guide, then those of its dependencies.
pub struct Definitions(Vec<(String, Value)>);

impl Definitions {
    pub fn of(module: &str) -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../profiles-src");
        let (mut folders, mut dependencies) = (Vec::new(), Vec::new());
        for folder in entries(&root).into_iter().filter(|folder| folder.join("package.json").is_file()) {
            let manifest = read(&folder.join("package.json"));
            if manifest["rust"]["module"] == module {
                dependencies.extend(manifest["dependencies"].as_object().unwrap().keys().map(|name| root.join(name)));
                folders.push(folder);
            }
        }
        let files = folders.iter().chain(&dependencies).flat_map(|folder| entries(folder));
        let files = files.map(|file| (file.strip_prefix(&root).unwrap().display().to_string(), read(&file)));
        Self(files.filter(|(_, resource)| resource["resourceType"] == "StructureDefinition").collect())
    }

    /// The elements of a profile, of its parents, and of the datatype profiles and extensions that those name.
    pub fn rules(&self, canonical: &str) -> Vec<Stated> {
        let mut found = Vec::new();
        self.collect(canonical, &[], &mut found);
        found
    }

    fn collect(&self, canonical: &str, prefix: &[Step], found: &mut Vec<Stated>) {
        let (url, version) = canonical.split_once('|').unwrap_or((canonical, ""));
        let is_it = |stated: &Value| stated["url"] == url && (version.is_empty() || stated["version"] == version);
        let Some((file, definition)) = self.0.iter().find(|(_, stated)| is_it(stated)) else { return };
        // A resource inside another has values of its own.
        if definition["kind"] == "resource" && !prefix.is_empty() {
            return;
        }
        for element in definition["differential"]["element"].as_array().unwrap() {
            let id = element["id"].as_str().unwrap();
            if !id.contains('.') {
                continue;
            }
            let steps: Vec<_> = prefix.iter().cloned().chain(id.split('.').skip(1).map(step)).collect();
            if let Some([only]) = element["type"][0]["profile"].as_array().map(Vec::as_slice) {
                self.collect(only.as_str().unwrap(), &steps, found);
            }
            found.push(Stated { origin: format!("{file} {id}"), steps, element: element.clone() });
        }
        self.collect(definition["baseDefinition"].as_str().unwrap(), prefix, found);
    }
}

/// A slice of a choice is the choice itself.
fn step(text: &str) -> Step {
    match (text.split_once("[x]"), text.split_once(':')) {
        (Some((name, _)), _) => (name.into(), None),
        (_, Some((name, slice))) => (name.into(), Some(slice.into())),
        _ => (text.into(), None),
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn read(file: &Path) -> Value {
    serde_json::from_str(&fs::read_to_string(file).unwrap()).unwrap()
}
