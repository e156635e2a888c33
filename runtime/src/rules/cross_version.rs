//! Cross-version extensions, which carry an element of another release. Each one's rules are those of its element.
//!
//! The table has a line for each type and backbone element of the other releases, sorted. Its fields, split by tabs, are
//! the release's number (`5.0`), the path, and the elements, split by spaces. An element is `name;flags;types`, and
//! then `;canonical` if it has a required binding. The flags are `*` for a list, `!` for a modifier and `x` for a
//! choice. The types are split by commas: `code`, `Reference>Patient>Group`, or `@Path` for a value that no extension
//! of this release can hold, and that is given in parts.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::{Base, Definition, Discriminator, Guide, Rules, Slicing, TypeRules};
use crate::syntax::json::Json;

const SITE: &str = "http://hl7.org/fhir/";
const INFIX: &str = "/StructureDefinition/extension-";

/// The ways to end the URL of a choice element.
const CHOICE_ENDS: [&str; 3] = ["", "[x]", "%5Bx%5D"];

/// The release's number and the element's path in a cross-version extension's URL.
pub fn cross_version_parts(url: &str) -> Option<(&str, &str)> {
    let (release, rest) = url.strip_prefix(SITE)?.split_at_checked(3)?;
    let path = rest.strip_prefix(INFIX)?;
    Some((release, CHOICE_ENDS[1..].iter().find_map(|end| path.strip_suffix(end)).unwrap_or(path)))
}

/// The elements of the other releases, as one release's extensions.
pub struct CrossVersion {
    table: &'static str,
    /// The value sets of their required bindings.
    value_sets: Guide,
    structures: OnceLock<Vec<(Key, Structure)>>,
}

/// A release's number and a path.
type Key = (&'static str, &'static str);

/// A type or a backbone element.
struct Structure {
    elements: &'static str,
    definitions: OnceLock<Vec<Definition>>,
}

#[derive(Clone, Copy)]
struct Element<'a> {
    name: &'a str,
    flags: &'a str,
    types: &'a str,
    binding: Option<&'a str>,
}

impl CrossVersion {
    /// Nothing is read until such an extension is met.
    pub const fn new(table: &'static str, value_sets: &'static str) -> Self {
        Self { table, value_sets: Guide::new(&[], value_sets), structures: OnceLock::new() }
    }

    /// The definition of the extension with this URL.
    pub(super) fn definition(&'static self, url: &str) -> Option<&'static Definition> {
        let (release, path) = cross_version_parts(url)?;
        let owner = path.rsplit_once('.').map_or(path, |(owner, _)| owner);
        let (_, structure) = self.structure(release, owner)?;
        let definitions = structure.definitions.get_or_init(|| self.define_all(release, owner, structure));
        definitions.iter().find(|definition| definition.url == url)
    }

    /// Whether the elements of the release with this number are known.
    pub(super) fn knows(&self, release: &str) -> bool {
        self.structure(release, "Patient").is_some()
    }

    fn structure(&self, release: &str, path: &str) -> Option<&(Key, Structure)> {
        let line = |line: &'static str| {
            let (release, rest) = line.split_once('\t')?;
            let (path, elements) = rest.split_once('\t')?;
            Some(((release, path), Structure { elements, definitions: OnceLock::new() }))
        };
        let all = self.structures.get_or_init(|| self.table.lines().filter_map(line).collect());
        let at = all.binary_search_by(|(key, _)| (key.0, key.1).cmp(&(release, path))).ok()?;
        all.get(at)
    }

    /// The extensions of a structure's elements and, for a type, that of the whole.
    fn define_all(&'static self, release: &str, owner: &str, structure: &Structure) -> Vec<Definition> {
        let whole = format!("@{owner}");
        let whole = Element { name: "", flags: "*", types: &whole, binding: None };
        let mut all = Vec::from_iter((!owner.contains('.')).then(|| self.define(release, owner, "", whole)));
        for element in elements(structure.elements) {
            let ends = CHOICE_ENDS.iter().take(if element.flags.contains('x') { CHOICE_ENDS.len() } else { 1 });
            all.extend(ends.map(|end| self.define(release, &format!("{owner}.{}", element.name), end, element)));
        }
        all
    }

    fn define(&'static self, release: &str, path: &str, end: &str, element: Element<'_>) -> Definition {
        let url = format!("{SITE}{release}{INFIX}{path}{end}");
        Definition {
            parsed: OnceLock::from(Box::new(self.rules(release, &url, element, &mut Vec::new()))),
            url: url.into(),
            version: Cow::Borrowed(""),
            name: format!("{path} of FHIR {release}").into(),
            base: Base::Named(Cow::Borrowed("Extension")),
            contexts: Cow::Borrowed(&[]),
            modifier: element.flags.contains('!'),
            text: Cow::Borrowed(""),
            parts: &[],
            guide: Some(&self.value_sets),
        }
    }

    /// The rules of an extension, or of a part of one. `open` has the structures around it.
    fn rules<'a>(&self, release: &str, url: &str, element: Element<'a>, open: &mut Vec<&'a str>) -> Rules {
        let all = element.types.split(',').filter(|ty| !ty.is_empty());
        let (complex, simple): (Vec<_>, Vec<_>) = all.partition(|ty| ty.starts_with('@'));
        let mut rules = Rules { max: (!element.flags.contains('*')).then_some(1), ..Rules::default() };
        let unchecked = |why: &str| Rules { not_checked: vec![why.into()], ..Rules::default() };
        let parts = match complex[..] {
            [] if simple.is_empty() => unchecked("FHIR gives this element no form as an extension"),
            [] => Rules { max: Some(0), ..Rules::default() },
            [only] if !open.contains(&only) => {
                open.push(only);
                let parts = self.parts(release, only.trim_start_matches('@'), open);
                open.pop();
                parts
            }
            [_] => unchecked("the parts of an element of another release that lies within itself"),
            _ => unchecked("the parts of an element of another release that has several complex types"),
        };
        let value = match (simple.is_empty(), complex.is_empty()) {
            (true, true) => parts.clone(),
            (true, false) => Rules { max: Some(0), ..Rules::default() },
            (false, is_required) => Rules {
                min: is_required.into(),
                types: simple.into_iter().map(type_rules).collect(),
                binding: element.binding.map(String::from),
                ..Rules::default()
            },
        };
        let url = Rules { fixed: Some(Json::String(url.into())), ..Rules::default() };
        rules.children = vec![("extension".into(), parts), ("url".into(), url), ("value".into(), value)];
        rules
    }

    /// None of them is required: an extension may carry only what the resource itself cannot.
    fn parts(&self, release: &str, path: &str, open: &mut Vec<&str>) -> Rules {
        let all = self.structure(release, path).into_iter().flat_map(|(_, structure)| elements(structure.elements));
        Rules {
            slicing: Some(Slicing { by: vec![(Discriminator::Value, "url".into())], ..Slicing::default() }),
            slices: all.map(|part| (part.name.into(), self.rules(release, part.name, part, open))).collect(),
            ..Rules::default()
        }
    }
}

fn elements(text: &str) -> impl Iterator<Item = Element<'_>> {
    text.split(' ').filter_map(|element| {
        let mut fields = element.split(';');
        Some(Element { name: fields.next()?, flags: fields.next()?, types: fields.next()?, binding: fields.next() })
    })
}

fn type_rules(text: &str) -> TypeRules {
    let mut names = text.split('>');
    let code = names.next().unwrap_or(text).into();
    TypeRules {
        code,
        targets: names.map(|name| format!("{SITE}StructureDefinition/{name}")).collect(),
        ..TypeRules::default()
    }
}
