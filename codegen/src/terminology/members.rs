//! A set of codes that may be only partly known, and the three ways to combine two of them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Code;

/// Whether a code is in a set.
pub(super) type Verdict = wof_fhir_runtime::__private::Membership;

fn opposite(verdict: Verdict) -> Verdict {
    match verdict {
        Verdict::Out => Verdict::In,
        Verdict::Undecided => Verdict::Undecided,
        Verdict::In => Verdict::Out,
    }
}

/// A verdict for every code there is: its own, or else its system's, or else that of all other systems.
#[derive(Debug, Clone, Default)]
pub struct Members {
    /// In the order of their definition.
    codes: Vec<(Code, Verdict)>,
    places: HashMap<(String, String), usize>,
    pub(super) systems: BTreeMap<String, Verdict>,
    pub(super) others: Verdict,
    /// The systems whose codes match in any letter case.
    pub(super) any_case: BTreeSet<String>,
    /// Whether some code is listed with another display than its loaded code system gives it.
    pub(super) has_own_displays: bool,
    /// Why some verdicts may be undecided.
    pub(super) gap: Option<Gap>,
}

/// Why a set cannot be listed.
#[derive(Debug, Clone)]
pub(super) enum Gap {
    /// Something was not loaded that the publisher of an expansion may have had.
    Absent(String),
    /// No list would be complete.
    Open(String),
}

impl Members {
    pub(super) fn listed(codes: impl IntoIterator<Item = Code>) -> Self {
        let mut set = Self::default();
        codes.into_iter().for_each(|code| set.put(code, Verdict::In));
        set
    }

    /// Every code of one system.
    pub(super) fn all_of(system: &str) -> Self {
        Self { systems: [(system.to_owned(), Verdict::In)].into(), ..Self::default() }
    }

    /// Some codes of one system.
    pub(super) fn some_of(system: &str, gap: Gap) -> Self {
        Self { systems: [(system.to_owned(), Verdict::Undecided)].into(), gap: Some(gap), ..Self::default() }
    }

    /// Some codes of any systems.
    pub(super) fn unknown(gap: Gap) -> Self {
        Self { others: Verdict::Undecided, gap: Some(gap), ..Self::default() }
    }

    /// The codes that have a verdict of their own.
    pub(super) fn codes(&self, verdict: Verdict) -> impl Iterator<Item = &Code> {
        self.codes.iter().filter(move |(_, own)| *own == verdict).map(|(code, _)| code)
    }

    pub(super) fn is_decided(&self) -> bool {
        let verdicts = self.codes.iter().map(|(_, verdict)| verdict).chain(self.systems.values());
        verdicts.chain([&self.others]).all(|verdict| *verdict != Verdict::Undecided)
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.combine(other, Verdict::max);
    }

    pub(super) fn intersect(&mut self, other: &Self) {
        self.combine(other, Verdict::min);
    }

    pub(super) fn remove(&mut self, other: &Self) {
        self.combine(other, |own, other| own.min(opposite(other)));
    }

    /// Forgets each verdict that follows from a more general one.
    pub(super) fn tidied(mut self) -> Self {
        self.systems.retain(|_, verdict| *verdict != self.others);
        self.places.clear();
        for (code, verdict) in std::mem::take(&mut self.codes) {
            if verdict != self.of_system(&code.system) {
                self.put(code, verdict);
            }
        }
        self
    }

    fn combine(&mut self, other: &Self, join: fn(Verdict, Verdict) -> Verdict) {
        // A value set may have an include for each of thousands of codes, and those leave the other codes alone.
        let all = [Verdict::Out, Verdict::Undecided, Verdict::In];
        if !other.systems.is_empty() || all.iter().any(|own| join(*own, other.others) != *own) {
            for (code, verdict) in self.codes.iter_mut().filter(|(code, _)| !other.places.contains_key(&key(code))) {
                *verdict = join(*verdict, other.of_system(&code.system));
            }
        }
        for (code, verdict) in &other.codes {
            let own = self.places.get(&key(code)).and_then(|place| self.codes.get(*place));
            let own = own.map_or_else(|| self.of_system(&code.system), |(_, own)| *own);
            self.put(code.clone(), join(own, *verdict));
        }
        for system in other.systems.keys() {
            self.systems.entry(system.clone()).or_insert(self.others);
        }
        self.systems.iter_mut().for_each(|(system, verdict)| *verdict = join(*verdict, other.of_system(system)));
        self.others = join(self.others, other.others);
        self.has_own_displays |= other.has_own_displays;
        self.any_case.extend(other.any_case.iter().cloned());
        if matches!((&self.gap, &other.gap), (None, _) | (Some(Gap::Absent(_)), Some(Gap::Open(_)))) {
            self.gap.clone_from(&other.gap);
        }
    }

    fn of_system(&self, system: &str) -> Verdict {
        self.systems.get(system).copied().unwrap_or(self.others)
    }

    fn put(&mut self, code: Code, verdict: Verdict) {
        let place = *self.places.entry(key(&code)).or_insert(self.codes.len());
        match self.codes.get_mut(place) {
            Some((_, own)) => *own = verdict,
            None => self.codes.push((code, verdict)),
        }
    }
}

fn key(code: &Code) -> (String, String) {
    (code.system.clone(), code.code.clone())
}
