//! A differential as a tree, with the steps that it skips filled in.

use std::collections::HashMap;

use super::tree::check_depth;
use crate::error::{Error, ErrorKind, Result};
use crate::load::{ElementDefinition, SlicingRules};

/// What a differential says of one element or slice, and of all below it.
#[derive(Debug, Clone, Default)]
pub(super) struct Diff {
    /// Blank but for id and path unless `is_stated`.
    pub(super) element: Box<ElementDefinition>,
    pub(super) is_stated: bool,
    /// It has more than one row.
    pub(super) is_repeated: bool,
    /// The differential left this element and came back to it.
    pub(super) is_scattered: bool,
    /// It was copied from the rules for all slices.
    pub(super) is_shared: bool,
    /// For a slice of a choice written as `valueQuantity`: the type that its name implies.
    pub(super) implied_type: Option<String>,
    pub(super) children: Vec<Diff>,
    pub(super) slices: Vec<Diff>,
    /// Where each slice is in `slices`, while the tree is built.
    slice_positions: HashMap<String, usize>,
}

impl Diff {
    /// Each row belongs to the slices that were last named on its path.
    pub(super) fn from_rows(root: &str, rows: &[ElementDefinition]) -> Result<Self> {
        let mut tree = Self::blank(root.to_owned(), root.to_owned());
        let mut open: Vec<(&str, Option<&str>)> = Vec::new();
        for row in rows {
            let mut steps = row.path.split('.');
            if steps.next() != Some(root) || steps.clone().any(str::is_empty) {
                let message = format!("the path must be `{root}`, or that followed by `.` and element names");
                return Err(Error::new(ErrorKind::Definition, message).at_element(&row.id));
            }
            let steps: Vec<&str> = steps.collect();
            check_depth(steps.len(), &row.id)?;
            let shared = open.iter().zip(&steps).take_while(|((name, _), step)| name == *step).count();
            open.truncate(shared.min(steps.len().saturating_sub(1)));
            open.extend(steps.iter().skip(open.len()).map(|step| (*step, None)));
            if let Some((_, slice)) = open.last_mut() {
                *slice = row.slice_name.as_deref();
            }
            let node = open.iter().fold(&mut tree, |node, (name, slice)| node.child(name).slice(*slice));
            let earlier = std::mem::replace(&mut *node.element, row.clone());
            fill_in(&mut node.element, &earlier);
            node.element.slicing = node.element.slicing.take().or(earlier.slicing);
            node.is_repeated = node.is_stated;
            node.is_stated = true;
        }
        if !tree.has_slicing_among_shared_rules() {
            tree.share_rules_with_slices(&mut 0)?;
        }
        Ok(tree)
    }

    pub(super) fn blank(id: String, path: String) -> Self {
        Self { element: Box::new(ElementDefinition { id, path, ..ElementDefinition::default() }), ..Self::default() }
    }

    pub(super) fn name(&self) -> &str {
        self.element.name()
    }

    pub(super) fn slice_name(&self) -> &str {
        self.element.slice_name.as_deref().unwrap_or_default()
    }

    /// Whether it says nothing but what its slices say.
    pub(super) fn is_only_slices(&self) -> bool {
        !self.is_stated && self.children.is_empty()
    }

    fn child(&mut self, name: &str) -> &mut Self {
        let count = self.children.len();
        let index = self.children.iter().rposition(|child| child.name() == name).unwrap_or(count);
        if index == count {
            let ElementDefinition { id, path, .. } = &*self.element;
            self.children.push(Self::blank(format!("{id}.{name}"), format!("{path}.{name}")));
        }
        let child = &mut self.children[index];
        child.is_scattered |= index + 1 < count;
        child
    }

    fn slice(&mut self, name: Option<&str>) -> &mut Self {
        let Some(name) = name else { return self };
        let index = *self.slice_positions.entry(name.to_owned()).or_insert(self.slices.len());
        if index == self.slices.len() {
            let mut slice = Self::blank(format!("{}:{name}", self.element.id), self.element.path.clone());
            slice.element.slice_name = Some(name.to_owned());
            self.slices.push(slice);
        }
        &mut self.slices[index]
    }

    /// Whether it sets up a slicing other than the usual one of extensions.
    fn states_slicing(&self) -> bool {
        self.element.slicing.as_ref().is_some_and(|slicing| {
            let is_by_url = matches!(slicing.discriminators.as_slice(), [only] if only.path == "url");
            let is_usual = is_by_url && slicing.ordered == Some(false) && slicing.rules == Some(SlicingRules::Open);
            !(self.name() == "extension" && is_usual)
        })
    }

    fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children.iter().chain(&self.slices).any(|below| below.any(test))
    }

    /// The Java generator then repeats no shared rules anywhere in the profile.
    fn has_slicing_among_shared_rules(&self) -> bool {
        let has_inner = |diff: &Self| diff.children.iter().any(|child| child.any(&Self::states_slicing));
        self.any(&|diff| diff.states_slicing() && !diff.slices.is_empty() && has_inner(diff))
    }

    /// What is said of the children of a sliced element is repeated in each slice stated beside it.
    fn share_rules_with_slices(&mut self, copied: &mut usize) -> Result<()> {
        self.children.iter_mut().chain(&mut self.slices).try_for_each(|below| below.share_rules_with_slices(copied))?;
        if self.states_slicing() {
            for slice in &mut self.slices {
                inherit(&mut slice.children, &self.children, Self::name, copied)?;
            }
        }
        Ok(())
    }
}

fn inherit(own: &mut Vec<Diff>, shared: &[Diff], key: fn(&Diff) -> &str, copied: &mut usize) -> Result<()> {
    for shared in shared {
        *copied += 1;
        super::generator::check_size(*copied)?;
        let index = own.iter().position(|own| key(own) == key(shared)).unwrap_or(own.len());
        if index == own.len() {
            own.push(Diff { element: shared.element.clone(), ..Diff::default() });
        }
        let own = &mut own[index];
        // A copy has no place in the differential's order, so it cannot be out of order.
        own.is_shared |= !own.is_stated;
        own.is_stated |= shared.is_stated;
        fill_in(&mut own.element, &shared.element);
        inherit(&mut own.children, &shared.children, Diff::name, copied)?;
        inherit(&mut own.slices, &shared.slices, Diff::slice_name, copied)?;
    }
    Ok(())
}

/// Gives `element` each rule of `other` on which it is silent.
fn fill_in(element: &mut ElementDefinition, other: &ElementDefinition) {
    macro_rules! fill {
        ($is_silent:ident: $($field:ident),*) => {
            $(if element.$field.$is_silent() { element.$field = other.$field.clone(); })*
        };
    }
    fill!(is_none: min, max, fixed, pattern, min_value, max_value, max_length, binding);
    fill!(is_none: must_support, must_have_value, is_modifier, is_summary, short, definition);
    fill!(is_empty: types, constraints, value_alternatives);
}
