//! The tables that describe a release's types, and the one view of their values. It knows no format and no profile.

mod binding;
mod boxed;
mod codes;
mod field;
mod many;
mod opaque;
mod raw;
mod schema;
mod slots;
mod view;

pub use binding::{admits, check_binding, is_member, unknown_codes, wrong_code};
pub use boxed::Boxed;
pub use codes::{CodeSet, Codes, Members};
pub use field::{Presence, push, set, set_boxed};
pub use many::Many;
pub use opaque::{Filled, ForChecker, ForFormats, ForRules, Opaque};
pub use raw::Raw;
pub(crate) use schema::variant_of;
pub use schema::{FieldInfo, Invariant, TypeInfo, TypeKind, TypeRef, Version};
pub use view::{Edit, Element, Item, Node, NodeMut, Slot, Struct, bits, copy_element};
