//! `wof-fhir validate`: its start-up beside `cat`, and its time and memory on large NDJSON files.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use super::{Corpora, median, print_row, scratch};

const MEGABYTE: usize = 1_000_000;
const STARTS: usize = 301;
const ROUNDS: usize = 3;

/// `packages` are those of the corpus `us_core`.
pub fn print(corpora: &Corpora, packages: &[PathBuf], beside_released: bool) -> Result<()> {
    let program = build(crate::workspace_root(), "cli")?;
    let released = beside_released.then(|| build(&crate::semver::released_checkout()?, "cli-released")).transpose()?;
    let validate = |options: &[&str], file: &Path| run(Command::new(&program).arg("validate").args(options).arg(file));
    print_row("\nwof-fhir validate", Vec::new());

    let small = scratch().join("patient.json");
    fs::write(&small, fs::read_to_string(&corpora.patients)?.lines().nth(1).context("no sample")?)?;
    let starts = (0..STARTS).map(|_| Ok(validate(&[], &small)?.0 / run(Command::new("cat").arg(&small))?.0));
    row("one small file, over `cat`", starts.collect::<Result<_>>()?);

    let (tenth, whole) = (scratch().join("100MB.ndjson"), scratch().join("1GB.ndjson"));
    let lines = fs::read(&corpora.bulk)?;
    repeat(&lines, 100 * MEGABYTE / lines.len(), &tenth)?;
    repeat(&lines, 100 * MEGABYTE / lines.len() * 10, &whole)?;
    let (mut growth, mut threads, mut speed, mut memory) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        let (short, (long, peak)) = (validate(&["-j2"], &tenth)?.0, validate(&["-j2"], &whole)?);
        growth.push(long / short);
        threads.push(validate(&["-j1"], &whole)?.0 / long);
        speed.push(1000.0 / long);
        memory.push(peak as f64 / MEGABYTE as f64);
    }
    row("1 GB, over 100 MB", growth);
    row("1 GB on one thread, over two", threads);
    row("1 GB on two threads, MB a second", speed);
    row("1 GB on two threads, peak MB", memory);
    if let Some(released) = &released {
        let faster = |packages: &[PathBuf], file: &Path| -> Result<Vec<f64>> {
            let flags = || packages.iter().flat_map(|package| [Path::new("--package"), package]);
            let time = |program| run(Command::new(program).args(["validate", "--errors-only"]).args(flags()).arg(file));
            (0..ROUNDS).map(|_| Ok(time(released)?.0 / time(&program)?.0)).collect()
        };
        row("--errors-only, times the released speed", faster(&[], &whole)?);
        if let Some(corpus) = &corpora.us_core {
            let lines = fs::read(corpus)?;
            repeat(&lines, 1000 * MEGABYTE / lines.len(), &whole)?;
            row("the same with --package, for US Core", faster(packages, &whole)?);
        }
    }
    Ok([tenth, whole].iter().try_for_each(fs::remove_file)?)
}

fn build(checkout: &Path, folder: &str) -> Result<PathBuf> {
    let (mut build, target) = (crate::cargo(), scratch().join(folder));
    build.args(["build", "--quiet", "--release", "--package", "wof-fhir-cli", "--target-dir"]).arg(&target);
    ensure!(build.current_dir(checkout).status()?.success(), "could not build wof-fhir");
    Ok(target.join("release/wof-fhir"))
}

/// The seconds that a command takes, and its peak memory.
fn run(command: &mut Command) -> Result<(f64, u64)> {
    let start = Instant::now();
    let ended = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
    ensure!(matches!(ended.status.code(), Some(0 | 1)), "{command:?} could not run");
    Ok((start.elapsed().as_secs_f64(), ended.rusage.maxrss))
}

fn repeat(lines: &[u8], times: usize, path: &Path) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    (0..times).try_for_each(|_| file.write_all(lines))?;
    Ok(file.into_inner()?.sync_all()?)
}

fn row(label: &str, values: Vec<f64>) {
    print_row(label, Vec::from_iter(median(values).map(|value| format!("{value:.2}"))));
}
