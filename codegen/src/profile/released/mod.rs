//! Keeps the signatures of released types when their definitions gain rules.
//!
//! A released struct keeps its fields and their types, and carries what is new as rules alone. So a new slice's values
//! stay in their list. What a new struct would have had a typed field for becomes an [`Addition`] beside the old one.

mod additions;
mod record;

use std::mem::take;

pub use additions::Addition;
pub use record::Record;
use record::{Entry, Signature};
use wof_fhir_runtime::__private::Rules;

use super::element::Site;
use super::structure::{Inherited, Shaper};
use super::{Codes, Field, Fill, Shape, Type};

impl<'a> Shaper<'_, 'a> {
    fn released(&self) -> Option<&'a Entry> {
        self.catalog.released?.entry(&self.profile.name)
    }

    /// The site with the name that its type was released under, or else with none that another type was.
    pub(super) fn with_released_name(&self, mut site: Site) -> Site {
        let Some(released) = self.released() else { return site };
        match released.field(&site.id).and_then(Signature::own_name) {
            Some(name) => site.names.insert(0, name.into()),
            None => site.names.iter_mut().filter(|name| released.uses(name)).for_each(|name| name.push_str("Typed")),
        }
        site
    }

    /// Whether a slice is new in a released list, whose accessor must go on giving its values.
    pub(super) fn is_later_slice(&self, list: &Site, slice: &str) -> bool {
        let has = |id: &str| self.released().is_some_and(|released| released.fields.iter().any(|field| field.id == id));
        has(&list.id) && !has(&format!("{}:{slice}", list.id))
    }

    /// Whether a value was released as one of FHIR's own types.
    pub(super) fn was_plain(&self, site: &Site) -> bool {
        self.released().and_then(|released| released.field(&site.id)).is_some_and(Signature::is_plain)
    }

    /// Whether a value was released as a struct of this file.
    pub(super) fn was_nested(&self, site: &Site) -> bool {
        let Some(released) = self.released() else { return false };
        released.field(&site.id).and_then(Signature::own_name).is_some_and(|name| released.has_struct(name))
    }

    /// Gives each released field its signature back, and adds the methods for what is new.
    pub(super) fn keep_released(&mut self) {
        let Some(released) = self.released() else { return };
        for index in 0..self.profile.structs.len() {
            let owner = self.profile.structs[index].name.clone();
            let mut enums = Vec::new();
            for signature in released.fields.iter().filter(|field| field.owner == owner) {
                self.restore_prohibited(index, signature);
                let base = self.profile.structs[index].base.clone();
                let fields = &mut self.profile.structs[index].fields;
                let Some(field) = fields.iter_mut().find(|field| field.id == signature.id) else { continue };
                let inherited = inherited(self.catalog.release, &base, &field.element);
                enums.extend(restore(field, signature, inherited).map(|codes| (field.id.clone(), codes)));
            }
            if released.has_struct(&owner) {
                self.add_methods(index, enums);
            }
        }
    }

    /// An element that is prohibited now keeps its field, and a value in that is refused.
    fn restore_prohibited(&mut self, index: usize, signature: &Signature) {
        let made = &mut self.profile.structs[index];
        let name = signature.id.strip_prefix(&made.id).map(|name| name.trim_start_matches('.').trim_end_matches("[x]"));
        let is_it = |(child, rules): &(String, Rules)| Some(child.as_str()) == name && rules.max == Some(0);
        let Some(at) = made.rules.children.iter().position(is_it) else { return };
        let (name, rules) = made.rules.children.remove(at);
        let Some(inherited) = inherited(self.catalog.release, &made.base, &name) else { return };
        let site = Site { id: signature.id.clone(), names: Vec::new(), identity: Vec::new() };
        let field = self.element(signature.name.clone(), &site, inherited, 0, Rules::default(), false);
        self.profile.structs[index].fields.push(Field { max: Some(0), rules, is_loose: true, ..field });
    }
}

/// The base field for an element of a type.
fn inherited<'a>(release: &'a crate::base::Release, base: &str, element: &str) -> Option<Inherited<'a>> {
    let (owner, structure) = release.structure(if release.is_primitive(base) { "Element" } else { base })?;
    Some((owner, structure.fields.iter().find(|field| field.name == element)?))
}

/// Undoes what a narrower rule does to a signature. Gives the enum that the field would have had.
/// A rule that was loosened cannot be undone, and [`Record::verify`] reports it.
fn restore<'a>(field: &mut Field<'a>, signature: &Signature, inherited: Option<Inherited<'a>>) -> Option<Codes> {
    let mut codes = if signature.codes.is_empty() { take(&mut field.codes) } else { None };
    let plain = match signature.ty.strip_prefix("base:") {
        Some(name) => Some(Type::Base(name.into())),
        None => inherited.filter(|_| signature.is_plain()).map(|(owner, base)| Type::Inherited(owner, base)),
    };
    if let Some(Type::Coded(coded)) = plain.map(|plain| std::mem::replace(&mut field.ty, plain)) {
        codes = Some(coded);
    }
    field.refers_to.clone_from(&signature.refers_to);
    let is_required = |shape| matches!(shape, Shape::One | Shape::NonEmpty);
    let is_list = |shape| matches!(shape, Shape::List | Shape::NonEmpty);
    if let Some(shape) = signature.shape.filter(|shape| *shape != field.shape)
        && (is_required(field.shape) || !is_required(shape))
        && (is_list(shape) || !is_list(field.shape))
    {
        (field.rules.min, field.rules.max) = (field.min, field.max.filter(|max| is_list(shape) || *max == 0));
        (field.shape, field.is_loose) = (shape, true);
    }
    if signature.fill.is_empty() {
        field.is_loose |= field.fill == Fill::Settled;
        field.fill = Fill::No;
    }
    codes
}
