//! A value set of a guide: what is known of its codes.

use super::text::{members, object, string, strings, texts};
use crate::syntax::json::Json;
use crate::text::Grammar;

/// The codes of one value set. With no codes and no open system, nothing is known of it.
#[derive(Debug, Clone, Default)]
pub struct ValueSet {
    /// Each system with its codes, sorted.
    systems: Vec<(String, Vec<String>)>,
    /// A system too large to list, all of whose codes are in the set.
    open_system: Option<String>,
}

impl ValueSet {
    /// A set of pairs of system and code, and of all the codes of `open_system`.
    pub fn new<'a>(codes: impl IntoIterator<Item = (&'a str, &'a str)>, open_system: Option<&str>) -> Self {
        let mut codes: Vec<_> = codes.into_iter().collect();
        codes.sort_unstable();
        codes.dedup();
        let systems = codes
            .chunk_by(|a, b| a.0 == b.0)
            .filter_map(|same| Some((same.first()?.0.into(), same.iter().map(|(_, code)| (*code).into()).collect())));
        Self { systems: systems.collect(), open_system: open_system.map(String::from) }
    }

    /// Whether anything is known of its codes.
    pub fn is_known(&self) -> bool {
        !self.systems.is_empty() || self.open_system.is_some()
    }

    /// Whether it has the code, or `None` when that cannot be known. A bare `code` element gives no system.
    pub fn contains(&self, system: Option<&str>, code: &str) -> Option<bool> {
        let is_of = |listed: &str| system.is_none_or(|system| system == listed);
        let has = |codes: &[String]| codes.binary_search_by(|listed| listed.as_str().cmp(code)).is_ok();
        if self.systems.iter().any(|(listed, codes)| is_of(listed) && has(codes)) {
            return Some(true);
        }
        match &self.open_system {
            Some(open) if is_of(open) => Grammar::of_system(open).map(|grammar| grammar.contains(system, code)),
            _ => self.is_known().then_some(false),
        }
    }

    /// Every listed system and code.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        self.systems.iter().flat_map(|(system, codes)| codes.iter().map(move |code| (system.as_str(), code.as_str())))
    }

    /// The system all of whose codes are in the set, if there is one.
    pub fn open_system(&self) -> Option<&str> {
        self.open_system.as_deref()
    }

    pub(super) fn to_json(&self) -> Json {
        let codes = self.systems.iter().filter_map(|(system, codes)| Some((system.clone(), strings(codes)?)));
        let codes = (!self.systems.is_empty()).then(|| Json::Object(codes.collect()));
        object([("codes", codes), ("system", self.open_system().and_then(string))])
    }

    pub(super) fn from_json(json: &Json) -> Option<Self> {
        let mut systems = Vec::new();
        for (system, codes) in json.get("codes").map_or(Some(&[][..]), members)? {
            let mut codes = texts(Some(codes))?;
            codes.sort_unstable();
            systems.push((system.clone(), codes));
        }
        Some(Self { systems, open_system: json.get("system").and_then(Json::as_str).map(String::from) })
    }
}
