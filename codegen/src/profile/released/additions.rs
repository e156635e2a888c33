//! The typed methods that a released struct gains for a new slice or a newly known value set.

use wof_fhir_runtime::__private::{Json, Rules};

use super::inherited;
use crate::name::{self, Scope};
use crate::profile::element::Site;
use crate::profile::structure::{METHODS, Shaper};
use crate::profile::type_names::Stem;
use crate::profile::{Codes, Field, Type};
use crate::resolve::merge;

/// An accessor and a setter for values that a released field holds.
pub struct Addition<'a> {
    /// The name of the struct, and the id of its field that holds the values.
    pub owner: String,
    pub holder: String,
    /// The field that a new struct would have: a slice's, or one with `codes`.
    pub field: Field<'a>,
    /// The child that tells a slice's values from the others, and its value.
    pub key: Option<(String, String)>,
}

impl<'a> Shaper<'_, 'a> {
    /// `enums` has the id of each field whose codes have become known.
    pub(super) fn add_methods(&mut self, index: usize, enums: Vec<(String, Codes)>) {
        let made = &self.profile.structs[index];
        let (owner, base, fields) = (made.name.clone(), made.base.clone(), made.fields.clone());
        let stem = Stem::of_profile(&self.profile.source.rules).below(if index == 0 { "" } else { &owner });
        let taken: String = fields.iter().map(|field| format!(" {0} clear_{0}", field.name)).collect();
        let mut scope = Scope::without(&format!("{METHODS}{taken}"));
        let mut claim = |candidates: &[String]| {
            scope.claim_with(candidates.iter().map(|text| name::snake(text)), |name| format!("clear_{name}"))
        };
        for holder in fields {
            let mut found = Vec::new();
            for (_, codes) in enums.iter().filter(|(id, _)| *id == holder.id) {
                let name = claim(&[format!("typed {}", holder.slice.as_ref().unwrap_or(&holder.element))]);
                found.push((Field { name, codes: Some(codes.clone()), ..holder.clone() }, None));
            }
            let Some(inherited) = inherited(self.catalog.release, &base, &holder.element) else { continue };
            let list = Site { id: holder.id.clone(), names: Vec::new(), identity: Vec::new() };
            let identities = holder.rules.slice_identities(&holder.element, None, &self.catalog.guide);
            for ((slice, rules), paths) in holder.rules.slices.iter().zip(identities) {
                let (Ok(paths), true) = (paths, rules.max != Some(0) && self.is_later_slice(&list, slice)) else {
                    continue;
                };
                let Some(key) = paths.iter().find_map(|path| self.key(rules, path)) else { continue };
                let mut own = rules.clone();
                merge(&mut own, Rules { children: holder.rules.children.clone(), ..Rules::default() });
                let name = claim(&[slice.clone(), format!("{slice} {}", holder.element)]);
                let site = list.slice(inherited.1, slice, &stem, &paths);
                let field = self.element(name, &site, inherited, own.min, own, true);
                if matches!(field.ty, Type::Nested(_) | Type::Profile(_)) {
                    found.push((Field { slice: Some(slice.clone()), ..field }, Some(key)));
                }
            }
            self.profile.additions.extend(found.into_iter().map(|(field, key)| Addition {
                owner: owner.clone(),
                holder: holder.id.clone(),
                field,
                key,
            }));
        }
    }

    /// The text that a slice, or its one profile, fixes for a child.
    fn key(&self, slice: &Rules, child: &str) -> Option<(String, String)> {
        let profiles = slice.types.iter().flat_map(|ty| &ty.profiles);
        let linked = profiles.filter_map(|url| Some(&self.catalog.resolution.definition(url)?.rules));
        let stated = |rules: &Rules| {
            let child = rules.child(child)?;
            child.fixed.as_ref().or(child.pattern.as_ref()).and_then(Json::scalar).map(String::from)
        };
        Some((child.into(), [slice].into_iter().chain(linked).find_map(stated)?))
    }
}
