//! A snapshot's flat list of elements as a tree.

use crate::load::ElementDefinition;

/// Far deeper than any real profile, and shallow enough for the rules' JSON form to be read back.
const DEEPEST: usize = 20;

/// An element with its children and its slices.
pub(super) struct Tree<'a> {
    pub element: &'a ElementDefinition,
    /// Whether the snapshot has slices here but no element for the list, so that `element` is the first slice's.
    pub implied: bool,
    pub children: Vec<Tree<'a>>,
    /// Each under its own part of the name: `b` for the reslice `a/b`.
    pub slices: Vec<(&'a str, Tree<'a>)>,
}

impl<'a> Tree<'a> {
    /// The tree of a whole snapshot; `None` if it is empty or nested too deeply.
    pub fn of(snapshot: &'a [ElementDefinition]) -> Option<Self> {
        let depth = |element: &ElementDefinition| element.id.matches(['.', '/']).count();
        let (root, mut rest) = snapshot.split_first().filter(|_| snapshot.iter().all(|e| depth(e) <= DEEPEST))?;
        Some(Self::read(root, &mut rest))
    }

    fn leaf(element: &'a ElementDefinition, implied: bool) -> Self {
        Self { element, implied, children: Vec::new(), slices: Vec::new() }
    }

    /// Takes the elements below `element` off the front of `rest`.
    fn read(element: &'a ElementDefinition, rest: &mut &'a [ElementDefinition]) -> Self {
        let mut tree = Self::leaf(element, false);
        while let Some((next, after)) = rest.split_first()
            && next.path.strip_prefix(&element.path).is_some_and(|tail| tail.starts_with('.'))
        {
            *rest = after;
            let child = Self::read(next, rest);
            let Some(name) = &next.slice_name else {
                tree.children.push(child);
                continue;
            };
            if !tree.children.iter().any(|sliced| sliced.element.path == next.path) {
                tree.children.push(Self::leaf(next, true));
            }
            if let Some(sliced) = tree.children.iter_mut().find(|sliced| sliced.element.path == next.path) {
                sliced.add_slice(name, child);
            }
        }
        tree
    }

    fn add_slice(&mut self, name: &'a str, slice: Self) {
        let (first, rest) = name.split_once('/').unwrap_or((name, ""));
        match self.slices.iter_mut().find(|(parent, _)| *parent == first) {
            Some((_, parent)) if !rest.is_empty() => parent.add_slice(rest, slice),
            _ => self.slices.push((name, slice)),
        }
    }

    /// The element with this id.
    pub fn find(&self, id: &str) -> Option<&Self> {
        if self.element.id == id && !self.implied {
            return Some(self);
        }
        self.children.iter().chain(self.slices.iter().map(|(_, slice)| slice)).find_map(|below| below.find(id))
    }
}
