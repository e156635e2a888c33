//! A minimal and a full value of every shipped resource profile, most of them made through its builder.
//!
//! A full value has every slice and every constrained element, so that each rule can be broken in it.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wof_fhir_models::__private::{Definition, GUIDES, Model, Request, Version, check};
use wof_fhir_models::prelude::*;
use wof_fhir_models::{Limits, Rejected};

use crate::official::content;

/// A profile's two values, and the same as values of each of its parents.
macro_rules! samples {
    ($minimal:expr, $full:expr $(; $($parent:ty),+)?) => {{
        let (minimal, full) = ($minimal, $full);
        vec![
            $($(Sample::new(<$parent>::try_from(minimal.clone())?, <$parent>::try_from(full.clone())?, |value| {
                value.into_builder().build()
            }),)+)?
            Sample::new(minimal, full, |value| value.into_builder().build()),
        ]
    }};
}

mod au_pd;
mod hvo;
pub mod hvo_catalogue;
mod nhs_uk;
mod nhsd;
pub mod pca;
mod pca_publisher;
pub mod wof_connect;
mod wof_portal;

pub type Samples = Result<Vec<Sample>, Report>;

type Outcome = Result<String, Report>;

pub struct Sample {
    pub definition: &'static Definition,
    pub version: &'static Version,
    /// The minimal and the full value, as JSON.
    pub values: [String; 2],
    /// Reads JSON as the profile and writes it again.
    pub read: fn(&str) -> Outcome,
    /// The same, asserting on the way that every route into the type agrees and that the laws hold.
    pub read_every_way: Box<dyn Fn(&str) -> Outcome>,
    /// Asserts that both values, as they were built, come back equal from each format.
    pub assert_round_trips: Box<dyn Fn()>,
}

pub trait Shipped:
    Profile
    + Model<Base: Fhir + From<Self> + PartialEq + Clone>
    + TryFrom<Self::Base, Error = Rejected<Self::Base>>
    + Serialize
    + DeserializeOwned
    + Clone
    + PartialEq
    + Debug
    + 'static
{
}

impl<P> Shipped for P where
    P: Profile
        + Model<Base: Fhir + From<P> + PartialEq + Clone>
        + TryFrom<P::Base, Error = Rejected<P::Base>>
        + Serialize
        + DeserializeOwned
        + Clone
        + PartialEq
        + Debug
        + 'static
{
}

impl Sample {
    fn new<P: Shipped>(minimal: P, full: P, rebuild: fn(P) -> Result<P, Report>) -> Self {
        Self {
            definition: P::profile().unwrap(),
            version: P::fhir_version(),
            values: [minimal.to_json(), full.to_json()],
            read: |text| Ok(P::from_json(text)?.to_json()),
            read_every_way: Box::new(move |text| read_every_way(text, rebuild).map(|value| value.to_json())),
            assert_round_trips: Box::new(move || [&minimal, &full].into_iter().for_each(assert_round_trips)),
        }
    }

    /// The name of the guide's module.
    pub fn module(&self) -> &'static str {
        GUIDES.iter().find(|shipped| std::ptr::eq(shipped.guide, self.definition.guide.unwrap())).unwrap().module
    }

    pub fn name(&self) -> String {
        format!("{}::{} {}", self.module(), self.definition.name, self.definition.version)
    }
}

pub fn all() -> Vec<Sample> {
    let guides =
        [au_pd::all, hvo::all, nhs_uk::all, nhsd::all, pca::all, wof_connect::all, wof_portal::all].map(|all| all());
    guides.into_iter().flat_map(Result::unwrap).collect()
}

/// The first law.
pub fn assert_round_trips<P: Shipped>(value: &P) {
    assert_eq!(&P::from_json(&value.to_json()).unwrap(), value);
    assert_eq!(&P::from_xml(&value.to_xml().unwrap()).unwrap(), value);
    assert_eq!(&serde_json::from_str::<P>(&serde_json::to_string(value).unwrap()).unwrap(), value);
    assert_eq!(&P::try_from(P::Base::from(value.clone())).unwrap(), value);
}

/// Reads JSON by every route, and asserts the second and third laws.
pub fn read_every_way<P: Shipped>(text: &str, rebuild: fn(P) -> Result<P, Report>) -> Result<P, Report> {
    let read = P::from_json(text);
    let errors = |report: &Report| report.errors().map(|issue| (issue.path(), issue.kind())).collect::<Vec<_>>();
    let verdict = read.as_ref().map_err(errors);
    assert_eq!(serde_json::from_str::<P>(text).ok().as_ref(), read.as_ref().ok(), "serde, on {text}");
    if let Ok(base) = P::Base::from_json(text) {
        assert_eq!(P::from_xml(&base.to_xml().unwrap()).as_ref().map_err(errors), verdict, "XML, on {text}");
        let checked = base.with_node(|node| validate(node, P::profile().unwrap()));
        assert_eq!(errors(&checked), verdict.clone().err().unwrap_or_default(), "the command line's check, on {text}");
        let converted = P::try_from(base.clone());
        assert_eq!(converted.as_ref().map_err(|rejected| errors(rejected.report())), verdict, "TryFrom, on {text}");
        assert!(converted.map_or_else(Rejected::into_value, P::Base::from) == base, "handed back changed: {text}");
    }
    if let Ok(value) = &read {
        assert_eq!(content(&value.to_json()), content(text));
        assert_eq!(value.to_json(), P::Base::from(value.clone()).to_json(), "written from its fields: {text}");
        assert_eq!(&rebuild(value.clone()).unwrap(), value, "rebuilt from {text}");
    }
    read
}

/// Checks a base value as `wof-fhir validate --profile` does.
pub fn validate(node: wof_fhir_models::__private::Node<'_>, profile: &Definition) -> Report {
    let limits = &Limits::default();
    check(
        node,
        &Request { profiles: &[profile], guides: &[], just_read: false, errors_only: false, limits, terminology: None },
        None,
    )
}

/// A value with these changes to its JSON, for what has too many parts to build one by one.
pub fn with<P: Shipped>(value: &P, changes: serde_json::Value) -> Result<P, Report> {
    P::from_json(&super::patch::patched(&value.to_json(), &changes))
}

/// A code of our own, for an element whose codes the guide does not print.
pub fn code(code: &str) -> r4::Coding {
    r4::Coding::new("https://example.org/codes", code)
}

pub fn identifier(value: &str) -> r4::Identifier {
    r4::Identifier::new("https://example.org/ids", value)
}

/// An extension that no guide knows.
pub fn unknown() -> Extension {
    Extension::new("https://example.org/note", "kept")
}
