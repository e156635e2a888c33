//! Where HL7's packages are kept: fetched once with `npm pack`, checked against the lock file, and unpacked.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use sha2::{Digest, Sha256};

use super::tarball;
use crate::error::{Error, ErrorKind, Result};

const LOCK_FILE: &str = include_str!("../../hl7-packages.lock");

/// The two folders in which packages are looked for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cache {
    /// Our own: `$WOF_FHIR_CACHE`, else `wof-fhir` in the user's cache folder.
    pub folder: PathBuf,
    /// The one that FHIR tools share, only ever read: `$FHIR_PACKAGE_CACHE`, else `~/.fhir/packages`.
    pub fhir_packages: Option<PathBuf>,
}

/// The folder that holds the files of a package named in the lock file. Fetches the package if need be.
pub fn pinned_package(name: &str) -> Result<PathBuf> {
    Cache::default().pinned(name)
}

impl Default for Cache {
    fn default() -> Self {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let home = std::env::home_dir();
        let usual = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
        let caches = variable(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" })
            .or_else(|| Some(home.as_ref()?.join(usual)))
            .unwrap_or_else(|| PathBuf::from(usual));
        Self {
            folder: variable("WOF_FHIR_CACHE").unwrap_or_else(|| caches.join("wof-fhir")),
            fhir_packages: variable("FHIR_PACKAGE_CACHE").or_else(|| Some(home?.join(".fhir").join("packages"))),
        }
    }
}

impl Cache {
    /// As [`pinned_package`], in this cache.
    pub fn pinned(&self, name: &str) -> Result<PathBuf> {
        let pin = pins().find(|pin| pin.name == name);
        let pin = pin.ok_or_else(|| Error::new(ErrorKind::Missing, format!("{name} is not in hl7-packages.lock")))?;
        let mut copies = self.versions_of(name).into_iter();
        copies.find(|(version, _)| version == pin.version).map_or_else(|| self.fetch(&pin), |(_, folder)| Ok(folder))
    }

    /// Every version of a package that is at hand, with the folder of its files; checked copies first.
    pub(super) fn versions_of(&self, name: &str) -> Vec<(String, PathBuf)> {
        let homes = [Some(&self.folder), self.fhir_packages.as_ref()].into_iter().flatten();
        let copy = |entry: fs::DirEntry| {
            let version = entry.file_name().to_str()?.strip_prefix(name)?.strip_prefix('#')?.to_owned();
            let folder = entry.path().join("package");
            folder.join("package.json").is_file().then_some((version, folder))
        };
        homes.filter_map(|home| fs::read_dir(home).ok()).flatten().flatten().filter_map(copy).collect()
    }

    /// The package appears by one rename, so a reader never sees half of it; the lock saves a second download.
    fn fetch(&self, pin: &Pin) -> Result<PathBuf> {
        let failed = |cause| Error::io(&self.folder, format!("{cause}: set WOF_FHIR_CACHE to a writable folder"));
        fs::create_dir_all(&self.folder).map_err(failed)?;
        let lock = File::create(self.folder.join(format!("{}.lock", pin.name))).map_err(failed)?;
        lock.lock().map_err(failed)?;
        let home = self.folder.join(format!("{}#{}", pin.name, pin.version));
        if !home.join("package/package.json").is_file() {
            let scratch = tempfile::tempdir_in(&self.folder).map_err(failed)?;
            let archive = self.download(pin, scratch.path())?;
            let unpacked = scratch.path().join("unpacked");
            unpack(pin, &archive, &unpacked)?;
            if home.exists() {
                fs::remove_dir_all(&home).map_err(failed)?;
            }
            fs::rename(&unpacked, &home).map_err(failed)?;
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

struct Pin {
    name: &'static str,
    version: &'static str,
    sha256: &'static str,
}

fn pins() -> impl Iterator<Item = Pin> {
    LOCK_FILE.lines().filter(|line| !line.starts_with('#')).filter_map(|line| {
        let mut words = line.split_whitespace();
        Some(Pin { name: words.next()?, version: words.next()?, sha256: words.next()? })
    })
}

fn unpack(pin: &Pin, archive: &Path, into: &Path) -> Result<()> {
    let found = sha256(&fs::read(archive).map_err(|cause| Error::io(archive, cause))?);
    if found != pin.sha256 {
        let message = format!("its SHA-256 is {found}, but {} {} is pinned to {}", pin.name, pin.version, pin.sha256);
        return Err(Error::new(ErrorKind::Fetch, message).in_file(archive.display()));
    }
    tarball::each_file(archive, tarball::DEFAULT_LIMIT, |path, bytes| {
        let path = into.join(path);
        let written = fs::create_dir_all(path.parent().unwrap_or(into)).and_then(|()| fs::write(&path, bytes));
        written.map_err(|cause| Error::io(&path, cause))
    })
}

pub(super) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
