//! The elements of the other releases, as the table from which the runtime defines a release's cross-version
//! extensions. The runtime's `CrossVersion` describes its format.

use std::collections::{BTreeMap, BTreeSet};

use wof_fhir_runtime::__private::{Guide, Membership, ValueSet};

use super::{LARGEST_ENUM, Release, core_types};
use crate::error::Result;
use crate::load::{
    BindingStrength, CORE_PREFIX, ElementDefinition, Library, Max, StructureDefinition, StructureKind, TypeRef,
    split_canonical,
};
use crate::terminology::Expansion;

/// The types whose elements every release has, so that no extension stands for them.
const COMMON: [&str; 5] = ["Element", "BackboneElement", "BackboneType", "Resource", "DomainResource"];

/// The two texts of one release.
#[derive(Debug)]
pub struct CrossVersion {
    pub table: String,
    /// A guide's text, with the value sets that the table names.
    pub value_sets: String,
}

impl CrossVersion {
    /// The elements of the cores of `others`, with the types that the extensions of `own` have for them.
    pub fn read<'a>(own: &Release, others: impl IntoIterator<Item = &'a Library>) -> Result<Self> {
        let (mut structures, mut value_sets) = (BTreeMap::<_, Vec<_>>::new(), Guide::new_text());
        for other in others {
            let mut writer = Writer { own, other, bound: BTreeSet::new() };
            for definition in core_types(other)?.iter().filter(|found| found.kind != StructureKind::PrimitiveType) {
                for element in definition.snapshot.iter().filter(|element| has_extension(element)) {
                    let Some((owner, _)) = element.path.rsplit_once('.') else { continue };
                    let key = (other.version().short_number(), owner.to_owned());
                    structures.entry(key).or_default().push(writer.element(definition, element));
                }
            }
            writer.write_value_sets(&mut value_sets);
        }
        let lines = structures.iter().map(|((release, path), all)| format!("{release}\t{path}\t{}\n", all.join(" ")));
        Ok(Self { table: lines.collect(), value_sets })
    }
}

fn has_extension(element: &ElementDefinition) -> bool {
    let origin = element.base.as_ref().map_or(&element.path, |base| &base.path);
    element.max != Some(Max::Bounded(0)) && !origin.split_once('.').is_some_and(|(ty, _)| COMMON.contains(&ty))
}

struct Writer<'a> {
    own: &'a Release,
    other: &'a Library,
    /// The value sets of the required bindings so far.
    bound: BTreeSet<String>,
}

impl Writer<'_> {
    fn element(&mut self, definition: &StructureDefinition, element: &ElementDefinition) -> String {
        let flags = [(element.is_list(), '*'), (element.is_modifier == Some(true), '!'), (element.is_choice(), 'x')];
        let flags: String = flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).collect();
        let is_child =
            |other: &ElementDefinition| other.path.rsplit_once('.').is_some_and(|(path, _)| path == element.path);
        let mut types = match element.content_reference.as_deref().and_then(|to| to.split_once('#')) {
            Some((_, path)) => vec![format!("@{path}")],
            None if definition.snapshot.iter().any(is_child) => vec![format!("@{}", element.path)],
            None => element.types.iter().flat_map(|ty| self.types(ty)).collect(),
        };
        let mut seen = BTreeSet::new();
        types.retain(|ty| seen.insert(ty.split('>').next().map(String::from)));
        let mut text = format!("{};{flags};{}", element.name().trim_end_matches("[x]"), types.join(","));
        let binding = element.binding.as_ref().filter(|binding| binding.strength == Some(BindingStrength::Required));
        if let Some((url, _)) = binding.and_then(|binding| binding.value_set.as_deref()).map(split_canonical) {
            text += &format!(";{url}|{}", self.other.version().number());
            self.bound.insert(url.into());
        }
        text
    }

    /// The forms that a value of one type may take in an extension.
    fn types(&self, ty: &TypeRef) -> Vec<String> {
        let reference = |name: &str| [name].into_iter().chain(self.targets(ty)).collect::<Vec<_>>().join(">");
        let is_open = |name: &str| self.own.open_types.iter().any(|open| open == name);
        match ty.name() {
            name @ ("Reference" | "CodeableReference") if is_open(name) => vec![reference(name)],
            name if is_open(name) => vec![name.into()],
            "integer64" => vec!["string".into()],
            "CodeableReference" => vec!["CodeableConcept".into(), reference("Reference"), "@CodeableReference".into()],
            name if self.other.definition(name).is_ok_and(|found| found.kind == StructureKind::ComplexType) => {
                vec![format!("@{name}")]
            }
            _ => Vec::new(),
        }
    }

    /// None, which allows any, if this release lacks one of them: some other resource stands for that one here.
    fn targets<'t>(&self, ty: &'t TypeRef) -> Vec<&'t str> {
        let is_own = |name: &&str| self.own.resources().any(|own| own.name == *name);
        let targets = ty.target_profiles.iter().map(|url| url.strip_prefix(CORE_PREFIX).filter(is_own));
        targets.collect::<Option<_>>().unwrap_or_default()
    }

    /// A set that is too large is left undecided, and so reported as not checked.
    fn write_value_sets(&self, text: &mut String) {
        for url in &self.bound {
            let set = match &*self.other.expand(url) {
                Expansion::Codes(codes) if codes.len() > LARGEST_ENUM => ValueSet::new(Membership::Undecided),
                _ => self.other.members(url).to_rules(),
            };
            Guide::write_value_set(url, self.other.version().number(), &set, text);
        }
    }
}
