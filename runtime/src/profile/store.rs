//! Moves a profile struct's fields into a base value.

use super::layout::{Layout, Order, Spot};
use super::{Part, Place, Proof, Rest};
use crate::model::{Edit, Item, NodeMut, Slot};

/// `From<Profile>` of every base type.
pub fn widen<T: Proof>(value: T) -> T::Base {
    let mut base = T::Base::blank(0);
    value.store(Place::Blank(base.node_mut()));
    base
}

/// A base value that is being filled, member by member.
pub struct Sink<'a> {
    pub(super) node: NodeMut<'a>,
    pub(super) layout: &'static Layout,
    /// Which member each value of the shared elements came from.
    pub(super) order: Order,
}

impl<'a> Sink<'a> {
    /// Starts a new value of the layout's base type.
    pub fn open(place: Place<'a>, layout: &'static Layout) -> Self {
        Self { node: place.open(layout.type_name()), layout, order: Order::new() }
    }

    /// Stores one value of a member.
    #[inline]
    pub fn one<T: Part>(&mut self, member: usize, value: T) {
        if let Some(place) = self.place(member) {
            value.store(place);
        }
    }

    /// Stores each value of a member.
    #[inline]
    pub fn all<T: Part>(&mut self, member: usize, values: impl IntoIterator<Item = T>) {
        for value in values {
            self.one(member, value);
        }
    }

    /// Stores the other elements, and puts the values of each sliced list back in their order. It comes last.
    pub fn rest(&mut self, rest: Rest) {
        if let Some(others) = rest.others {
            crate::format::json::read_more(&others.0, self.node.reborrow().into_holder((self.layout.version)()));
            self.order.extend(rest.order.iter().filter(|(_, member)| member.is_none()));
        }
        self.arrange(rest.order);
    }

    /// Where a member's next value goes.
    pub(super) fn place(&mut self, member: usize) -> Option<Place<'_>> {
        let (bound, version) = (self.layout.bound().get(member)?, (self.layout.version)());
        match (bound.place, self.node.reborrow()) {
            (Spot::Value, NodeMut::Primitive(raw, _)) => Some(Place::Value(raw)),
            (Spot::Field(field), node) => {
                self.order.extend(bound.shared.then_some((field, Some(member))));
                let holder = node.into_holder(version);
                let info = holder.info().fields.get(field)?;
                Some(Place::Field(holder.field_mut(field), info, version))
            }
            _ => None,
        }
    }

    /// The field that a member's values are in, unless there is nothing yet that holds fields.
    pub(super) fn slot(&mut self, field: usize) -> Option<&mut dyn Slot> {
        self.node.as_node().holder()?;
        Some(self.node.reborrow().into_holder((self.layout.version)()).field_mut(field))
    }

    /// Reorders the shared lists. `wanted` has the same entries as the present order; each member's values keep theirs.
    pub(super) fn arrange(&mut self, wanted: Order) {
        let mut fields: Vec<_> = wanted.iter().map(|entry| entry.0).collect();
        fields.sort_unstable();
        fields.dedup();
        for field in fields {
            let by_member = |order: &Order| {
                let members = order.iter().filter(|entry| entry.0 == field).map(|entry| entry.1);
                let mut places: Vec<_> = members.zip(0_usize..).collect();
                places.sort_unstable();
                places
            };
            // Pairs of where a value is and where it belongs.
            let mut moves: Vec<_> =
                by_member(&self.order).into_iter().zip(by_member(&wanted)).map(|(a, b)| (a.1, b.1)).collect();
            moves.sort_unstable();
            let mut goals: Vec<_> = moves.into_iter().map(|(_, goal)| goal).collect();
            let Some(slot) = self.slot(field).filter(|slot| slot.count() == goals.len()) else { continue };
            for index in 0..goals.len() {
                while let goal = goals[index]
                    && goal != index
                    && goals.get(goal).is_some_and(|next| *next != goal)
                {
                    slot.edit(Edit::Swap(index, goal));
                    goals.swap(index, goal);
                }
            }
        }
        self.order = wanted;
    }
}
