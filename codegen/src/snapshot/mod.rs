//! The second stage: a differential laid over its parent's snapshot gives a definition with all of its elements.
//!
//! Snapshots have the shape that HL7's Java generator gives them, because published ones do. So the rules of a sliced
//! element hold for its slices without always being repeated in them, and a type's profile is named, not copied in,
//! unless the differential reaches into it.

mod choice;
mod differential;
mod generator;
mod merge;
mod slicing;
mod tree;
mod types;

use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::load::{Library, Resource, StructureDefinition};

/// Which to follow where HL7's Java generator and the specification part ways.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SnapshotMode {
    /// For generating and validating. Slips whose meaning is plain are warnings, and the Java generator's habits are
    /// left out where they would drop a rule or add one that no definition states.
    Tolerant,
    /// The Java generator's refusals and habits. The differential must be in its parent's order.
    Reference,
    /// As `Reference`, with the differential in any order.
    ReferenceSorted,
}

impl Library {
    /// The definition for a canonical, or for the name of a core type, with its own snapshot or else a generated one.
    pub fn snapshot(&self, canonical: &str) -> Result<Arc<StructureDefinition>> {
        self.snapshot_of(self.find_definition(canonical)?)
    }

    /// As [`Library::snapshot`], for one file's definition, even if another of the same URL outranks it.
    pub fn snapshot_of(&self, resource: &Resource) -> Result<Arc<StructureDefinition>> {
        Job::new(self, SnapshotMode::Tolerant).snapshot_of(resource)
    }

    /// The definition with a snapshot made from its differential, whether or not it has one already.
    pub fn generate_snapshot(
        &self,
        definition: &StructureDefinition,
        mode: SnapshotMode,
    ) -> Result<StructureDefinition> {
        Job::new(self, mode).generate(definition)
    }
}

/// Parents, type profiles and path steps together; it keeps the recursion within a small thread's stack.
const MAX_NESTING: usize = 64;

/// The making of one snapshot and of those that it needs.
struct Job<'a> {
    library: &'a Library,
    mode: SnapshotMode,
    /// The sources of the definitions that wait for the one at hand.
    open: Vec<String>,
    nesting: usize,
}

impl<'a> Job<'a> {
    fn new(library: &'a Library, mode: SnapshotMode) -> Self {
        Self { library, mode, open: Vec::new(), nesting: 0 }
    }

    fn snapshot_of(&mut self, resource: &Resource) -> Result<Arc<StructureDefinition>> {
        let library = self.library;
        let is_tolerant = self.mode == SnapshotMode::Tolerant;
        library.snapshots.get_or(&format!("{is_tolerant} {}", resource.source), || {
            let definition = library.definition_of(resource)?;
            if definition.snapshot.is_empty() {
                // Only the definition that was asked for has to be in order.
                let mode = self.mode;
                self.mode = if is_tolerant { mode } else { SnapshotMode::ReferenceSorted };
                let generated = self.generate(&definition);
                self.mode = mode;
                generated.map(Arc::new)
            } else if is_tolerant {
                tree::tidy(definition).map_err(|error| error.in_file(&resource.source))
            } else {
                Ok(definition)
            }
        })
    }

    fn generate(&mut self, definition: &StructureDefinition) -> Result<StructureDefinition> {
        if self.open.contains(&definition.source) {
            let message = "the definition is its own ancestor: change a `baseDefinition`";
            return Err(Error::new(ErrorKind::Definition, message).in_file(&definition.source));
        }
        self.open.push(definition.source.clone());
        let snapshot = self.enter().and_then(|outer| {
            let snapshot = generator::snapshot(self, definition);
            self.nesting = outer;
            snapshot
        });
        self.open.pop();
        let snapshot = snapshot.map_err(|error| error.in_file(&definition.source))?;
        Ok(StructureDefinition { snapshot, ..definition.clone() })
    }

    /// Goes one level deeper, and returns the level to come back to.
    fn enter(&mut self) -> Result<usize> {
        if self.nesting >= MAX_NESTING {
            let message = format!("parents, type profiles and elements nest more than {MAX_NESTING} deep");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.nesting += 1;
        Ok(self.nesting - 1)
    }
}
