//! Typed resources as the entries of a transaction bundle.

use std::fmt;
use std::hash::{BuildHasher, RandomState};

use wof_fhir_runtime::__private::{Item, Node, NodeMut};

use crate::by_name::{add, get_mut, set_copy, set_text};
use crate::url_text::{ID_RULE, encode_search, escape, is_safe_id};
use crate::{BaseType, BundleType, Fhir, Ref, Report, ResourceType, r4};

/// A transaction bundle in the making. Each method adds one entry, from a base type or a profile type.
///
/// ```
/// use wof_fhir_models::prelude::*;
/// use wof_fhir_models::Transaction;
///
/// let mut transaction = Transaction::r4();
/// let clinic = transaction.create(&r4::Organization::default().with_name("North Clinic"));
/// transaction.create(&r4::HealthcareService::default().with_provided_by(clinic));
/// transaction.delete::<r4::Location>("old-site")?;
/// let bundle: r4::Bundle = transaction.into_bundle();
/// assert_eq!(bundle.entry.len(), 3);
/// # Ok::<(), wof_fhir_models::TransactionError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Transaction<B = r4::Bundle> {
    bundle: B,
}

impl Transaction<r4::Bundle> {
    /// An empty R4 transaction.
    pub fn r4() -> Self {
        Self { bundle: r4::Bundle::new(r4::codes::BundleType::Transaction) }
    }
}

#[cfg(feature = "r4b")]
impl Transaction<crate::r4b::Bundle> {
    /// An empty R4B transaction.
    pub fn r4b() -> Self {
        Self { bundle: crate::r4b::Bundle::new(crate::r4b::codes::BundleType::Transaction) }
    }
}

#[cfg(feature = "r5")]
impl Transaction<crate::r5::Bundle> {
    /// An empty R5 transaction.
    pub fn r5() -> Self {
        Self { bundle: crate::r5::Bundle::new(crate::r5::codes::BundleType::Transaction) }
    }
}

impl<B: BundleType + BaseType> Transaction<B> {
    /// Creates a resource. Other entries can use the reference, which the server rewrites to the id that it assigns.
    pub fn create<T>(&mut self, resource: &T) -> Ref<T::Base>
    where
        T: ResourceType<Reference = B::Reference, Base: ResourceType>,
    {
        Ref::url(resource.with_node(|node| self.push("POST", T::resource_type(), None, Some(node))))
    }

    /// Creates a resource unless one meets the condition. The reference is to whichever there is afterwards.
    pub fn create_unless_exists<T>(&mut self, resource: &T, condition: &Condition) -> Ref<T::Base>
    where
        T: ResourceType<Reference = B::Reference, Base: ResourceType>,
    {
        let guard = Some(("ifNoneExist", condition.as_str()));
        Ref::url(resource.with_node(|node| self.push("POST", T::resource_type(), guard, Some(node))))
    }

    /// Stores a resource under its own id, and gives the relative reference to it.
    ///
    /// # Errors
    /// When it has no id, or one that could change the URL's meaning.
    pub fn update<T>(&mut self, resource: &T) -> Result<Ref<T::Base>, TransactionError>
    where
        T: ResourceType<Reference = B::Reference, Base: ResourceType>,
    {
        resource.with_node(|node| self.put(node, None)).map(Ref::url)
    }

    /// As [`update`](Self::update), but the transaction fails if the server's version is no longer the resource's
    /// `meta.versionId`.
    ///
    /// # Errors
    /// As for `update`, and when the resource has no usable version.
    pub fn update_if_unchanged<T>(&mut self, resource: &T) -> Result<Ref<T::Base>, TransactionError>
    where
        T: ResourceType<Reference = B::Reference, Base: ResourceType>,
    {
        resource.with_node(|node| self.put(node, Some(("ifMatch", &version_tag(node)?)))).map(Ref::url)
    }

    /// Replaces the one resource that meets the condition, or creates it if none does.
    pub fn update_where<T>(&mut self, resource: &T, condition: &Condition) -> Ref<T::Base>
    where
        T: ResourceType<Reference = B::Reference, Base: ResourceType>,
    {
        let url = format!("{}?{}", T::resource_type(), condition.as_str());
        Ref::url(resource.with_node(|node| self.push("PUT", &url, None, Some(node))))
    }

    /// Deletes the `T` with this id.
    ///
    /// # Errors
    /// When the id could change the URL's meaning.
    pub fn delete<T: ResourceType<Reference = B::Reference>>(&mut self, id: &str) -> Result<(), TransactionError> {
        self.push("DELETE", &instance_url(T::resource_type(), Some(id))?, None, None);
        Ok(())
    }

    /// The bundle.
    pub fn into_bundle(self) -> B {
        self.bundle
    }

    /// The bundle as a guide's profile of it. Where that profile refuses `Type/id` as the URL of an update and takes
    /// the type alone, the URL is written so: the id is in the resource too.
    ///
    /// # Errors
    /// When the bundle breaks the profile.
    pub fn into_profile<P: Fhir<Base = B>>(self) -> Result<P, Report> {
        as_profile(self.bundle)
    }

    /// The same entries as a batch, in which each succeeds or fails alone and none may refer to another.
    pub fn into_batch(mut self) -> B {
        set_text(&mut self.bundle.node_mut(), "type", "batch");
        self.bundle
    }

    fn put(&mut self, resource: Node<'_>, guard: Option<(&str, &str)>) -> Result<String, TransactionError> {
        let url = instance_url(resource.type_name(), resource.child_text("id"))?;
        self.push("PUT", &url, guard, Some(resource));
        Ok(url)
    }

    /// Adds an entry, and gives its `fullUrl`.
    fn push(&mut self, method: &str, url: &str, guard: Option<(&str, &str)>, resource: Option<Node<'_>>) -> String {
        let full_url = new_urn();
        if let Some(mut entry) = add(&mut self.bundle.node_mut(), "entry") {
            if let Some(resource) = resource {
                set_text(&mut entry, "fullUrl", &full_url);
                set_copy(&mut entry, "resource", resource);
            }
            if let Some(mut request) = add(&mut entry, "request") {
                for (field, text) in [("method", method), ("url", url)].into_iter().chain(guard) {
                    set_text(&mut request, field, text);
                }
            }
        }
        full_url
    }
}

impl From<Transaction<Self>> for r4::Bundle {
    fn from(transaction: Transaction<Self>) -> Self {
        transaction.bundle
    }
}

#[cfg(feature = "r4b")]
impl From<Transaction<Self>> for crate::r4b::Bundle {
    fn from(transaction: Transaction<Self>) -> Self {
        transaction.bundle
    }
}

#[cfg(feature = "r5")]
impl From<Transaction<Self>> for crate::r5::Bundle {
    fn from(transaction: Transaction<Self>) -> Self {
        transaction.bundle
    }
}

/// The search that decides a conditional create or update. With the feature `api`, any typed search makes one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Condition(pub(crate) String);

impl Condition {
    /// A resource has this identifier. Both texts are escaped.
    ///
    /// # Errors
    /// When the value is blank, which a server would read as any value.
    pub fn identifier(system: &str, value: &str) -> Result<Self, TransactionError> {
        if value.trim().is_empty() {
            return Err(TransactionError("the identifier's value is blank, so any resource of its system would match"));
        }
        Ok(Self(format!("identifier={}", encode_search(&format!("{}|{}", escape(system), escape(value))))))
    }

    /// A query that is already escaped and percent-encoded, without the `?`. Keep users' text out of it.
    pub fn verbatim(query: impl Into<String>) -> Self {
        Self(query.into())
    }

    /// The query, as it is sent.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Why an entry cannot be made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TransactionError(pub(crate) &'static str);

impl fmt::Display for TransactionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for TransactionError {}

/// See [`Transaction::into_profile`].
pub(crate) fn as_profile<P: Fhir<Base: BaseType>>(mut bundle: P::Base) -> Result<P, Report> {
    P::from_json(&bundle.to_json()).or_else(|as_given| {
        for index in 0..bundle.node().children("entry").count() {
            get_mut(&mut bundle.node_mut(), "entry", index).and_then(shorten_update_url);
        }
        // Of the two forms, the one with fewer faults is the one that the profile means.
        let faults = |report: &Report| report.errors().count();
        P::from_json(&bundle.to_json())
            .map_err(|short| if faults(&short) < faults(&as_given) { short } else { as_given })
    })
}

fn shorten_update_url(mut entry: NodeMut<'_>) -> Option<()> {
    let (resource, request) = (entry.as_node().child("resource")?, entry.as_node().child("request")?);
    let (resource_type, id) = (resource.type_name(), resource.child_text("id")?);
    let is_update =
        request.child_text("method")? == "PUT" && request.child_text("url")? == format!("{resource_type}/{id}");
    if is_update && let NodeMut::Primitive(url, _) = get_mut(&mut get_mut(&mut entry, "request", 0)?, "url", 0)? {
        url.set_text(resource_type);
    }
    Some(())
}

/// `Type/id`.
pub(crate) fn instance_url(resource_type: &str, id: Option<&str>) -> Result<String, TransactionError> {
    match id {
        Some(id) if is_safe_id(id) => Ok(format!("{resource_type}/{id}")),
        Some(_) => Err(TransactionError(ID_RULE)),
        None => Err(TransactionError("an update needs the resource's id: set it, or create the resource")),
    }
}

/// The weak entity tag of a resource's version.
pub(crate) fn version_tag(resource: Node<'_>) -> Result<String, TransactionError> {
    let version = resource.child("meta").and_then(|meta| meta.child_text("versionId")).filter(|id| is_safe_id(id));
    let fault = TransactionError("the resource has no valid `meta.versionId`: read it from the server first");
    version.map(|version| format!("W/\"{version}\"")).ok_or(fault)
}

/// A version 4 UUID. It has to be unique, not secret, so the standard library's randomly keyed hash serves, and
/// users compile no crate for it.
fn new_urn() -> String {
    let keys = RandomState::new();
    let random = u128::from(keys.hash_one(0u8)) << 64 | u128::from(keys.hash_one(1u8));
    let bits = random & !(0xf << 76 | 0x3 << 62) | 0x4 << 76 | 0x2 << 62;
    let group = |shift: u32, width: u32| bits >> shift & ((1 << width) - 1);
    let (a, b, c, d, e) = (group(96, 32), group(80, 16), group(64, 16), group(48, 16), group(0, 48));
    format!("urn:uuid:{a:08x}-{b:04x}-{c:04x}-{d:04x}-{e:012x}")
}
