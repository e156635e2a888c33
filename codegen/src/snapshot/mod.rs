//! The second stage: a definition with all of its elements.

use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::load::{Library, Resource, StructureDefinition};

impl Library {
    /// The definition for a canonical, or for the name of a core type, with its snapshot.
    pub fn snapshot(&self, canonical: &str) -> Result<Arc<StructureDefinition>> {
        self.snapshot_of(self.find_definition(canonical)?)
    }

    /// As [`Library::snapshot`], for one file's definition, even if another of the same URL outranks it.
    pub fn snapshot_of(&self, resource: &Resource) -> Result<Arc<StructureDefinition>> {
        self.snapshots.get_or(&resource.source, || {
            let definition = self.definition_of(resource)?;
            if definition.snapshot.is_empty() {
                return Err(Error::new(ErrorKind::Unsupported, "it has no snapshot").in_file(&resource.source));
            }
            Ok(definition)
        })
    }
}
