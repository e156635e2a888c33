//! FHIR's own definitions, built in: a digest of each of HL7's packages, without prose, under `generated/`.
//!
//! A digest is three lines of text (who wrote it, its [stamp](recipe::Part::stamp), the length of each block) and
//! then blocks of deflated text. The first block is an index with a line for each resource. The others hold the
//! resources' JSON, and each is inflated when one of its resources is first read.

mod prose;
mod recipe;
mod write;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use serde_json::json;

pub(super) use self::recipe::Shelf;
use self::recipe::{PARTS, Part};
pub use self::write::{stale_digests, write_digests};
use super::index::{Content, Resource};
use super::release::EXTENSIONS_PACK;
use super::{FhirVersion, LoadOptions, Package};
use crate::error::{Error, ErrorKind, Result};

/// The JSON of some resources.
pub(super) struct Block {
    packed: &'static [u8],
    text: OnceLock<Option<String>>,
}

impl Block {
    pub(super) fn text(&self, range: Range<usize>) -> Result<&str> {
        self.text.get_or_init(|| inflate(self.packed)).as_ref().and_then(|text| text.get(range)).ok_or_else(damaged)
    }
}

impl std::fmt::Debug for Block {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Block({} bytes)", self.packed.len())
    }
}

/// A release's digests of one shelf as one package, indexed once in a process.
pub(super) fn package(release: FhirVersion, shelf: Shelf, options: &LoadOptions) -> Result<Package> {
    type Key = (FhirVersion, Shelf, bool, Option<PathBuf>);
    static OPENED: Mutex<BTreeMap<Key, Package>> = Mutex::new(BTreeMap::new());
    let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = options.digests.as_deref();
    let key = (release, shelf, options.extensions_pack, folder.map(Path::to_owned));
    if let Some(package) = opened.get(&key) {
        return Ok(package.clone());
    }
    let mut resources = Vec::new();
    let parts = PARTS.iter().filter(|part| part.releases.contains(&release) && part.shelf == shelf);
    let parts = parts.filter(|part| options.extensions_pack || !part.package.starts_with(EXTENSIONS_PACK));
    for (rank, part) in parts.enumerate() {
        let bytes = match folder.map(|folder| part.path_in(folder)) {
            Some(path) => std::fs::read(&path).map_err(|cause| Error::io(&path, cause))?.leak(),
            None => part.bytes,
        };
        resources.extend(read(part, bytes, rank).ok_or_else(|| damaged().in_file(part.package))?);
    }
    let name = format!("hl7.fhir.{}.core", release.to_string().to_lowercase());
    let manifest = json!({"name": name, "version": release.number(), "fhirVersions": [release.number()]});
    Ok(opened.entry(key).or_insert(Package::of(Path::new(&name), manifest, resources)).clone())
}

/// A digest's stamp, and its blocks as they are stored.
fn split(bytes: &[u8]) -> Option<(&str, Vec<&[u8]>)> {
    let mut lines = bytes.splitn(4, |byte| *byte == b'\n').skip(1);
    let (stamp, lengths) = (str::from_utf8(lines.next()?).ok()?, str::from_utf8(lines.next()?).ok()?);
    let mut rest = lines.next()?;
    let blocks = lengths.split(' ').map(|length| rest.split_off(..length.parse::<usize>().ok()?));
    Some((stamp, blocks.collect::<Option<_>>()?))
}

/// An earlier part's resources lie less deep, so that they outrank a later part's.
fn read(part: &Part, bytes: &'static [u8], depth: usize) -> Option<Vec<Resource>> {
    let (_, blocks) = split(bytes)?;
    let (index, blocks) = blocks.split_first()?;
    let blocks: Vec<_> = blocks.iter().map(|packed| Arc::new(Block { packed, text: OnceLock::new() })).collect();
    let resource = |line: &str| {
        let mut cells = line.splitn(5, '\t');
        let mut number = || cells.next()?.parse::<usize>().ok();
        let content = Content::Packed(blocks.get(number()?)?.clone(), number()?..number()?);
        let source = format!("{}/{}", part.package, cells.next()?);
        Resource::from_cells(cells.next()?, source, depth, content)
    };
    inflate(index)?.lines().map(resource).collect()
}

fn inflate(packed: &[u8]) -> Option<String> {
    String::from_utf8(miniz_oxide::inflate::decompress_to_vec_zlib(packed).ok()?).ok()
}

fn damaged() -> Error {
    Error::new(ErrorKind::Malformed, "the built-in definitions are damaged: run `cargo xtask gen`, or install again")
}
