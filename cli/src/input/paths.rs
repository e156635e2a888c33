//! From the paths on the command line to the files to read.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::{Framing, Source};
use crate::status::Failure;

/// Each path in its order, and for a folder the FHIR files under it, by name.
pub fn sources(paths: &[PathBuf], ndjson: bool) -> impl Iterator<Item = Result<Source, Failure>> {
    paths.iter().flat_map(move |path| -> Box<dyn Iterator<Item = _>> {
        if path == Path::new("-") || !path.is_dir() {
            return Box::new([Ok(Source::new(path, ndjson))].into_iter());
        }
        let mut files = files_in(path).map(move |file| Ok(Source::new(&file?, ndjson)));
        let none = || Err(Failure::new(format!("{} holds no .json, .xml or .ndjson file", path.display())));
        Box::new([files.next().unwrap_or_else(none)].into_iter().chain(files))
    })
}

fn files_in(folder: &Path) -> impl Iterator<Item = Result<PathBuf, Failure>> {
    let walk = WalkDir::new(folder).sort_by_file_name().into_iter();
    walk.filter_entry(|entry| entry.depth() == 0 || !is_passed_over(entry)).filter_map(|entry| match entry {
        Ok(entry) => is_fhir_file(&entry).then(|| Ok(entry.into_path())),
        Err(error) => Some(Err(Failure::new(format!("cannot read a folder: {error}")))),
    })
}

/// Hidden files, such as a package's `.index.json` and the `._` files of macOS, and a package's manifest.
fn is_passed_over(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".") || entry.file_name() == "package.json"
}

/// A link to a file counts, and so does a broken one, to be reported. A link to a folder is not followed.
fn is_fhir_file(entry: &DirEntry) -> bool {
    let path = entry.path();
    Framing::of_name(path) != Framing::Unknown && (entry.file_type().is_file() || path.is_file() || !path.exists())
}
