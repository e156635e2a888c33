//! Lays one row of a differential over the element that it constrains. A row may tighten a rule, never loosen it.

use std::collections::HashSet;

use super::FindingKind;
use super::differential::Diff;
use super::generator::{Generator, contradiction};
use super::pattern::{joined_pattern, meets_pattern};
use super::types::listed;
use crate::error::Result;
use crate::load::{BindingStrength, CORE_PREFIX, Constraint, ElementDefinition, Max, TypedValue, split_canonical};
use crate::terminology::Expansion;

impl Generator<'_, '_> {
    pub(super) fn merge(&mut self, element: &mut ElementDefinition, diff: &Diff) -> Result<()> {
        self.merge_cardinality(element, diff)?;
        self.merge_types(element, diff)?;
        self.merge_values(element, diff)?;
        self.merge_binding(element, diff);
        self.merge_flags(element, diff);
        let row = &diff.element;
        self.add_constraints(element, &row.constraints, &self.definition.url);
        element.max_length = element.max_length.into_iter().chain(row.max_length).min();
        element.min_value = row.min_value.clone().or(element.min_value.take());
        element.max_value = row.max_value.clone().or(element.max_value.take());
        if !row.value_alternatives.is_empty() {
            element.value_alternatives.clone_from(&row.value_alternatives);
        }
        merge_prose(&mut element.short, row.short.as_deref());
        merge_prose(&mut element.definition, row.definition.as_deref());
        element.extensions.retain(|old| row.extensions.iter().all(|new| new.url != old.url));
        element.extensions.extend(row.extensions.iter().cloned());
        Ok(())
    }

    fn merge_cardinality(&mut self, element: &mut ElementDefinition, diff: &Diff) -> Result<()> {
        let (old_min, old_max) = (element.min.unwrap_or(0), element.max.unwrap_or(Max::Unbounded));
        let (min, mut max) = (diff.element.min.unwrap_or(old_min), diff.element.max.unwrap_or(old_max));
        if min > old_min && max == Max::Unbounded && old_max < max {
            // `1..*` is how authors say "at least one" without a thought for the upper bound.
            self.mistake(diff, &format!("`max` is {old_max} in the parent, and stays so"));
            max = old_max;
        }
        let is_slice = diff.element.slice_name.is_some();
        if Max::Bounded(min) > max {
            return Err(contradiction(
                diff,
                format!("no number of values meets {min}..{max}: `min` must not exceed `max`"),
            ));
        }
        if (min < old_min && !is_slice) || max > old_max {
            let message =
                format!("{min}..{max} is looser than the parent's {old_min}..{old_max}: a profile can only narrow");
            self.found(FindingKind::LooserBounds, diff, &message);
            max = max.min(old_max);
        }
        element.min = Some(min.max(old_min));
        element.max = Some(max);
        Ok(())
    }

    fn merge_values(&mut self, element: &mut ElementDefinition, diff: &Diff) -> Result<()> {
        let row = &diff.element;
        for value in row.fixed.iter().chain(&row.pattern) {
            let fits = |name: &str| name == value.type_name || self.is_a(name, &value.type_name);
            let is_system_text = element.types.iter().any(|t| t.fhir_type.is_some()) && value.json.starts_with('"');
            if !element.types.is_empty() && !is_system_text && !element.types.iter().any(|t| fits(t.name())) {
                self.mistake(
                    diff,
                    &format!("the value is a {}, but the element is {}", value.type_name, listed(element)),
                );
            }
        }
        // A profile of an extension may give it a URL of its own.
        let must_agree = element.base.as_ref().is_none_or(|base| base.path != "Extension.url");
        let clash =
            || contradiction(diff, "the fixed or pattern value differs from the parent's, so nothing can meet both");
        if let Some(fixed) = &row.fixed {
            let differs = element.fixed.as_ref().is_some_and(|old| old.value() != fixed.value());
            let misses = element.pattern.as_ref().is_some_and(|old| !meets_pattern(&fixed.value(), &old.value()));
            if must_agree && (differs || misses) {
                return Err(clash());
            }
            element.fixed = Some(fixed.clone());
        }
        if let Some(pattern) = &row.pattern {
            if must_agree
                && element.fixed.as_ref().is_some_and(|fixed| !meets_pattern(&fixed.value(), &pattern.value()))
            {
                return Err(clash());
            }
            element.pattern = Some(match &element.pattern {
                Some(old) if must_agree && !meets_pattern(&pattern.value(), &old.value()) => {
                    let json = joined_pattern(old.value(), pattern.value()).ok_or_else(clash)?.to_string();
                    // A type's profile enforces its own pattern. Joined to this one, it would decide a value's slice.
                    if self.type_profile_states(diff, old) {
                        pattern.clone()
                    } else {
                        TypedValue { type_name: pattern.type_name.clone(), json }
                    }
                }
                _ => pattern.clone(),
            });
        }
        Ok(())
    }

    fn merge_binding(&mut self, element: &mut ElementDefinition, diff: &Diff) {
        if let Some(stated) = &diff.element.binding {
            let binding = element.binding.get_or_insert_default();
            let was_required = binding.strength == Some(BindingStrength::Required);
            if was_required && stated.strength.is_some_and(|strength| strength != BindingStrength::Required) {
                self.mistake(diff, "the parent's binding is required, and stays so");
                return;
            }
            if let (Some(old), Some(new)) = (&binding.value_set, &stated.value_set)
                && split_canonical(old).0 != split_canonical(new).0
            {
                if was_required && self.adds_codes(new, old) {
                    self.mistake(diff, &format!("{new} has codes that the parent's required value set {old} lacks"));
                }
                (binding.name, binding.description) = (None, None);
                binding.extensions.retain(|extension| extension.url.ends_with("/elementdefinition-maxValueSet"));
            }
            binding.also_required.extend_from_slice(&stated.also_required);
            binding.conditional.extend_from_slice(&stated.conditional);
            binding.strength = stated.strength.or(binding.strength);
            binding.value_set = stated.value_set.clone().or(binding.value_set.take());
            binding.name = stated.name.clone().or(binding.name.take());
            binding.description = stated.description.clone().or(binding.description.take());
            binding.extensions.retain(|old| stated.extensions.iter().all(|new| new.url != old.url));
            binding.extensions.extend(stated.extensions.iter().cloned());
        }
        self.drop_unusable_binding(element);
    }

    fn adds_codes(&self, new: &str, old: &str) -> bool {
        let (new, old) = (self.job.library.expand(new), self.job.library.expand(old));
        let (Expansion::Codes(new), Expansion::Codes(old)) = (&*new, &*old) else { return false };
        let old: HashSet<_> = old.iter().map(|code| (&code.system, &code.code)).collect();
        new.iter().any(|code| !old.contains(&(&code.system, &code.code)))
    }

    fn merge_flags(&mut self, element: &mut ElementDefinition, diff: &Diff) {
        let row = &diff.element;
        let flags = [
            ("mustSupport", &mut element.must_support, row.must_support),
            ("mustHaveValue", &mut element.must_have_value, row.must_have_value),
        ];
        for (name, flag, stated) in flags {
            let is_new_slice_default = row.slice_name.is_some() && name == "mustSupport";
            if *flag == Some(true) && stated == Some(false) && !is_new_slice_default {
                self.mistake(diff, &format!("`{name}` is true in the parent, and stays so"));
            } else {
                *flag = stated.or(*flag);
            }
        }
        element.is_modifier = element.is_modifier.max(row.is_modifier);
        if element.is_summary.zip(row.is_summary).is_some_and(|(old, new)| old != new) {
            self.found(FindingKind::Unusual, diff, "a profile cannot change `isSummary`");
        }
        element.is_summary = element.is_summary.or(row.is_summary);
    }

    /// Invariants add up. Two guides may use one key for different rules; a core key restated is still the core's rule.
    pub(super) fn add_constraints(&self, element: &mut ElementDefinition, constraints: &[Constraint], source: &str) {
        let inherited = element.constraints.len();
        for new in constraints {
            let is_restated = element.constraints.iter().take(inherited).any(|old| {
                let is_core = old.source.as_ref().is_some_and(|source| source.starts_with(CORE_PREFIX));
                old.key == new.key && (old.expression == new.expression || is_core)
            });
            if !is_restated {
                let source = new.source.clone().or_else(|| Some(source.to_owned()));
                element.constraints.push(Constraint { source, ..new.clone() });
            }
        }
    }
}

/// Text that starts with `...` continues the parent's.
fn merge_prose(text: &mut Option<String>, stated: Option<&str>) {
    let Some(stated) = stated else { return };
    *text = Some(match (text.as_ref(), stated.strip_prefix("...")) {
        (Some(inherited), Some(more)) => format!("{inherited} {}", more.trim_start()),
        _ => stated.to_owned(),
    });
}
