//! What an earlier release wrote, kept under `frozen/`, still compiles and means the same.

mod files;
mod requests;
mod types;
mod verdicts;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

fn frozen(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../frozen").join(relative)
}

#[test]
fn no_frozen_file_is_changed_added_or_removed() {
    let line = |path: &Path| {
        let sum: String = Sha256::digest(fs::read(path).unwrap()).iter().map(|byte| format!("{byte:02x}")).collect();
        format!("{sum}  {}", path.strip_prefix(frozen("")).unwrap().to_str().unwrap().replace('\\', "/"))
    };
    let entries = walkdir::WalkDir::new(frozen("")).into_iter().map(Result::unwrap);
    let files = entries.filter(|entry| entry.depth() > 1 && entry.file_type().is_file());
    let found: BTreeSet<_> = files.map(|entry| line(entry.path())).collect();
    let pinned: BTreeSet<_> = fs::read_to_string(frozen("SHA256SUMS")).unwrap().lines().map(String::from).collect();
    let differing: Vec<_> = found.symmetric_difference(&pinned).collect();
    assert!(differing.is_empty(), "files under frozen/ must stay as they were released: {differing:#?}");
}
