//! One profile's slicing of a list, as a decision table where it is simple enough for one.

use smallvec::SmallVec;

use super::program::Program;
use super::sign::{Sign, sole_type};
use crate::check::Applied;
use crate::model::{FieldInfo, Slot};
use crate::rules::matcher::Codes;
use crate::rules::{Openness, Scope};

/// For each value, its slice.
pub(super) type Sorted = SmallVec<[Option<u32>; 16]>;

pub(super) struct Slicing {
    pub by: Applied<'static>,
    table: Option<Table>,
}

/// For slices that have no reslices, and of which none needs more than one value or is bounded above one.
struct Table {
    /// What puts a value in each slice, and whether it takes only values that no earlier one has taken.
    signs: Box<[(Sign, bool)]>,
    /// Masks over the slices.
    required: u64,
    single: u64,
    forbidden: u64,
    ordered: bool,
    openness: Openness,
}

impl Slicing {
    pub fn new(program: &'static Program, field: &'static FieldInfo, by: Applied<'static>) -> Self {
        Self { by, table: Table::new(program.scope(), field, by) }
    }

    /// Pushes each value's slice, if the table finds all in order. If not, it may have pushed some.
    #[inline]
    pub fn sort(&self, values: &dyn Slot, count: usize, sorted: &mut Sorted) -> Option<()> {
        let table = self.table.as_ref()?;
        let (mut filled, mut furthest, mut seen_other) = (0_u64, 0, false);
        for position in 0..count {
            let (node, mut slice) = (values.get(position)?, None);
            for (index, (sign, yields)) in (0..).zip(&table.signs) {
                if !(*yields && slice.is_some()) && sign.test(node)? && slice.replace(index).is_some() {
                    return None;
                }
            }
            match slice {
                Some(index) => {
                    let is_surplus = (filled & table.single | table.forbidden) >> index & 1 != 0;
                    let is_late =
                        table.ordered && index < furthest || seen_other && table.openness == Openness::OpenAtEnd;
                    if is_surplus || is_late {
                        return None;
                    }
                    (filled, furthest) = (filled | 1 << index, index);
                }
                None if table.openness == Openness::Closed => return None,
                None => seen_other = true,
            }
            sorted.push(slice);
        }
        (table.required & !filled == 0).then_some(())
    }
}

impl Table {
    fn new(scope: Scope<'static>, field: &'static FieldInfo, by: Applied<'static>) -> Option<Self> {
        let (rules, ty) = (by.rules, sole_type(field));
        let (ordered, openness) = rules.slicing.as_ref().map_or((false, Openness::Open), |s| (s.ordered, s.openness));
        let matchers = rules.matchers(field.name, None, Scope { own: by.guide, ..scope }, Codes::Loaded);
        let signs = matchers.iter().map(|matcher| {
            Some((Sign::of_slice(matcher.test.as_ref().ok()?, ty, field, scope.within(by.guide))?, matcher.yields))
        });
        let mut table =
            Self { signs: signs.collect::<Option<_>>()?, required: 0, single: 0, forbidden: 0, ordered, openness };
        for (index, (_, slice)) in (0..).zip(&rules.slices) {
            let is_resliced = !slice.slices.is_empty() || slice.slicing.is_some();
            if is_resliced || slice.min > 1 || slice.max.is_some_and(|max| max > 1) {
                return None;
            }
            let bit = 1_u64.checked_shl(index)?;
            table.required |= if slice.min == 1 { bit } else { 0 };
            table.single |= if slice.max == Some(1) { bit } else { 0 };
            table.forbidden |= if slice.max == Some(0) { bit } else { 0 };
        }
        Some(table)
    }
}
