//! One tarball on its way into the shared cache. It gets there only when it is whole and has passed every check.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use sha2::{Digest, Sha256};

use super::lock::{Lock, TARBALL_SUM};
use super::request::Request;
use crate::error::{Error, ErrorKind, Result};
use crate::http::{PAUSES, Response};
use crate::load::cache::{self, Cached};
use crate::load::{LoadOptions, files, hash, tarball, text};

pub(super) struct Download<'a> {
    pub request: &'a Request,
    pub name: &'a str,
    pub version: &'a str,
    /// The registry's `dist.shasum`.
    pub sha1: Option<&'a str>,
    pub options: &'a LoadOptions,
    pub lock: Option<&'a Lock>,
}

/// How reading a body ended.
enum Received {
    Whole { sha1: String, sha256: String },
    Cut(io::Error),
}

impl Download<'_> {
    /// `ask` requests the tarball, and gives `None` if the registry has none. It is called again if the body breaks off.
    pub fn run(&self, ask: impl Fn() -> Result<Option<Response>>) -> Result<Option<Cached>> {
        let shared = self.options.cache.shared();
        let failed = |cause| Error::io(shared, format!("{cause}: set FHIR_PACKAGE_CACHE to a writable folder"));
        let mut pauses = PAUSES.into_iter().take(2);
        loop {
            let Some(response) = ask()? else { return Ok(None) };
            let source = response.url.to_string();
            fs::create_dir_all(shared).map_err(failed)?;
            let scratch = tempfile::Builder::new().prefix(".download-").tempdir_in(shared).map_err(failed)?;
            let archive = scratch.path().join("package.tgz");
            match (self.receive(response, &archive).map_err(|error| error.in_file(&source))?, pauses.next()) {
                (Received::Cut(cause), Some(pause)) if !is_timeout(&cause) => std::thread::sleep(pause),
                (Received::Cut(cause), _) => {
                    return Err(Error::because(ErrorKind::Fetch, "the download broke off", cause).in_file(source));
                }
                (Received::Whole { sha1, sha256 }, _) => {
                    let unpacked = scratch.path().join("unpacked");
                    let copy = self.unpack(&archive, &unpacked, &sha1).map_err(|error| error.moved_to(&source))?;
                    self.lock.map_or(Ok(()), |lock| lock.check_download(&copy, &sha256))?;
                    fs::write(unpacked.join(TARBALL_SUM), sha256).map_err(failed)?;
                    let home = shared.join(format!("{}#{}", copy.name, copy.version));
                    cache::move_into_place(&unpacked, &home).map_err(failed)?;
                    return Ok(Some(Cached { folder: home.join("package"), ..copy }));
                }
            }
        }
    }

    fn receive(&self, response: Response, archive: &Path) -> Result<Received> {
        let limit = self.options.max_fetched_bytes;
        let too_large = || {
            Error::new(
                ErrorKind::Limit,
                format!("the package is more than {limit} bytes: raise the limit if you trust it"),
            )
        };
        if response.length().is_some_and(|length| length > limit) {
            return Err(too_large());
        }
        let bar = self.progress_bar(response.length());
        let mut file = File::create(archive).map_err(|cause| Error::io(archive, cause))?;
        let (mut body, mut buffer) = (response.into_reader(), vec![0; 64 << 10]);
        let (mut sha1, mut sha256, mut total) = (sha1::Sha1::new(), Sha256::new(), 0);
        loop {
            let chunk = match body.read(&mut buffer) {
                Ok(0) => break,
                Ok(length) => &buffer[..length],
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
                Err(cause) => return Ok(Received::Cut(cause)),
            };
            total += chunk.len() as u64;
            if total > limit {
                return Err(too_large());
            }
            sha1.update(chunk);
            sha256.update(chunk);
            file.write_all(chunk).map_err(|cause| Error::io(archive, cause))?;
            bar.set_position(total);
        }
        Ok(Received::Whole { sha1: hash::hex(&sha1.finalize()), sha256: hash::hex(&sha256.finalize()) })
    }

    /// It draws only where standard error is a terminal.
    fn progress_bar(&self, length: Option<u64>) -> ProgressBar {
        let (bar, template) = match length {
            Some(length) => (ProgressBar::new(length), "fetching {msg} [{bar:24}] {bytes} of {total_bytes}"),
            None => (ProgressBar::no_length(), "fetching {msg} {bytes}"),
        };
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = bar.with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear);
        bar.with_message(format!("{} {}", self.name, self.version))
    }

    fn unpack(&self, archive: &Path, into: &Path, sha1: &str) -> Result<Cached> {
        let refuse = |message: String| Err(Error::new(ErrorKind::Fetch, message));
        if let Some(stated) = self.sha1.filter(|stated| !stated.is_empty() && !stated.eq_ignore_ascii_case(sha1)) {
            return refuse(format!(
                "the download is corrupt: its SHA-1 checksum is {sha1}, not the registry's {stated}"
            ));
        }
        tarball::unpack(archive, into, self.options)?;
        if !cache::is_whole(into) {
            return refuse("the download is no FHIR package: it has no package/package.json".into());
        }
        let folder = into.join("package");
        let manifest = files::parse_manifest(&text::read_file(&folder.join("package.json"))?)?;
        if let Some(other) = manifest["name"].as_str().filter(|name| !self.request.is_served_by(name)) {
            return refuse(format!("the download is the package {other}, not {}", self.name));
        }
        Ok(Cached { name: self.name.to_ascii_lowercase(), version: self.version.into(), folder })
    }
}

fn is_timeout(error: &io::Error) -> bool {
    let inner = error.get_ref().and_then(|inner| inner.downcast_ref());
    error.kind() == io::ErrorKind::TimedOut || matches!(inner, Some(ureq::Error::Timeout(_)))
}
