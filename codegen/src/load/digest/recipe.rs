//! Which of HL7's packages are built in, and what is taken from each.
//!
//! To add one: pin it in `hl7-packages.lock`, give it a line in [`PARTS`], make an empty `generated/NAME.digest`, and
//! run `cargo xtask gen`.

use std::path::{Path, PathBuf};

use super::prose;
use crate::error::Result;
use crate::load::FhirVersion::{self, R4, R4B, R5};
use crate::load::{DEFINITION_TYPES, hash, pinned};

/// Raise it when the code that writes a digest changes what it writes.
const FORMAT: u32 = 1;

/// Where a library keeps a part.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::load) enum Shelf {
    /// In its core package, where every look-up ends. An earlier part outranks a later one.
    Core,
    /// Apart, for value sets that cannot be worked out from their definitions.
    Expansions,
    /// Apart, for the code systems and value sets that HL7 has kept up since. Every release uses R4's.
    Terminology,
}

/// Which resources of the listed types are taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Take {
    All,
    /// Those whose URL no earlier part of its own release and shelf has.
    New,
}

/// One built-in package.
pub(super) struct Part {
    pub package: &'static str,
    /// The release that it was published for, and any other that it also serves.
    pub releases: &'static [FhirVersion],
    pub shelf: Shelf,
    pub take: Take,
    pub types: &'static [&'static str],
    pub bytes: &'static [u8],
}

macro_rules! part {
    ($package:literal, $($release:ident)+, $shelf:ident, $take:ident, $types:expr) => {
        Part {
            package: $package,
            releases: &[$($release),+],
            shelf: Shelf::$shelf,
            take: Take::$take,
            types: $types,
            bytes: include_bytes!(concat!("../../../generated/", $package, ".digest")),
        }
    };
}

const CONFORMANCE: &[&str] =
    &["StructureDefinition", "ValueSet", "CodeSystem", "SearchParameter", "OperationDefinition", "CapabilityStatement"];

pub(super) static PARTS: &[Part] = &[
    // R4's core package is not on npm; its examples package holds every core definition.
    part!("hl7.fhir.r4.examples", R4, Core, All, CONFORMANCE),
    part!("hl7.fhir.r4.expansions", R4, Expansions, All, &["ValueSet"]),
    part!("hl7.terminology.r4", R4, Terminology, All, &["CodeSystem", "ValueSet"]),
    part!("hl7.fhir.r4b.core", R4B, Core, All, CONFORMANCE),
    part!("hl7.fhir.r4b.expansions", R4B, Expansions, All, &["ValueSet"]),
    part!("hl7.fhir.r5.core", R5, Core, All, CONFORMANCE),
    part!("hl7.fhir.r5.expansions", R5, Expansions, All, &["ValueSet"]),
    // HL7's extensions pack. Where a release has an extension of its own, that one stays.
    part!("hl7.fhir.uv.extensions.r4", R4 R4B, Core, New, &DEFINITION_TYPES),
    part!("hl7.fhir.uv.extensions.r5", R5, Core, New, &DEFINITION_TYPES),
];

impl Part {
    pub(super) fn path_in(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.digest", self.package))
    }

    /// A line that changes with the package's pin and with what is taken from it.
    pub(super) fn stamp(&self) -> Result<String> {
        let pin = pinned::pin(self.package)?;
        let recipe = format!("{:?}", (pin.sha256, self.take, self.types, prose::recipe()));
        Ok(format!("format {FORMAT} {} {} {}", pin.name, pin.version, hash::sha256(recipe.as_bytes())))
    }
}
