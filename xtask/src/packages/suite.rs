//! HL7's validator cases: the types generated from a case's definitions must give the verdict of
//! `wof-fhir validate --package`. A case without definitions has no second path to compare.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use serde_json::Value;
use wof_fhir_codegen::__private::{self, Library, LoadOptions};
use wof_fhir_codegen::{FhirVersion, Generator, Summary};

use super::compiler::Compiler;
use super::trials::{self, Trial, Verdict};
use crate::conformance::{Outcome, cases};

/// A release and some definitions, which several cases may share.
type Definitions<'a> = (&'a str, Vec<PathBuf>);

pub fn run(suite: &Path, compiler: &Compiler) -> Result<Vec<Outcome>> {
    let (folder, cases) = (compiler.folder("validator")?, cases(suite)?);
    let mut groups = BTreeMap::<Definitions<'_>, Vec<&Value>>::new();
    for case in &cases {
        let files = case["definitions"].as_array().into_iter().flatten().filter_map(Value::as_str);
        let release = case["fhir"].as_str().context("a case has no FHIR version")?;
        groups.entry((release, files.map(|file| suite.join(file)).collect())).or_default().push(case);
    }
    groups.retain(|(_, files), _| !files.is_empty());

    let (mut modules, mut outcomes, mut planned) = (String::new(), Vec::new(), Vec::new());
    for (index, (definitions, cases)) in groups.iter().enumerate() {
        let module = format!("m{index}");
        let summary = generate(definitions, &folder.join(&module));
        if summary.is_ok() {
            writeln!(modules, "mod {module} {{ include!(\"{module}/generated/mod.rs\"); }}")?;
        }
        for case in cases {
            let name = format!("validator {}", case["name"].as_str().unwrap_or_default());
            let file = suite.join(case["file"].as_str().unwrap_or_default());
            let expected = validate(compiler, definitions, case["profile"].as_str(), &file);
            let plan = summary.as_ref().map_err(|error| anyhow::anyhow!("{error:#}")).and_then(|(summary, rules)| {
                let document = std::fs::read(&file)?;
                Ok((
                    expected?,
                    Trial { reader: reader(case, &module, summary, &document)?, document, rules: Some(rules.clone()) },
                ))
            });
            match plan {
                Ok((expected, trial)) => planned.push((name, expected, trial)),
                Err(error) => outcomes.push(Outcome { name, result: Err(format!("{error:#}")) }),
            }
        }
    }
    let verdicts = trials::run(compiler, &folder, &modules, |_| {}, planned.iter().map(|(_, _, trial)| trial))?;
    outcomes.extend(
        planned
            .into_iter()
            .zip(verdicts)
            .map(|((name, expected, _), found)| Outcome { name, result: trials::same_verdict(expected, found) }),
    );
    Ok(outcomes)
}

/// The first package is the one that is generated, so all of the definitions are copied into one folder.
fn generate((release, files): &Definitions<'_>, folder: &Path) -> Result<(Summary, PathBuf)> {
    let package = folder.join("package");
    std::fs::create_dir_all(&package)?;
    for (index, file) in files.iter().enumerate() {
        let name = format!("{index}-{}", file.file_name().unwrap_or_default().display());
        std::fs::write(package.join(name), std::fs::read(file)?)?;
    }
    let options = LoadOptions { fhir_version: __private::FhirVersion::parse(release), ..LoadOptions::default() };
    let rules = trials::write_rules(&Library::open(files, &options)?, folder)?;
    let release = if *release == "r5" { FhirVersion::R5 } else { FhirVersion::R4 };
    Ok((Generator::new(package).fhir(release).write_module(folder)?, rules))
}

/// The type of the case's profile, or of the one that its resource claims; else the base type, within the guide.
fn reader(case: &Value, module: &str, summary: &Summary, document: &[u8]) -> Result<String> {
    let claim = claim(document);
    match (case["profile"].as_str(), claim.as_deref().and_then(|url| summary.type_of(url))) {
        (Some(url), _) => {
            let name = summary.type_of(url).with_context(|| format!("no type was generated for {url}"))?;
            Ok(format!("typed::<{module}::{name}>"))
        }
        (None, Some(name)) => Ok(format!("typed::<{module}::{name}>")),
        (None, None) => {
            let release = case["fhir"].as_str().unwrap_or_default();
            Ok(format!("|bytes, _| Ok(within::<wof_fhir_models::{release}::Resource>(bytes, &{module}::GUIDE))"))
        }
    }
}

/// The first `meta.profile` of the outermost resource.
pub fn claim(document: &[u8]) -> Option<String> {
    if let Ok(json) = serde_json::from_slice::<Value>(document) {
        return json["meta"]["profile"][0].as_str().map(String::from);
    }
    let text = std::str::from_utf8(document).ok()?;
    let (before, after) = text.split_once("<meta>")?;
    let (_, profile) = after.split_once("</meta>")?.0.split_once("<profile value=\"")?;
    let is_outermost = !before.contains("<contained>") && !before.contains("<resource>");
    profile.split('"').next().filter(|_| is_outermost).map(String::from)
}

fn validate(
    compiler: &Compiler,
    (release, files): &Definitions<'_>,
    profile: Option<&str>,
    file: &Path,
) -> Result<Verdict> {
    let mut command = Command::new(compiler.artifact("wof-fhir")?);
    command.args(["validate", "--fhir", release]).args(profile.into_iter().flat_map(|url| ["--profile", url]));
    let output = command.args(files.iter().flat_map(|file| [Path::new("--package"), file])).arg(file).output()?;
    match output.status.code() {
        Some(0) => Ok(Ok(())),
        Some(1) => Ok(Err(String::from_utf8_lossy(&output.stdout).into())),
        _ => bail!("wof-fhir could not run: {}", String::from_utf8_lossy(&output.stderr)),
    }
}
