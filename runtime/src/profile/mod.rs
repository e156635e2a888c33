//! What `#[derive(Profile)]` stands on.
//!
//! A profile value is always made the same way: a base value is checked against the type's rules, and its elements
//! are then moved into the struct's fields. A builder fills in a base value, and JSON is written from the fields.

mod draft;
mod fill;
pub mod input;
mod later;
mod layout;
mod load;
mod non_empty;
mod part;
mod store;
mod waived;
mod write;

use std::fmt;

pub use draft::{Draft, Given, Missing};
pub use later::{SliceKey, code_of, slice_value};
pub use layout::{Fill, Layout, Member, Versioned};
pub use load::{Opened, Rest, Source, as_base, take_boxed, take_list, take_optional};
pub use non_empty::NonEmpty;
pub use part::{Part, Place, Proof, Widen, is_part};
pub use store::{Sink, widen};
pub use waived::{Waivable, Waived, WaivedView, view_list, view_non_empty, waive};
pub use write::{Fields, Seen, to_json as fields_to_json};

use crate::api::{Fhir, ResourceType};
use crate::check::{Labels, Question};
use crate::format::Origin;
use crate::model::{Item, NodeMut, Struct};
use crate::report::{Issue, IssueCode, Report, Step};
use crate::rules::{PartInfo, Rules};
use crate::text::Limits;

/// A type whose every value conforms to a profile. `#[derive(Profile)]` implements it.
pub trait Profile: Fhir {
    /// The profile's canonical URL.
    const URL: &'static str;
    /// The profile's version, if it states one.
    const VERSION: Option<&'static str>;
    /// The profile's published name.
    const NAME: &'static str;

    /// The ids of the elements and slices that the profile flags as must-support, such as `Patient.birthDate`.
    fn must_support() -> Vec<String> {
        let mut ids = Vec::new();
        if let Some(definition) = Self::profile() {
            flagged(definition.rules(), definition.type_name().unwrap_or_default(), &mut ids);
        }
        ids
    }
}

fn flagged(rules: &Rules, id: &str, ids: &mut Vec<String>) {
    if rules.must_support && !ids.iter().any(|known| known == id) {
        ids.push(id.into());
    }
    for part in rules.part.iter().chain(&rules.one_of) {
        // Another profile's flags are its own.
        if let PartInfo::Profile(definition) = part
            && definition().url.is_empty()
        {
            flagged(definition().rules(), id, ids);
        }
    }
    rules.types.iter().for_each(|ty| flagged(&ty.rules, id, ids));
    rules.children.iter().for_each(|(name, child)| flagged(child, &format!("{id}.{name}"), ids));
    rules.slices.iter().for_each(|(name, slice)| flagged(slice, &format!("{id}:{name}"), ids));
}

/// A base value that does not conform to a profile, handed back with the reasons.
#[derive(Clone, PartialEq)]
pub struct Rejected<T> {
    value: Box<T>,
    report: Report,
}

impl<T> Rejected<T> {
    /// Why it was refused.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The value, unchanged.
    pub fn into_value(self) -> T {
        *self.value
    }
}

impl<T> From<Rejected<T>> for Report {
    fn from(rejected: Rejected<T>) -> Self {
        rejected.report
    }
}

impl<T> fmt::Display for Rejected<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(f)
    }
}

/// The report alone: the value is patient data, and errors end up in logs.
impl<T> fmt::Debug for Rejected<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(f)
    }
}

/// The source is the [`Report`].
impl<T> std::error::Error for Rejected<T> {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.report)
    }
}

/// Look-ups in a list of extensions.
pub trait Extensions<E>: AsRef<[E]>
where
    E: ExtensionType,
{
    /// The first extension with this URL.
    fn by_url(&self, url: &str) -> Option<&E> {
        self.as_ref().iter().find(|extension| extension.url_text() == url)
    }

    /// The first extension with the URL of `P`, as a `P`; `None` if there is none.
    ///
    /// # Errors
    /// When that extension does not conform to its definition.
    fn typed<P: Profile + TryFrom<E::Plain, Error = Rejected<E::Plain>>>(&self) -> Result<Option<P>, Report> {
        Ok(self.by_url(P::URL).map(E::to_plain).map(P::try_from).transpose()?)
    }
}

impl<E: ExtensionType> Extensions<E> for [E] {}

/// A release's `Extension`, or a profile's struct for extensions of any URL.
pub trait ExtensionType {
    /// The release's `Extension`.
    type Plain;

    /// Its URL.
    fn url_text(&self) -> &str;

    /// A copy as the release's type.
    fn to_plain(&self) -> Self::Plain;
}

/// A profile struct's rules, as a guide lists them.
pub fn definition_of<T: Proof>() -> &'static crate::rules::Definition {
    T::layout().definition
}

/// A type that `refers_to` can name.
#[diagnostic::on_unimplemented(message = "`refers_to` takes FHIR's own resources, such as `r4::Patient`, not `{Self}`")]
pub trait ReferenceTarget {}

#[diagnostic::do_not_recommend]
impl<T: ResourceType + Struct> ReferenceTarget for T {}

/// Compiles only for such a type.
pub fn is_target<T: ReferenceTarget>() {}

/// `TryFrom<Base>` of every profile type.
pub fn narrow<T: Proof>(mut base: T::Base) -> Result<T, Rejected<T::Base>> {
    prove(base.node_mut(), Origin::Made, &Limits::DEFAULT).map_err(|report| Rejected { value: Box::new(base), report })
}

/// Checks a base value and, if it conforms, moves its elements into a `T`.
pub fn prove<T: Proof>(base: NodeMut<'_>, origin: Origin, limits: &Limits) -> Result<T, Report> {
    let mut labels = Labels::default();
    conforming(&base, T::layout(), origin, limits, &mut labels)?;
    T::load(base, &labels).ok_or_else(|| misfit(T::layout()))
}

/// [`prove`], for the value that a reader has left in its place.
#[inline]
pub fn prove_read<T: Proof>(base: &mut Option<T::Base>, origin: Origin, limits: &Limits) -> Result<T, Report> {
    let Some(base) = base else { return Err(misfit(T::layout())) };
    prove(base.node_mut(), origin, limits)
}

fn conforming(
    base: &NodeMut<'_>,
    layout: &'static Layout,
    origin: Origin,
    limits: &Limits,
    labels: &mut Labels,
) -> Result<(), Report> {
    Question { profile: Some(layout.definition), guides: &[], origin, limits }.settle(base.as_node(), Some(labels))
}

/// A conforming value fits its struct, unless a hand-written struct gives an element a type that it cannot have.
#[cold]
fn misfit(layout: &Layout) -> Report {
    let name = &layout.definition.name;
    let message = format!("the fields of {name} cannot hold this value: give each the name and type of its element");
    Issue::error(IssueCode::Definition, message).at(Step::named(layout.type_name())).into()
}
