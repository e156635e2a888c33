//! The saved index of a cached package, which spares reading its thousands of files on every run.
//!
//! It has a line for each file. A file of one JSON resource has that resource's cells; any other is read each time.

use std::io::Write;
use std::path::Path;

use super::files::{self, Files};
use super::index::{Content, Resource};
use super::{Cache, hash};
use crate::error::{Error, Result};

/// The folder of the indexes. Its name states their format.
const FOLDER: &str = "index-3";

/// The files of a package in a cache, which never change.
pub(super) fn files(folder: &Path, cache: &Cache) -> Result<Files> {
    let manifest = folder.join("package.json");
    // A package that another tool has replaced, as happens to `#current`, gets a new index.
    let stamps = [&manifest, folder].map(|path| path.metadata().and_then(|metadata| metadata.modified()).ok());
    let key = hash::sha256(format!("{} {stamps:?}", folder.display()).as_bytes());
    let (saved, mut files) = (cache.folder.join(FOLDER).join(key), Files::default());
    let index = match std::fs::read_to_string(&saved) {
        Ok(index) => index,
        Err(_) => {
            let index = build(folder, &mut files.warnings)?;
            // A cache that cannot be written costs time, nothing else.
            let _ = save(&index, &saved);
            index
        }
    };
    for line in index.lines() {
        let (relative, cells) = line.split_once('\t').unwrap_or((line, ""));
        let (path, depth) = (folder.join(relative), files::depth(Path::new(relative)));
        match Resource::from_cells(cells, path.display().to_string(), depth, Content::JsonFile(path)) {
            Some(resource) => files.resources.push(resource),
            None => files.add_file(folder, Path::new(relative))?,
        }
    }
    Ok(files)
}

fn build(folder: &Path, warnings: &mut Vec<String>) -> Result<String> {
    let mut all = files::list(folder, warnings)?;
    if all.iter().any(|path| files::is_named_as(path, "StructureDefinition")) {
        all.retain(|path| !files::is_named_as(path, "Bundle"));
    }
    let mut index = String::new();
    for relative in all {
        let name = relative.to_str().filter(|name| !name.contains(['\t', '\n', '\r']));
        let name = name.ok_or_else(|| Error::io(&folder.join(&relative), "the file's name is not plain text"))?;
        let mut file = Files::default();
        file.add_file(folder, &relative)?;
        let cells = match &file.resources[..] {
            [only] if matches!(only.content, Content::Json(_)) && !only.is_entry() => only.cells(),
            _ => String::new(),
        };
        index.push_str(&format!("{name}\t{cells}\n"));
    }
    Ok(index)
}

fn save(index: &str, path: &Path) -> std::io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(index.as_bytes())?;
    file.persist(path)?;
    Ok(())
}
