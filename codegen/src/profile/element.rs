//! The Rust type of one element or slice, and what its builder does for it.

use std::mem::take;

use wof_fhir_runtime::__private::{Json, Rules, TypeRules, core_type_name};

use super::structure::{Inherited, Shaper};
use super::type_names::Stem;
use super::{Choice, Codes, Field, Fill, Shape, Struct, Type, builder_name};
use crate::base::{self, Kind, Members};
use crate::name;

/// The elements that carry a value's substance. A value with one still open is the user's to give, never filled in.
const SUBSTANCE: [&str; 5] = ["value", "code", "reference", "resource", "actor"];

/// Where in a profile an element is.
#[derive(Clone)]
pub(super) struct Site {
    pub id: String,
    /// Names for a type made here, plainest first.
    pub names: Vec<String>,
    /// The paths from here to the values that identify the enclosing slice.
    pub identity: Vec<String>,
}

impl Site {
    pub fn child(&self, field: &base::Field, stem: &Stem) -> Self {
        let below = |path: &String| {
            let (first, rest) = path.split_once('.').unwrap_or((path, ""));
            (first == field.name).then(|| rest.to_owned())
        };
        let names = stem.of_child(&field.name);
        let qualified = names.last().map(|name| format!("{name}Element"));
        Self {
            id: format!("{}.{}{}", self.id, field.name, if field.choice.is_some() { "[x]" } else { "" }),
            names: names.into_iter().chain(qualified).collect(),
            identity: self.identity.iter().filter_map(below).collect(),
        }
    }

    pub fn slice(&self, field: &base::Field, slice: &str, stem: &Stem, identity: &[String]) -> Self {
        let names = stem.of_slice(slice);
        let qualified = names.last().map(|name| format!("{name}{}", name::pascal(&field.name)));
        Self {
            id: format!("{}:{slice}", self.id),
            names: names.into_iter().chain(qualified).collect(),
            identity: identity.iter().map(|path| path.trim_start_matches("$this.").into()).collect(),
        }
    }

    fn of_type(&self, type_name: &str) -> Self {
        Self { names: self.names.iter().map(|name| name.clone() + &name::pascal(type_name)).collect(), ..self.clone() }
    }
}

impl<'a> Shaper<'_, 'a> {
    /// The field for an element or a slice, of which it must hold at least `min` values.
    pub fn element(
        &mut self,
        name: String,
        site: &Site,
        inherited: Inherited<'a>,
        min: u32,
        mut rules: Rules,
        is_slice: bool,
    ) -> Field<'a> {
        let base = inherited.1;
        let max = if base.list { rules.max } else { Some(1) };
        let shape = match (max == Some(1), min > 0) {
            (true, true) => Shape::One,
            (true, false) => Shape::Optional,
            (false, true) => Shape::NonEmpty,
            (false, false) => Shape::List,
        };
        rules.min = if min > 1 { min } else { 0 };
        rules.max = max.filter(|max| *max > 1);
        let mut field = Field {
            name,
            id: site.id.clone(),
            element: base.name.clone(),
            slice: None,
            shape,
            min,
            max,
            ty: Type::Inherited(inherited.0, base),
            refers_to: self.targets(base, &rules),
            rules,
            fill: Fill::No,
            codes: None,
            primitive_value: false,
            is_loose: false,
        };
        let only = match (&field.rules.types[..], &base.types[..]) {
            ([ty], _) if base.choice.is_some() || base.types == ["Resource"] => Some(ty.code.clone()),
            (_, [ty]) => Some(ty.clone()).filter(|ty| ty != "Resource" || field.rules.types.is_empty()),
            _ => None,
        };
        match only {
            Some(type_name) => self.one_type(&mut field, site, base, &type_name, is_slice),
            None => self.several_types(&mut field, site, base),
        }
        field
    }

    fn one_type(&mut self, field: &mut Field<'a>, site: &Site, base: &base::Field, type_name: &str, is_slice: bool) {
        let is_choice = base.choice.is_some();
        let mut link = field.rules.types.pop();
        // On a choice, the rules for its value are among those of its type.
        let mut typed = link.as_mut().filter(|_| is_choice).map(|link| take(&mut link.rules));
        let rules = typed.as_mut().unwrap_or(&mut field.rules);
        let is_settled = is_settled(rules);
        let own = self.own_type(site, type_name, rules, link.as_mut());
        let is_needed = field.min > 0;
        let identifies = !is_slice && !site.identity.is_empty();
        let (can_fill, wants_value) = match &own {
            Some(Type::Nested(name)) => {
                self.profile.structs.iter().find(|made| made.name == *name).map_or((false, true), fill_traits)
            }
            Some(_) => (false, true),
            None => {
                rules.pattern.as_ref().map_or((false, true), |pattern| (true, self.leaves_open(type_name, pattern)))
            }
        };
        if is_settled && (!is_slice || is_needed) {
            field.fill = Fill::Settled;
        } else if can_fill && if is_needed { !wants_value } else { identifies } {
            field.fill = Fill::Stated;
        }

        let is_text = matches!(type_name, "code" | "string" | "uri" | "url" | "canonical");
        let is_coded = own.is_none() && !is_settled && (is_text || matches!(type_name, "Coding" | "CodeableConcept"));
        let codes = rules.binding.clone().filter(|_| is_coded).and_then(|url| self.codes(&url, &site.names));
        match (own, codes) {
            (Some(own), _) => field.ty = own,
            // On a choice the Rust type tells which FHIR type is meant, and an enum's is `code`.
            (None, Some(codes)) if is_text && (!is_choice || type_name == "code") => field.ty = Type::Coded(codes),
            (None, codes) => {
                let inherited =
                    base.binding.clone().filter(|url| is_coded && !is_text && self.core_enum(url).is_some());
                field.codes = codes.or(inherited.map(Codes::Core));
                if self.catalog.is_concrete(type_name) && base.types != [type_name] {
                    field.ty = Type::Base(type_name.into());
                }
            }
        }
        if let (Some(link), Some(typed)) = (&mut link, typed) {
            link.rules = typed;
        }
        let says_more =
            |link: &TypeRules| !link.profiles.is_empty() || !link.targets.is_empty() || !link.rules.is_empty();
        field.rules.types.extend(link.filter(|link| base.types != [type_name] || says_more(link)));
    }

    fn several_types(&mut self, field: &mut Field<'a>, site: &Site, base: &base::Field) {
        let mut types = take(&mut field.rules.types);
        if types.iter().all(|ty| self.catalog.is_concrete(&ty.code)) {
            let (mut variants, mut is_narrower) = (Vec::new(), !types.is_empty() && types.len() != base.types.len());
            for ty in &mut types {
                let (code, mut rules) = (ty.code.clone(), take(&mut ty.rules));
                let own = self.own_type(&site.of_type(&code), &code, &mut rules, Some(ty));
                ty.rules = rules;
                is_narrower |= own.is_some();
                variants.push((code.clone(), own.unwrap_or(Type::Base(code))));
            }
            if is_narrower {
                let name = self.scope.claim(site.names.clone());
                self.profile.choices.push(Choice { name: name.clone(), id: site.id.clone(), variants });
                field.ty = Type::Nested(name);
            }
        }
        field.rules.types = types;
    }

    /// The profile type or new struct for a value, if it has one. The rules that this type carries are taken out.
    fn own_type(
        &mut self,
        site: &Site,
        type_name: &str,
        rules: &mut Rules,
        link: Option<&mut TypeRules>,
    ) -> Option<Type<'a>> {
        if is_settled(rules) || self.was_plain(site) {
            return None;
        }
        let catalog = self.catalog;
        if let Some(link) = link
            && let [url] = &link.profiles[..]
            && let Some(target) = catalog.resolution.definition(url)
            && let Some(name) = catalog.name_of(target)
            && (target.type_name == type_name || !catalog.is_concrete(type_name))
            && !catalog.reaches(target, self.profile.source)
        {
            link.profiles.clear();
            if !self.was_nested(site) {
                self.wanted.push(target);
                return Some(Type::Profile(name.into()));
            }
            crate::resolve::merge(rules, target.rules.clone());
        }
        if !catalog.is_concrete(type_name) || !self.shapes(rules) {
            return None;
        }
        let name = self.scope.claim_with(site.names.clone(), builder_name);
        let moved = Rules {
            children: take(&mut rules.children),
            invariants: take(&mut rules.invariants),
            pattern: rules.pattern.take(),
            binding: rules.binding.take(),
            ..Rules::default()
        };
        self.structure(name.clone(), site, type_name, moved);
        Some(Type::Nested(name))
    }

    /// Whether any rule below a value is one that a Rust type can show.
    fn shapes(&self, rules: &Rules) -> bool {
        rules.children.iter().any(|(_, child)| {
            let has_enum = |url: &String| {
                self.catalog.resolution.value_set(url).and_then(|set| self.catalog.enumeration(set)).is_some()
            };
            child.min > 0
                || child.max.is_some()
                || child.fixed.is_some()
                || child.pattern.is_some()
                || !child.types.is_empty()
                || child.slices.iter().any(|(_, slice)| slice.max != Some(0))
                || child.binding.as_ref().is_some_and(has_enum)
                || self.shapes(child)
        })
    }

    /// Whether a pattern leaves a value's substance to the user, as a system with no code does.
    fn leaves_open(&self, type_name: &str, pattern: &Json) -> bool {
        let Some((_, structure)) = self.catalog.release.structure(type_name) else { return false };
        structure.fields.iter().any(|field| match (pattern.get(&field.name), field.types.first()) {
            (Some(given), Some(below)) => given.items().iter().any(|item| self.leaves_open(below, item)),
            _ => SUBSTANCE.contains(&field.name.as_str()),
        })
    }

    fn core_enum(&self, url: &str) -> Option<&'a [(String, crate::terminology::Code)]> {
        if let Members::Enum(variants) = &self.catalog.release.value_sets.get(url)?.members {
            Some(variants)
        } else {
            None
        }
    }

    /// The enum for a required binding: the release's if it has the same one, else the guide's under a local name.
    pub fn codes(&mut self, url: &str, names: &[String]) -> Option<Codes> {
        let set = self.catalog.enumeration(self.catalog.resolution.value_set(url)?)?;
        if matches!(&set.members, Members::Enum(variants) if self.core_enum(&set.url) == Some(variants)) {
            return Some(Codes::Core(set.url));
        }
        let alias = self.scope.claim(
            names.iter().cloned().chain(names.first().map(|name| format!("{name}Code"))).chain([set.rust_name.clone()]),
        );
        self.profile.aliases.push((alias.clone(), set.rust_name.clone()));
        self.enums.insert(set.rust_name.clone(), set);
        Some(Codes::Own(alias))
    }

    /// The resource types that a reference may point to; none when it may point to any.
    fn targets(&self, base: &base::Field, rules: &Rules) -> Vec<String> {
        let stated = match (&rules.types[..], &base.types[..]) {
            ([ty], _) if ty.code == "Reference" => &ty.targets[..],
            ([], [ty]) if ty == "Reference" => &[],
            _ => return Vec::new(),
        };
        let core = |url: &'_ str| {
            core_type_name(url).filter(|name| self.catalog.release.types.contains_key(*name)).map(String::from)
        };
        let kind =
            |url: &String| core(url).or_else(|| Some(self.catalog.resolution.definition(url)?.type_name.clone()));
        let mut kinds: Vec<_> = stated.iter().filter_map(kind).collect();
        // A profile that was not loaded may be of any type that the base allows, unless core types stand beside it.
        if stated.is_empty() || (kinds.len() < stated.len() && !stated.iter().any(|url| core(url).is_some())) {
            kinds.clone_from(&base.targets);
        }
        kinds.sort();
        kinds.dedup();
        let is_resource =
            |kind: &String| self.catalog.release.types.get(kind).is_some_and(|ty| ty.kind == Kind::Resource);
        if kinds.len() <= 16 && kinds.iter().all(is_resource) { kinds } else { Vec::new() }
    }
}

/// Whether the rules leave nothing of a value to choose.
fn is_settled(rules: &Rules) -> bool {
    rules.fixed.is_some() || rules.pattern.as_ref().is_some_and(|pattern| pattern.scalar().is_some())
}

/// Whether a builder can make the struct with nothing given, and whether that would leave its substance out.
fn fill_traits(made: &Struct<'_>) -> (bool, bool) {
    let open = || made.fields.iter().filter(|field| field.fill == Fill::No);
    let is_demanded = |field: &Field<'_>| {
        matches!(field.shape, Shape::One | Shape::NonEmpty) || (field.slice.is_some() && field.min > 0)
    };
    let has_content = made.rules.pattern.is_some() || open().count() < made.fields.len();
    // An extension has either a value or parts.
    let has_value = made.fields.iter().any(|field| field.element == "value" && field.fill != Fill::No);
    let takes_parts = made.base == "Extension" && !has_value;
    let wants_value = open()
        .any(|field| SUBSTANCE.contains(&field.element.as_str()) || (field.element == "extension" && takes_parts));
    (has_content && !open().any(is_demanded), wants_value)
}
