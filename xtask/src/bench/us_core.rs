//! US Core, as a guide that is not shipped: its generated types, and its examples that claim one of them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use wof_fhir_codegen::Generator;
use wof_fhir_runtime::__private::Json;

use super::corpus::remove_narrative;
use crate::agreement::sets::Set;

pub struct UsCore {
    pub packages: Vec<PathBuf>,
    /// Minified, and without narrative.
    pub examples: Vec<String>,
}

/// Writes the files that `bench/guide` includes.
pub fn prepare(suite: &Path) -> Result<UsCore> {
    let unpacked = crate::command::scratch("bench/us-core-package")?;
    let (set, folder) = (Set::open("us-core", suite, &unpacked)?, super::scratch().join("us-core"));
    let (guide, dependencies) = set.packages.split_first().context("the set has no package")?;
    let summary = dependencies.iter().fold(Generator::new(guide), Generator::dependency).write_module(&folder)?;

    let mut files = fs::read_dir(set.examples.join("example"))?.collect::<Result<Vec<_>, _>>()?;
    files.sort_by_key(fs::DirEntry::file_name);
    let (mut examples, mut types) = (Vec::new(), BTreeMap::new());
    for file in files.iter().filter(|file| file.path().extension().is_some_and(|extension| extension == "json")) {
        let mut example = Json::parse(fs::read_to_string(file.path())?.trim_start_matches('\u{feff}'))?;
        let claim = example.get("meta").and_then(|meta| meta.get("profile")?.items().first()?.as_str());
        if let Some((url, name)) = claim.and_then(|url| Some((url.to_owned(), summary.type_of(url)?))) {
            types.insert(url, name);
            remove_narrative(&mut example);
            examples.push(example.to_string());
        }
    }
    let arms: String = types.iter().map(|(url, name)| format!("{url:?} => profile::<guide::{name}>(),\n")).collect();
    let claim = r##"text.split_once(r#""profile":[""#)?.1.split('"').next()?"##;
    let source =
        format!("fn profile_of(text: &str) -> Option<Profile> {{ Some(match {claim} {{\n{arms}_ => return None }}) }}");
    fs::write(folder.join("profile_of.rs"), source)?;
    Ok(UsCore { packages: set.packages, examples })
}
