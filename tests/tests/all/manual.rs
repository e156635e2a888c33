//! The manual stays whole: its snippets are compiled, and its links lead somewhere.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

/// The manual, the pages in the top folder, and each crate's front page.
fn pages() -> Vec<(PathBuf, String)> {
    let within = |folder, depth| WalkDir::new(root().join(folder)).max_depth(depth);
    let paths = within("docs", 2).into_iter().chain(within("", 2)).chain(within("models", 2));
    let paths: BTreeSet<_> = paths.map(|entry| entry.unwrap().into_path()).collect();
    let is_page = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "md");
    paths.into_iter().filter(is_page).map(|path| (path.clone(), read(&path))).collect()
}

fn prose(text: &str) -> String {
    text.split("```").step_by(2).collect()
}

/// Each relative link's file, and its heading if it names one.
fn links(page: &Path, text: &str) -> Vec<(PathBuf, Option<String>)> {
    let link = |target: &str| {
        let (file, anchor) =
            target.split_once('#').map_or((target, None), |(file, anchor)| (file, Some(anchor.into())));
        (if file.is_empty() { page.into() } else { page.with_file_name(file) }, anchor)
    };
    let prose = prose(text);
    let targets = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    targets.filter(|target| !target.contains("://")).map(link).collect()
}

/// A heading's anchor, as GitHub makes it.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|letter| letter.is_alphanumeric() || "-_".contains(*letter)).collect()
}

/// Whether the page is a crate's front page, which that crate's own doctests compile.
fn is_tested_by_its_crate(page: &Path) -> bool {
    let beside = |file| fs::read_to_string(page.with_file_name(file)).unwrap_or_default();
    beside("src/lib.rs").contains(r#"include_str!("../README.md")"#)
        && !beside("Cargo.toml").contains("doctest = false")
}

#[test]
fn every_page_with_a_rust_snippet_is_compiled() {
    for (path, _) in pages().iter().filter(|(_, text)| text.contains("```rust")) {
        let is_listed = wof_fhir_tests::PAGES.iter().any(|page| root().join(page) == *path);
        // `.ci/tutorial` follows that page from an empty folder.
        let is_compiled = is_listed || is_tested_by_its_crate(path) || path.ends_with("docs/tutorial.md");
        assert!(is_compiled, "add {} to tests/src/lib.rs", path.display());
    }
}

#[test]
fn every_relative_link_leads_to_a_file_and_its_heading() {
    for (page, text) in pages() {
        for (file, wanted) in links(&page, &text) {
            assert!(file.exists(), "{} links to {}", page.display(), file.display());
            let Some(wanted) = wanted else { continue };
            let is_there = prose(&read(&file)).lines().any(|line| line.starts_with('#') && anchor(line) == wanted);
            assert!(is_there, "{} links to {}#{wanted}", page.display(), file.display());
        }
    }
}

#[test]
fn the_contents_lead_to_every_page_of_the_manual() {
    let (docs, contents) = (root().join("docs"), root().join("docs/README.md"));
    let listed: Vec<_> = links(&contents, &read(&contents)).into_iter().map(|(file, _)| file).collect();
    for (page, _) in pages().iter().filter(|(page, _)| page.starts_with(&docs) && *page != contents) {
        assert!(listed.contains(page), "add {} to docs/README.md", page.display());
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
