//! A type's JSON property names, worked out once from its table.

use std::sync::OnceLock;

use super::lookup::Lookup;
use crate::model::{FieldInfo, Filled, ForFormats, Members, Node, TypeInfo, TypeRef, admits};
use crate::syntax::json::output::{Output, Piece};
use crate::text::Names;

/// The properties of one type.
pub struct Keys {
    /// One for each type of each field, in order.
    pub(super) keys: Vec<Key>,
    /// Where each field's keys start.
    starts: Vec<u16>,
    pub(super) lookup: Lookup,
}

/// One property: a field, or one type of a choice.
pub(crate) struct Key {
    pub field: &'static FieldInfo,
    pub index: usize,
    pub variant: usize,
    pub ty: TypeRef,
    info: Option<&'static TypeInfo>,
    /// The codes of its required binding, if they are listed.
    codes: OnceLock<Option<Names>>,
    /// `_name`.
    underscored: Box<str>,
    /// `,"name":`.
    opening: Piece,
    pub(super) is_list: bool,
    is_choice: bool,
}

impl Filled for ForFormats {
    type With = Keys;
}

impl Keys {
    #[inline]
    pub(crate) fn of(info: &'static TypeInfo) -> &'static Self {
        info.keys.get_or_init(|| Self::new(info))
    }

    #[cold]
    fn new(info: &'static TypeInfo) -> Self {
        let (mut keys, mut starts) = (Vec::new(), Vec::new());
        for (index, field) in info.fields.iter().enumerate() {
            starts.push(keys.len() as u16);
            keys.extend(field.types.iter().enumerate().map(|(variant, ty)| Key::new(field, index, variant, *ty)));
        }
        Self { lookup: Lookup::new(&keys), keys, starts }
    }

    /// Each property's field and name.
    pub(crate) fn properties(&self) -> impl Iterator<Item = (&'static FieldInfo, &str)> {
        self.keys.iter().map(|key| (key.field, key.name()))
    }

    /// The property with this name.
    pub(crate) fn named(&self, name: &str) -> Option<&Key> {
        self.keys.iter().find(|key| key.name() == name)
    }

    /// The property for a value of the field at this index.
    #[inline(always)]
    pub(crate) fn holding(&self, index: usize, value: Node<'_>) -> Option<&Key> {
        let keys = self.keys.get(usize::from(*self.starts.get(index)?)..)?;
        match value {
            _ if !keys.first()?.is_choice => keys.first(),
            Node::Primitive(_, ty) => keys.iter().find(|key| matches!(key.ty, TypeRef::Primitive(own) if own == ty)),
            Node::Element(element) => {
                let info = element.info();
                keys.iter().find(|key| key.info.is_some_and(|own| std::ptr::eq(own, info)))
            }
        }
    }

    /// The same, for a value of this type.
    #[inline]
    pub(crate) fn of_type(&self, index: usize, ty: TypeRef) -> Option<&Key> {
        let keys = self.keys.get(usize::from(*self.starts.get(index)?)..)?;
        keys.iter().take_while(|key| key.index == index).find(|key| !key.is_choice || key.ty.name() == ty.name())
    }
}

impl Key {
    fn new(field: &'static FieldInfo, index: usize, variant: usize, ty: TypeRef) -> Self {
        let mut underscored = String::from("_");
        field.push_property(ty.name(), &mut underscored);
        Self {
            field,
            index,
            variant,
            ty,
            info: if let TypeRef::Complex(info) = ty { Some(info()) } else { None },
            codes: OnceLock::new(),
            opening: Piece::new([",\"", &underscored[1..], "\":"].concat()),
            underscored: underscored.into(),
            is_list: field.list,
            is_choice: field.choice,
        }
    }

    /// [`admits`], for a field that is read often.
    #[inline]
    pub fn admits(&self, code: &str) -> bool {
        let listed = || {
            let set = self.field.binding.filter(|set| matches!(set.members, Members::Listed(_)))?;
            Some(Names::new(set.entries().map(|(_, code)| code)))
        };
        match self.codes.get_or_init(listed) {
            Some(codes) => codes.position(code).is_some(),
            None => admits(self.field, code),
        }
    }

    #[inline]
    pub fn name(&self) -> &str {
        &self.underscored[1..]
    }

    /// Appends `,"name":`.
    #[inline(always)]
    pub fn open(&self, out: &mut Output) {
        out.piece(&self.opening);
    }

    /// Appends `,"_name":`.
    pub fn open_extras(&self, out: &mut Output) {
        [",\"", &*self.underscored, "\":"].into_iter().for_each(|part| out.text(part));
    }

    /// The name of the property that holds a primitive's id and extensions.
    pub fn underscored(&self) -> &str {
        &self.underscored
    }
}
