//! A snapshot as a tree, and back to a list.

use std::sync::Arc;

use super::MAX_NESTING;
use crate::error::{Error, ErrorKind, Result};
use crate::load::{ElementDefinition, Max, StructureDefinition};

/// An element with what lies below it. Ids and paths are stale until [`Node::flatten`]; only the last step counts.
#[derive(Debug, Clone, Default)]
pub(super) struct Node {
    /// Boxed, to keep the frames of recursive walks small.
    pub(super) element: Box<ElementDefinition>,
    pub(super) children: Vec<Node>,
    /// Reslices are in this list too.
    pub(super) slices: Vec<Node>,
}

impl Node {
    pub(super) fn leaf(element: ElementDefinition) -> Self {
        Self { element: Box::new(element), ..Self::default() }
    }

    /// The first of `elements` with those after it that lie below it.
    pub(super) fn from_list(elements: &[ElementDefinition]) -> Result<Self> {
        Self::take(&mut elements.iter().peekable(), 0)
    }

    fn take(rest: &mut std::iter::Peekable<std::slice::Iter<ElementDefinition>>, depth: usize) -> Result<Self> {
        let Some(element) = rest.next() else { return Ok(Self::default()) };
        check_depth(depth, &element.id)?;
        let mut node = Self::leaf(element.clone());
        let prefix = format!("{}.", element.path);
        while let Some(next) = rest.peek().filter(|next| next.path.starts_with(&prefix)) {
            if next.path.get(prefix.len()..).is_some_and(|step| step.contains('.')) {
                let message = "the snapshot lacks this element's parent: correct or remove the snapshot";
                return Err(Error::new(ErrorKind::Definition, message).at_element(&next.id));
            }
            let child = Self::take(rest, depth + 1)?;
            match node.children.last_mut() {
                Some(sliced) if sliced.element.path == child.element.path => sliced.slices.push(child),
                _ => node.children.push(child),
            }
        }
        Ok(node)
    }

    pub(super) fn name(&self) -> &str {
        self.element.name()
    }

    pub(super) fn slice_name(&self) -> &str {
        self.element.slice_name.as_deref().unwrap_or_default()
    }

    /// A copy without the slicing and the slices: what a new slice starts from.
    pub(super) fn unsliced(&self) -> Self {
        let mut element = self.element.clone();
        element.slicing = None;
        Self { element, children: self.children.clone(), slices: Vec::new() }
    }

    pub(super) fn size(&self) -> usize {
        1 + self.children.iter().chain(&self.slices).map(Self::size).sum::<usize>()
    }

    /// The elements in snapshot order, with ids and paths under `root`.
    pub(super) fn flatten(self, root: &str) -> Result<Vec<ElementDefinition>> {
        let mut elements = Vec::new();
        self.write(root.to_owned(), root.to_owned(), 0, &mut elements)?;
        Ok(elements)
    }

    fn write(mut self, id: String, path: String, depth: usize, out: &mut Vec<ElementDefinition>) -> Result<()> {
        check_depth(depth, &id)?;
        (self.element.id, self.element.path) = (id.clone(), path.clone());
        out.push(*self.element);
        for mut child in self.children {
            let slices = std::mem::take(&mut child.slices);
            for node in [child].into_iter().chain(slices) {
                let (name, slice) = (node.name().to_owned(), node.slice_name().to_owned());
                let separator = if slice.is_empty() { "" } else { ":" };
                node.write(format!("{id}.{name}{separator}{slice}"), format!("{path}.{name}"), depth + 1, out)?;
            }
        }
        Ok(())
    }

    /// Old snapshots give a slice name to elements that nothing slices. Such an element is simply the element.
    fn drop_lone_names(&mut self) {
        for child in &mut self.children {
            if child.slices.is_empty() || child.element.slicing.is_some() {
                child.element.slice_name = None;
            } else if child.element.slice_name.is_some() {
                let mut sliced = Self::leaf(ElementDefinition {
                    path: child.element.path.clone(),
                    min: child.element.base.as_ref().map(|base| base.min),
                    max: child.element.base.as_ref().map(|base| base.max),
                    base: child.element.base.clone(),
                    content_reference: child.element.content_reference.clone(),
                    slicing: Some(super::slicing::implied(&child.element)),
                    ..ElementDefinition::default()
                });
                sliced.slices = std::mem::take(&mut child.slices);
                sliced.slices.insert(0, std::mem::take(child));
                for type_ref in sliced.slices.iter().flat_map(|slice| &slice.element.types) {
                    if sliced.element.types.iter().all(|known| known.code != type_ref.code) {
                        sliced.element.types.push(super::types::plain(&type_ref.code));
                    }
                }
                *child = sliced;
            }
            child.drop_lone_names();
            child.slices.iter_mut().for_each(Self::drop_lone_names);
        }
    }
}

/// A published snapshot in which every slice follows the element that it slices, as in those that we generate.
pub(super) fn tidy(definition: Arc<StructureDefinition>) -> Result<Arc<StructureDefinition>> {
    for element in &definition.snapshot {
        if let (Some(min), Some(max)) = (element.min, element.max)
            && Max::Bounded(min) > max
        {
            let message = format!("no number of values meets {min}..{max}: `min` must not exceed `max`");
            return Err(Error::new(ErrorKind::Definition, message).at_element(&element.id));
        }
    }
    if definition.snapshot.iter().all(|element| element.slice_name.is_none() && element.path.len() < 2 * MAX_NESTING) {
        return Ok(definition);
    }
    let mut root = Node::from_list(&definition.snapshot)?;
    root.element.slice_name = None;
    root.drop_lone_names();
    let name = root.element.path.clone();
    Ok(Arc::new(StructureDefinition { snapshot: root.flatten(&name)?, ..Arc::unwrap_or_clone(definition) }))
}

pub(super) fn check_depth(depth: usize, id: &str) -> Result<()> {
    if depth > MAX_NESTING {
        return Err(Error::new(ErrorKind::Limit, format!("elements nest more than {MAX_NESTING} deep")).at_element(id));
    }
    Ok(())
}
