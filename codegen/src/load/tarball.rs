//! Reads the regular files of a package tarball, refusing paths that leave its folder and sizes past the limit.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::path::{Component, Path, PathBuf};

use flate2::bufread::MultiGzDecoder;

use super::LoadOptions;
use crate::error::{Error, ErrorKind, Result};

/// Five times the largest of HL7's packages.
pub(super) const DEFAULT_LIMIT: u64 = 1 << 30;

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

/// Whether the file starts as gzip or tar does, whatever its name.
pub(super) fn is_tarball(path: &Path) -> Result<bool> {
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(262).read_to_end(&mut start)).map_err(|e| Error::io(path, e))?;
    Ok(start.starts_with(GZIP_MAGIC) || (start.get(257..) == Some(b"ustar") && start.contains(&0)))
}

/// Hands each regular file to `visit`, with a relative path that has no `..`. Links and devices are passed over.
pub(super) fn each_file(path: &Path, limit: u64, visit: impl FnMut(PathBuf, Vec<u8>) -> Result<()>) -> Result<()> {
    read(path, limit, limit, visit)
}

/// `limit` is for the whole, and `file_limit` for each file, which is held in memory.
fn read(path: &Path, limit: u64, file_limit: u64, mut visit: impl FnMut(PathBuf, Vec<u8>) -> Result<()>) -> Result<()> {
    let mut file = BufReader::new(File::open(path).map_err(|cause| Error::io(path, cause))?);
    let is_gzip = file.fill_buf().map_err(|cause| Error::io(path, cause))?.starts_with(GZIP_MAGIC);
    let stream: Box<dyn Read> = if is_gzip { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    // The limit is on the stream, so that headers and skipped entries count too.
    let mut archive = tar::Archive::new(stream.take(limit.saturating_add(1)));
    let outcome = visit_entries(&mut archive, file_limit, &mut visit);
    let mut rest = archive.into_inner();
    let outcome = outcome.and_then(|()| read_checksum(&mut rest));
    let outcome = if rest.limit() == 0 { Err(too_large(limit)) } else { outcome };
    outcome.map_err(|error| error.in_file(path.display()))
}

/// Writes the regular files below a folder.
pub(super) fn unpack(archive: &Path, into: &Path, options: &LoadOptions) -> Result<()> {
    read(archive, options.max_fetched_bytes, options.max_unpacked_bytes, |path, bytes| {
        let path = into.join(path);
        let written = fs::create_dir_all(path.parent().unwrap_or(into)).and_then(|()| fs::write(&path, bytes));
        written.map_err(|cause| Error::io(&path, cause))
    })
}

/// Gzip's checksum comes after the last entry. Some tools pad the file past it, which reads as a further header.
fn read_checksum(rest: &mut impl Read) -> Result<()> {
    match std::io::copy(rest, &mut std::io::sink()) {
        Err(cause) if !cause.to_string().contains("header") => Err(broken(cause)),
        _ => Ok(()),
    }
}

fn too_large(limit: u64) -> Error {
    let message = format!("the package unpacks to more than {limit} bytes: raise the limit if you trust it");
    Error::new(ErrorKind::Limit, message)
}

fn broken(cause: std::io::Error) -> Error {
    Error::new(ErrorKind::Malformed, format!("not a whole package tarball ({cause})")).caused_by(cause)
}

fn visit_entries(
    archive: &mut tar::Archive<impl Read>,
    file_limit: u64,
    visit: &mut impl FnMut(PathBuf, Vec<u8>) -> Result<()>,
) -> Result<()> {
    for entry in archive.entries().map_err(broken)? {
        let mut entry = entry.map_err(broken)?;
        if !entry.header().entry_type().is_file() {
            continue;
        }
        let path: PathBuf = entry.path().map_err(broken)?.components().filter(|c| *c != Component::CurDir).collect();
        if !path.components().all(|step| matches!(step, Component::Normal(_))) {
            let message = format!("the entry {} lies outside the package's folder", path.display());
            return Err(Error::new(ErrorKind::Malformed, message));
        }
        if entry.size() > file_limit {
            return Err(too_large(file_limit));
        }
        let mut bytes = Vec::new();
        entry.read_to_end(&mut bytes).map_err(broken)?;
        if bytes.len() as u64 != entry.size() {
            return Err(broken(std::io::ErrorKind::UnexpectedEof.into()));
        }
        visit(path, bytes)?;
    }
    Ok(())
}
