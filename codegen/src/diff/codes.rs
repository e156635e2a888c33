//! Required bindings and code systems, compared by their codes.

use std::collections::BTreeSet;

use serde_json::Value;

use super::element::{Layers, Site};
use super::{Comparison, Edition, Effect};
use crate::error::Result;
use crate::load::{BindingStrength, split_canonical};
use crate::terminology::Expansion;

/// How many codes a description spells out.
const SHOWN: usize = 8;

/// How the codes of two value sets differ.
struct Difference {
    removed: Vec<String>,
    added: Vec<String>,
}

impl<'a> Comparison<'a> {
    pub(super) fn bindings(&mut self, site: &Site, old: &Layers<'a>, new: &Layers<'a>) {
        let [was, is] = [old, new].map(|side| side.all(|rules| rules.binding.as_deref()));
        let base = site.base().and_then(|base| base.binding.as_ref());
        let base = base.filter(|base| base.strength == Some(BindingStrength::Required));
        let base = base.and_then(|base| base.value_set.as_deref());
        let (loosened, why) = site.loosened();
        if let (Some(url), true) = (was.first(), is.is_empty()) {
            self.report(&site.id, loosened, format!("the required binding to {url} is removed{why}"));
        }
        for url in is {
            let same = was.iter().find(|before| split_canonical(before).0 == split_canonical(url).0);
            let Some(before) = same.or(was.first()).copied().or(base) else {
                self.report(&site.id, Effect::Breaking, format!("a required binding to {url} is added"));
                continue;
            };
            let Some(Difference { removed, added }) = self.difference(before, url) else {
                let description = format!("the value set {before} is changed to {url}, and its codes are not known");
                self.report(&site.id, Effect::Breaking, description);
                continue;
            };
            if !removed.is_empty() {
                self.report(&site.id, Effect::Breaking, format!("no longer allows {}", listed(&removed)));
            }
            if !added.is_empty() {
                self.report(&site.id, loosened, format!("now also allows {}{why}", listed(&added)));
            }
        }
    }

    /// An invariant may ask for a code to be in a value set or not to be, so any change of its codes counts.
    pub(super) fn named_value_set(&mut self, site: &Site, key: &str, url: &str) {
        let is_binding = key == "binding";
        if self.difference(url, url).is_none_or(|d| !d.removed.is_empty() || !(d.added.is_empty() || is_binding)) {
            self.report(&site.id, Effect::Breaking, format!("the value set {url} of the rule {key} is changed"));
        }
    }

    /// `None` if the value sets are not the same and their codes cannot be listed.
    fn difference(&self, was: &str, is: &str) -> Option<Difference> {
        let codes = |edition: &Edition<'_>, url| match &*edition.library.expand(url) {
            Expansion::Codes(codes) => {
                let selectable = codes.iter().filter(|code| !code.is_abstract);
                Some(selectable.map(|code| (code.system.clone(), code.code.clone())).collect::<BTreeSet<_>>())
            }
            _ => None,
        };
        if let Some((old, new)) = codes(self.old, was).zip(codes(self.new, is)) {
            let has_one_system = old.iter().chain(&new).map(|(system, _)| system).collect::<BTreeSet<_>>().len() == 1;
            let shown = |(system, code): &(String, String)| {
                if has_one_system { code.clone() } else { format!("{system}|{code}") }
            };
            let [removed, added] = [(&old, &new), (&new, &old)].map(|(a, b)| a.difference(b).map(shown).collect());
            return Some(Difference { removed, added });
        }
        let is_same = match (composition(self.old, was, 0), composition(self.new, is, 0)) {
            (old, new) if old.is_string() || new.is_string() => was == is,
            (old, new) => old == new,
        };
        is_same.then(|| Difference { removed: Vec::new(), added: Vec::new() })
    }

    /// A code must exist in its system whatever the binding, so a guide's complete code systems are rules too.
    pub(super) fn code_systems(&mut self) -> Result<()> {
        for before in self.old.package.into_iter().flat_map(|package| package.resources("CodeSystem")) {
            let Some(url) = &before.url else { continue };
            let Some(after) = self.new.library.find("CodeSystem", url) else { continue };
            let (old, new) = (self.old.library.json(before)?, self.new.library.json(after)?);
            self.definition = after.name.clone().unwrap_or_else(|| url.clone());
            let is_complete = new["content"] == "complete";
            if is_complete && old["content"] != "complete" {
                self.report("", Effect::Breaking, "the code system is now complete, so other codes are refused");
            }
            let (was, is) = (concepts(&old), concepts(&new));
            let [removed, added] =
                [(&was, &is), (&is, &was)].map(|(a, b)| a.difference(b).map(|code| (*code).into()).collect::<Vec<_>>());
            if !removed.is_empty() {
                self.report("", Effect::breaking_if(is_complete), format!("no longer defines {}", listed(&removed)));
            }
            if !added.is_empty() {
                self.report("", Effect::Compatible, format!("now also defines {}", listed(&added)));
            }
        }
        Ok(())
    }
}

/// What a value set is made of, with the value sets that it draws on in place. One that was not loaded is its canonical.
fn composition(edition: &Edition<'_>, canonical: &str, depth: usize) -> Value {
    let found = edition.library.find("ValueSet", canonical).filter(|_| depth < 8);
    let Some(Ok(json)) = found.map(|found| edition.library.json(found)) else { return canonical.into() };
    let part = |part: &Value| {
        let sets = items(&part["valueSet"]).filter_map(Value::as_str).map(|url| composition(edition, url, depth + 1));
        let system = part["system"].as_str().and_then(|url| edition.library.find("CodeSystem", url));
        let defined = system.and_then(|system| edition.library.json(system).ok());
        let codes = if part["concept"].is_null() { defined.as_ref().map(concepts) } else { Some(concepts(part)) };
        serde_json::json!([part["system"], part["version"], part["filter"], codes, sets.collect::<Vec<_>>()])
    };
    ["include", "exclude"].iter().map(|key| items(&json["compose"][key]).map(part).collect::<Value>()).collect()
}

fn concepts(holder: &Value) -> BTreeSet<&str> {
    items(&holder["concept"])
        .flat_map(|concept| concepts(concept).into_iter().chain(concept["code"].as_str()))
        .collect()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn listed(codes: &[String]) -> String {
    let shown: Vec<_> = codes.iter().take(SHOWN).map(|code| format!("`{code}`")).collect();
    let more = if codes.len() > SHOWN { format!(" and {} more", codes.len() - SHOWN) } else { String::new() };
    format!("the code{} {}{more}", if codes.len() == 1 { "" } else { "s" }, shown.join(", "))
}
