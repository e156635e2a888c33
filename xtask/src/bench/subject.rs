//! One of the programs under `bench/`: building it, and asking it for a measurement.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

pub struct Subject {
    /// Its folder under `bench/`.
    pub name: &'static str,
    pub features: &'static str,
    /// Whether it is taken from the released commit.
    pub is_released: bool,
}

/// One of a subject's programs.
#[derive(Clone, Copy)]
pub enum Program {
    /// It reads, validates and writes.
    Speed,
    /// It only reads.
    Heap,
}

#[derive(Clone, Copy)]
pub enum BuildProfile {
    Debug,
    Release,
}

/// What one build took.
pub struct Cost {
    pub cpu_seconds: f64,
    /// Of the largest compiler process.
    pub peak_bytes: u64,
}

impl Subject {
    pub const fn named(name: &'static str) -> Self {
        Self { name, features: "", is_released: false }
    }

    pub fn label(&self) -> &'static str {
        if self.is_released { "released" } else { self.name }
    }

    /// Builds both programs for release, from what is already there.
    pub fn build(&self) -> Result<()> {
        self.cargo(BuildProfile::Release, &["--bins"]).map(drop)
    }

    /// Builds a program and all that it depends on, from nothing.
    pub fn build_cold(&self, program: Program, profile: BuildProfile) -> Result<Cost> {
        let folder = self.target().join(if let BuildProfile::Debug = profile { "debug" } else { "release" });
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        let cost = self.cargo(profile, &["--bin", if let Program::Speed = program { "speed" } else { "heap" }])?;
        if let BuildProfile::Debug = profile {
            fs::remove_dir_all(&folder)?;
        }
        Ok(cost)
    }

    fn cargo(&self, profile: BuildProfile, targets: &[&str]) -> Result<Cost> {
        let profile = if let BuildProfile::Debug = profile { "dev" } else { "release" };
        eprintln!("building {} {} ({profile})", self.label(), self.features);
        let mut command = crate::cargo();
        command.args(["build", "--quiet", "--profile", profile, "--features", self.features]).args(targets);
        // Cargo builds a crate from a registry so, and ours are here by their paths.
        command.env("CARGO_INCREMENTAL", "0");
        command.arg("--target-dir").arg(self.target());
        let root = if self.is_released { crate::semver::released_checkout()? } else { crate::workspace_root().into() };
        let child = command.current_dir(root.join("bench").join(self.name)).spawn()?;
        let ended = child.wait4()?;
        ensure!(ended.status.success(), "could not build bench/{}", self.name);
        Ok(Cost {
            cpu_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
            peak_bytes: ended.rusage.maxrss,
        })
    }

    fn target(&self) -> PathBuf {
        super::scratch().join([self.label(), self.features].join("-").trim_end_matches('-'))
    }

    fn program(&self, name: &str) -> PathBuf {
        self.target().join("release").join(name).with_extension(std::env::consts::EXE_EXTENSION)
    }

    /// The size of the timed program once `strip` has run on it.
    pub fn stripped_bytes(&self) -> Result<u64> {
        let stripped = self.program("stripped");
        let status = Command::new("strip").arg("-o").arg(&stripped).arg(self.program("speed")).status();
        ensure!(status.context("could not start `strip`")?.success(), "`strip` failed");
        Ok(fs::metadata(stripped)?.len())
    }

    /// Heap bytes kept for each byte of a corpus.
    pub fn heap_per_byte(&self, corpus: &Path) -> Result<f64> {
        let output = Command::new(self.program("heap")).arg(corpus).output()?;
        let (heap, input) = two_numbers(&String::from_utf8_lossy(&output.stdout))?;
        Ok(heap / input)
    }

    pub fn start(&self) -> Result<Worker> {
        Worker::start(self.label(), &mut Command::new(self.program("speed")))
    }
}

/// A running `speed` program.
pub struct Worker {
    pub name: &'static str,
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Worker {
    fn start(name: &'static str, command: &mut Command) -> Result<Self> {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let answers = BufReader::new(child.stdout.take().context("no pipe")?);
        Ok(Self { name, child, answers })
    }

    /// Medplum's validator, in the version that the tests' server has.
    pub fn medplum() -> Result<Self> {
        let (root, folder) = (crate::workspace_root(), crate::command::scratch("bench/medplum")?);
        for file in ["tests/fhir-server/package.json", "tests/fhir-server/package-lock.json", "bench/medplum/speed.mjs"]
        {
            fs::copy(root.join(file), folder.join(Path::new(file).file_name().unwrap_or_default()))?;
        }
        let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
        let installed = npm.args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).current_dir(&folder).output();
        ensure!(installed.context("could not start npm")?.status.success(), "could not install Medplum");
        Self::start("medplum", Command::new("node").arg("speed.mjs").current_dir(folder))
    }

    /// The nanoseconds and the refusals of one pass, if the subject has the case.
    pub fn pass(&mut self, case: &str, corpus: &Path) -> Result<Option<(f64, f64)>> {
        writeln!(self.child.stdin.as_mut().context("no pipe")?, "{case} {}", corpus.display())?;
        let mut answer = String::new();
        self.answers.read_line(&mut answer)?;
        (answer.trim() != "-").then(|| two_numbers(&answer)).transpose()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.child.wait();
    }
}

fn two_numbers(line: &str) -> Result<(f64, f64)> {
    let (first, second) = line.trim().split_once(' ').context("a benchmark program gave no answer")?;
    Ok((first.parse()?, second.parse()?))
}
