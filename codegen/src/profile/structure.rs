//! A profile's structs: one field for each element that is allowed, and one for each slice that can be told apart.

use std::collections::BTreeMap;
use std::mem::take;

use wof_fhir_runtime::__private::{Json, Openness, Rules};

use super::element::Site;
use super::type_names::Stem;
use super::{Catalog, Field, Fill, Profile, Shape, Struct, builder_name};
use crate::base;
use crate::name::{self, Scope};
use crate::resolve::{Resolved, merge};

/// The methods that the derive and the traits give a struct or its builder.
pub(super) const METHODS: &str = "build builder clone fhirpath fmt from_json from_xml into into_builder must_support resource_id \
    resource_type rest to_json to_json_pretty to_ref to_xml to_xml_pretty try_from try_into validate validate_with";

/// Makes the types of one profile.
pub(super) struct Shaper<'s, 'a> {
    pub catalog: &'s Catalog<'a>,
    pub profile: &'s mut Profile<'a>,
    pub enums: &'s mut BTreeMap<String, base::ValueSet>,
    /// The other profiles whose types these use.
    pub wanted: &'s mut Vec<&'a Resolved>,
    pub scope: Scope,
    stem: Stem,
}

impl<'s, 'a> Shaper<'s, 'a> {
    pub fn new(
        catalog: &'s Catalog<'a>,
        profile: &'s mut Profile<'a>,
        enums: &'s mut BTreeMap<String, base::ValueSet>,
        wanted: &'s mut Vec<&'a Resolved>,
    ) -> Self {
        let stem = Stem::of_profile(&profile.source.rules);
        Self { catalog, profile, enums, wanted, scope: Scope::of_types(), stem }
    }

    pub fn shape(mut self) {
        let source = self.profile.source;
        let name = self.scope.claim_with([self.profile.name.clone()], builder_name);
        let site = Site { id: source.type_name.clone(), names: Vec::new(), identity: Vec::new() };
        self.structure(name, &site, &source.type_name, source.rules.clone());
        self.keep_released();
    }

    /// Adds a struct and those below it. Gives its index.
    pub fn structure(&mut self, name: String, site: &Site, base: &str, mut rules: Rules) -> usize {
        let index = self.profile.structs.len();
        let stem = self.stem.below(if index == 0 { "" } else { &name });
        self.profile.structs.push(Struct {
            name,
            id: site.id.clone(),
            base: base.into(),
            rules: Rules::default(),
            fields: vec![],
        });
        let release = self.catalog.release;
        let is_primitive = release.is_primitive(base);
        let Some((owner, structure)) = release.structure(if is_primitive { "Element" } else { base }) else {
            return index;
        };
        let defaults = spread_pattern(&mut rules, structure);

        let mut scope = Scope::without(METHODS);
        let mut claim = |candidates: &[String]| {
            let clear = |name: &str| format!("clear_{}", name.trim_start_matches("r#").trim_end_matches('_'));
            scope.claim_with(candidates.iter().map(|text| name::snake(text)), clear)
        };
        // The base's names come first, so that a slice never takes one.
        let names: Vec<_> =
            structure.fields.iter().map(|f| claim(&[f.name.clone(), format!("{} element", f.name)])).collect();
        let value_name = is_primitive.then(|| claim(&["value".into()]));
        let mut fields = Vec::new();
        for (inherited, name) in structure.fields.iter().zip(names) {
            let mut own = take_child(&mut rules, &inherited.name);
            let site = self.with_released_name(site.child(inherited, &stem));
            let slices = self.take_slices(&mut own, inherited, &site);
            let follows_references = needs_targets(&own);
            if own.max == Some(0) || is_all_slices(&own, slices.len(), slices.iter().map(|slice| slice.1.min).sum()) {
                rules.children.push((inherited.name.clone(), own));
            } else {
                let mut field = self.field(name, &site, (owner, inherited), own, !slices.is_empty());
                if let (Fill::No, Some(value)) = (&field.fill, defaults.get(&inherited.name)) {
                    field.fill = Fill::Default(value.clone());
                }
                fields.push(field);
            }
            for (slice, own, identity) in slices {
                let name = claim(&[slice.clone(), format!("{slice} {}", inherited.name)]);
                let site = self.with_released_name(site.slice(inherited, &slice, &stem, &identity));
                let mut field = self.element(name, &site, (owner, inherited), own.min, own, true);
                field.slice = Some(slice);
                // A value whose target is out of reach is in no slice, so the field may be empty though it was given.
                if follows_references && field.min > 0 {
                    field.shape = if field.max == Some(1) { Shape::Optional } else { Shape::List };
                    field.rules.min = field.min;
                }
                fields.push(field);
            }
        }
        fields.extend(value_name.and_then(|name| self.primitive_value(name, site, base, &mut rules)));
        let made = &mut self.profile.structs[index];
        (made.rules, made.fields) = (rules, fields);
        index
    }

    /// Takes out the slices that get fields, with the paths that identify each. The others stay as rules.
    fn take_slices(
        &self,
        rules: &mut Rules,
        inherited: &base::Field,
        site: &Site,
    ) -> Vec<(String, Rules, Vec<String>)> {
        if !inherited.list || rules.max == Some(0) {
            return Vec::new();
        }
        let identities = rules.slice_identities(&inherited.name, None, &self.catalog.guide);
        // What holds for the whole list shapes each slice's type too.
        let shared = Rules {
            children: rules.children.clone(),
            types: rules.types.clone(),
            pattern: rules.pattern.clone(),
            binding: rules.binding.clone(),
            ..Rules::default()
        };
        let mut taken = Vec::new();
        for ((name, slice), identity) in rules.slices.iter_mut().zip(identities) {
            if let (Ok(paths), false) = (identity, slice.max == Some(0) || self.is_later_slice(site, name)) {
                let mut own = take(slice);
                merge(&mut own, shared.clone());
                taken.push((name.clone(), own, paths));
            }
        }
        // An emptied slice stays only to keep its place among those that have no field.
        if taken.len() == rules.slices.len() {
            rules.slices.clear();
        }
        taken
    }

    fn field(
        &mut self,
        name: String,
        site: &Site,
        inherited: Inherited<'a>,
        rules: Rules,
        is_sliced: bool,
    ) -> Field<'a> {
        let min = rules.min.max(inherited.1.required.into());
        let stated = rules.min;
        // A sliced list's own field holds only the values that are in no slice.
        let mut field = self.element(name, site, inherited, if is_sliced { 0 } else { min }, rules, false);
        if is_sliced {
            (field.min, field.rules.min) = (min, stated);
        }
        let source = self.profile.source;
        if field.id == format!("{}.meta.profile", source.type_name) && min > 0 && field.fill == Fill::No && !is_sliced {
            let version = if self.profile.is_newest { String::new() } else { format!("|{}", source.version) };
            field.fill = Fill::Default(Json::String(format!("{}{version}", source.url)));
        }
        field
    }

    fn primitive_value(&mut self, name: String, site: &Site, base: &str, rules: &mut Rules) -> Option<Field<'a>> {
        if rules.child("value").is_some_and(|value| value.max == Some(0)) {
            return None;
        }
        let mut own = take_child(rules, "value");
        let min = take(&mut own.min);
        let codes = rules.binding.clone().and_then(|url| self.codes(&url, &site.names));
        Some(Field {
            name,
            id: format!("{}.value", site.id),
            element: "value".into(),
            slice: None,
            shape: if min > 0 { Shape::One } else { Shape::Optional },
            min,
            max: Some(1),
            ty: super::Type::Base(base.into()),
            rules: own,
            fill: Fill::No,
            refers_to: Vec::new(),
            codes,
            primitive_value: true,
            is_loose: false,
        })
    }
}

/// A base field and the type that has it.
pub(super) type Inherited<'a> = (&'a base::Type, &'a base::Field);

fn take_child(rules: &mut Rules, name: &str) -> Rules {
    let index = rules.children.iter().position(|(child, _)| child == name);
    index.map(|index| rules.children.remove(index).1).unwrap_or_default()
}

/// Whether every value of a conforming list lands in a slice's field, so that the list needs none of its own.
/// `typed` slices have fields, and together they need `needed` values.
fn is_all_slices(rules: &Rules, typed: usize, needed: u32) -> bool {
    let untyped = rules.slices.iter().filter(|(_, slice)| slice.max != Some(0)).count().saturating_sub(typed);
    let is_closed = rules.slicing.as_ref().is_some_and(|slicing| slicing.openness == Openness::Closed);
    let is_full = rules.max.is_some_and(|max| needed >= max);
    typed > 0 && (is_full || (untyped == 0 && is_closed)) && !needs_targets(rules)
}

/// Whether telling the slices apart means following references, which cannot always be done.
fn needs_targets(rules: &Rules) -> bool {
    rules.slicing.iter().flat_map(|slicing| &slicing.by).any(|(_, path)| path.contains("resolve()"))
}

/// Restates a value's pattern for its children: a single primitive is settled by it, and the others get defaults.
fn spread_pattern(rules: &mut Rules, structure: &base::Structure) -> BTreeMap<String, Json> {
    let (mut defaults, pattern) = (BTreeMap::new(), rules.fixed.clone().or_else(|| rules.pattern.clone()));
    for (name, value) in pattern.iter().flat_map(Json::members) {
        let Some(field) = structure.fields.iter().find(|field| field.name == *name) else { continue };
        if value.scalar().is_some() && !field.list {
            let mut child = take_child(rules, name);
            child.pattern.get_or_insert_with(|| value.clone());
            rules.children.push((name.clone(), child));
        } else if let Some(first) = value.items().first() {
            defaults.insert(name.clone(), first.clone());
        }
    }
    defaults
}
