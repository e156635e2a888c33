//! The element of a core type that an element of a profile constrains.

use std::sync::Arc;

use crate::load::{ElementDefinition, Library, StructureDefinition};

/// An element of a core type.
#[derive(Clone)]
pub(crate) struct Origin {
    definition: Arc<StructureDefinition>,
    index: usize,
}

impl Origin {
    /// The root of the core type with this name.
    pub fn of_type(library: &Library, name: &str) -> Option<Self> {
        Some(Self { definition: library.definition_of(library.core_type(name)?).ok()?, index: 0 })
    }

    pub fn url(&self) -> &str {
        &self.definition.url
    }

    pub fn element(&self) -> Option<&ElementDefinition> {
        self.definition.snapshot.get(self.index)
    }

    fn at(&self, is_wanted: impl Fn(&ElementDefinition) -> bool) -> Option<Self> {
        Some(Self { definition: self.definition.clone(), index: self.definition.snapshot.iter().position(is_wanted)? })
    }

    /// The child of this name, which may be that of a choice with one of its types.
    pub fn child(&self, name: &str) -> Option<Self> {
        let parent = self.element()?;
        let path = parent.content_reference.as_ref().and_then(|to| to.rsplit('#').next()).unwrap_or(&parent.path);
        let path = format!("{path}.{name}");
        let renames = |choice: &ElementDefinition| {
            let suffix = choice.path.strip_suffix("[x]").and_then(|bare| path.strip_prefix(bare));
            suffix.is_some_and(|suffix| choice.types.iter().any(|ty| ty.name().eq_ignore_ascii_case(suffix)))
        };
        self.at(|element| element.path == path).or_else(|| self.at(renames))
    }
}
