//! HL7's packages for `cargo xtask gen` and the tests: fetched once with `npm pack`, and checked against their pins.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::{Cache, hash, tarball};
use crate::error::{Error, ErrorKind, Result};

const PINS: &str = include_str!("../../hl7-packages.lock");

/// The folder that holds the files of a package named in `hl7-packages.lock`. Fetches the package if need be.
pub fn pinned_package(name: &str) -> Result<PathBuf> {
    Cache::default().pinned(name)
}

impl Cache {
    /// As [`pinned_package`], in this cache.
    pub fn pinned(&self, name: &str) -> Result<PathBuf> {
        let pin = pin(name)?;
        let copy = self.versions_of(name).into_iter().find(|copy| copy.version == pin.version);
        copy.map_or_else(|| self.fetch(&pin), |copy| Ok(copy.folder))
    }

    /// The lock saves a second download.
    fn fetch(&self, pin: &Pin) -> Result<PathBuf> {
        let failed = |cause| Error::io(&self.folder, format!("{cause}: set WOF_FHIR_CACHE to a writable folder"));
        fs::create_dir_all(&self.folder).map_err(failed)?;
        let lock = File::create(self.folder.join(format!("{}.lock", pin.name))).map_err(failed)?;
        lock.lock().map_err(failed)?;
        let home = self.folder.join(format!("{}#{}", pin.name, pin.version));
        if !super::cache::is_whole(&home) {
            let scratch = tempfile::tempdir_in(&self.folder).map_err(failed)?;
            let archive = self.download(pin, scratch.path())?;
            verify(pin, &archive)?;
            let unpacked = scratch.path().join("unpacked");
            tarball::unpack(&archive, &unpacked, &super::LoadOptions::default())?;
            super::cache::move_into_place(&unpacked, &home).map_err(failed)?;
        }
        Ok(home.join("package"))
    }

    fn download(&self, pin: &Pin, into: &Path) -> Result<PathBuf> {
        let file_name = format!("{}-{}.tgz", pin.name, pin.version);
        let supplied = self.folder.join(&file_name);
        if supplied.is_file() {
            return Ok(supplied);
        }
        let spec = format!("{}@{}", pin.name, pin.version);
        let output = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
            .args(["pack", "--ignore-scripts", "--loglevel=error", &spec])
            .current_dir(into)
            .stdin(Stdio::null())
            .output();
        let cause = match output {
            Ok(output) if output.status.success() => return Ok(into.join(file_name)),
            Ok(output) => String::from_utf8_lossy(&output.stderr).lines().take(3).collect::<Vec<_>>().join("; "),
            Err(cause) => format!("npm could not be started: {cause}"),
        };
        let folder = self.folder.display();
        let advice = format!("Run `npm pack {spec}` where npm works, and put {file_name} in {folder}");
        Err(Error::new(ErrorKind::Fetch, format!("could not fetch {spec} ({cause}). {advice}")))
    }
}

pub(super) struct Pin {
    pub name: &'static str,
    pub version: &'static str,
    pub sha256: &'static str,
}

pub(super) fn pin(name: &str) -> Result<Pin> {
    let line = PINS.lines().find(|line| line.split_whitespace().next() == Some(name));
    match line.unwrap_or_default().split_whitespace().collect::<Vec<_>>()[..] {
        [name, version, sha256] => Ok(Pin { name, version, sha256 }),
        _ => Err(Error::new(ErrorKind::Missing, format!("hl7-packages.lock has no line `{name} VERSION SHA-256`"))),
    }
}

fn verify(pin: &Pin, archive: &Path) -> Result<()> {
    let found = hash::sha256(&fs::read(archive).map_err(|cause| Error::io(archive, cause))?);
    if found != pin.sha256 {
        let message = format!("its SHA-256 is {found}, but {} {} is pinned to {}", pin.name, pin.version, pin.sha256);
        return Err(Error::new(ErrorKind::Fetch, message).in_file(archive.display()));
    }
    Ok(())
}
