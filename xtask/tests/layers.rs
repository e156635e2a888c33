//! Which way the modules of the hand-written crates may import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const CRATES: [&str; 7] = ["cli", "codegen", "derive", "fhirpath", "models/guides", "runtime", "xtask"];

/// The runtime's layers, lowest first, as `docs/architecture.md` lists them.
const LAYERS: [&str; 12] = [
    "text",
    "report",
    "syntax",
    "model",
    "primitive",
    "format",
    "invariant",
    "rules",
    "check",
    "api",
    "profile",
    "private",
];

/// For each top-level module, the others that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|ending| ending == "rs").then(|| path.to_owned())),
    }
}

/// The first names of the paths that start at the crate's root, which is `depth` times `super` away.
fn named_from_root(source: &str, depth: usize) -> BTreeSet<String> {
    let code: String =
        source.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap().replace("$crate::", "");
    let code = code.replace(&"super::".repeat(depth), "crate::");
    let word = |text: &str| text.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect();
    let mut names = BTreeSet::new();
    for path in code.split("crate::").skip(1) {
        match path.strip_prefix('{') {
            Some(list) => names.extend(list.split(';').next().unwrap().split(',').map(word)),
            None => names.extend([word(path)]),
        }
    }
    names
}

fn imports(folder: &str) -> Imports {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder).join("src");
    let mut imports = Imports::new();
    for file in files(&source) {
        let inside = file.strip_prefix(&source).unwrap().with_extension("");
        let module = inside.iter().next().unwrap().to_str().unwrap().to_owned();
        if !matches!(module.as_str(), "lib" | "main" | "generated") {
            let depth = inside.iter().filter(|part| *part != "mod").count();
            imports.entry(module).or_default().extend(named_from_root(&fs::read_to_string(file).unwrap(), depth));
        }
    }
    let modules: BTreeSet<_> = imports.keys().cloned().collect();
    imports.iter_mut().for_each(|(module, named)| named.retain(|name| name != module && modules.contains(name)));
    imports
}

/// What is left when the modules that import nothing are taken away, again and again.
fn in_circles(mut imports: Imports) -> Imports {
    while let Some(leaf) = imports.iter().find(|(_, named)| named.is_empty()).map(|(module, _)| module.clone()) {
        imports.remove(&leaf);
        imports.values_mut().for_each(|named| _ = named.remove(&leaf));
    }
    imports
}

#[test]
fn no_module_of_the_runtime_imports_from_a_layer_above_its_own() {
    let imports = imports("runtime");
    assert_eq!(imports.keys().map(String::as_str).collect::<BTreeSet<_>>(), BTreeSet::from(LAYERS));
    let rank = |module: &str| LAYERS.iter().position(|layer| *layer == module);
    for (module, named) in &imports {
        let above: Vec<_> = named.iter().filter(|name| rank(name) > rank(module)).collect();
        assert!(above.is_empty(), "`{module}` imports from {above:?}");
    }
}

#[test]
fn no_crate_has_a_circle_among_its_top_level_modules() {
    let circles: Vec<_> = CRATES.map(|folder| (folder, in_circles(imports(folder)))).into();
    assert!(circles.iter().all(|(_, left)| left.is_empty()), "{circles:?}");
}

#[test]
fn imports_are_found_in_every_spelling_and_a_circle_is_noticed() {
    let source = "use crate::{a::X, b};\n// crate::no\nfn f() { super::super::c::g(); super::near(); $crate::no!() }";
    assert!(["a", "b", "c"].iter().eq(&named_from_root(source, 2)));
    let edge = |from: &str, to: &str| (from.to_owned(), BTreeSet::from([to.to_owned()]));
    assert_eq!(in_circles(Imports::from([edge("a", "b"), edge("b", "a")])).len(), 2);
}
