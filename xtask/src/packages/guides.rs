//! The packages that are generated as crates, with the command line that users run.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use wof_fhir_codegen::__private::{Library, LoadOptions, pinned_package};
use wof_fhir_codegen::{Generator, Summary};

use super::compiler::{Compiler, output};
use super::{examples, trials};
use crate::conformance::Outcome;

pub struct Guide {
    pub name: &'static str,
    /// The first is generated.
    pub packages: Vec<PathBuf>,
    /// The folder of the publisher's examples.
    pub examples: Option<PathBuf>,
    /// Whether rustdoc must have no warning either.
    pub is_documented: bool,
}

/// The slowest first.
pub fn all(shared: Option<&Path>) -> Result<Vec<Guide>> {
    let (au, core) = (pinned_package("hl7.fhir.au.base")?, pinned_package("hl7.fhir.r4.examples")?);
    let (extensions, terms) = (pinned_package("hl7.fhir.uv.extensions.r4")?, pinned_package("hl7.terminology.r4")?);
    let awkward = crate::workspace_root().join("codegen/tests/awkward");
    let guide = |name, packages: &[&Path], examples| Guide {
        name,
        packages: packages.iter().map(PathBuf::from).collect(),
        examples,
        is_documented: false,
    };
    let mut all = vec![
        guide("extensions", &[&extensions, &terms], None),
        guide("r4-core", &[&core], Some(core.clone())),
        guide("au-base", &[&au, &extensions, &terms], Some(au.join("example"))),
    ];
    if let Some(shared) = shared {
        let [portal, scheduling, directory] =
            ["wof-portal", "ihe-scheduling", "au-pd"].map(|name| shared.join("guides").join(name).join("upstream"));
        all.push(guide("wof-portal", &[&portal, &scheduling], Some(portal.with_file_name("examples"))));
        all.push(guide("au-pd", &[&directory, &au, &extensions, &terms], Some(directory.with_file_name("examples"))));
    }
    all.push(Guide { is_documented: true, ..guide("awkward", &[&awkward], Some(awkward.join("example"))) });
    Ok(all)
}

/// The first of these packages, if there is one.
pub fn given(packages: &[PathBuf]) -> Option<Guide> {
    let examples = Some(packages.first()?.join("example")).filter(|folder| folder.is_dir());
    Some(Guide { name: "given", packages: packages.into(), examples, is_documented: true })
}

impl Guide {
    /// Generates and lints its crate, and gives the folder that it is in.
    pub fn compile(&self, compiler: &Compiler) -> Result<(PathBuf, Summary)> {
        let folder = compiler.folder(self.name)?;
        let generator = self.packages.iter().skip(1).fold(Generator::new(&self.packages[0]), Generator::dependency);
        let summary = generator.runtime_path(crate::workspace_root()).write_crate(folder.join("guide"), "guide")?;
        std::fs::write(folder.join("warnings.txt"), summary.warnings().join("\n"))?;
        let left_out = summary.warnings().iter().find(|warning| warning.starts_with("not generated"));
        ensure!(left_out.is_none() && !summary.types().is_empty(), "{}", left_out.map_or("no types", String::as_str));

        std::fs::write(folder.join("Cargo.toml"), "[workspace]\nresolver = \"3\"\nmembers = [\"guide\"]\n")?;
        output(crate::cargo().args(["metadata", "--no-deps", "--format-version=1"]).current_dir(&folder))?;
        let compile = |tool, arguments: &[&str]| {
            let mut command = compiler.command(tool, &folder.join("guide/src/lib.rs"), "wof_fhir_models")?;
            command.args(["--crate-type=lib", "--crate-name=guide", "--cfg=feature=\"api\"", "--out-dir"]);
            output(command.arg(&folder).args(arguments))
        };
        compile("clippy-driver", &[if self.examples.is_some() { "--emit=link" } else { "--emit=metadata" }])?;
        if self.is_documented {
            compile("rustdoc", &[])?;
            let doctests = compile("rustdoc", &["--test"])?;
            ensure!(doctests.contains("running 0 tests"), "the guide's text has become a doctest:\n{doctests}");
        }
        Ok((folder, summary))
    }

    pub fn run(&self, compiler: &Compiler) -> Result<Vec<Outcome>> {
        let (folder, summary) = self.compile(compiler)?;
        let mut outcomes = vec![Outcome { name: format!("{} compiles", self.name), result: Ok(()) }];
        let Some(examples) = &self.examples else { return Ok(outcomes) };

        let library = Library::open(&self.packages, &LoadOptions::default())?;
        let cases = examples::cases(examples, &library, &summary, &trials::write_rules(&library, &folder)?)?;
        ensure!(cases.iter().any(|case| !case.damaged.is_empty()), "{} has nothing to try", examples.display());
        let link = |command: &mut Command| link(command, &folder);
        let mut verdicts =
            trials::run(compiler, &folder, "", link, cases.iter().flat_map(examples::Case::trials))?.into_iter();
        outcomes.extend(cases.iter().flat_map(|case| case.outcomes(self.name, &mut verdicts)));
        Ok(outcomes)
    }
}

/// Lets a program use the crate that was compiled in a folder, as `guide`.
pub fn link(command: &mut Command, folder: &Path) {
    command.arg(format!("--extern=guide={}", folder.join("libguide.rlib").display()));
}
