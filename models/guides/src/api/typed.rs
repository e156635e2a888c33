//! The one step from what a server sent to a typed value. Reads, pages, outputs, writes and exports all take it.

use wof_fhir_runtime::__private::{Item, Node, Origin, TypeRef, Version, utf8};

use crate::{Fhir, Limits, Reader, Report, Waivable, Waived, Waivers};

/// A resource's JSON as a `T`.
pub(crate) fn from_json<T: Fhir>(json: impl AsRef<[u8]>, limits: Limits) -> Result<T, Report> {
    Reader::with_limits(limits).json_bytes(json.as_ref())
}

/// The same, letting the waived issues pass.
pub(crate) fn waived<T: Waivable + Fhir>(
    json: impl AsRef<[u8]>,
    limits: Limits,
    waivers: &Waivers,
) -> Result<Waived<T>, Report> {
    Reader::with_limits(limits).json_waived(utf8(json.as_ref())?, waivers)
}

/// A resource that was read without a fault, as a `T`. `None` when it is of another resource type.
pub(super) fn from_node<T: Fhir>(node: Node<'_>, limits: Limits) -> Option<Result<T, Report>> {
    copy(node, T::fhir_version()).map(|base| T::from_read(&mut Some(base), Origin::Read, &limits))
}

/// The resource type that a `T` is read from; `None` for the enum of all resources.
pub(crate) fn resource_type<T: Fhir>() -> Option<&'static str> {
    T::Base::TYPES.first().filter(|ty| !matches!(ty, TypeRef::Resource)).map(|ty| ty.name())
}

/// A copy of the value, if it is an `I`.
pub(super) fn copy<I: Item>(node: Node<'_>, version: &Version) -> Option<I> {
    let variant = match I::TYPES {
        [TypeRef::Resource] => version.resource_index(node.type_name())?,
        [TypeRef::Primitive(ty)] if node.is_a(ty.name()) => 0,
        types => types.iter().position(|ty| ty.name() == node.type_name())?,
    };
    let mut value = I::blank(variant);
    value.node_mut().copy_from(node);
    Some(value)
}
