//! The lock file: the version that each request got, and checksums that tell whether it is still the same package.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::request::{Request, is_plain};
use crate::error::{Error, ErrorKind, Result};
use crate::load::cache::Cached;
use crate::load::{hash, text};

const FORMAT: u64 = 1;

/// A file beside a fetched package's folder that keeps the SHA-256 of its tarball.
pub(super) const TARBALL_SUM: &str = ".tarball-sha256";

/// What a lock file says, and what this run used.
#[derive(Debug, Clone)]
pub struct Lock {
    path: PathBuf,
    stored: Pins,
    used: Pins,
}

/// By name and version.
type Pins = BTreeMap<(String, String), Pin>;

#[derive(Debug, Clone, PartialEq, Eq)]
struct Pin {
    /// The [`Request::key`]s that it answers.
    requests: BTreeSet<String>,
    /// The SHA-256 of its files. Unlike the tarball's, it can be checked for a copy that another tool unpacked.
    contents: String,
    tarball: Option<String>,
}

impl Lock {
    /// A file that is not there yet is empty.
    pub(super) fn read(path: &Path) -> Result<Self> {
        let stored = if path.exists() { parse(&text::read_file(path)?) } else { Ok(Pins::new()) };
        Ok(Self { path: path.into(), stored: stored.map_err(|e| e.in_file(path.display()))?, used: Pins::new() })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// The name and the one version that a request is locked to.
    pub(super) fn answer(&self, request: &Request) -> Option<Request> {
        let ((name, version), _) = self.stored.iter().find(|(_, pin)| pin.requests.contains(&request.key()))?;
        Some(Request { name: name.clone(), version: version.clone() })
    }

    /// Refuses a download that is not the locked one, before it gets into the cache.
    #[cfg(feature = "fetch")]
    pub(super) fn check_download(&self, copy: &Cached, tarball: &str) -> Result<()> {
        let Some(pin) = self.stored.get(&(copy.name.clone(), copy.version.clone())) else { return Ok(()) };
        match &pin.tarball {
            Some(locked) => self.compare(copy, "the downloaded tarball", tarball, locked),
            None => self.compare(copy, "the downloaded files", &hash::of_contents(&copy.folder)?, &pin.contents),
        }
    }

    /// Notes that a request got this copy, unless its files are not the locked ones.
    pub(super) fn record(&mut self, request: &Request, copy: &Cached) -> Result<()> {
        let key = (copy.name.clone(), copy.version.clone());
        if !self.used.contains_key(&key) {
            let contents = hash::of_contents(&copy.folder)?;
            let tarball = match self.stored.get(&key) {
                Some(pin) => {
                    self.compare(copy, &format!("the files in {}", copy.folder.display()), &contents, &pin.contents)?;
                    pin.tarball.clone()
                }
                // A copy that another tool fetched has none.
                None => std::fs::read_to_string(copy.folder.with_file_name(TARBALL_SUM)).ok().filter(|s| is_sum(s)),
            };
            self.used.insert(key.clone(), Pin { requests: BTreeSet::new(), contents, tarball });
        }
        self.used.entry(key).and_modify(|pin| pin.requests.extend([request.key()]));
        Ok(())
    }

    fn compare(&self, copy: &Cached, what: &str, found: &str, locked: &str) -> Result<()> {
        if found == locked {
            return Ok(());
        }
        let message = format!(
            "{} {} is not the package that was locked: the SHA-256 of {what} is {found}, not {locked}. If the change \
             is meant, delete its entry from the lock file",
            copy.name, copy.version
        );
        Err(Error::new(ErrorKind::Fetch, message).in_file(self.path.display()))
    }

    /// Adds what this run used to the file. Other runs may share the file, so their entries stay.
    pub fn add_to_file(&self) -> Result<()> {
        let answered: BTreeSet<_> = self.used.values().flat_map(|pin| &pin.requests).collect();
        let mut all = self.stored.clone();
        all.values_mut().for_each(|pin| pin.requests.retain(|request| !answered.contains(request)));
        for (key, pin) in &self.used {
            all.entry(key.clone()).or_insert_with(|| pin.clone()).requests.extend(pin.requests.iter().cloned());
        }
        all.retain(|_, pin| !pin.requests.is_empty());
        self.write(&all)
    }

    /// Makes the file hold just what this run used.
    pub fn replace_file(&self) -> Result<()> {
        self.write(&self.used)
    }

    fn write(&self, pins: &Pins) -> Result<()> {
        if *pins == self.stored && self.path.exists() {
            return Ok(());
        }
        let entry = |((name, version), pin): (&(String, String), &Pin)| {
            let Pin { requests, contents, tarball } = pin;
            json!({"name": name, "version": version, "requests": requests, "sha256": tarball, "filesSha256": contents})
        };
        let text = format!("{:#}\n", json!({"format": FORMAT, "packages": pins.iter().map(entry).collect::<Vec<_>>()}));
        let write = || -> std::io::Result<()> {
            let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            std::fs::create_dir_all(folder)?;
            // A temporary file of its own would be readable by its owner alone.
            let scratch = tempfile::tempdir_in(folder)?;
            std::fs::File::create(scratch.path().join("lock"))?.write_all(text.as_bytes())?;
            std::fs::rename(scratch.path().join("lock"), &self.path)
        };
        write().map_err(|cause| Error::io(&self.path, cause))
    }
}

fn parse(text: &str) -> Result<Pins> {
    let json: Value =
        serde_json::from_str(text).map_err(|cause| Error::because(ErrorKind::Malformed, "not a lock file", cause))?;
    let malformed = |cause: String| Error::new(ErrorKind::Malformed, format!("not a lock file: {cause}"));
    let entries = match (json["format"].as_u64(), json["packages"].as_array()) {
        (Some(FORMAT), Some(entries)) => entries,
        (Some(newer), _) if newer > FORMAT => {
            let message = format!("the lock file has format {newer}, and this version reads format {FORMAT}: upgrade");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        _ => return Err(malformed(format!("it needs `format`, which is {FORMAT}, and the list `packages`"))),
    };
    let mut pins = Pins::new();
    for (index, entry) in entries.iter().enumerate() {
        let wrong = |key: &str| malformed(format!("`packages[{index}].{key}` is missing or wrong"));
        let field = |key: &str, is_right: fn(&str) -> bool| {
            entry[key].as_str().filter(|text| is_right(text)).map(str::to_owned).ok_or_else(|| wrong(key))
        };
        let pin = Pin {
            requests: serde_json::from_value(entry["requests"].clone()).map_err(|_| wrong("requests"))?,
            contents: field("filesSha256", is_sum)?,
            tarball: (!entry["sha256"].is_null()).then(|| field("sha256", is_sum)).transpose()?,
        };
        pins.insert((field("name", is_plain)?.to_ascii_lowercase(), field("version", is_plain)?), pin);
    }
    Ok(pins)
}

fn is_sum(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}
