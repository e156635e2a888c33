//! A StructureDefinition as plain data.

use super::ElementDefinition;

/// A type, a resource or a profile of one.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct StructureDefinition {
    /// The file it was read from, for messages.
    pub source: String,
    /// The resource id.
    pub id: Option<String>,
    /// The canonical URL, without a version.
    pub url: String,
    /// The business version.
    pub version: Option<String>,
    /// The computable name; where the file has none, its id or the end of its URL.
    pub name: String,
    /// The name for people.
    pub title: Option<String>,
    /// The description, in Markdown.
    pub description: Option<String>,
    /// The FHIR version, as the file states it.
    pub fhir_version: Option<String>,
    /// What sort of structure it is.
    pub kind: StructureKind,
    /// Whether it has no instances of its own.
    pub is_abstract: bool,
    /// The type that it defines or constrains, such as `Patient`.
    pub type_name: String,
    /// The canonical of its parent.
    pub base_definition: Option<String>,
    /// How it relates to its parent.
    pub derivation: Derivation,
    /// For an extension: where it may be used.
    pub contexts: Vec<ExtensionContext>,
    /// For an extension: FHIRPath rules on the element that carries it.
    pub context_invariants: Vec<String>,
    /// The extensions on the definition itself.
    pub extensions: Vec<RawExtension>,
    /// The elements that differ from the parent.
    pub differential: Vec<ElementDefinition>,
    /// All elements, depth first, each slice after the children of the element that it slices.
    /// Never empty in what [`Library::snapshot`](super::Library::snapshot) returns.
    pub snapshot: Vec<ElementDefinition>,
}

/// `StructureDefinition.kind`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum StructureKind {
    /// A primitive type.
    PrimitiveType,
    /// A complex datatype or an extension.
    ComplexType,
    /// A resource.
    #[default]
    Resource,
    /// A logical model.
    Logical,
}

/// `StructureDefinition.derivation`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Derivation {
    /// A new type, or a root type with no parent.
    Specialization,
    /// A profile.
    #[default]
    Constraint,
}

/// One place where an extension may be used.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ExtensionContext {
    /// How to read `expression`.
    pub kind: ContextKind,
    /// An element id, an extension's URL or a FHIRPath expression.
    pub expression: String,
}

/// `StructureDefinition.context.type`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ContextKind {
    /// An element id or a type name.
    Element,
    /// Another extension's URL.
    Extension,
    /// A FHIRPath expression.
    FhirPath,
}

/// An extension on a definition, uninterpreted.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RawExtension {
    /// Its URL.
    pub url: String,
    /// The whole extension, `url` included.
    pub json: serde_json::Value,
}

impl RawExtension {
    /// Its `value[x]`, of whichever type.
    pub fn value(&self) -> Option<&serde_json::Value> {
        self.json.as_object()?.iter().find(|(key, _)| key.starts_with("value")).map(|(_, value)| value)
    }
}
