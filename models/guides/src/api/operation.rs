//! An operation's inputs, as a `Parameters` body or as a query.

use http::Method;
use wof_fhir_runtime::__private::{Item, Node, push_string, to_text};

use super::call::{FHIR_JSON, ReadFn};
use super::kind::Allows;
use super::param::Term;
use super::query::Query;
use super::{Call, Error, Param};
use crate::by_name::{add, set_copy, set_text};
use crate::url_text::{encode, encode_search};
use crate::{BaseType, BundleType, Fhir, Ref, ResourceType};

/// A resource for an operation's input: a value of one of the `Profiles`, or an [`Unchecked`] `Base`.
#[diagnostic::on_unimplemented(
    message = "the operation does not take a `{Self}` here",
    label = "it takes `{Profiles}`",
    note = "convert it with `try_into()`, or wrap a `{Base}` in `api::Unchecked` to send it as it is"
)]
pub trait ResourceInput<Base, Profiles> {
    #[doc(hidden)]
    fn json(self) -> Json;
}

pub struct Json(String);

impl<T: ResourceType, Profiles: Allows<T>> ResourceInput<T::Base, Profiles> for T {
    fn json(self) -> Json {
        Json(self.to_json())
    }
}

/// A base resource that is sent as it is where an operation asks for a profile. It is for handing a server back
/// what it gave, when that breaks the server's own profile.
#[derive(Debug, Clone)]
pub struct Unchecked<T>(pub T);

impl<T: BaseType, Profiles> ResourceInput<T, Profiles> for Unchecked<T> {
    fn json(self) -> Json {
        Json(self.0.to_json())
    }
}

/// A reference for an operation's input: a [`Ref`] to one of the `Targets`, or the release's plain reference `R`.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a reference to `{Targets}`")]
pub trait ReferenceInput<R, Targets> {
    #[doc(hidden)]
    fn plain(self) -> R;
}

impl<T: ResourceType, Targets: Allows<T::Base>> ReferenceInput<T::Reference, Targets> for Ref<T> {
    fn plain(self) -> T::Reference {
        self.into_reference()
    }
}

impl<Targets> ReferenceInput<Self, Targets> for crate::r4::Reference {
    fn plain(self) -> Self {
        self
    }
}

#[cfg(feature = "r4b")]
impl<Targets> ReferenceInput<Self, Targets> for crate::r4b::Reference {
    fn plain(self) -> Self {
        self
    }
}

#[cfg(feature = "r5")]
impl<Targets> ReferenceInput<Self, Targets> for crate::r5::Reference {
    fn plain(self) -> Self {
        self
    }
}

/// The inputs of an operation, or the parts of one input.
#[derive(Debug, Clone, Default)]
pub struct Inputs(Vec<Input>);

#[derive(Debug, Clone)]
struct Input {
    /// As declared, without a modifier.
    name: String,
    max: Option<usize>,
    /// The whole `Parameters.parameter`.
    json: Result<String, Error>,
    /// Its name and encoded value in a query, if it can stand in one.
    pair: Option<(String, String)>,
}

/// Each method takes the input's name and its upper bound. Setting a single input again replaces it.
#[allow(missing_docs, reason = "the generated methods that call these are documented")]
impl Inputs {
    pub fn value<B: BundleType, V: Item>(&mut self, name: &str, max: Option<usize>, value: impl Into<V>) {
        self.node::<B>(name, max, value.into().node());
    }

    pub fn reference<B: BundleType, Targets>(
        &mut self,
        name: &str,
        max: Option<usize>,
        value: impl ReferenceInput<B::Reference, Targets>,
    ) {
        self.node::<B>(name, max, value.plain().node());
    }

    pub fn search<K>(&mut self, name: &str, max: Option<usize>, value: impl Param<K>) {
        self.term(name, max, &value.term());
    }

    pub fn resource<Base, Profiles>(
        &mut self,
        name: &str,
        max: Option<usize>,
        value: impl ResourceInput<Base, Profiles>,
    ) {
        self.push(Input { name: name.into(), max, json: Ok(parameter(name, "resource", &value.json().0)), pair: None });
    }

    pub fn any_resource<R: BaseType>(&mut self, name: &str, max: Option<usize>, value: impl Into<R>) {
        self.resource::<R, ()>(name, max, Unchecked(value.into()));
    }

    pub fn parts(&mut self, name: &str, max: Option<usize>, parts: &Self) {
        let json = match parts.0.is_empty() {
            true => Err(fault(name, "it needs at least one part")),
            false => parts.json().map(|list| parameter(name, "part", &list)),
        };
        self.push(Input { name: name.into(), max, json, pair: None });
    }

    fn node<B: BundleType>(&mut self, name: &str, max: Option<usize>, value: Node<'_>) {
        let text = if value.type_name() == "Reference" { value.child_text("reference") } else { value.text() };
        let pair = text.map(|text| (name.into(), encode(text, |_| false)));
        self.push(Input { name: name.into(), max, json: checked::<B::Parameters>(name, value), pair });
    }

    fn term(&mut self, name: &str, max: Option<usize>, term: &Term) {
        let full_name = term.name(name);
        let json = term.text.as_ref().map_err(|reason| fault(name, reason)).map(|text| {
            let mut quoted = String::new();
            push_string(text, &mut quoted);
            parameter(&full_name, "valueString", &quoted)
        });
        let pair = term.text.as_ref().ok().map(|text| (full_name.into_owned(), encode_search(text)));
        self.push(Input { name: name.into(), max, json, pair });
    }

    fn push(&mut self, mut input: Input) {
        match input.max {
            Some(1) => self.0.retain(|other| other.name != input.name),
            Some(max) if self.0.iter().filter(|other| other.name == input.name).count() >= max => {
                input.json = Err(fault(&input.name, &format!("it can be given at most {max} times")));
            }
            _ => {}
        }
        self.0.push(input);
    }

    fn json(&self) -> Result<String, Error> {
        let each = self.0.iter().map(|input| input.json.as_deref().map_err(Error::clone));
        Ok(format!("[{}]", each.collect::<Result<Vec<_>, _>>()?.join(",")))
    }
}

/// What every generated operation builder wraps.
#[derive(Debug, Clone)]
pub struct Operation {
    query: Query,
    /// What was given so far.
    pub inputs: Inputs,
}

#[allow(missing_docs, reason = "the generated methods that call these are documented")]
impl Operation {
    pub(super) fn new(query: Query) -> Self {
        Self { query, inputs: Inputs::default() }
    }

    pub fn post<T>(&self, read: ReadFn<T>) -> Result<Call<T>, Error> {
        let Query { base, path, .. } = &self.query;
        let list =
            if self.inputs.0.is_empty() { String::new() } else { format!(r#","parameter":{}"#, self.inputs.json()?) };
        let call = Call::new(base, Method::POST, base.join(&path.clone()?, "")?, read).of_operation();
        Ok(call.with_body(FHIR_JSON, format!(r#"{{"resourceType":"Parameters"{list}}}"#)))
    }

    pub fn get<T>(&self, read: ReadFn<T>) -> Result<Call<T>, Error> {
        let mut query = self.query.clone();
        for input in &self.inputs.0 {
            input.json.as_ref().map_err(Error::clone)?;
            match &input.pair {
                Some((name, value)) => query.push_encoded(name, value.clone()),
                None => query.fail(&input.name, "only a primitive or a literal reference fits in a URL: use `post()`"),
            }
        }
        query.get(read).map(Call::of_operation)
    }
}

fn fault(name: &str, reason: &str) -> Error {
    Error::request(format!("parameter `{}`: {reason}", name.escape_debug()))
}

fn parameter(name: &str, property: &str, json: &str) -> String {
    let mut out = String::from(r#"{"name":"#);
    push_string(name, &mut out);
    out + &format!(r#","{property}":{json}}}"#)
}

/// The JSON of a parameter with a value, which as a base type may be invalid.
fn checked<P: BaseType>(name: &str, value: Node<'_>) -> Result<String, Error> {
    let mut parameters = P::blank(0);
    if let Some(mut parameter) = add(&mut parameters.node_mut(), "parameter") {
        set_text(&mut parameter, "name", name);
        set_copy(&mut parameter, "value", value).ok_or_else(|| fault(name, "Parameters cannot hold its type"))?;
    }
    let report = parameters.validate();
    if !report.is_valid() {
        return Err(fault(name, "its value is not valid").with_report(report));
    }
    let mut json = String::new();
    parameters.node().children("parameter").for_each(|parameter| json.push_str(&to_text(parameter)));
    Ok(json)
}
