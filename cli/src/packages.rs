//! `--package A B FILE`: the flag takes one value here and several in `wof-fhir-gen`, so B arrives as an input.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use wof_fhir_codegen::__private::{LoadOptions, Package, names_a_package};

use crate::terminal;

/// What an argument that directly follows a package is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Input,
    /// A name or a tarball, which could not be an input.
    Package,
    /// A folder of definitions.
    Folder,
    /// A file of definitions, as a wildcard over files to check may also give. It is loaded, and checked too.
    Both,
}

/// Moves the packages that follow a `--package` from the inputs to the packages. One input always stays.
pub fn take_from_inputs(arguments: &[OsString], packages: &mut Vec<PathBuf>, inputs: &mut Vec<PathBuf>) {
    let mut arguments = arguments.iter().take_while(|argument| *argument != "--").peekable();
    let (mut flagged, mut all) = (std::mem::take(packages).into_iter(), Vec::new());
    while let Some(argument) = arguments.next() {
        if argument == "--package" {
            arguments.next();
        } else if !argument.as_encoded_bytes().starts_with(b"--package=") {
            continue;
        }
        all.extend(flagged.next());
        while let Some(path) = arguments.peek().map(Path::new)
            && let Some(position) = inputs.iter().position(|input| input == path)
            && inputs.len() > 1
            && !all.iter().any(|package| package == path)
        {
            match role(path) {
                Role::Package => all.push(inputs.remove(position)),
                Role::Folder => {
                    let path = path.display();
                    terminal::warning(format!("{path} is loaded as a package; to check its files, put `--` before it"));
                    all.push(inputs.remove(position));
                }
                Role::Both if position + 1 < inputs.len() => all.push(path.to_owned()),
                _ => break,
            }
            arguments.next();
        }
    }
    packages.extend(all.into_iter().chain(flagged));
}

fn role(path: &Path) -> Role {
    let name = path.to_string_lossy().to_ascii_lowercase();
    if names_a_package(path) || [".tgz", ".tar.gz", ".tar"].iter().any(|end| name.ends_with(end)) {
        return Role::Package;
    }
    let marks = ["package.json", "package/package.json", "sushi-config.yaml", "sushi-config.yml"];
    if marks.iter().any(|mark| path.join(mark).is_file()) {
        return Role::Folder;
    }
    // Most inputs are data, and may be large: the first file of data settles it.
    let files = walkdir::WalkDir::new(path)
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let files = files.flatten().map(walkdir::DirEntry::into_path).filter(|file| file.is_file());
    let is_fhir =
        |file: &PathBuf| file.extension().is_some_and(|e| ["json", "xml", "ndjson", "gz"].iter().any(|x| e == *x));
    let mut files = files.filter(is_fhir).peekable();
    match files.peek().is_some() && files.all(|file| holds_definitions(&file)) {
        true if path.is_dir() => Role::Folder,
        true => Role::Both,
        false => Role::Input,
    }
}

fn holds_definitions(file: &Path) -> bool {
    const LARGEST: u64 = 8 << 20;
    const TYPES: [&str; 9] = [
        "StructureDefinition",
        "ValueSet",
        "CodeSystem",
        "CapabilityStatement",
        "ConceptMap",
        "ImplementationGuide",
        "NamingSystem",
        "OperationDefinition",
        "SearchParameter",
    ];
    let is_text = file.extension().is_some_and(|extension| extension == "json" || extension == "xml");
    is_text
        && file.metadata().is_ok_and(|metadata| metadata.len() <= LARGEST)
        && Package::open(file, &LoadOptions::default())
            .is_ok_and(|package| package.all_resources().iter().all(|found| TYPES.contains(&&*found.resource_type)))
}
