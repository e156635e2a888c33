//! A value set of a guide: what is known of its codes, which may be all, some or nothing.

use super::text::{members, object, strings, texts};
use crate::syntax::json::Json;
use crate::text::{Grammar, WordMap};

/// Whether a code is in a value set. A union has the greater of two verdicts, and an intersection the lesser.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Membership {
    /// It is not.
    #[default]
    Out,
    /// It cannot be told from the loaded definitions.
    Undecided,
    /// It is.
    In,
}

impl Membership {
    fn decided(self) -> Option<bool> {
        (self != Self::Undecided).then_some(self == Self::In)
    }
}

/// The JSON properties that list codes by system, and that list systems for their other codes.
const PROPERTIES: [(Membership, &str, &str); 3] = [
    (Membership::In, "codes", "all"),
    (Membership::Undecided, "undecided", "some"),
    (Membership::Out, "excluded", "none"),
];

/// A verdict for every code: its own, or else its system's, or else that of all other systems.
#[derive(Debug, Clone)]
pub struct ValueSet {
    systems: WordMap<SystemPart>,
    others: Membership,
    /// Whether it gives some code another display than the code system does.
    pub has_own_displays: bool,
}

/// What a value set has of one system.
#[derive(Debug, Clone, Default)]
pub struct SystemPart {
    /// The verdict on the codes that are not listed. With `In`, a code must still have the system's grammar.
    pub unlisted: Membership,
    /// Whether a coding's code matches in any letter case.
    pub any_case: bool,
    codes: WordMap<Membership>,
}

impl SystemPart {
    /// Gives a code a verdict of its own.
    pub fn list(&mut self, code: &str, verdict: Membership) {
        self.codes.get_or_add(code, || verdict);
    }

    fn listed(&self, verdict: Membership) -> impl Iterator<Item = &str> {
        self.codes.iter().filter(move |(_, own)| **own == verdict).map(|(code, _)| code)
    }

    #[inline]
    fn verdict(&self, system: &str, code: &str, any_case: bool) -> Membership {
        match self.codes.get(code).or_else(|| any_case.then(|| self.codes.get_in_any_case(code))?) {
            Some(own) => *own,
            None if self.unlisted != Membership::In => self.unlisted,
            None => match Grammar::of_system(system).map(|grammar| grammar.contains(None, code)) {
                Some(true) => Membership::In,
                Some(false) => Membership::Out,
                None => Membership::Undecided,
            },
        }
    }
}

impl ValueSet {
    /// A value set with one verdict for all codes, until some system is given its own.
    pub fn new(others: Membership) -> Self {
        Self { systems: WordMap::default(), others, has_own_displays: false }
    }

    /// The part for a system, which is added if it is new.
    pub fn system(&mut self, url: &str) -> &mut SystemPart {
        self.systems.get_or_add(url, || SystemPart { unlisted: self.others, ..SystemPart::default() })
    }

    /// Whether no part of it was left undecided.
    pub fn is_known(&self) -> bool {
        let is_known = |part: &SystemPart| {
            part.unlisted != Membership::Undecided && part.listed(Membership::Undecided).next().is_none()
        };
        self.others != Membership::Undecided && self.systems.iter().all(|(_, part)| is_known(part))
    }

    /// Whether it has the code, or `None` when that cannot be known.
    ///
    /// A bare `code` element gives no system, and must match in letter case as a Rust enum does. A coding that lacks its
    /// system gives an empty one, and is in no value set.
    #[inline]
    pub fn contains(&self, system: Option<&str>, code: &str) -> Option<bool> {
        let verdict = match system {
            Some("") => Membership::Out,
            Some(url) => self.systems.get(url).map_or(self.others, |part| part.verdict(url, code, part.any_case)),
            None => self.systems.iter().map(|(url, part)| part.verdict(url, code, false)).fold(self.others, Ord::max),
        };
        verdict.decided()
    }

    /// Every system and code that is listed as a member.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        self.systems.iter().flat_map(|(url, part)| part.listed(Membership::In).map(move |code| (url, code)))
    }

    /// The systems that it takes codes from.
    pub fn systems(&self) -> impl Iterator<Item = &str> {
        let has_codes = |part: &SystemPart| part.unlisted != Membership::Out || part.codes.iter().next().is_some();
        self.systems.iter().filter(move |(_, part)| has_codes(part)).map(|(url, _)| url)
    }

    /// A system all of whose codes are in the set, if there is one.
    pub fn open_system(&self) -> Option<&str> {
        self.systems.iter().find(|(_, part)| part.unlisted == Membership::In).map(|(url, _)| url)
    }

    pub(super) fn to_json(&self) -> Json {
        let mut parts: Vec<_> = self.systems.iter().collect();
        parts.sort_unstable_by_key(|(url, _)| *url);
        let urls = |test: &dyn Fn(&SystemPart) -> bool| {
            strings(&parts.iter().filter(|(_, part)| test(part)).map(|(url, _)| url).collect::<Vec<_>>())
        };
        let codes = |verdict| {
            let lists = parts.iter().filter_map(|(url, part)| {
                let mut codes: Vec<_> = part.listed(verdict).collect();
                codes.sort_unstable();
                Some(((*url).to_owned(), strings(&codes)?))
            });
            Some(lists.collect::<Vec<_>>()).filter(|lists| !lists.is_empty()).map(Json::Object)
        };
        let [a, b, c] = PROPERTIES.map(|(verdict, name, _)| (name, codes(verdict)));
        let [d, e, f] = PROPERTIES
            .map(|(verdict, _, name)| (name, urls(&|part| part.unlisted == verdict && verdict != self.others)));
        let is_open = self.others == Membership::Undecided;
        let open = (is_open != parts.is_empty()).then_some(Json::Bool(is_open));
        let own_displays = ("ownDisplays", self.has_own_displays.then_some(Json::Bool(true)));
        object([a, b, c, d, e, f, ("anyCase", urls(&|part| part.any_case)), ("open", open), own_displays])
    }

    /// Of `{}` nothing is known. Format 1 names the one system that is wholly in the set as `system`.
    pub(super) fn from_json(json: &Json) -> Option<Self> {
        let is_open = json.get("open").map_or(members(json)?.is_empty(), |open| *open == Json::Bool(true));
        let mut set = Self::new(if is_open { Membership::Undecided } else { Membership::Out });
        for (verdict, of_codes, of_systems) in PROPERTIES {
            for (url, codes) in json.get(of_codes).map_or(Some(&[][..]), members)? {
                let part = set.system(url);
                texts(Some(codes))?.iter().for_each(|code| part.list(code, verdict));
            }
            texts(json.get(of_systems))?.iter().for_each(|url| set.system(url).unlisted = verdict);
        }
        if let Some(url) = json.get("system") {
            set.system(url.as_str()?).unlisted = Membership::In;
        }
        texts(json.get("anyCase"))?.iter().for_each(|url| set.system(url).any_case = true);
        set.has_own_displays = json.get("ownDisplays").is_some();
        Some(set)
    }
}

#[cfg(test)]
mod tests {
    use super::{Json, Membership, ValueSet};

    fn read(text: &str) -> ValueSet {
        ValueSet::from_json(&Json::parse(text).unwrap()).unwrap()
    }

    #[test]
    fn every_verdict_comes_back_from_the_text() {
        for others in [Membership::Out, Membership::Undecided] {
            let mut set = ValueSet::new(others);
            assert_eq!(read(&set.to_json().to_string()).contains(Some("urn:other"), "a"), others.decided());
            set.system("urn:s").unlisted = Membership::Undecided;
            set.system("urn:s").list("in", Membership::In);
            set.system("urn:s").list("out", Membership::Out);
            let back = read(&set.to_json().to_string());
            assert_eq!(
                ["in", "out", "x"].map(|code| back.contains(Some("urn:s"), code)),
                [Some(true), Some(false), None]
            );
            assert_eq!(back.contains(Some("urn:other"), "in"), others.decided());
            assert_eq!(back.contains(Some(""), "in"), Some(false));
        }
    }

    #[test]
    fn the_first_format_is_read() {
        let set = read(r#"{"codes":{"urn:s":["a"]},"system":"urn:ietf:bcp:47"}"#);
        assert_eq!(["a", "sv-SE", "sv_SE"].map(|code| set.contains(None, code)), [true, true, false].map(Some));
        assert_eq!(read("{}").contains(None, "a"), None);
    }
}
