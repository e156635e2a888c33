//! Which of a profile's rules for the children of one element need a look, worked out once.

use crate::model::{FieldInfo, Filled, TypeInfo, TypeKind, TypeRef};
use crate::rules::{Base, Definition, ForDigest, PartInfo, Rules};

/// The children's rules, as masks over one type's fields.
pub struct Digest {
    info: &'static TypeInfo,
    /// The fields that may not be absent.
    demanded: u64,
    /// The fields whose rules say more than that they must be there.
    pub(super) ruled: u64,
    /// For each field, the place of its rules among the children, and how much they ask.
    pub(super) children: Box<[(usize, Demand)]>,
}

/// How much the rules for a field ask of its values.
#[derive(Clone, Copy)]
pub(super) enum Demand {
    /// Only a number of values, and of each its type, a stated value or codes.
    Plain,
    /// Only that each meets the rules of the struct that holds it, which is of the field's own type.
    Struct(&'static Definition),
    /// Anything.
    Other,
}

impl Filled for ForDigest {
    type With = Digest;
}

impl Digest {
    /// The digest of these rules, unless something is missing from the value or it is not of their usual type.
    #[inline]
    pub(super) fn of<'r>(rules: &'r Rules, info: &'static TypeInfo, present: u64) -> Option<&'r Self> {
        let digest = rules.cache.0.digest.get_or_init(|| Self::new(rules, info)).as_ref()?;
        (std::ptr::eq(digest.info, info) && digest.demanded & !present == 0).then_some(digest)
    }

    #[cold]
    fn new(rules: &Rules, info: &'static TypeInfo) -> Option<Self> {
        let children = vec![(0, Demand::Other); info.fields.len()].into();
        let mut digest = Self { info, demanded: 0, ruled: 0, children };
        let mut seen = 0_u64;
        for (place, (name, child)) in rules.children.iter().enumerate() {
            let (index, field) = info.field(name).filter(|(index, _)| seen >> index & 1 == 0)?;
            seen |= 1 << index;
            digest.demanded |= u64::from(may_demand_values(child)) << index;
            digest.ruled |= u64::from(!is_met_by_any_value(child, field)) << index;
            *digest.children.get_mut(index)? = (place, Demand::of(child, field));
        }
        Some(digest)
    }
}

/// Whether an absent element can break these rules.
pub(super) fn may_demand_values(rules: &Rules) -> bool {
    rules.min > 0 || rules.slices.iter().any(|(_, slice)| slice.min > 0 || !slice.slices.is_empty())
}

/// Whether the rules hold as soon as the field is present.
fn is_met_by_any_value(rules: &Rules, field: &FieldInfo) -> bool {
    allows_any_count(rules, field) && *rules == counts_alone(rules)
}

fn allows_any_count(rules: &Rules, field: &FieldInfo) -> bool {
    rules.min <= 1 && rules.max.is_none_or(|max| max >= 1 && !field.list)
}

/// The rules without all that they ask of a value. Comparing with this makes any new kind of rule count as asking.
fn counts_alone(rules: &Rules) -> Rules {
    let Rules { min, max, must_support, .. } = *rules;
    Rules { min, max, must_support, method: rules.method.clone(), ..Rules::default() }
}

impl Demand {
    fn of(rules: &Rules, field: &FieldInfo) -> Self {
        let Rules { part, codes, .. } = *rules;
        if let Some(PartInfo::Profile(definition)) = part {
            let (definition, own) = (definition(), definition().rules());
            let is_of_field = matches!(
                (&definition.base, field.types),
                (Base::Typed([TypeRef::Complex(a)]), [TypeRef::Complex(b)])
                    if std::ptr::eq(a(), b()) && a().kind != TypeKind::Resource
            );
            let is_only_link = allows_any_count(rules, field) && *rules == Rules { part, ..counts_alone(rules) };
            // Once they stand for the field's rules, the struct's are read as those of a list too.
            let has_list_rules = own.min > 0 || own.max.is_some() || own.slicing.is_some() || !own.slices.is_empty();
            return if is_of_field && is_only_link && !has_list_rules { Self::Struct(definition) } else { Self::Other };
        }
        // On a choice, an enum also demands the type `code`.
        if field.choice && matches!(part, Some(PartInfo::Codes(_))) {
            return Self::Other;
        }
        let (fixed, pattern, binding) = (rules.fixed.clone(), rules.pattern.clone(), rules.binding.clone());
        let plain = Rules { part, codes, fixed, pattern, binding, types: rules.types.clone(), ..counts_alone(rules) };
        let has_bare_types =
            rules.types.iter().all(|ty| ty.profiles.is_empty() && ty.targets.is_empty() && ty.rules.is_empty());
        if has_bare_types && *rules == plain { Self::Plain } else { Self::Other }
    }
}
