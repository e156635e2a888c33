//! From resolved profiles to a [`Module`]: which definitions get Rust types, and under which names.

mod element;
mod model;
mod released;
mod structure;
mod type_names;

use std::collections::{BTreeMap, BTreeSet};

pub use model::*;
pub use released::{Addition, Record};
use wof_fhir_runtime::__private::{Guide, Rules};

use crate::base::{self, Kind, Members, Release};
use crate::name::{self, Scope};
use crate::resolve::{Resolution, Resolved, ResolvedValueSet, guide_text};
use crate::terminology::Expansion;

/// One package's part of a module.
pub struct Input<'a> {
    pub release: &'a Release,
    /// Its roots get types, and so does what those need.
    pub resolution: &'a Resolution,
    /// What its profiles' names start with, and their modules' names leave out.
    pub prefixes: Vec<String>,
    /// The signatures that its types must keep.
    pub released: Option<&'a Record>,
}

/// The names that the parts of a module share.
struct Names {
    types: Scope,
    modules: Scope,
    enums: Scope,
}

impl<'a> Module<'a> {
    /// Names and shapes the types of these packages.
    pub fn of(inputs: &[Input<'a>]) -> Self {
        let modules = Scope::of_modules();
        let mut names = Names { types: Scope::of_types(), modules, enums: Scope::of_types() };
        let mut module = Self::default();
        for input in inputs {
            let name = if inputs.len() > 1 { format!("GUIDE_{}", input.release.version) } else { "GUIDE".into() };
            let text = Catalog::new(input, &mut names).add_to(&mut module);
            module.units.push(Unit { release: input.release, name, text });
        }
        module.profiles.sort_by(|a, b| a.name.cmp(&b.name));
        module
    }
}

/// One package's definitions and value sets, with the names that they have if they get a type.
struct Catalog<'a> {
    release: &'a Release,
    resolution: &'a Resolution,
    guide: Guide,
    released: Option<&'a Record>,
    /// Each type's name and module, by the definition's URL and version.
    types: BTreeMap<(&'a str, &'a str), (String, String)>,
    enums: BTreeMap<(&'a str, &'a str), String>,
}

impl<'a> Catalog<'a> {
    /// Names go by package and URL, whatever is generated, so that one more profile does not shift them.
    fn new(input: &Input<'a>, names: &mut Names) -> Self {
        let Input { release, resolution, released, .. } = *input;
        let mut catalog = Self {
            release,
            resolution,
            guide: resolution.guide(),
            released,
            types: BTreeMap::new(),
            enums: BTreeMap::new(),
        };
        let has_type = |found: &&Resolved| !found.is_auxiliary() && catalog.is_concrete(&found.type_name);
        let mut definitions: Vec<_> = resolution.definitions.iter().filter(has_type).collect();
        definitions.sort_by_key(|found| (found.package.unwrap_or(usize::MAX), &found.url, &found.version));
        for found in definitions {
            let version = if catalog.is_newest(found) { String::new() } else { format!(" v{}", found.version) };
            let short = input.prefixes.iter().find_map(|prefix| found.name.strip_prefix(prefix.as_str()));
            let short = short.filter(|short| short.starts_with(char::is_uppercase));
            let full =
                [found.name.clone(), format!("{} {}", found.name, found.type_name), last_segment(&found.url).into()];
            let full = full.map(|text| text + &version);
            let type_name = names.types.claim_with(full.iter().map(|text| name::pascal(text)), builder_name);
            let modules = short.map(|short| format!("{short}{version}")).into_iter().chain(full);
            let module = names.modules.claim(modules.map(|text| name::snake(&text)));
            catalog.types.insert((&found.url, &found.version), (type_name, module));
        }
        let mut sets: Vec<_> = resolution.value_sets.iter().filter(|set| !set.is_advice).collect();
        sets.sort_by_key(|set| (set.package.unwrap_or(usize::MAX), &set.url, &set.version));
        for set in sets {
            let candidates = set.name.as_deref().into_iter().chain([last_segment(&set.url)]).map(name::pascal);
            catalog.enums.insert((&set.url, &set.version), names.enums.claim(candidates));
        }
        catalog
    }

    /// Adds the roots and all that their types use. Gives the guide text of what is left.
    fn add_to(&self, module: &mut Module<'a>) -> String {
        let mut wanted: Vec<_> = self.resolution.definitions.iter().filter(|found| found.is_root).collect();
        let mut done = BTreeSet::new();
        while let Some(source) = wanted.pop() {
            let key = (source.url.as_str(), source.version.as_str());
            let Some((name, file)) = self.types.get(&key).filter(|_| done.insert(key)) else { continue };
            let ancestors = self.ancestors(source);
            let mut profile = Profile {
                source,
                name: name.clone(),
                module: file.clone(),
                unit: module.units.len(),
                is_newest: self.is_newest(source),
                parents: ancestors.iter().filter_map(|parent| self.name_of(parent)).map(Into::into).collect(),
                structs: Vec::new(),
                choices: Vec::new(),
                aliases: Vec::new(),
                additions: Vec::new(),
            };
            wanted.extend(ancestors);
            structure::Shaper::new(self, &mut profile, &mut module.enums, &mut wanted).shape();
            module.profiles.push(profile);
        }
        let untyped = |found: &&Resolved| !found.in_core && !done.contains(&(&*found.url, &*found.version));
        let sets = self.resolution.value_sets.iter().filter(|set| !set.in_core);
        guide_text(self.resolution.definitions.iter().filter(untyped), sets)
            + &self.resolution.code_systems
            + &self.resolution.defaults_text()
    }

    /// Nearest first. A definition that comes with a snapshot may name itself, as an older version of its own URL does
    /// when that was not loaded; such a circle is no ancestry.
    fn ancestors(&self, source: &'a Resolved) -> Vec<&'a Resolved> {
        let mut line = vec![source];
        while let Some(parent) = line.last().and_then(|child| self.resolution.definition(child.parent.as_deref()?)) {
            if let Some(start) = line.iter().position(|known| std::ptr::eq(*known, parent)) {
                line.truncate(start + 1);
                break;
            }
            line.push(parent);
        }
        line.into_iter().skip(1).filter(|parent| parent.type_name == source.type_name).collect()
    }

    fn is_newest(&self, found: &Resolved) -> bool {
        self.resolution.definition(&found.url).is_some_and(|newest| newest.version == found.version)
    }

    /// Whether a struct or a primitive of this name or path exists.
    fn is_concrete(&self, type_name: &str) -> bool {
        self.release.is_primitive(type_name)
            || self.release.structure(type_name).is_some_and(|(ty, _)| ty.kind != Kind::Abstract)
    }

    fn name_of(&self, found: &'a Resolved) -> Option<&str> {
        self.types.get(&(&*found.url, &*found.version)).map(|(name, _)| name.as_str())
    }

    /// Whether the type of `from` would hold one of `to`, which then must not hold it in turn.
    fn reaches(&self, from: &Resolved, to: &Resolved) -> bool {
        fn links<'r>(rules: &'r Rules, found: &mut Vec<&'r str>) {
            found.extend(rules.types.iter().flat_map(|ty| &ty.profiles).map(String::as_str));
            let below = rules.children.iter().chain(&rules.slices).map(|(_, below)| below);
            below.chain(rules.types.iter().map(|ty| &ty.rules)).for_each(|below| links(below, found));
        }
        let (mut open, mut seen) = (Vec::new(), BTreeSet::new());
        links(&from.rules, &mut open);
        while let Some(url) = open.pop() {
            match self.resolution.definition(url).filter(|_| seen.insert(url)) {
                Some(found) if found.url == to.url => return true,
                Some(found) => links(&found.rules, &mut open),
                None => {}
            }
        }
        from.url == to.url
    }

    /// A value set's enum, if its codes are known and few enough.
    fn enumeration(&self, set: &'a ResolvedValueSet) -> Option<base::ValueSet> {
        let Expansion::Codes(codes) = &*set.expansion else { return None };
        let selectable = codes.iter().filter(|code| !code.is_abstract);
        let selectable: Vec<_> = selectable.take(base::LARGEST_ENUM + 1).cloned().collect();
        let members = Members::of(&Expansion::Codes(selectable));
        let rust_name = self.enums.get(&(&*set.url, &*set.version))?.clone();
        matches!(&members, Members::Enum(all) if !all.is_empty()).then(|| base::ValueSet {
            url: set.url.clone(),
            rust_name,
            members,
        })
    }
}

/// The name of the builder that the derive declares beside a struct.
pub fn builder_name(name: &str) -> String {
    format!("{name}Builder")
}

fn last_segment(url: &str) -> &str {
    url.rsplit(['/', ':']).next().unwrap_or(url)
}
