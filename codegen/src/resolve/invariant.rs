//! A profile's invariants, and the rules of an element's definition that are checked as invariants.

use wof_fhir_runtime::__private::{Constraint, Rules};
use wof_fhir_runtime::Severity;

use super::Prose;
use super::element::Converter;
use crate::load::{self, Derivation, ElementDefinition, TypeRef};

impl Converter<'_, '_> {
    pub fn invariants(&mut self, element: &ElementDefinition, base: &ElementDefinition, rules: &mut Rules) {
        if element.constraints.is_empty() {
            return;
        }
        // What the base tables and the linked profiles run anyway.
        let library = self.resolver.library;
        let mut roots: Vec<_> = element.types.iter().filter_map(|ty| library.definition(ty.name()).ok()).collect();
        if let [ty] = &element.types[..]
            && let [profile] = &ty.profiles[..]
        {
            roots.extend(library.snapshot(profile));
        }
        let inherited = roots.iter().filter_map(|definition| definition.snapshot.first()).chain([base]);
        let inherited: Vec<_> = inherited.flat_map(|element| &element.constraints).collect();
        for constraint in &element.constraints {
            let stated_here = |element: &ElementDefinition| element.constraints.iter().any(|c| c.key == constraint.key);
            let is_own = self.definition.differential.iter().any(stated_here);
            let source = constraint.source.as_deref().and_then(|source| library.definition(source).ok());
            let from_core = source.is_some_and(|source| source.derivation == Derivation::Specialization);
            let is_same = |other: &&load::Constraint| {
                other.key == constraint.key
                    && (other.expression == constraint.expression
                        || from_core
                        || constraint.source.is_none() && !is_own)
            };
            if matches!(&*constraint.key, "ele-1" | "ext-1") || inherited.iter().any(is_same) {
                continue;
            }
            self.invariant(element, constraint, rules);
        }
    }

    fn invariant(&mut self, element: &ElementDefinition, constraint: &load::Constraint, rules: &mut Rules) {
        let key = &constraint.key;
        let Some(expr) = &constraint.expression else {
            return self.not_checked(element, rules, format!("the invariant {key} has no FHIRPath"), "");
        };
        if let Err(cause) = wof_fhir_path::Expression::parse(expr) {
            return self.not_checked(
                element,
                rules,
                format!("the invariant {key} is not valid FHIRPath"),
                &cause.to_string(),
            );
        }
        for url in member_of(expr) {
            if let Some(reason) = self.resolver.need_value_set(url) {
                let message = format!("the invariant {key} needs the codes of {url}, which were not loaded: {reason}");
                self.resolver.warn(self.definition, &element.id, message);
            }
        }
        for url in arguments(expr, "conformsTo") {
            self.resolver.need(url);
        }
        let is_error = constraint.severity == load::Severity::Error;
        let severity = if is_error { Severity::Error } else { Severity::Warning };
        let is_copied = self.resolver.prose == Prose::Omit || self.resolver.is_from_core(constraint);
        let message = constraint.human.as_deref().filter(|_| !is_copied).unwrap_or("");
        rules.invariants.push(Constraint::new(key, severity, expr, message));
    }
}

/// A rule that a definition states in some other form than an invariant.
pub(super) fn demand(key: &str, expr: &str, message: &str) -> Constraint {
    Constraint::new(key, Severity::Error, expr, message)
}

/// Where a reference's target must lie. One that must be in the bundle and is not there gets a note.
pub(super) fn aggregation(ty: &TypeRef) -> Option<Constraint> {
    let allows = |mode: &str| ty.aggregation.iter().any(|allowed| allowed == mode);
    let (expr, message) = match (allows("contained"), allows("referenced"), allows("bundled")) {
        _ if ty.code != "Reference" => return None,
        (true, false, false) => ("reference.startsWith('#')", "the target must be a contained resource"),
        (false, true, _) => ("reference.startsWith('#').not()", "the target must not be a contained resource"),
        (false, false, true) => {
            ("reference.all(startsWith('#').not() and resolve().exists())", "the target must be in the same bundle")
        }
        (true, false, true) => {
            ("reference.all(resolve().exists())", "the target must be contained or in the same bundle")
        }
        _ => return None,
    };
    Some(demand("aggregation", expr, message))
}

pub(super) fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))
}

/// The value sets that an expression names.
pub(crate) fn member_of(expr: &str) -> impl Iterator<Item = &str> {
    arguments(expr, "memberOf")
}

/// The string literals that an expression passes to a function.
fn arguments<'a>(expr: &'a str, function: &'a str) -> impl Iterator<Item = &'a str> {
    expr.split(function).skip(1).filter_map(|call| {
        let argument = call.trim_start().strip_prefix('(')?.trim_start().strip_prefix('\'')?;
        Some(argument.split_once('\'')?.0)
    })
}
