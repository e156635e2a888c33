//! What lets code over bundles serve every release.

use std::fmt::Debug;

use crate::{BaseType, ResourceType};

/// The `Bundle` of a release, or a profile of it. It names the release for code that serves them all.
///
/// It cannot be implemented elsewhere.
pub trait BundleType: ResourceType<Base: Release> {
    /// The release's enum of all resources.
    type Resource: BaseType + Clone + Debug;
    /// The release's `OperationOutcome`.
    type Outcome: BaseType;
    /// The release's `Parameters`.
    type Parameters: BaseType;
}

impl<B: ResourceType<Base: Release>> BundleType for B {
    type Resource = <B::Base as Release>::AnyResource;
    type Outcome = <B::Base as Release>::OperationOutcome;
    type Parameters = <B::Base as Release>::ParameterList;
}

pub trait Release: BaseType {
    type AnyResource: BaseType + Clone + Debug;
    type OperationOutcome: BaseType;
    type ParameterList: BaseType;
}

impl Release for crate::r4::Bundle {
    type AnyResource = crate::r4::Resource;
    type OperationOutcome = crate::r4::OperationOutcome;
    type ParameterList = crate::r4::Parameters;
}

#[cfg(feature = "r4b")]
impl Release for crate::r4b::Bundle {
    type AnyResource = crate::r4b::Resource;
    type OperationOutcome = crate::r4b::OperationOutcome;
    type ParameterList = crate::r4b::Parameters;
}

#[cfg(feature = "r5")]
impl Release for crate::r5::Bundle {
    type AnyResource = crate::r5::Resource;
    type OperationOutcome = crate::r5::OperationOutcome;
    type ParameterList = crate::r5::Parameters;
}
