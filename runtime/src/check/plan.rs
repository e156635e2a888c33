//! What the checker works out once for each base type: its invariants, and which fields need a look.

use super::base::Particular;
use super::base::code::CodeFields;
use super::base::extensible::Extensible;
use crate::invariant::{Error, Test};
use crate::model::{Element, Filled, ForChecker, Invariant, Members, Node, TypeInfo, TypeKind, TypeRef};
use crate::text::PrimitiveType;

/// What the checker has worked out about one base type.
pub struct Plan {
    pub(crate) info: &'static TypeInfo,
    pub(crate) role: Role,
    pub(crate) particular: Particular,
    pub(crate) code: CodeFields,
    pub(crate) extensible: Vec<Extensible>,
    /// Its own and inherited invariants.
    pub(crate) rules: Vec<Rule>,
    /// Each field's invariants.
    pub(crate) field_rules: Vec<Vec<Rule>>,
    /// The fields whose primitives have no rules but their format and a binding to known codes.
    pub(crate) plain_primitives: u64,
    /// The fields that count as content for ele-1.
    pub(crate) content: u64,
}

impl Filled for ForChecker {
    type With = Plan;
}

/// What holds a value's children, with its type's plan.
#[derive(Clone, Copy)]
pub(crate) struct Holder<'a> {
    pub element: &'a dyn Element,
    pub plan: &'static Plan,
    /// The fields that hold something.
    pub present: u64,
}

impl<'a> Holder<'a> {
    /// `None` for a primitive that has no id and no extensions.
    #[inline(always)]
    pub fn of(node: Node<'a>) -> Option<Self> {
        node.holder().map(|element| Self { element, plan: Plan::of(element.info()), present: element.present() })
    }
}

/// The types that have hand-written rules, with the indexes of the fields that those need.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    Resource { meta: usize, contained: Option<usize> },
    Reference { reference: usize, ty: usize },
    Extension { url: usize },
    Attachment { data: usize },
    Other,
}

impl Role {
    /// Whether such a value can name definitions that it must meet.
    #[inline]
    pub(crate) fn brings_rules(self) -> bool {
        matches!(self, Self::Resource { .. } | Self::Extension { .. })
    }
}

/// One core invariant.
pub(crate) struct Rule {
    pub invariant: &'static Invariant,
    pub method: Method,
}

/// How an invariant is decided.
pub(crate) enum Method {
    /// By its FHIRPath.
    Path(Result<Test, Error>),
    /// By hand, since its FHIRPath is quadratic or says nothing.
    Native(Native),
}

#[derive(Clone, Copy)]
pub(crate) enum Native {
    /// dom-3, with the index of `contained`.
    ContainedAreUsed(usize),
    /// ref-1, with the index of `reference`.
    LocalTargetExists(usize),
    /// bdl-7.
    FullUrlsDiffer,
    /// txt-1, and with it txt-2.
    Narrative,
}

impl Plan {
    #[inline]
    pub(crate) fn of(info: &'static TypeInfo) -> &'static Self {
        info.plan.get_or_init(|| Box::new(Self::new(info)))
    }

    #[cold]
    fn new(info: &'static TypeInfo) -> Self {
        let index = |name| info.field(name).map(|(index, _)| index);
        let role = match (info.kind, info.path) {
            (TypeKind::Resource, _) => index("meta").map(|meta| Role::Resource { meta, contained: index("contained") }),
            (_, "Reference") => {
                index("reference").zip(index("type")).map(|(reference, ty)| Role::Reference { reference, ty })
            }
            (_, "Extension") => index("url").map(|url| Role::Extension { url }),
            (_, "Attachment") => index("data").map(|data| Role::Attachment { data }),
            _ => None,
        };
        let plain_primitives = info.fields.iter().enumerate().filter(|(_, field)| {
            !matches!(field.types, [TypeRef::Primitive(PrimitiveType::Xhtml)])
                && field.invariants.is_empty()
                && field.binding.is_none_or(|set| !matches!(set.members, Members::Unknown))
        });
        let rule = |invariant| Rule::new(invariant, info);
        Self {
            info,
            role: role.unwrap_or(Role::Other),
            particular: Particular::of(info),
            code: CodeFields::of(info),
            extensible: Extensible::of(info),
            rules: info.lineage().flat_map(|info| info.invariants).filter_map(rule).collect(),
            field_rules: info.fields.iter().map(|f| f.invariants.iter().filter_map(rule).collect()).collect(),
            plain_primitives: plain_primitives.fold(0, |mask, (index, _)| mask | 1 << index),
            content: !index("id").map_or(0, |id| 1 << id),
        }
    }
}

impl Rule {
    fn new(invariant: &'static Invariant, info: &TypeInfo) -> Option<Self> {
        let method = match invariant.key {
            "ele-1" | "txt-2" => return None,
            "dom-3" => Method::Native(Native::ContainedAreUsed(info.field("contained")?.0)),
            "ref-1" => Method::Native(Native::LocalTargetExists(info.field("reference")?.0)),
            "bdl-7" => Method::Native(Native::FullUrlsDiffer),
            "txt-1" => Method::Native(Native::Narrative),
            _ => Method::Path(Test::parse(invariant.expr)),
        };
        Some(Self { invariant, method })
    }
}
