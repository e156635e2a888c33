//! What a snapshot demands, apart from how its generator spells it. Both snapshots of a case are read the same way.
//!
//! These spellings change no verdict:
//! - `|version` on the core's own canonicals;
//! - a slice name on an element that nothing slices, where a reslice stands in the list, and a slice's open slicing;
//! - listing children that say only what their type, its profile or the sliced element says;
//! - repeating what holds anyway: the rules of the parent profile and of the sliced element, and the invariants of a
//!   type's or a profile's root;
//! - a slice for a choice's only type, a type that a slice prohibits, and the type of a content reference.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use wof_fhir_codegen::__private::{CORE_PREFIX, Library, Max, StructureDefinition, split_canonical};

use super::outline::{drop_lone_names, fold_sole_type_slices, sliced_id};
use super::row::Row;

pub struct Meaning<'a> {
    library: &'a Library,
    parent: Option<&'a StructureDefinition>,
    ids: Vec<String>,
    rows: HashMap<String, Row>,
}

impl<'a> Meaning<'a> {
    pub fn new(library: &'a Library, parent: Option<&'a StructureDefinition>, mut rows: Vec<Row>) -> Self {
        drop_lone_names(&mut rows);
        fold_sole_type_slices(&mut rows);
        let ids = rows.iter().map(|row| row.id.clone()).collect();
        Self { library, parent, ids, rows: rows.into_iter().map(|row| (row.id.clone(), row)).collect() }
    }

    /// Fails at the first rule that is not the expected one.
    pub fn compare(&self, expected: &Self) -> Result<()> {
        ensure!(self.ids.len() == self.rows.len(), "an element is listed twice");
        for id in expected.ids.iter().chain(self.ids.iter().filter(|id| !expected.rows.contains_key(*id))) {
            match (self.rules(id), expected.rules(id)) {
                (Some(ours), Some(theirs)) => {
                    if let Some(difference) = ours.difference(&theirs) {
                        bail!("{id}: {difference}");
                    }
                }
                (None, _) => bail!("{id}: expected this element, got none"),
                (_, None) => bail!("{id}: expected no such element"),
            }
        }
        let misplaced = self.order_within(expected).zip(expected.order_within(self)).find(|(a, b)| a != b);
        misplaced.map_or(Ok(()), |(ours, theirs)| bail!("expected {theirs} in the place of {ours}"))
    }

    fn order_within(&self, other: &Self) -> impl Iterator<Item = &String> {
        self.ids.iter().filter(|id| !id.contains('/') && other.rows.contains_key(*id))
    }

    /// All that holds for an element.
    fn rules(&self, id: &str) -> Option<Row> {
        let mut row = self.spelt_plainly(self.row(id)?);
        let slices: Vec<_> = self.rows.values().filter(|slice| sliced_id(&slice.id) == Some(id)).collect();
        let is_needed = !slices.is_empty() && sliced_id(id).is_none();
        row.slicing = row.slicing.filter(|slicing| is_needed || slicing.rules != "open" || slicing.is_ordered);
        row.min = row.min.max(slices.iter().map(|slice| slice.min).sum());
        // A value of a profile also meets its parent, so a snapshot cannot lift the parent's rule by leaving it out.
        let mut inherited = self.parent.into_iter().flat_map(|parent| &parent.snapshot);
        if let Some(inherited) = inherited.find(|element| element.id == id) {
            row.add(Row { slicing: None, ..self.spelt_plainly(Row::of(inherited)) });
        }
        if let Some(sliced) = sliced_id(id).and_then(|sliced| self.rules(sliced)) {
            row.add(Row { min: 0, slicing: None, ..sliced });
        }
        for (slice, below) in id.match_indices('.').map(|(at, _)| id.split_at(at)) {
            if let Some(shared) = sliced_id(slice).and_then(|sliced| self.rules(&format!("{sliced}{below}"))) {
                row.add(shared);
            }
        }
        if id.ends_with("[x]") && row.types.len() > 1 {
            let prohibited = slices.iter().filter(|slice| slice.max == Max::Bounded(0)).flat_map(|slice| &slice.types);
            let prohibited: Vec<_> = prohibited.map(|ty| &ty.code).collect();
            row.types.retain(|ty| !prohibited.contains(&&ty.code));
        }
        Some(row)
    }

    fn spelt_plainly(&self, mut row: Row) -> Row {
        for definition in self.type_of(&row) {
            row.keys.extend(definition.snapshot.first().into_iter().flat_map(|root| Row::of(root).keys));
        }
        row.types.retain(|ty| !matches!(&*ty.code, "BackboneElement" | "Element"));
        let urls = row.types.iter_mut().flat_map(|ty| ty.profiles.iter_mut().chain(&mut ty.targets));
        for url in urls.chain(row.binding.iter_mut().flat_map(|(_, value_set)| value_set)) {
            if url.starts_with(CORE_PREFIX) || url.starts_with("http://hl7.org/fhir/ValueSet/") {
                url.truncate(split_canonical(url).0.len());
            }
        }
        row
    }

    /// The row that is listed, or else the one that the nearest listed element implies.
    fn row(&self, id: &str) -> Option<Row> {
        if let Some(row) = self.rows.get(id) {
            return Some(row.clone());
        }
        let (holder, below) = id
            .rmatch_indices('.')
            .map(|(at, _)| id.split_at(at))
            .find(|(holder, _)| self.rows.contains_key(*holder))?;
        let find = |definition: &StructureDefinition, root: &str| {
            definition.snapshot.iter().find(|element| element.id.strip_prefix(root) == Some(below)).map(Row::of)
        };
        let of_type = self.type_of(self.rows.get(holder)?).pop();
        let found = (self.parent.and_then(|parent| find(parent, holder)))
            .or_else(|| self.rows.get(&format!("{}{below}", sliced_id(holder)?)).cloned())
            .or_else(|| self.referenced(holder).and_then(|(definition, root)| find(&definition, &root)))
            .or_else(|| of_type.and_then(|definition| find(&definition, &definition.type_name)))?;
        Some(Row { id: id.to_owned(), ..found })
    }

    /// The definition of a row's one type, and then that of its one profile.
    fn type_of(&self, row: &Row) -> Vec<Arc<StructureDefinition>> {
        let [only] = row.types.as_slice() else { return Vec::new() };
        let profile = only.profiles.first().filter(|_| only.profiles.len() == 1);
        [&only.code].into_iter().chain(profile).filter_map(|name| self.library.snapshot(name).ok()).collect()
    }

    /// The core type and the element in it that a content reference names.
    fn referenced(&self, id: &str) -> Option<(Arc<StructureDefinition>, String)> {
        let mut steps = id.split('.').filter_map(|step| step.split(':').next());
        let mut path = steps.next()?.to_owned();
        let definition = self.library.snapshot(&path).ok()?;
        for step in steps {
            path = format!("{path}.{step}");
            let element = definition.snapshot.iter().find(|element| element.path == path)?;
            if let Some((_, target)) = element.content_reference.as_ref().and_then(|to| to.split_once('#')) {
                target.clone_into(&mut path);
            }
        }
        Some((definition, path))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};
    use wof_fhir_codegen::__private::FhirVersion;

    use super::*;

    fn same(ours: Value, theirs: Value) -> bool {
        let library = Library::core(FhirVersion::R4).unwrap();
        let [ours, theirs] = [ours, theirs].map(|rows| {
            Meaning::new(&library, None, rows.as_array().unwrap().iter().map(|r| Row::from_json(r).unwrap()).collect())
        });
        ours.compare(&theirs).is_ok()
    }

    #[test]
    fn a_spelling_is_allowed_for_and_a_rule_is_not() {
        let period = |id: &str, keys: Value| json!({"id": id, "type": [{"code": "Period"}], "constraint": keys});
        let start = |min| json!({"id": "A.b.start", "min": min, "max": "1", "type": [{"code": "dateTime"}]});
        let plain = period("A.b", json!([]));
        assert!(same(json!([plain]), json!([period("A.b:name", json!(["per-1"]))])));
        assert!(same(json!([plain]), json!([plain, start(0)])));
        assert!(!same(json!([plain]), json!([plain, start(1)])));
        assert!(!same(json!([plain]), json!([period("A.b", json!(["own-1"]))])));
        assert!(!same(json!([plain]), json!([plain, period("A.b:slice", json!([]))])));
    }
}
