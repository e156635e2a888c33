//! A code exists in its system, whatever its binding.

use crate::check::{CodeQuestion, Context, Findings};
use crate::model::{Element, Node, TypeInfo, TypeKind, TypeRef};
use crate::report::{Issue, IssueCode, Severity, Step};
use crate::rules::{Concept, Content, Loaded, Scope, is_hl7_value_set};
use crate::text::{Grammar, PrimitiveType, is_ucum_in_form};

/// Where a type keeps a code whose system is known, as the indexes of its fields.
#[derive(Clone, Copy)]
pub(crate) enum CodeFields {
    /// A Coding, or a Quantity, which has no version and no display.
    Coding {
        system: usize,
        code: usize,
        version: Option<usize>,
        display: Option<usize>,
    },
    /// A `language` that has no required binding, but all language tags as its maximum value set.
    Language(usize),
    None,
}

impl CodeFields {
    pub fn of(info: &'static TypeInfo) -> Self {
        let index = |name| Some(info.field(name)?.0);
        if let (true, Some(system), Some(code)) =
            (info.is_a("Coding") || info.is_a("Quantity"), index("system"), index("code"))
        {
            return Self::Coding { system, code, version: index("version"), display: index("display") };
        }
        // `Expression.language` is a media type.
        let is_of_text =
            info.kind == TypeKind::Resource || info.path == "Attachment" || info.path.ends_with(".designation");
        let language = info.field("language").filter(|(_, field)| {
            is_of_text && field.binding.is_none() && matches!(field.types, [TypeRef::Primitive(PrimitiveType::Code)])
        });
        language.map_or(Self::None, |(index, _)| Self::Language(index))
    }
}

/// Checks the code that a value keeps, given the mask of its fields.
#[inline(always)]
pub(super) fn check(cx: &Context<'_>, element: &dyn Element, fields: CodeFields, present: u64, found: &mut Findings) {
    match fields {
        CodeFields::Coding { system, code, version, display } if present >> system & 1 != 0 => {
            let text = |index: Option<usize>| element.text_at(index.filter(|index| present >> index & 1 != 0)?);
            if let Some(system) = text(Some(system)) {
                let display = text(display.filter(|_| !found.is_quiet()));
                coding(cx, Coding { system, version: text(version), code: text(Some(code)), display }, found);
            }
        }
        CodeFields::Language(index)
            if present >> index & 1 != 0
                && element.text_at(index).is_some_and(|tag| !Grammar::Language.contains(None, tag)) =>
        {
            found.report(None, malformed(Grammar::Language).at(Step::named("language")));
        }
        _ => {}
    }
}

#[derive(Clone, Copy)]
struct Coding<'a> {
    system: &'a str,
    version: Option<&'a str>,
    code: Option<&'a str>,
    display: Option<&'a str>,
}

/// What the loaded code systems say of a code, from the least telling on.
#[derive(Clone, Copy)]
enum Standing<'a> {
    SystemNotLoaded,
    /// Why it cannot be told.
    Undecided(&'static str),
    Absent,
    /// The system is this other thing.
    NoSystem(&'static str),
    Defined(&'a Concept),
}

#[inline(never)]
fn coding(cx: &Context<'_>, coding: Coding<'_>, found: &mut Findings) {
    if let Some(grammar) = Grammar::of_system(coding.system) {
        return coding.code.into_iter().for_each(|code| by_grammar(grammar, code, found));
    }
    let standing = standing(cx.scope, coding);
    if let Standing::NoSystem(what) = standing {
        let message = format!("this is the URL of {what}: give the URL of the code system that defines the code");
        return found.report(None, Issue::error(IssueCode::CodeSystem, message).at(Step::named("system")));
    }
    let Some(code) = coding.code else { return };
    let why = match standing {
        Standing::Defined(concept) if !found.is_quiet() => return advise(concept, coding.display, found),
        Standing::Defined(_) | Standing::NoSystem(_) => return,
        Standing::Absent => return found.report(None, unknown(coding.system)),
        Standing::SystemNotLoaded if cx.request.terminology.is_none() => return,
        Standing::SystemNotLoaded => "it was not loaded, and the terminology service gave no answer",
        Standing::Undecided(why) => why,
    };
    let question = CodeQuestion::of_system(coding.system, coding.version, code);
    // The URL of a system that was not loaded is a value of the resource, which messages do not repeat.
    let name = if matches!(standing, Standing::SystemNotLoaded) { "its code system" } else { coding.system };
    match cx.request.terminology.and_then(|terminology| terminology.validate_code(&question)) {
        Some(true) => {}
        Some(false) => found.report(None, unknown(name)),
        None => found.note(None, IssueCode::UncheckedCode, || format!("whether the code is in {name}: {why}")),
    }
}

/// A code counts if any guide's copy has it, since a guide may carry an old copy of a system of HL7's.
#[inline]
fn standing<'a>(scope: Scope<'a>, coding: Coding<'_>) -> Standing<'a> {
    let mut standing = Standing::SystemNotLoaded;
    for loaded in scope.guides().filter_map(|guide| guide.code_system(coding.system, coding.version)) {
        let (Loaded::Meant(system) | Loaded::StandIn(system)) = loaded else {
            return Standing::Undecided("its line in the guide's rules (`guide.txt`) cannot be read");
        };
        standing = match (coding.code.and_then(|code| system.concept(code)), system.content, loaded, standing) {
            (Some(concept), ..) => return Standing::Defined(concept),
            (_, Content::ValueSet, _, Standing::SystemNotLoaded) => Standing::NoSystem("a value set"),
            (_, Content::Supplement, _, Standing::SystemNotLoaded) => Standing::NoSystem("a supplement"),
            (_, Content::ValueSet | Content::Supplement, ..) | (.., Standing::Absent) => standing,
            (_, _, Loaded::StandIn(_), _) => Standing::Undecided("the version that the coding names was not loaded"),
            (_, Content::Fragment, ..) => Standing::Undecided("only some of its codes were loaded"),
            (_, Content::Complete, ..) => Standing::Absent,
        };
    }
    match standing {
        Standing::SystemNotLoaded if is_hl7_value_set(coding.system) => Standing::NoSystem("a value set"),
        // A value set may draw on an older version, and a coding need not say which it is from.
        Standing::Absent if coding.version.is_none() => {
            let older = scope.guides().find_map(|guide| guide.concept_in_any_version(coding.system, coding.code?));
            older.map_or(standing, Standing::Defined)
        }
        _ => standing,
    }
}

#[inline]
fn by_grammar(grammar: Grammar, code: &str, found: &mut Findings) {
    if grammar.contains(None, code) {
        return;
    }
    // HL7's validator lets a unit that it does not know pass, unless it has a terminology server.
    let issue = if grammar == Grammar::Ucum && is_ucum_in_form(code) {
        let message = "UCUM has no such unit: write it as UCUM does, such as `mm[Hg]`, with other words in braces";
        Issue::new(Severity::Warning, IssueCode::CodeUnknown, message)
    } else {
        malformed(grammar)
    };
    found.report(None, issue.at(Step::named("code")));
}

/// Whether a Coding has a display that its code system does not give the code.
pub(crate) fn is_misnamed(scope: Scope<'_>, node: Node<'_>) -> bool {
    let text = |name| node.child_text(name);
    let (Some(system), Some(display)) = (text("system"), text("display")) else { return false };
    let standing = standing(scope, Coding { system, version: text("version"), code: text("code"), display: None });
    matches!(standing, Standing::Defined(concept) if !concept.displays.is_empty() && !concept.is_named(display))
}

fn advise(concept: &Concept, display: Option<&str>, found: &mut Findings) {
    if concept.is_inactive {
        let message = "the code is inactive in its code system, and should not be used in new data";
        found.report(None, Issue::new(Severity::Warning, IssueCode::CodeInactive, message).at(Step::named("code")));
    }
    if let (Some(own), Some(false)) = (concept.displays.first(), display.map(|display| concept.is_named(display))) {
        let message = format!("the display is not one that the code system gives this code: expected `{own}`");
        found.report(None, Issue::new(Severity::Warning, IssueCode::CodeDisplay, message).at(Step::named("display")));
    }
}

#[cold]
fn unknown(system: &str) -> Issue {
    Issue::error(IssueCode::CodeUnknown, format!("the code is not in {system}")).at(Step::named("code"))
}

#[cold]
fn malformed(grammar: Grammar) -> Issue {
    Issue::error(IssueCode::CodeFormat, format!("expected {}", grammar.expected()))
}
