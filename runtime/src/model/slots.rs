//! The three shapes of a field: one value, an optional one, a list.

use super::{Edit, Item, Many, Node, NodeMut, Slot, TypeRef};

impl<I: Item> Item for Box<I> {
    const TYPES: &'static [TypeRef] = I::TYPES;

    fn blank(variant: usize) -> Self {
        // Allocating first lets the value be made in place.
        Box::write(Box::new_uninit(), I::blank(variant))
    }
    fn node(&self) -> Node<'_> {
        I::node(self)
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        I::node_mut(self)
    }
}

// The three impls below are compiled once for each field type, so they avoid generic helpers.

impl<I: Item> Slot for I {
    fn count(&self) -> usize {
        1
    }
    fn get(&self, index: usize) -> Option<Node<'_>> {
        if index == 0 { Some(self.node()) } else { None }
    }
    fn get_mut(&mut self, index: usize) -> Option<NodeMut<'_>> {
        if index == 0 { Some(self.node_mut()) } else { None }
    }
    fn add(&mut self, variant: usize) -> NodeMut<'_> {
        *self = I::blank(variant);
        self.node_mut()
    }
    fn edit(&mut self, edit: Edit) {
        if let Edit::Pop = edit {
            Slot::add(self, 0);
        }
    }
}

impl<I: Item> Slot for Option<I> {
    fn count(&self) -> usize {
        if let Some(_value) = self { 1 } else { 0 }
    }
    fn get(&self, index: usize) -> Option<Node<'_>> {
        if let (Some(value), 0) = (self, index) { Some(value.node()) } else { None }
    }
    fn get_mut(&mut self, index: usize) -> Option<NodeMut<'_>> {
        if let (Some(value), 0) = (self, index) { Some(value.node_mut()) } else { None }
    }
    fn add(&mut self, variant: usize) -> NodeMut<'_> {
        self.insert(I::blank(variant)).node_mut()
    }
    fn edit(&mut self, edit: Edit) {
        if let Edit::Pop = edit {
            *self = None;
        }
    }
}

impl<I: Item> Slot for Many<I> {
    fn count(&self) -> usize {
        self.0.len()
    }
    fn get(&self, index: usize) -> Option<Node<'_>> {
        let items = self.0.as_slice();
        if index < items.len() { Some(items[index].node()) } else { None }
    }
    fn get_mut(&mut self, index: usize) -> Option<NodeMut<'_>> {
        let items = self.0.as_mut_slice();
        if index < items.len() { Some(items[index].node_mut()) } else { None }
    }
    fn add(&mut self, variant: usize) -> NodeMut<'_> {
        let index = self.0.len();
        // `Many::push` would copy the value once more.
        self.make_room();
        self.0.push(I::blank(variant));
        self.0.as_mut_slice()[index].node_mut()
    }
    fn edit(&mut self, edit: Edit) {
        let list = &mut self.0;
        match edit {
            Edit::Pop => list.truncate(list.len().saturating_sub(1)),
            Edit::Swap(a, b) => list.as_mut_slice().swap(a, b),
            Edit::Shrink => list.shrink_to_fit(),
        }
    }
}
