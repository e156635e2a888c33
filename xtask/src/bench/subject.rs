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
    /// Builds both programs for release, from what is already there.
    pub fn build(&self) -> Result<()> {
        self.cargo(BuildProfile::Release, &["--bins"]).map(drop)
    }

    /// Builds the timed program and all that it depends on, from nothing.
    pub fn build_cold(&self, profile: BuildProfile) -> Result<Cost> {
        let folder = self.target().join(if let BuildProfile::Debug = profile { "debug" } else { "release" });
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        let cost = self.cargo(profile, &["--bin", "speed"])?;
        if let BuildProfile::Debug = profile {
            fs::remove_dir_all(&folder)?;
        }
        Ok(cost)
    }

    fn cargo(&self, profile: BuildProfile, targets: &[&str]) -> Result<Cost> {
        let profile = if let BuildProfile::Debug = profile { "dev" } else { "release" };
        eprintln!("building {} {} ({profile})", self.name, self.features);
        let mut command = crate::cargo();
        command.args(["build", "--quiet", "--profile", profile, "--features", self.features]).args(targets);
        // Cargo builds a crate from a registry so, and ours are here by their paths.
        command.env("CARGO_INCREMENTAL", "0");
        command.arg("--target-dir").arg(self.target());
        let child = command.current_dir(crate::workspace_root().join("bench").join(self.name)).spawn()?;
        let ended = child.wait4()?;
        ensure!(ended.status.success(), "could not build bench/{}", self.name);
        Ok(Cost {
            cpu_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
            peak_bytes: ended.rusage.maxrss,
        })
    }

    fn target(&self) -> PathBuf {
        super::scratch().join([self.name, self.features].join("-").trim_end_matches('-'))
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
        let mut child = Command::new(self.program("speed")).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let answers = BufReader::new(child.stdout.take().context("no pipe")?);
        Ok(Worker { child, answers })
    }
}

/// A running `speed` program.
pub struct Worker {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Worker {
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
