//! An ElementDefinition and its parts as plain data.

use std::fmt;

use super::RawExtension;

/// One element of a differential or a snapshot. In a snapshot `min`, `max` and `base` are set.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct ElementDefinition {
    /// Such as `Patient.identifier:personalNumber.system`. Always worked out from paths and slice names.
    pub id: String,
    /// Such as `Patient.identifier.system`.
    pub path: String,
    /// The name of the slice; `a/b` for a reslice of `a`.
    pub slice_name: Option<String>,
    /// The least number of values.
    pub min: Option<u32>,
    /// The greatest number of values.
    pub max: Option<Max>,
    /// The element as the core type first defined it.
    pub base: Option<ElementBase>,
    /// `#id` or `url#id` of the element whose children this one shares.
    pub content_reference: Option<String>,
    /// The allowed types.
    pub types: Vec<TypeRef>,
    /// `fixed[x]`.
    pub fixed: Option<TypedValue>,
    /// `pattern[x]`.
    pub pattern: Option<TypedValue>,
    /// `minValue[x]`.
    pub min_value: Option<TypedValue>,
    /// `maxValue[x]`.
    pub max_value: Option<TypedValue>,
    /// The greatest length in characters.
    pub max_length: Option<u32>,
    /// The value set that codes come from.
    pub binding: Option<Binding>,
    /// How the element is sliced.
    pub slicing: Option<Slicing>,
    /// The invariants.
    pub constraints: Vec<Constraint>,
    /// `mustSupport`.
    pub must_support: Option<bool>,
    /// R5's `mustHaveValue`: a primitive may not be only extensions.
    pub must_have_value: Option<bool>,
    /// R5's `valueAlternatives`: the extensions that may stand in for a primitive's value.
    pub value_alternatives: Vec<String>,
    /// `isModifier`.
    pub is_modifier: Option<bool>,
    /// `isSummary`.
    pub is_summary: Option<bool>,
    /// How XML writes the element, where not as an element.
    pub representation: Vec<Representation>,
    /// A one-line description.
    pub short: Option<String>,
    /// The full description, in Markdown.
    pub definition: Option<String>,
    /// The extensions on the element definition.
    pub extensions: Vec<RawExtension>,
    /// Why some row of a differential below this element could not be applied.
    pub unapplied: Vec<String>,
}

impl ElementDefinition {
    /// The last step of the path, such as `value[x]`.
    pub fn name(&self) -> &str {
        self.path.rsplit('.').next().unwrap_or_default()
    }

    /// Whether the element is a choice of types.
    pub fn is_choice(&self) -> bool {
        self.path.ends_with("[x]")
    }

    /// Whether JSON writes the element as an array, however far a profile has narrowed it.
    pub fn is_list(&self) -> bool {
        self.base.as_ref().map(|base| base.max).or(self.max).is_some_and(|max| max > Max::Bounded(1))
    }
}

/// An upper bound on the number of values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Max {
    /// At most so many.
    Bounded(u32),
    /// `*`.
    Unbounded,
}

impl fmt::Display for Max {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bounded(max) => max.fmt(f),
            Self::Unbounded => f.write_str("*"),
        }
    }
}

/// `ElementDefinition.base`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ElementBase {
    /// Where the element was first defined, such as `Resource.id`.
    pub path: String,
    /// The least number of values there.
    pub min: u32,
    /// The greatest number of values there.
    pub max: Max,
}

/// One allowed type of an element.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct TypeRef {
    /// The code as written: a type name, or a FHIRPath system type's URL.
    pub code: String,
    /// The value must meet one of these profiles.
    pub profiles: Vec<String>,
    /// Pairs of a profile and the id of the element in it to meet, in place of its root.
    pub profile_elements: Vec<(String, String)>,
    /// The target of a reference must meet one of these profiles.
    pub target_profiles: Vec<String>,
    /// `contained`, `referenced` or `bundled`.
    pub aggregation: Vec<String>,
    /// The FHIR type behind a system type, from the `structuredefinition-fhir-type` extension.
    pub fhir_type: Option<String>,
    /// The format of a primitive, from the `regex` extension.
    pub regex: Option<String>,
}

impl TypeRef {
    /// The FHIR type's name, also where `code` is a system type.
    pub fn name(&self) -> &str {
        match &self.fhir_type {
            Some(name) => name,
            None if self.code == "http://hl7.org/fhirpath/System.String" => "string",
            None => &self.code,
        }
    }
}

/// The value of a choice property such as `fixed[x]`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct TypedValue {
    /// The FHIR type's name: `uri`, `dateTime`, `CodeableConcept`.
    pub type_name: String,
    /// The value as compact JSON, in which decimals keep their digits.
    pub json: String,
}

impl TypedValue {
    /// The value as a tree, for looking into. Decimals lose trailing zeros here.
    pub fn value(&self) -> serde_json::Value {
        serde_json::from_str(&self.json).unwrap_or_default()
    }
}

/// `ElementDefinition.binding`.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Binding {
    /// How strictly it holds. A differential may leave it to the parent.
    pub strength: Option<BindingStrength>,
    /// The value set's canonical.
    pub value_set: Option<String>,
    /// The value sets of the additional bindings that are required wherever the element is used.
    pub also_required: Vec<String>,
    /// The required additional bindings that hold only in some uses, or for one value of a list.
    pub conditional: Vec<ConditionalBinding>,
    /// From the `elementdefinition-bindingName` extension.
    pub name: Option<String>,
    /// What the codes are for.
    pub description: Option<String>,
    /// All extensions on the binding, `elementdefinition-maxValueSet` among them.
    pub extensions: Vec<RawExtension>,
}

/// An additional binding that does not hold for every value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ConditionalBinding {
    /// The value set's canonical.
    pub value_set: String,
    /// The UsageContexts that must all apply.
    pub usage: Vec<serde_json::Value>,
    /// Whether one value of a list is enough.
    pub any: bool,
}

/// `ElementDefinition.binding.strength`, weakest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum BindingStrength {
    /// The codes are only examples.
    Example,
    /// The codes are encouraged.
    Preferred,
    /// The codes must be used where one fits.
    Extensible,
    /// The codes must be used.
    Required,
}

/// `ElementDefinition.slicing`.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Slicing {
    /// What tells the slices apart.
    pub discriminators: Vec<Discriminator>,
    /// Whether values must come in the order of the slices.
    pub ordered: Option<bool>,
    /// Whether values outside the slices are allowed. Unset reads as open.
    pub rules: Option<SlicingRules>,
    /// From our extension `urn:wof-fhir:slice-fallback`, for discriminators that the slice itself leaves optional.
    pub fallback: bool,
}

/// `ElementDefinition.slicing.rules`, loosest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub enum SlicingRules {
    /// Other values may come anywhere.
    #[default]
    Open,
    /// Other values may come last.
    OpenAtEnd,
    /// No other values.
    Closed,
}

/// `ElementDefinition.slicing.discriminator`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Discriminator {
    /// What is compared.
    pub kind: DiscriminatorKind,
    /// Where, in restricted FHIRPath.
    pub path: String,
}

/// `ElementDefinition.slicing.discriminator.type`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum DiscriminatorKind {
    /// A fixed value, a pattern or a required binding.
    Value,
    /// The same as `Value`.
    Pattern,
    /// Presence or absence.
    Exists,
    /// The type.
    Type,
    /// Conformance to a profile.
    Profile,
    /// The index in the list.
    Position,
}

/// An invariant.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Constraint {
    /// Such as `per-1`.
    pub key: String,
    /// An unstated severity reads as error.
    pub severity: Severity,
    /// The rule in words.
    pub human: Option<String>,
    /// The rule in FHIRPath.
    pub expression: Option<String>,
    /// The canonical of the definition that first stated it.
    pub source: Option<String>,
    /// From the `elementdefinition-bestpractice` extension.
    pub best_practice: bool,
}

/// `ElementDefinition.constraint.severity`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Severity {
    /// A resource that breaks the rule is invalid.
    Error,
    /// A resource that breaks the rule is still valid.
    Warning,
}

/// `ElementDefinition.representation`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Representation {
    /// An XML attribute.
    XmlAttr,
    /// XML text.
    XmlText,
    /// The type is in `xsi:type`.
    TypeAttr,
    /// CDA narrative.
    CdaText,
    /// XHTML.
    Xhtml,
}
