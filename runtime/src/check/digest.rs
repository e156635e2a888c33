//! Which of a profile's rules for the children of one element need a look, worked out once.

use crate::rules::Rules;
use crate::schema::{FieldInfo, TypeInfo};

/// The children's rules, as masks over one type's fields.
pub(crate) struct Digest {
    info: &'static TypeInfo,
    /// The fields that may not be absent.
    demanded: u64,
    /// The fields whose rules say more than that they must be there.
    pub(super) ruled: u64,
    /// For each field, the place of its rules among the children.
    pub(super) children: Box<[usize]>,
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
        let mut digest = Self { info, demanded: 0, ruled: 0, children: vec![0; info.fields.len()].into() };
        let mut seen = 0_u64;
        for (place, (name, child)) in rules.children.iter().enumerate() {
            let (index, field) = info.field(name).filter(|(index, _)| seen >> index & 1 == 0)?;
            seen |= 1 << index;
            digest.demanded |= u64::from(may_demand_values(child)) << index;
            digest.ruled |= u64::from(!is_met_by_any_value(child, field)) << index;
            *digest.children.get_mut(index)? = place;
        }
        Some(digest)
    }
}

/// Whether an absent element can break these rules.
pub(super) fn may_demand_values(rules: &Rules) -> bool {
    rules.min > 0 || rules.slices.iter().any(|(_, slice)| slice.min > 0 || !slice.slices.is_empty())
}

/// Whether the rules hold as soon as the field is present. Any rule that is not named here counts as one that may not.
fn is_met_by_any_value(rules: &Rules, field: &FieldInfo) -> bool {
    let Rules { min, max, must_support, .. } = *rules;
    min <= 1
        && max.is_none_or(|max| max >= 1 && !field.list)
        && *rules == Rules { min, max, must_support, method: rules.method.clone(), ..Rules::default() }
}
