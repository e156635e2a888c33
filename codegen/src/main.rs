//! `wof-fhir-gen`: writes a Rust crate for a FHIR implementation guide.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use wof_fhir_codegen::__private::{FetchFlags, TerminologyFlags};
use wof_fhir_codegen::{Error, FhirVersion, Generator, Summary};

const EXAMPLES: &str = "Examples:
  A published guide, fetched with all that it depends on:
    wof-fhir-gen --package hl7.fhir.us.core@6.1.0 --out us-core --name us-core

  A FHIR Shorthand project, after `sushi build`:
    wof-fhir-gen --package my-project/ --fetch --out my-types --name my-types

  A folder of definitions and the package that it builds on:
    wof-fhir-gen --package my-guide/ --package parent.tgz --out my-types --name my-types

  One profile and what it needs, for a local checkout of wof-fhir-models:
    wof-fhir-gen --package my-guide/ --profile MyPatient --out my-types --name my-types --runtime-path ../checkout

Exit status: 0 when the crate was written, 2 when it was not.";

/// Writes a Rust crate with a type for each profile of a FHIR package.
#[derive(Parser)]
#[command(name = "wof-fhir-gen", version, after_help = EXAMPLES)]
struct Arguments {
    /// NAME@VERSION, a tarball, a folder or a definition. The first is generated, with what it needs from the others.
    #[arg(long = "package", value_name = "PACKAGE", required = true, num_args = 1..)]
    packages: Vec<PathBuf>,
    /// The crate's folder. Only files that the generator wrote are replaced.
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The crate's name.
    #[arg(long, value_name = "CRATE")]
    name: String,
    /// Generate only this profile and what it needs. May be repeated.
    #[arg(long = "profile", value_name = "URL|NAME")]
    profiles: Vec<String>,
    /// The FHIR release, if the packages do not state it.
    #[arg(long, ignore_case = true)]
    fhir: Option<Release>,
    /// Depend on this checkout of wof-fhir-models, in place of the published crate.
    #[arg(long, value_name = "CHECKOUT")]
    runtime_path: Option<PathBuf>,
    /// A JSON file that names types: {"format": 1, "names": {"URL or name": "RustName"}}.
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The most that one tarball may unpack to [default: 1 GiB, or 4 GiB for a download].
    #[arg(long, value_name = "BYTES")]
    max_unpacked_bytes: Option<u64>,
    #[command(flatten)]
    fetching: FetchFlags,
    #[command(flatten)]
    terminology: TerminologyFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Release {
    R4,
    R4b,
    R5,
}

impl From<Release> for FhirVersion {
    fn from(release: Release) -> Self {
        match release {
            Release::R4 => Self::R4,
            Release::R4b => Self::R4B,
            Release::R5 => Self::R5,
        }
    }
}

fn main() -> ExitCode {
    let (arguments, mut log) = (Arguments::parse(), std::io::stderr().lock());
    // A closed pipe must not hide the exit status, so write errors are ignored.
    match run(&arguments) {
        Ok(summary) => {
            summary.warnings().iter().for_each(|warning| drop(writeln!(log, "warning: {warning}")));
            let (types, warnings) = (summary.types().len(), summary.warnings().len());
            drop(writeln!(log, "wrote {}: profile types: {types}, warnings: {warnings}", arguments.out.display()));
            if !summary.servers().is_empty() {
                drop(writeln!(log, "with the feature `api`, typed requests: {}", summary.servers().join(", ")));
            }
            ExitCode::SUCCESS
        }
        Err(error) => {
            drop(writeln!(log, "error: {error}"));
            ExitCode::from(2)
        }
    }
}

fn run(arguments: &Arguments) -> Result<Summary, Error> {
    let mut packages = arguments.packages.iter().cloned();
    let generator = Generator::new(packages.next().unwrap_or_default());
    let mut generator =
        arguments.profiles.iter().fold(packages.fold(generator, Generator::dependency), Generator::profile);
    if let Some(release) = arguments.fhir {
        generator = generator.fhir(release.into());
    }
    if let Some(checkout) = &arguments.runtime_path {
        generator = generator.runtime_path(checkout);
    }
    if let Some(file) = &arguments.config {
        generator = generator.config(file);
    }
    if let Some(bytes) = arguments.max_unpacked_bytes {
        generator = generator.max_unpacked_bytes(bytes);
    }
    let TerminologyFlags { tx, tx_cache } = &arguments.terminology;
    generator = tx.iter().fold(generator, Generator::terminology_server);
    generator = tx_cache.iter().fold(generator, Generator::terminology_cache);
    let FetchFlags { fetch, offline, lock, registry } = &arguments.fetching;
    let generator = lock.iter().fold(generator.fetch(*fetch).offline(*offline), Generator::lock);
    registry.iter().fold(generator, Generator::registry).write_crate(&arguments.out, &arguments.name)
}
