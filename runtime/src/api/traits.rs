//! The traits that users call, and the hidden ones by which the derives plug a type into them.

use super::path;
use crate::api::{Reader, Ref};
use crate::check::{self, Request, Terminology};
#[cfg(feature = "xml")]
use crate::format::xml;
use crate::format::{Origin, json};
use crate::model::{Item, Node, Struct, Version};
use crate::report::Report;
use crate::rules::Definition;
use crate::text::Limits;

/// Reading, writing and checking. Every resource, datatype and profile type has it.
pub trait Fhir: Model {
    /// Reads FHIR JSON, strictly. A [`Reader`] can change the limits or read leniently.
    ///
    /// A base type is checked for structure, primitive formats and required bindings. A profile type is checked for
    /// everything, invariants included.
    ///
    /// # Errors
    /// A report of every fault, each with its path, line and column.
    fn from_json(text: &str) -> Result<Self, Report> {
        Reader::new().json(text)
    }

    /// Writes FHIR JSON on one line.
    fn to_json(&self) -> String {
        self.json_from_fields().unwrap_or_else(|| self.with_node(to_json))
    }

    /// Writes FHIR JSON, indented.
    fn to_json_pretty(&self) -> String {
        crate::syntax::json::indent(&self.to_json())
    }

    /// Reads FHIR XML, strictly, with the same checks as [`from_json`](Self::from_json).
    ///
    /// Comments and processing instructions are passed over. A DOCTYPE is refused, so no entity is ever expanded or
    /// fetched.
    ///
    /// # Errors
    /// A report of every fault, each with its path, line and column.
    #[cfg(feature = "xml")]
    fn from_xml(text: &str) -> Result<Self, Report> {
        Reader::new().xml(text)
    }

    /// Writes a FHIR XML document, with no white space between elements.
    ///
    /// # Errors
    /// A report of each value that XML cannot hold: text with a control character other than a tab or a line break,
    /// narrative that is not one well-formed XHTML `div`, or an id or extension on such a `div`.
    #[cfg(feature = "xml")]
    fn to_xml(&self) -> Result<String, Report> {
        self.with_node(|node| xml::write(node, xml::Layout::Compact))
    }

    /// Writes a FHIR XML document, indented.
    ///
    /// # Errors
    /// As for [`to_xml`](Self::to_xml).
    #[cfg(feature = "xml")]
    fn to_xml_pretty(&self) -> Result<String, Report> {
        self.with_node(|node| xml::write(node, xml::Layout::Indented))
    }

    /// Checks everything, invariants included.
    ///
    /// A value of a profile type is valid already; its report holds the warnings, and what could not be checked.
    fn validate(&self) -> Report {
        self.validate_with(&Limits::DEFAULT)
    }

    /// [`validate`](Self::validate) with other limits.
    fn validate_with(&self, limits: &Limits) -> Report {
        self.with_node(|node| validate(node, Self::profile(), limits, None))
    }

    /// [`validate`](Self::validate), asking a [`Terminology`] about each code that cannot be decided offline.
    fn validate_with_terminology(&self, terminology: &dyn Terminology) -> Report {
        self.with_node(|node| validate(node, Self::profile(), &Limits::DEFAULT, Some(terminology)))
    }

    /// [`validate`](Self::validate), and checks the answers against a Questionnaire.
    ///
    /// If this value is a QuestionnaireResponse, it is checked against `questionnaire` whichever one it names. A
    /// response within it, as in a Bundle, is checked if it names that Questionnaire's URL.
    fn validate_answers(&self, questionnaire: &impl ResourceType) -> Report {
        match questionnaire.with_node(check::guide_of_questionnaire) {
            Ok(guide) => validate_within(self, &guide),
            Err(report) => report,
        }
    }

    /// Evaluates FHIRPath with this value as its focus.
    ///
    /// # Errors
    /// The expression has no meaning for this data, needs a value set or profile that was not loaded, or takes more
    /// work than its options allow.
    fn fhirpath(&self, expression: &path::Expression) -> Result<Vec<path::Item>, path::Error> {
        self.with_node(|node| expression.evaluate(node, Self::profile()))
    }
}

impl<T: Model> Fhir for T {}

fn validate(
    node: Node<'_>,
    profile: Option<&Definition>,
    limits: &Limits,
    terminology: Option<&dyn Terminology>,
) -> Report {
    let profiles = profile.as_slice();
    check::check(
        node,
        &Request { profiles, guides: &[], just_read: false, errors_only: false, limits, terminology },
        None,
    )
}

fn to_json(node: Node<'_>) -> String {
    json::to_text(node)
}

/// A type of FHIR itself, not of a profile: plain data that can hold an invalid value.
pub trait BaseType: Model<Base = Self> + Item {}

impl<T: Model<Base = T> + Item> BaseType for T {}

/// One particular resource type, or a profile of one.
pub trait ResourceType: Model {
    /// The `Reference` type of its release.
    type Reference: Struct;

    /// The resource type's name, such as `Patient`.
    fn resource_type() -> &'static str {
        <Self::Base as Item>::TYPES.first().map_or("Resource", |ty| ty.name())
    }

    /// The resource's id.
    fn resource_id(&self) -> Option<&str>;

    /// A relative reference to it, if it has an id.
    fn to_ref(&self) -> Option<Ref<Self::Base>>
    where
        Self::Base: ResourceType,
    {
        self.resource_id().map(Ref::id)
    }
}

/// A type that can be the root of a document.
pub trait Model: Sized {
    /// The base type that it is read as and written from.
    #[doc(hidden)]
    type Base: Item;

    #[doc(hidden)]
    fn fhir_version() -> &'static Version;

    #[doc(hidden)]
    fn profile() -> Option<&'static Definition> {
        None
    }

    /// Finishes a strict read.
    #[doc(hidden)]
    fn from_read(base: &mut Option<Self::Base>, origin: Origin, limits: &Limits) -> Result<Self, Report>;

    /// Its JSON, if it has a quicker way to that than through its base value.
    #[doc(hidden)]
    #[inline]
    fn json_from_fields(&self) -> Option<String> {
        None
    }

    #[doc(hidden)]
    fn into_base(self) -> Self::Base;

    #[doc(hidden)]
    fn with_node<R>(&self, visit: impl FnOnce(Node<'_>) -> R) -> R;
}

/// [`Fhir::validate`], with the definitions and Questionnaires of one more guide.
pub fn validate_within<T: Fhir>(value: &T, guide: &crate::rules::Guide) -> Report {
    let (profile, limits) = (T::profile(), &Limits::DEFAULT);
    let request = Request {
        profiles: profile.as_slice(),
        guides: &[guide],
        just_read: false,
        errors_only: false,
        limits,
        terminology: None,
    };
    value.with_node(|node| check::check(node, &request, None))
}
