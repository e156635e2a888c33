//! The second stage: a differential laid over its parent's snapshot gives a definition with all of its elements.
//!
//! Snapshots have the shape that HL7's Java generator gives them, because published ones do. So the rules of a sliced
//! element hold for its slices without always being repeated in them, and a type's profile is named, not copied in,
//! unless the differential reaches into it. Where that generator's snapshot is stricter than the differential's words,
//! so is ours, because servers validate against it. Where it drops a rule of the parent, ours keeps the rule.

mod choice;
mod differential;
mod finding;
mod generator;
mod merge;
mod pattern;
mod slicing;
mod tree;
mod types;

use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::load::{Library, Resource, StructureDefinition};

pub use self::finding::{Finding, FindingKind};
pub use self::pattern::joined_pattern;
pub(crate) use self::pattern::meets_pattern;

/// A definition with a snapshot made from its differential.
#[derive(Debug, Clone)]
pub struct Generated {
    /// The definition, with its new snapshot.
    pub definition: StructureDefinition,
    /// The faults of its own differential, in the order found.
    pub findings: Vec<Finding>,
}

impl Library {
    /// The definition for a canonical, or for the name of a core type, with its own snapshot or else a generated one.
    pub fn snapshot(&self, canonical: &str) -> Result<Arc<StructureDefinition>> {
        self.snapshot_of(self.find_definition(canonical)?)
    }

    /// As [`Library::snapshot`], for one file's definition, even if another of the same URL outranks it.
    pub fn snapshot_of(&self, resource: &Resource) -> Result<Arc<StructureDefinition>> {
        Job::new(self).snapshot_of(resource)
    }

    /// The definition with a snapshot made from its differential, whether or not it has one already.
    pub fn generate_snapshot(&self, definition: &StructureDefinition) -> Result<Generated> {
        Job::new(self).generate(definition)
    }

    /// Turns each finding into a warning, or the first fatal one into the error.
    fn judge(&self, generated: Generated) -> Result<Arc<StructureDefinition>> {
        for Finding { kind, error } in generated.findings {
            match kind {
                FindingKind::LooserBounds if !self.forgives_looser_bounds => return Err(error),
                FindingKind::LooserBounds => self.warn(&format!("{error}, so the parent's bounds still apply")),
                FindingKind::Doubt | FindingKind::Mistake => self.warn(&error.to_string()),
                FindingKind::Order | FindingKind::Unusual => {}
            }
        }
        Ok(Arc::new(generated.definition))
    }
}

/// Parents, type profiles and path steps together; it keeps the recursion within a small thread's stack.
const MAX_NESTING: usize = 64;

/// The making of one snapshot and of those that it needs.
struct Job<'a> {
    library: &'a Library,
    /// The sources of the definitions that wait for the current one.
    open: Vec<String>,
    nesting: usize,
}

impl<'a> Job<'a> {
    fn new(library: &'a Library) -> Self {
        Self { library, open: Vec::new(), nesting: 0 }
    }

    fn snapshot_of(&mut self, resource: &Resource) -> Result<Arc<StructureDefinition>> {
        let library = self.library;
        library.snapshots.get_or(&resource.source, || {
            let definition = library.definition_of(resource)?;
            if definition.snapshot.is_empty() {
                library.judge(self.generate(&definition)?)
            } else {
                tree::tidy(definition).map_err(|error| error.in_file(&resource.source))
            }
        })
    }

    fn generate(&mut self, definition: &StructureDefinition) -> Result<Generated> {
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
        let (snapshot, findings) = snapshot.map_err(|error| error.in_file(&definition.source))?;
        Ok(Generated { definition: StructureDefinition { snapshot, ..definition.clone() }, findings })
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
