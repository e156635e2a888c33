//! A guide's definitions and value sets, looked up by URL. Nothing is read until it is asked for.
//!
//! Each line of a guide's text has four fields, split by tabs: `D`, `V` or `Q`, the URL, the version, and JSON. Before them,
//! a line `format N` gives the format's version, which is 1 where there is none. A line that starts with `#` is a comment.
//! A line may also hold a code system (`C`), or the extensible bindings of a base type (`E`, with its path as the URL).
//! A line of three fields, `default`, a URL and a version, makes the plain URL mean that version and not the newest.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::code_systems::{CodeSystems, Loaded};
use super::entries::{Entries, Entry, Source, split};
use super::text::{flag, is_true, object, string, strings, texts};
use super::{Base, CodeSystem, Concept, CrossVersion, Definition, Questionnaire, ValueSet, cross_version_parts};
use crate::model::{Filled, ForRules};
use crate::syntax::json::Json;

/// The definitions and value sets of one guide and of what it needs.
pub struct Guide {
    /// The profiles that have Rust types.
    pub types: &'static [fn() -> &'static Definition],
    /// The other definitions and the value sets, one a line.
    pub text: Cow<'static, str>,
    /// Only a release's own guide has them.
    cross_version: Option<&'static CrossVersion>,
    index: OnceLock<Index>,
}

impl Filled for ForRules {
    type With = Guide;
}

impl Guide {
    /// The newest version of the text's format.
    const FORMAT: u32 = 2;

    /// The start of a guide's text, which states its format.
    pub fn new_text() -> String {
        format!("format {}\n", Self::FORMAT)
    }

    /// Why some of its text cannot be read, in which case nothing may be said to meet it.
    #[inline]
    pub fn fault(&self) -> Option<&str> {
        self.index().fault.as_deref()
    }

    /// A guide that is compiled in.
    pub const fn new(types: &'static [fn() -> &'static Definition], text: &'static str) -> Self {
        Self { types, text: Cow::Borrowed(text), cross_version: None, index: OnceLock::new() }
    }

    /// A release's own guide.
    pub const fn of_release(text: &'static str, cross_version: &'static CrossVersion) -> Self {
        Self { types: &[], text: Cow::Borrowed(text), cross_version: Some(cross_version), index: OnceLock::new() }
    }

    /// A guide that was resolved at run time.
    pub fn from_text(text: String) -> Self {
        Self { types: &[], text: Cow::Owned(text), cross_version: None, index: OnceLock::new() }
    }

    /// The definition for `url|version`, or the newest for a plain `url`.
    pub fn definition(&self, canonical: &str) -> Option<&Definition> {
        match self.index().definitions.find(canonical) {
            Some(entry) => self.definition_at(entry),
            None => self.cross_version?.definition(canonical),
        }
    }

    /// Whether a URL is that of a cross-version extension of a release whose elements the guide knows.
    pub(crate) fn knows_release_of(&self, url: &str) -> bool {
        self.cross_version.zip(cross_version_parts(url)).is_some_and(|(others, (release, _))| others.knows(release))
    }

    /// The value set for `url|version`, or the newest for a plain `url`.
    pub fn value_set(&self, canonical: &str) -> Option<&ValueSet> {
        let entry = self.index().value_sets.find(canonical)?;
        entry.parsed.get_or_init(|| ValueSet::from_json(&self.json(entry)?).map(Box::new)).as_deref()
    }

    /// The Questionnaire for `url|version`, or the newest for a plain `url`.
    pub(crate) fn questionnaire(&self, canonical: &str) -> Option<&Questionnaire> {
        let entry = self.index().questionnaires.find(canonical)?;
        entry.parsed.get_or_init(|| Some(Box::new(Questionnaire::from_json(&self.json(entry)?)))).as_deref()
    }

    /// The versions that it has of a profile, an extension or a Questionnaire.
    pub(crate) fn versions(&self, url: &str) -> impl Iterator<Item = &str> {
        let Index { definitions, questionnaires, .. } = self.index();
        let of_definitions = definitions.copies(url).map(|entry| &*entry.version);
        of_definitions.chain(questionnaires.copies(url).map(|entry| &*entry.version))
    }

    /// Whether a guide's text has a Questionnaire.
    pub fn has_questionnaires(text: &str) -> bool {
        text.lines().any(|line| line.starts_with("Q\t"))
    }

    /// Appends the JSON of a Questionnaire to a guide's text.
    pub fn write_questionnaire(url: &str, version: &str, json: &Json, text: &mut String) {
        write_line('Q', url, version, json, text);
    }

    /// Every profile and extension, the newest of each URL first. This reads the whole text.
    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        let whole = self.index().definitions.iter().filter(|entry| !entry.url.contains('#'));
        whole.filter_map(|entry| self.definition_at(entry))
    }

    /// The rules that the guide lays on every resource of a type, under the URL `#Type`.
    pub(crate) fn global(&self, type_name: &str) -> Option<&Definition> {
        let index = self.index();
        index.has_globals.then(|| self.definition(&format!("#{type_name}")))?
    }

    fn has(&self, definition: &Definition) -> bool {
        let is_it = |entry: &Entry<Definition>| self.definition_at(entry).is_some_and(|d| std::ptr::eq(d, definition));
        self.index().definitions.copies(&definition.url).any(is_it)
    }

    /// Appends a definition to a guide's text.
    pub fn write_definition(definition: &Definition, text: &mut String) {
        let json = object([
            ("name", string(&definition.name)),
            ("type", definition.type_name().and_then(string)),
            ("contexts", strings(&definition.contexts)),
            ("modifier", flag(definition.modifier)),
            ("rules", Some(definition.rules().to_json())),
        ]);
        write_line('D', &definition.url, &definition.version, &json, text);
    }

    /// Appends a value set to a guide's text.
    pub fn write_value_set(url: &str, version: &str, set: &ValueSet, text: &mut String) {
        write_line('V', url, version, &set.to_json(), text);
    }

    /// Appends to a guide's text that a plain URL means this version, though there is a newer one.
    pub fn write_default(url: &str, version: &str, text: &mut String) {
        let [url, version] = [url, version].map(|field| field.replace(char::is_control, " "));
        text.push_str(&format!("default\t{url}\t{version}\n"));
    }

    /// The code system that a coding names.
    #[inline]
    pub(crate) fn code_system(&self, url: &str, version: Option<&str>) -> Option<Loaded<'_>> {
        self.index().code_systems.get(&self.text, url, version)
    }

    /// A code as any loaded version of its system defines it.
    pub(crate) fn concept_in_any_version(&self, url: &str, code: &str) -> Option<&Concept> {
        self.index().code_systems.in_any_version(&self.text, url, code)
    }

    /// Appends a code system to a guide's text. The first of a URL is for the codings that name no version.
    pub fn write_code_system(url: &str, version: &str, system: &CodeSystem, text: &mut String) {
        write_line('C', url, version, &system.to_json(), text);
    }

    /// The fields of the base type at this path that have an extensible binding, each with its value set.
    pub(crate) fn extensible(&self, path: &str) -> Vec<(String, String)> {
        let json = self.index().extensible.find(path).and_then(|entry| self.json(entry));
        let bindings = json.iter().flat_map(Json::members);
        bindings.filter_map(|(name, url)| Some((name.clone(), url.as_str()?.to_owned()))).collect()
    }

    /// Appends a base type's extensible bindings to a core guide's text.
    pub fn write_extensible(path: &str, bindings: &[(String, String)], text: &mut String) {
        let bindings = bindings.iter().map(|(name, url)| (name.clone(), Json::String(url.clone())));
        write_line('E', path, "", &Json::Object(bindings.collect()), text);
    }

    #[inline]
    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::of(self))
    }

    fn json<T>(&self, entry: &Entry<T>) -> Option<Json> {
        let Source::Text(range) = &entry.source else { return None };
        Json::parse(self.text.get(range.clone())?).ok()
    }

    fn definition_at<'a>(&self, entry: &'a Entry<Definition>) -> Option<&'a Definition> {
        if let Source::Type(definition) = entry.source {
            return Some(definition);
        }
        let read = || {
            let json = self.json(entry).unwrap_or(Json::Null);
            let text = |key| json.get(key).and_then(Json::as_str).map(String::from);
            let contexts = texts(json.get("contexts"));
            // With no text for its rules, the definition is still found, and refuses every value.
            let rules = json.get("rules").filter(|_| contexts.is_some() && text("type").is_some());
            Some(Box::new(Definition {
                url: entry.url.to_string().into(),
                version: entry.version.to_string().into(),
                name: text("name").unwrap_or_default().into(),
                base: text("type").map_or(Base::Choice, |name| Base::Named(name.into())),
                contexts: contexts.into_iter().flatten().map(Cow::Owned).collect(),
                modifier: is_true(json.get("modifier")),
                text: rules.map(Json::to_string).unwrap_or_default().into(),
                parts: &[],
                guide: None,
                parsed: OnceLock::new(),
            }))
        };
        entry.parsed.get_or_init(read).as_deref()
    }
}

/// The name in a URL of the form that core types have, such as `Patient`.
pub fn core_type_name(canonical: &str) -> Option<&str> {
    let name = split(canonical).0.strip_prefix("http://hl7.org/fhir/StructureDefinition/")?;
    (name.starts_with(|c: char| c.is_ascii_uppercase()) && name.bytes().all(|b| b.is_ascii_alphanumeric()))
        .then_some(name)
}

/// Where a definition's links lead: its own guide, then any others, then the release's core.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub own: Option<&'a Guide>,
    pub others: &'a [&'a Guide],
    pub core: Option<&'a Guide>,
}

impl<'a> Scope<'a> {
    pub fn guides(self) -> impl Iterator<Item = &'a Guide> {
        self.own.into_iter().chain(self.others.iter().copied()).chain(self.core)
    }

    /// The definition in just the version asked for, and the guide in which its own links are looked up.
    pub fn exact(self, canonical: &str) -> Option<(&'a Definition, &'a Guide)> {
        self.guides().find_map(|guide| guide.definition(canonical).map(|found| (found, found.guide.unwrap_or(guide))))
    }

    /// The same, but another version may stand in, as it did when the guide was resolved.
    pub fn definition(self, canonical: &str) -> Option<(&'a Definition, &'a Guide)> {
        self.exact(canonical).or_else(|| self.exact(without_version(canonical)?))
    }

    pub fn value_set(self, canonical: &str) -> Option<&'a ValueSet> {
        let find = |canonical| self.guides().find_map(|guide| guide.value_set(canonical));
        find(canonical).or_else(|| find(without_version(canonical)?))
    }

    /// The guide that a definition came from.
    pub fn home(self, definition: &Definition) -> Option<&'a Guide> {
        definition.guide.or_else(|| self.guides().find(|guide| guide.has(definition)))
    }

    pub fn within(self, guide: Option<&'a Guide>) -> Self {
        Self { own: guide.or(self.own), ..self }
    }
}

#[derive(Default)]
struct Index {
    definitions: Entries<Definition>,
    value_sets: Entries<ValueSet>,
    questionnaires: Entries<Questionnaire>,
    code_systems: CodeSystems,
    extensible: Entries<()>,
    has_globals: bool,
    fault: Option<String>,
}

impl Index {
    fn of(guide: &Guide) -> Self {
        let mut defaults = Vec::new();
        let mut index = Self::default();
        let typed = guide.types.iter().map(|definition| definition());
        typed.for_each(|found| index.definitions.add(&found.url, &found.version, Source::Type(found)));
        let mut end = 0;
        for (number, line) in (1..).zip(guide.text.split_inclusive('\n')) {
            end += line.len();
            let mut fields = line.splitn(4, '\t');
            match [(); 4].map(|()| fields.next()) {
                [Some(kind @ ("D" | "V")), Some(url), Some(version), Some(json)] => {
                    let source = Source::Text(end - json.len()..end);
                    match kind {
                        "D" => index.definitions.add(url, version, source),
                        _ => index.value_sets.add(url, version, source),
                    }
                }
                [Some("Q"), Some(url), Some(version), Some(json)] => {
                    index.questionnaires.add(url, version, Source::Text(end - json.len()..end));
                }
                [Some("C"), Some(url), Some(version), Some(json)] => {
                    index.code_systems.add(url, version, end - json.len()..end);
                }
                [Some("E"), Some(path), Some(_), Some(json)] => {
                    index.extensible.add(path, "", Source::Text(end - json.len()..end));
                }
                [Some("default"), Some(url), Some(version), None] => {
                    defaults.push((url, version.trim_end_matches(['\r', '\n'])));
                }
                _ => index.fault = index.fault.or_else(|| other_line(number, line)),
            }
        }
        index.has_globals = index.definitions.iter().any(|entry| entry.url.starts_with('#'));
        defaults.sort_unstable();
        index.definitions.arrange(&defaults);
        index.questionnaires.arrange(&defaults);
        index.value_sets.arrange(&defaults);
        index.extensible.arrange(&[]);
        index
    }
}

/// What is wrong with a line that holds no definition, unless it is blank, a comment or a known format.
fn other_line(number: usize, line: &str) -> Option<String> {
    let line = line.trim_start_matches('\u{feff}').trim();
    match line.strip_prefix("format ").map(str::parse::<u32>) {
        _ if line.is_empty() || line.starts_with('#') => None,
        Some(Ok(1..=Guide::FORMAT)) => None,
        Some(Ok(newer @ 1..)) => Some(format!(
            "the guide's rules (`guide.txt`) are in format {newer}, and this release reads up to format {}: update \
             wof-fhir-models, or generate the guide again with this release",
            Guide::FORMAT
        )),
        _ => Some(format!("line {number} of the guide's rules (`guide.txt`) cannot be read: generate the guide again")),
    }
}

/// `None` if it has no version.
fn without_version(canonical: &str) -> Option<&str> {
    let (url, version) = split(canonical);
    version.map(|_| url)
}

fn write_line(kind: char, url: &str, version: &str, json: &Json, text: &mut String) {
    let [url, version] = [url, version].map(|field| field.replace(char::is_control, " "));
    text.push_str(&format!("{kind}\t{url}\t{version}\t{json}\n"));
}

#[cfg(test)]
mod tests {
    use super::Guide;

    #[test]
    fn a_plain_url_gives_the_newest_version_and_a_versioned_one_just_that() {
        let line = |version| format!("D\turn:p\t{version}\t{{\"type\":\"Patient\",\"rules\":{{}}}}\n");
        let guide = Guide::from_text(["1.9.0", "1.10.0", "1.10.0-ballot"].map(line).concat());
        let version = |canonical| guide.definition(canonical).map(|found| &*found.version);
        assert_eq!(version("urn:p"), Some("1.10.0"));
        assert_eq!(version("urn:p|1.9"), Some("1.9.0"));
        assert_eq!(version("urn:p|2.0.0"), None);
    }

    #[test]
    fn a_default_version_outranks_a_newer_one_for_the_plain_url_alone() {
        let line = |version| format!("D\turn:p\t{version}\t{{\"type\":\"Patient\",\"rules\":{{}}}}\n");
        let mut text = ["1.0.0", "2.0.0"].map(line).concat();
        Guide::write_default("urn:p", "1.0.0", &mut text);
        let guide = Guide::from_text(text);
        let version = |canonical| guide.definition(canonical).map(|found| &*found.version);
        assert_eq!([version("urn:p"), version("urn:p|2.0.0"), guide.fault()], [Some("1.0.0"), Some("2.0.0"), None]);
    }

    #[test]
    fn a_text_with_no_format_or_a_known_one_is_read_and_a_newer_one_is_a_fault() {
        let fault = |text: &str| Guide::from_text(text.into()).fault().map(String::from);
        assert_eq!(fault("# comment\r\n\r\nV\turn:v\t\t{}\r\n"), None);
        assert_eq!(fault(&Guide::new_text()), None);
        assert!(fault("format 99\nX\tnew").unwrap().contains("in format 99"));
    }

    #[test]
    fn a_line_that_cannot_be_read_is_a_fault_that_names_it() {
        for line in ["D\turn:p\t1", "Z\turn:p\t1\t{}", "<<<<<<< ours", "format two"] {
            assert!(Guide::from_text(format!("\n{line}\n")).fault().unwrap().starts_with("line 2 "), "{line}");
        }
    }

    #[test]
    fn a_definition_that_cannot_be_read_is_found_and_marked() {
        for json in [r#"{"type":"Patient","rul"#, r#"{"type":"Patient"}"#, r#"{"type":"Patient","rules":{"min":"a"}}"#]
        {
            let guide = Guide::from_text(format!("D\turn:p\t\t{json}\n"));
            assert!(guide.definition("urn:p").unwrap().rules().unreadable.is_some(), "{json}");
        }
    }
}
