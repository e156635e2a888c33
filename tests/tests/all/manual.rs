//! The manual stays whole: its snippets are compiled, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn pages() -> Vec<(PathBuf, String)> {
    let docs = ["docs", "docs/guides"].into_iter().flat_map(|folder| fs::read_dir(root().join(folder)).unwrap());
    let paths = docs.map(|entry| entry.unwrap().path()).chain([root().join("README.md")]);
    let paths = paths.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn every_page_with_a_rust_snippet_is_a_doctest() {
    for (path, _) in pages().iter().filter(|(_, text)| text.contains("```rust")) {
        let is_listed = wof_fhir_tests::PAGES.iter().any(|page| root().join(page) == *path);
        assert!(is_listed, "add {} to tests/src/lib.rs", path.display());
    }
}

#[test]
fn every_relative_link_leads_to_a_file() {
    for (path, text) in pages() {
        let prose: String = text.split("```").step_by(2).collect();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(path.parent().unwrap().join(target).exists(), "{} links to {target}", path.display());
        }
    }
}

#[test]
fn the_readme_shows_the_error_that_the_compiler_gives() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let shown = readme.lines().find(|line| line.starts_with("error[")).unwrap();
    let cases = fs::read_dir(root().join("tests/compile_fail")).unwrap();
    let mut files = cases.flat_map(|folder| fs::read_dir(folder.unwrap().path()).unwrap());
    assert!(files.any(|file| fs::read_to_string(file.unwrap().path()).unwrap().starts_with(shown)));
}
