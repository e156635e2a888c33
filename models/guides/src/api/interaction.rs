//! FHIR's RESTful interactions. Generated code offers those that a server declares.

use std::marker::PhantomData;

use http::{HeaderName, Method};

use super::base::Base;
use super::call::{FHIR_JSON, ReadFn, Repeat};
use super::operation::Operation;
use super::output::read;
use super::query::{Query, Search};
use super::{Call, Error, Page, Param, Receipt, Saved, Summary, Versioned, kind};
use crate::transaction::{as_profile, instance_url, version_tag};
use crate::{BaseType, BundleType, Condition, Fhir, ResourceType};

/// The read of one resource, as a `T`.
#[derive(Debug, Clone)]
#[must_use = "finish it with `get()`"]
pub struct Read<T> {
    query: Query,
    resource: PhantomData<fn() -> T>,
}

impl<T: Fhir> Read<T> {
    /// `_summary`. Part of a resource need not meet a profile, so the answer is the base type.
    pub fn summary(mut self, summary: Summary) -> Read<T::Base> {
        self.query.summary(summary);
        Read { query: self.query, resource: PhantomData }
    }

    /// `_elements`: only these elements and the mandatory ones, as the base type.
    pub fn elements(mut self, names: &[&str]) -> Read<T::Base> {
        self.query.elements(names);
        Read { query: self.query, resource: PhantomData }
    }

    /// Adds a parameter that the server does not declare.
    pub fn undeclared(mut self, name: &str, value: impl Param<kind::Undeclared>) -> Self {
        self.query.push(name, &value.term());
        self
    }

    /// The call.
    ///
    /// # Errors
    /// When the id could change the URL's meaning, or a value is blank.
    pub fn get(&self) -> Result<Call<T>, Error> {
        self.query.get(read::resource)
    }

    /// The call, whose answer also has the version from the response's headers. Not every server fills in
    /// `meta.versionId`, and not every profile allows it.
    ///
    /// # Errors
    /// As for [`get`](Self::get).
    pub fn get_versioned(&self) -> Result<Call<Versioned<T>>, Error> {
        self.query.get(Versioned::read)
    }
}

/// The place of one resource type on a server; with no type, the server's root.
#[derive(Debug, Clone)]
pub struct Endpoint {
    base: Base,
    resource_type: &'static str,
}

impl Base {
    /// The endpoint of a resource type.
    pub fn at(&self, resource_type: &'static str) -> Endpoint {
        Endpoint { base: self.clone(), resource_type }
    }

    /// The endpoint of what concerns the whole system.
    pub fn root(&self) -> Endpoint {
        self.at("")
    }
}

#[allow(missing_docs, reason = "the generated methods that call these are documented")]
impl Endpoint {
    pub fn read<T>(&self, id: &str) -> Read<T> {
        Read { query: Query::new(&self.base, self.instance(id)), resource: PhantomData }
    }

    pub fn read_version<T>(&self, id: &str, version: &str) -> Read<T> {
        let path = self.below(Some(id), "_history").and_then(|path| Ok(instance_url(&path, Some(version))?));
        Read { query: Query::new(&self.base, path), resource: PhantomData }
    }

    pub fn search<T>(&self) -> Search<T> {
        Search::new(Query::new(&self.base, Ok(self.resource_type.into())))
    }

    pub fn history<T: Fhir, B: BundleType>(&self, id: Option<&str>) -> Result<Call<Page<T, B>>, Error> {
        Query::new(&self.base, self.below(id, "_history")).get(read::page)
    }

    pub fn create(&self, resource: &impl Fhir) -> Result<Call<Saved>, Error> {
        Ok(self.write(Method::POST, self.resource_type, "")?.with_body(FHIR_JSON, resource.to_json()))
    }

    pub fn create_unless_exists(&self, resource: &impl Fhir, condition: &Condition) -> Result<Call<Saved>, Error> {
        self.create(resource)?.with_header(HeaderName::from_static("if-none-exist"), query_of(condition)?)
    }

    pub fn update(&self, resource: &impl ResourceType) -> Result<Call<Saved>, Error> {
        let path = instance_url(self.resource_type, resource.resource_id())?;
        Ok(self.write(Method::PUT, &path, "")?.with_body(FHIR_JSON, resource.to_json()))
    }

    pub fn update_if_unchanged(&self, resource: &impl ResourceType) -> Result<Call<Saved>, Error> {
        self.update(resource)?.with_tag(&resource.with_node(version_tag)?)
    }

    pub fn update_where(&self, resource: &impl Fhir, condition: &Condition) -> Result<Call<Saved>, Error> {
        // Nothing makes the resource meet its own condition, so a second sending could create a second one.
        let call = self.write(Method::PUT, self.resource_type, query_of(condition)?)?.repeated(Repeat::Never);
        Ok(call.with_body(FHIR_JSON, resource.to_json()))
    }

    pub fn patch(&self, id: &str, json_patch: &str) -> Result<Call<Saved>, Error> {
        Ok(self
            .write(Method::PATCH, &self.instance(id)?, "")?
            .with_body("application/json-patch+json", json_patch.into()))
    }

    pub fn delete(&self, id: &str) -> Result<Call<()>, Error> {
        self.change(Method::DELETE, &self.instance(id)?, "", read::nothing)
    }

    /// Sends a bundle whose `type` must be `transaction` or `batch`, as given.
    pub fn bundle<B: BundleType + BaseType>(&self, bundle_type: &str, bundle: B) -> Result<Call<Receipt>, Error> {
        if bundle.node().child_text("type") != Some(bundle_type) {
            return Err(Error::request(format!("Bundle.type must be `{bundle_type}`")));
        }
        let call = Call::new(&self.base, Method::POST, self.base.join("", "")?, Receipt::read::<B>);
        Ok(call.with_body(FHIR_JSON, bundle.to_json()))
    }

    /// Sends a transaction that must meet the profile `P`.
    pub fn transaction_of<P>(&self, bundle: P::Base) -> Result<Call<Receipt>, Error>
    where
        P: Fhir<Base: BundleType + BaseType> + Into<P::Base>,
    {
        let refused = |report| Error::request("the bundle breaks the server's profile").with_report(report);
        self.bundle::<P::Base>("transaction", as_profile::<P>(bundle).map_err(refused)?.into())
    }

    pub fn operation(&self, id: Option<&str>, code: &str) -> Operation {
        let code = crate::url_text::encode(code, |_| false).replace('/', "%2F");
        Operation::new(Query::new(&self.base, self.below(id, &format!("${code}"))))
    }

    /// An operation of kind `query`, which is a search with `_query`.
    pub fn named_query(&self, code: &str) -> Operation {
        let mut query = Query::new(&self.base, Ok(self.resource_type.into()));
        query.push("_query", &super::param::Term::text(code));
        Operation::new(query)
    }

    fn instance(&self, id: &str) -> Result<String, Error> {
        Ok(instance_url(self.resource_type, Some(id))?)
    }

    fn below(&self, id: Option<&str>, last: &str) -> Result<String, Error> {
        let parent = id.map_or(Ok(self.resource_type.into()), |id| self.instance(id))?;
        Ok(if parent.is_empty() { last.into() } else { format!("{parent}/{last}") })
    }

    fn write(&self, method: Method, path: &str, query: &str) -> Result<Call<Saved>, Error> {
        self.change(method, path, query, Saved::read)
    }

    fn change<T>(&self, method: Method, path: &str, query: &str, read: ReadFn<T>) -> Result<Call<T>, Error> {
        let mut call = Call::new(&self.base, method, self.base.join(path, query)?, read);
        call.sent.written = Some(self.resource_type);
        Ok(call)
    }
}

/// A URL ends at `#`, so that what follows would be no part of the condition.
fn query_of(condition: &Condition) -> Result<&str, Error> {
    let query = Some(condition.as_str()).filter(|query| !query.trim().is_empty() && !query.contains('#'));
    query.ok_or_else(|| Error::request("a condition needs a parameter, and `#` in it must be written `%23`"))
}
