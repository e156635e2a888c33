//! The code systems in a guide's text, by URL. Each is read when a code of it is first met.

use std::ops::Range;
use std::sync::OnceLock;

use super::{CodeSystem, Concept};
use crate::syntax::json::Json;
use crate::text::WordMap;

/// The copies of each system. The first is the one for a coding that names no version.
#[derive(Default)]
pub(super) struct CodeSystems(WordMap<Vec<Line>>);

struct Line {
    version: Box<str>,
    json: Range<usize>,
    parsed: OnceLock<Option<Box<CodeSystem>>>,
}

/// What a guide has for the system and version of a coding.
#[derive(Clone, Copy)]
pub(crate) enum Loaded<'a> {
    /// The version that is meant.
    Meant(&'a CodeSystem),
    /// Only another version.
    StandIn(&'a CodeSystem),
    /// A line that cannot be read.
    Damaged,
}

impl CodeSystems {
    /// Notes where in the text a system's JSON is.
    pub fn add(&mut self, url: &str, version: &str, json: Range<usize>) {
        let line = Line { version: version.into(), json, parsed: OnceLock::new() };
        self.0.get_or_add(url, || Vec::with_capacity(1)).push(line);
    }

    #[inline]
    pub fn get<'a>(&'a self, text: &str, url: &str, version: Option<&str>) -> Option<Loaded<'a>> {
        let lines = self.0.get(url)?;
        // A system that states no version answers to any.
        let is_meant =
            |line: &&Line| version.is_none_or(|version| *line.version == *version || line.version.is_empty());
        let meant = lines.iter().find(is_meant);
        Some(match meant.or(lines.first())?.system(text) {
            Some(system) if meant.is_some() => Loaded::Meant(system),
            Some(system) => Loaded::StandIn(system),
            None => Loaded::Damaged,
        })
    }

    /// A code as any version of its system defines it.
    pub fn in_any_version(&self, text: &str, url: &str, code: &str) -> Option<&Concept> {
        self.0.get(url)?.iter().find_map(|line| line.system(text)?.concept(code))
    }
}

impl Line {
    #[inline]
    fn system(&self, text: &str) -> Option<&CodeSystem> {
        let read = || CodeSystem::from_json(&Json::parse(text.get(self.json.clone())?).ok()?).map(Box::new);
        self.parsed.get_or_init(read).as_deref()
    }
}
