//! Checksums, as lower-case hexadecimal text.

use std::path::Path;

use sha2::{Digest, Sha256};

use super::files;
use crate::error::{Error, Result};

pub(super) fn sha256(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The SHA-256 of the files that are read from an unpacked package. The indexes that other tools add do not count.
pub(super) fn of_contents(folder: &Path) -> Result<String> {
    let mut lines = Vec::new();
    for relative in files::list(folder, &mut Vec::new())? {
        let path = folder.join(&relative);
        let bytes = std::fs::read(&path).map_err(|cause| Error::io(&path, cause))?;
        lines.push(format!("{} {}\n", relative.to_string_lossy().replace('\\', "/"), sha256(&bytes)));
    }
    lines.sort();
    Ok(sha256(lines.concat().as_bytes()))
}
