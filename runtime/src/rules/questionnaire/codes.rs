//! A value set that comes with a Questionnaire, as far as it lists its codes.

use std::collections::{HashMap, HashSet};

use super::{list, text};
use crate::syntax::json::Json;

#[derive(Default)]
pub(crate) struct ListedCodes {
    /// Each code with its systems.
    codes: HashMap<String, HashSet<String>>,
    /// The systems that it draws on in some other way than by a list.
    unlisted: HashSet<String>,
    /// Whether it may have codes of any other system too.
    is_open: bool,
}

impl ListedCodes {
    pub fn of(set: &Json) -> Self {
        let mut listed = Self::default();
        match (set.get("compose"), set.get("expansion")) {
            (Some(compose), expansion) => {
                listed.compose(compose);
                expansion.map(|expansion| listed.expansion(expansion));
            }
            (None, Some(expansion)) => {
                let count = listed.expansion(expansion);
                let number = |key| text(expansion, key).and_then(|number| number.parse::<usize>().ok());
                listed.is_open = count == 0 || number("total") > Some(count) || number("offset") > Some(0);
            }
            (None, None) => listed.is_open = true,
        }
        listed
    }

    /// Whether it has the code, or `None` when that cannot be known. An answer that is a string gives no system.
    pub fn contains(&self, system: Option<&str>, code: &str) -> Option<bool> {
        let has = |systems: &HashSet<String>| system.map_or(!systems.is_empty(), |system| systems.contains(system));
        if self.codes.get(code).is_some_and(has) {
            return Some(true);
        }
        (!self.is_open && !has(&self.unlisted)).then_some(false)
    }

    fn compose(&mut self, compose: &Json) {
        for include in list(compose, "include") {
            match (text(include, "system"), include.get("concept")) {
                (Some(system), Some(concepts)) => concepts.items().iter().for_each(|concept| self.add(system, concept)),
                (Some(system), None) => drop(self.unlisted.insert(system.into())),
                (None, _) => self.is_open = true,
            }
        }
        for exclude in list(compose, "exclude") {
            let system = text(exclude, "system").unwrap_or("");
            for code in list(exclude, "concept").filter_map(|concept| text(concept, "code")) {
                self.codes.get_mut(code).map(|systems| systems.remove(system));
            }
        }
    }

    /// Gives the number of entries.
    fn expansion(&mut self, parent: &Json) -> usize {
        let entries = list(parent, "contains").map(|entry| {
            self.add(text(entry, "system").unwrap_or(""), entry);
            1 + self.expansion(entry)
        });
        entries.sum()
    }

    fn add(&mut self, system: &str, concept: &Json) {
        if let Some(code) = text(concept, "code") {
            self.codes.entry(code.into()).or_default().insert(system.into());
        }
    }
}
