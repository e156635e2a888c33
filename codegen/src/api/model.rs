//! What a server offers, as plain data with its Rust names.

use crate::load::FhirVersion;

/// One CapabilityStatement.
#[derive(Debug)]
pub struct Server {
    pub rust_name: String,
    /// The module of its builders.
    pub module: String,
    pub version: FhirVersion,
    /// The statement's own name.
    pub name: String,
    pub url: Option<String>,
    pub description: Option<String>,
    /// What the server offers at its root. Its methods are the server's own.
    pub system: Endpoint,
    pub resources: Vec<Resource>,
    pub operations: Vec<Operation>,
    pub sets: Vec<TypeSet>,
    pub api_key_header: Option<String>,
    pub error_codes: Option<ErrorCodes>,
}

/// An enum of a server's own error codes.
#[derive(Debug)]
pub struct ErrorCodes {
    pub rust_name: String,
    pub codes: Vec<ErrorCode>,
}

#[derive(Debug)]
pub struct ErrorCode {
    pub variant: String,
    pub code: String,
    /// The key of the rule that it reports.
    pub rule: String,
}

/// A Rust type.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    /// By its name in the release's module.
    Base(String),
    /// By its name in the guide's module.
    Profile(String),
}

impl Type {
    pub fn base(name: &str) -> Self {
        Self::Base(name.into())
    }

    pub fn name(&self) -> &str {
        let (Self::Base(name) | Self::Profile(name)) = self;
        name
    }
}

/// One resource type of a server.
#[derive(Debug)]
pub struct Resource {
    /// The server's method that leads to it.
    pub method: String,
    pub rust_name: String,
    /// A declared profile that has no type, so that the base type is used instead.
    pub missing_profile: Option<String>,
    pub endpoint: Endpoint,
}

/// What is offered on one resource type, or at the root.
#[derive(Debug)]
pub struct Endpoint {
    /// `Resource` at the root.
    pub resource_type: String,
    /// What is read and written.
    pub ty: Type,
    pub interactions: Vec<Interaction>,
    pub search: Option<Search>,
    pub invocations: Vec<Invocation>,
    /// What every transaction must meet.
    pub transaction_profile: Option<Type>,
    pub supported_transactions: Vec<Transaction>,
}

/// A method that sends a transaction of one profile.
#[derive(Debug)]
pub struct Transaction {
    pub method: String,
    pub profile: Type,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interaction {
    Read,
    ReadVersion,
    Create,
    CreateUnlessExists,
    Update,
    UpdateIfUnchanged,
    UpdateWhere,
    Patch,
    Delete,
    HistoryOfOne,
    History,
    Transaction,
    Batch,
}

#[derive(Debug)]
pub struct Search {
    pub rust_name: String,
    pub parameters: Vec<SearchParameter>,
    pub includes: Vec<Include>,
    pub is_get_only: bool,
    pub other_posts: Vec<OtherPost>,
}

/// A method that sends a search by `POST` with another content type than a form's.
#[derive(Debug)]
pub struct OtherPost {
    pub method: String,
    pub content_type: String,
}

#[derive(Debug)]
pub struct SearchParameter {
    pub name: String,
    pub method: String,
    pub kind: Kind,
    pub documentation: Option<String>,
}

/// Named as in `wof_fhir_models::api::kind`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Kind {
    Token,
    Text,
    Date,
    Number,
    Quantity,
    Uri,
    Near,
    Point,
    Special,
    Reference(Allowed),
    Composite(Vec<Kind>),
}

/// The resource types or profiles that may stand somewhere.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Allowed {
    Any,
    Only(Type),
    /// The [`TypeSet`] of this name.
    Set(String),
}

#[derive(Debug)]
pub struct TypeSet {
    pub rust_name: String,
    pub members: Vec<Type>,
}

#[derive(Debug)]
pub struct Include {
    pub method: String,
    /// `_include`, `_include:iterate` or `_revinclude`.
    pub parameter: &'static str,
    pub value: String,
}

/// A method that starts an operation.
#[derive(Debug)]
pub struct Invocation {
    pub method: String,
    /// The name in the URL, without `$`.
    pub code: String,
    pub on_instance: bool,
    /// Its position in [`Server::operations`].
    pub operation: usize,
}

/// One OperationDefinition.
#[derive(Debug)]
pub struct Operation {
    pub url: String,
    pub description: Option<String>,
    /// Whether the definition was loaded. If not, nothing is known of inputs and output.
    pub is_defined: bool,
    pub transport: Transport,
    pub inputs: Group<Input>,
    pub output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transport {
    Post,
    PostOrGet,
    /// A search with `_query`.
    NamedQuery,
}

/// An operation's parameters in one direction, or one parameter's parts, as a struct.
#[derive(Debug)]
pub struct Group<C> {
    pub rust_name: String,
    pub parameters: Vec<Parameter<C>>,
}

#[derive(Debug)]
pub struct Parameter<C> {
    pub name: String,
    pub rust_name: String,
    pub required: bool,
    /// `None` for any number.
    pub max: Option<usize>,
    pub documentation: Option<String>,
    pub content: C,
}

#[derive(Debug)]
pub enum Input {
    Value(Type),
    Reference(Allowed),
    Search(Kind),
    Resource(Type, Allowed),
    AnyResource,
    Parts(Group<Input>),
}

#[derive(Debug)]
pub enum Output {
    Nothing,
    /// A lone `return` that is a resource.
    Resource {
        ty: Type,
        optional: bool,
    },
    /// A lone `return` that is a search's result.
    Page {
        matches: Type,
        bundle: Type,
        optional: bool,
    },
    Parameters(Group<Field>),
}

#[derive(Debug)]
pub enum Field {
    Value(Type),
    Resource(Type),
    Parts(Group<Field>),
}
