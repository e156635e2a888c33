//! `cargo xtask bench`: speed as multiples of `serde_json::Value`'s, heap use, and what a build costs.

mod command_line;
mod corpus;
mod growth;
mod speed;
mod subject;
mod us_core;

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use subject::{BuildProfile, Program, Subject, Worker};

const VALUE: Subject = Subject::named("value");
const R4_ALONE: Subject = Subject::named("models");
const WITH_GUIDES: Subject = Subject { features: "guides", ..R4_ALONE };
const RELEASED: Subject = Subject { is_released: true, ..WITH_GUIDES };
const US_CORE: Subject = Subject::named("guide");
const PEERS: [Subject; 3] = [Subject::named("fhirbolt"), Subject::named("fhir-model"), Subject::named("fhirkit")];

/// How many resources a pass over a small corpus has, so that it is long enough to time.
const RESOURCES_A_PASS: usize = 1000;

#[derive(clap::Args)]
pub struct Options {
    /// Also measure these, or with no name all. Each crate takes some minutes to build.
    #[arg(long, value_name = "NAME", num_args = 0.., value_parser = ["medplum", "fhirbolt", "fhir-model", "fhirkit"])]
    peers: Option<Vec<String>>,
    /// Also measure the released commit.
    #[arg(long)]
    released: bool,
    /// Also measure US Core's types on its examples. DIR is as for `cargo xtask agreement --suite`.
    #[arg(long, value_name = "DIR")]
    us_core: Option<PathBuf>,
    /// Also build from nothing, and print the CPU time, the compiler's memory and the program's size.
    #[arg(long)]
    builds: bool,
    /// Measure `wof-fhir validate` instead: start-up, and 1 GB of NDJSON.
    #[arg(long, conflicts_with_all = ["peers", "builds"])]
    command_line: bool,
    /// How many times each case runs.
    #[arg(long, default_value_t = 51, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let us_core = options.us_core.as_deref().map(us_core::prepare).transpose()?;
    let corpora = write_corpora(us_core.as_ref().map(|guide| guide.examples.as_slice()))?;
    if options.command_line {
        let packages = us_core.map(|guide| guide.packages).unwrap_or_default();
        return command_line::print(&corpora, &packages, options.released).map(|()| ExitCode::SUCCESS);
    }
    let is_wanted =
        |peer: &str| options.peers.as_ref().is_some_and(|all| all.is_empty() || all.iter().any(|it| it == peer));
    let others =
        options.released.then_some(&RELEASED).into_iter().chain(PEERS.iter().filter(|peer| is_wanted(peer.name)));
    if options.builds {
        print_build_costs([&R4_ALONE, &WITH_GUIDES].into_iter().chain(others.clone()))?;
    }
    let subjects: Vec<_> = [&VALUE, &WITH_GUIDES].into_iter().chain(others).collect();
    let timed = || subjects.iter().copied().chain(us_core.as_ref().map(|_| &US_CORE));
    timed().try_for_each(Subject::build)?;
    let workers = timed().map(Subject::start).chain(is_wanted("medplum").then(Worker::medplum));
    speed::print(workers.collect::<Result<_>>()?, &corpora, options.rounds)?;
    println!();
    for (label, corpus) in [("examples", &corpora.examples), ("bulk mix", &corpora.bulk)] {
        let heap = subjects.iter().map(|subject| Ok(format!("{:.2}", subject.heap_per_byte(corpus)?)));
        print_row(&format!("{label}: heap bytes per input byte"), heap.collect::<Result<_>>()?);
    }
    growth::print(&WITH_GUIDES, options.rounds)?;
    Ok(ExitCode::SUCCESS)
}

/// NDJSON files.
struct Corpora {
    examples: PathBuf,
    bulk: PathBuf,
    patients: PathBuf,
    services: PathBuf,
    invalid_patients: PathBuf,
    invalid_services: PathBuf,
    us_core: Option<PathBuf>,
}

fn write_corpora(us_core: Option<&[String]>) -> Result<Corpora> {
    fs::create_dir_all(scratch())?;
    let write = |name: &str, texts: &[String], at_least: usize| {
        println!("{name}: {} resources, {} bytes", texts.len(), texts.iter().map(String::len).sum::<usize>());
        let lines = texts.iter().cycle().take(texts.len().max(at_least));
        let path = scratch().join(name).with_extension("ndjson");
        fs::write(&path, lines.flat_map(|text| [text, "\n"]).collect::<String>()).map(|()| path)
    };
    let sample = |name: &str| {
        let text =
            fs::read_to_string(crate::workspace_root().join("bench/samples").join(name).with_extension("ndjson"))?;
        write(name, &text.lines().map(String::from).collect::<Vec<_>>(), RESOURCES_A_PASS)
    };
    let official = corpus::official().map_err(|error| anyhow!(error))?;
    Ok(Corpora {
        examples: write("examples", &official, 0)?,
        bulk: write("bulk", &corpus::bulk(&official), RESOURCES_A_PASS)?,
        invalid_patients: sample("invalid-patients")?,
        invalid_services: sample("invalid-services")?,
        us_core: us_core.map(|texts| write("us-core", texts, RESOURCES_A_PASS)).transpose()?,
        patients: sample("patients")?,
        services: sample("services")?,
    })
}

fn print_build_costs<'a>(subjects: impl Iterator<Item = &'a Subject>) -> Result<()> {
    print_row(
        "\ncold builds",
        ["debug, reads only", "debug CPU s", "release CPU s", "peak GiB", "stripped MB"].map(String::from).into(),
    );
    for subject in subjects {
        let reading = subject.build_cold(Program::Heap, BuildProfile::Debug)?;
        let debug = subject.build_cold(Program::Speed, BuildProfile::Debug)?;
        let release = subject.build_cold(Program::Speed, BuildProfile::Release)?;
        let cells = [
            format!("{:.0}", reading.cpu_seconds),
            format!("{:.0}", debug.cpu_seconds),
            format!("{:.0}", release.cpu_seconds),
            format!("{:.2}", debug.peak_bytes.max(release.peak_bytes) as f64 / f64::from(1 << 30)),
            format!("{:.1}", subject.stripped_bytes()? as f64 / 1e6),
        ];
        print_row(&format!("{} {}", subject.label(), subject.features), cells.into());
    }
    Ok(())
}

fn print_row(label: &str, cells: Vec<String>) {
    let padding = 44_usize.saturating_sub(label.trim_start().len());
    println!("{label}{:padding$}{}", "", cells.iter().map(|cell| format!("{cell:>20}")).collect::<String>());
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

fn scratch() -> PathBuf {
    crate::workspace_root().join("target").join("bench")
}
