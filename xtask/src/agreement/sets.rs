//! The packages that the Java validator had for each set.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use wof_fhir_codegen::__private::pinned_package;

pub struct Set {
    /// The folder that a case's `example` is below.
    pub examples: PathBuf,
    /// The guide comes first.
    pub packages: Vec<PathBuf>,
}

/// The name of each `SET.jsonl`.
pub fn names_in(suite: &Path) -> Result<Vec<String>> {
    let files = fs::read_dir(suite).with_context(|| format!("could not read {}", suite.display()))?.flatten();
    let mut names: Vec<_> =
        files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".jsonl")?.to_owned())).collect();
    ensure!(!names.is_empty(), "{} has no SET.jsonl", suite.display());
    names.sort();
    Ok(names)
}

impl Set {
    /// Fetches the set's packages, or unpacks them into `scratch`.
    pub fn open(name: &str, suite: &Path, scratch: &Path) -> Result<Self> {
        let supplied = |file: &str| unpack(&suite.join("packages").join(file), scratch);
        let (examples, further) = match name {
            "r4" => (pinned_package("hl7.fhir.r4.examples")?, None),
            "us-core" => (supplied("hl7.fhir.us.core-6.1.0.tgz")?, Some(pinned_package("hl7.fhir.uv.sdc")?)),
            "au-base" => (pinned_package("hl7.fhir.au.base")?, None),
            "ips" => (pinned_package("hl7.fhir.uv.ips")?, None),
            "sdc" => (pinned_package("hl7.fhir.uv.sdc")?, None),
            "nictiz" => (supplied("nictiz-zib2020.tgz")?, None),
            _ => bail!("the packages of the set `{name}` are not known: add them to xtask/src/agreement/sets.rs"),
        };
        let guide = if name == "r4" { questionnaires(&examples, scratch)? } else { examples.clone() };
        let common = [pinned_package("hl7.fhir.uv.extensions.r4")?, pinned_package("hl7.terminology.r4")?];
        Ok(Self { examples, packages: [guide].into_iter().chain(further).chain(common).collect() })
    }
}

fn unpack(tarball: &Path, into: &Path) -> Result<PathBuf> {
    let unpacked =
        File::open(tarball).and_then(|file| tar::Archive::new(flate2::read::GzDecoder::new(file)).unpack(into));
    unpacked.with_context(|| format!("could not unpack {}", tarball.display()))?;
    Ok(into.join("package"))
}

/// A folder of the package's Questionnaires alone.
fn questionnaires(package: &Path, scratch: &Path) -> Result<PathBuf> {
    let folder = scratch.join("package");
    fs::create_dir_all(&folder)?;
    for file in fs::read_dir(package)?.flatten() {
        if file.file_name().to_string_lossy().starts_with("Questionnaire-") {
            fs::copy(file.path(), folder.join(file.file_name()))?;
        }
    }
    Ok(folder)
}
