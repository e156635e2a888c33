//! The generator's own shape.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::files;

#[test]
fn no_top_level_modules_import_each_other_in_a_circle() {
    let mut imports = BTreeMap::<String, BTreeSet<String>>::new();
    for (path, text) in files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")) {
        let module = path.split(['/', '.']).next().unwrap();
        let word = |rest: &str| rest.chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect::<String>();
        let named = text.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
            Some(list) => list.split(';').next().unwrap().split(',').map(|item| word(item.trim())).collect(),
            None => vec![word(rest)],
        });
        imports.entry(module.into()).or_default().extend(named.filter(|other| other != module));
    }
    assert!(imports["terminology"].contains("load"), "the imports were not found");
    let imports_none = |all: &BTreeMap<String, BTreeSet<String>>| {
        all.iter().find(|(_, used)| used.iter().all(|other| !all.contains_key(other))).map(|(name, _)| name.clone())
    };
    while let Some(module) = imports_none(&imports) {
        imports.remove(&module);
    }
    assert!(imports.is_empty(), "some of these form a circle: {imports:#?}");
}
