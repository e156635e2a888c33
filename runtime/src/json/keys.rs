//! A type's JSON property names, laid out so that one is found in a text, or written, without a search.

use super::scan::{CHUNK, mask};
use crate::primitive::lexical;
use crate::schema::{FieldInfo, TypeInfo, TypeRef};
use crate::view::Node;

/// Most names fit this many bytes with their quotes and colon, and a copy of a fixed size needs no call.
const PADDED: usize = 32;

/// The properties of one type.
pub struct Keys {
    /// One for each type of each field, in order.
    keys: Vec<Key>,
    /// Where each field's keys start.
    starts: Vec<u16>,
    /// Indexes into `keys`, by the hash of a name's head. At least three in four are empty.
    table: Vec<u16>,
}

/// One property: a field, or one type of a choice.
pub(crate) struct Key {
    pub field: &'static FieldInfo,
    pub index: usize,
    pub variant: usize,
    pub ty: TypeRef,
    pub is_resource: bool,
    /// See [`lexical::lowest_sure_byte`].
    pub lowest_sure_byte: Option<u8>,
    info: Option<&'static TypeInfo>,
    /// The name's first bytes, with a mark for the closing quote if that is among them.
    head: u128,
    /// `_name`.
    underscored: Box<str>,
    /// `"name":`, then spaces.
    padded: Box<str>,
}

impl Keys {
    #[inline]
    pub(crate) fn of(info: &'static TypeInfo) -> &'static Self {
        info.keys.get_or_init(|| Box::new(Self::new(info)))
    }

    #[cold]
    fn new(info: &'static TypeInfo) -> Self {
        let (mut keys, mut starts) = (Vec::new(), Vec::new());
        for (index, field) in info.fields.iter().enumerate() {
            starts.push(keys.len() as u16);
            keys.extend(field.types.iter().enumerate().map(|(variant, ty)| Key::new(field, index, variant, *ty)));
        }
        let mut table = vec![u16::MAX; (4 * keys.len()).next_power_of_two()];
        for (index, key) in (0..).zip(&keys) {
            let last = table.len() - 1;
            if let Some(free) = (hash(key.head)..).map(|at| at & last).find(|at| table[*at] == u16::MAX) {
                table[free] = index;
            }
        }
        Self { keys, starts, table }
    }

    /// The property whose name, written without escapes, and closing quote start these bytes.
    ///
    /// `None` also when the text is about to end: [`Keys::named`] has the last word.
    #[inline(always)]
    pub(crate) fn starting(&self, bytes: &[u8]) -> Option<&Key> {
        let (head, is_whole) = head(bytes.first_chunk()?);
        let mut at = hash(head);
        loop {
            let key = self.keys.get(usize::from(*self.table.get(at & (self.table.len() - 1))?))?;
            if key.head == head && (is_whole || key.opens(bytes)) {
                return Some(key);
            }
            at += 1;
        }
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
            _ if !keys.first()?.field.choice => keys.first(),
            Node::Primitive(_, ty) => keys.iter().find(|key| matches!(key.ty, TypeRef::Primitive(own) if own == ty)),
            Node::Element(element) => {
                let info = element.info();
                keys.iter().find(|key| key.info.is_some_and(|own| std::ptr::eq(own, info)))
            }
        }
    }
}

impl Key {
    fn new(field: &'static FieldInfo, index: usize, variant: usize, ty: TypeRef) -> Self {
        let mut underscored = String::from("_");
        field.push_property(ty.name(), &mut underscored);
        let mut padded = ["\"", &underscored[1..], "\":"].concat();
        padded.extend(std::iter::repeat_n(' ', PADDED.saturating_sub(padded.len())));
        Self {
            field,
            index,
            variant,
            ty,
            is_resource: ty.is_resource(),
            lowest_sure_byte: if let TypeRef::Primitive(ty) = ty { lexical::lowest_sure_byte(ty) } else { None },
            info: if let TypeRef::Complex(info) = ty { Some(info()) } else { None },
            head: padded.as_bytes()[1..].first_chunk().map_or(0, |chunk| head(chunk).0),
            underscored: underscored.into(),
            padded: padded.into(),
        }
    }

    #[inline]
    pub fn name(&self) -> &str {
        &self.underscored[1..]
    }

    /// The name of the property that holds a primitive's id and extensions.
    pub fn underscored(&self) -> &str {
        &self.underscored
    }

    /// The length of the name with both its quotes.
    #[inline]
    pub fn quoted_length(&self) -> usize {
        self.underscored.len() + 1
    }

    /// Appends `"name":`.
    #[inline(always)]
    pub fn write(&self, out: &mut String) {
        if self.padded.len() == PADDED {
            let end = out.len() + self.quoted_length() + 1;
            out.push_str(&self.padded[..PADDED]);
            out.truncate(end);
        } else {
            out.push_str(&self.padded);
        }
    }

    fn opens(&self, bytes: &[u8]) -> bool {
        bytes.strip_prefix(self.name().as_bytes()).is_some_and(|rest| rest.starts_with(b"\""))
    }
}

/// The bytes before the first quote, and whether there is one.
#[inline(always)]
fn head(chunk: &[u8; CHUNK]) -> (u128, bool) {
    let quotes = mask(chunk, |byte| byte == b'"');
    // The first quote leaves one set bit, so that `name"` differs from `name` and a NUL.
    let (first, before) = (quotes & quotes.wrapping_neg(), quotes.wrapping_sub(1) & !quotes);
    (u128::from_le_bytes(*chunk) & before | first, quotes != 0)
}

#[inline(always)]
fn hash(head: u128) -> usize {
    ((head as u64).wrapping_add((head >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as usize
}
