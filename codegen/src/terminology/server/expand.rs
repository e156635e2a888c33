//! `$expand`, page by page. An expansion counts only when it is shown to be whole.

use std::collections::HashSet;
use std::sync::Arc;

use serde_json::{Value, json};

use super::TerminologyServer;
use super::request::{EXPAND, Request};
use crate::load::Library;
use crate::terminology::{Code, Members, published};

const PAGE: usize = 1000;

/// The most codes that are written into a crate for one value set.
const MOST_CODES: u64 = 50_000;

impl Library {
    /// Has required value sets that cannot be listed from the packages expanded by a server. Call it before resolving.
    pub fn expand_with(&self, server: Arc<TerminologyServer>) {
        self.sources().once("server", || Some(server));
    }

    /// A value set's codes as the server lists them, if there is a server and it lists them all.
    pub(crate) fn expand_on_server(&self, canonical: &str) -> Option<Arc<Members>> {
        let server = self.sources().once("server", || None::<Arc<TerminologyServer>>)?;
        self.sources().once(&format!("expanded {canonical}"), || {
            let request =
                || Request::new(EXPAND).about(canonical, Some(self)).with("excludeNested", "valueBoolean", Some(true));
            let entries = server.answer(canonical.into(), request, |request| server.all_pages(request))?;
            let mut codes = Vec::new();
            published::collect(&json!({"contains": entries}), &mut codes);
            let mut members = Members::listed(codes);
            members.any_case.clone_from(&self.members(canonical).any_case);
            Some(Arc::new(members))
        })
    }
}

impl TerminologyServer {
    fn all_pages(&self, request: &Request) -> Option<Value> {
        let (mut codes, mut seen, mut stated) = (Vec::new(), HashSet::new(), None);
        loop {
            let paging =
                [("count", PAGE), ("offset", codes.len())].map(|(name, n)| json!({"name": name, "valueInteger": n}));
            let reply = self.send(request, &paging, "ValueSet")?;
            let (expansion, before) = (&reply["expansion"], codes.len());
            let total = expansion["total"].as_u64();
            published::collect(expansion, &mut codes);
            // A code that comes twice shows that the pages overlap, so others may be missing.
            let is_new = codes.iter().skip(before).all(|code| seen.insert((code.system.clone(), code.code.clone())));
            let count = codes.len() as u64;
            if !is_new
                || !expansion.is_object()
                || published::is_marked_partial(expansion)
                || *stated.get_or_insert(total) != total
                || total.unwrap_or(count) > MOST_CODES
            {
                return None;
            }
            let is_exhausted = codes.len() == before;
            // With no total, only an empty page tells the end from a limit of the server's.
            if total.map_or(is_exhausted, |total| count >= total) {
                // An empty list is more often a server's lack of the code system than an empty value set.
                return (count > 0).then(|| codes.iter().map(entry).collect());
            }
            if is_exhausted {
                return None;
            }
        }
    }
}

fn entry(code: &Code) -> Value {
    let mut entry = json!({"system": code.system, "code": code.code});
    if let Some(display) = &code.display {
        entry["display"] = display.as_str().into();
    }
    if code.is_abstract {
        entry["abstract"] = true.into();
    }
    entry
}
