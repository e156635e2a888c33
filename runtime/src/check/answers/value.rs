//! One answer against its question: its type, the options, and bounds.

use std::cmp::Ordering;

use crate::check::base::{attachment, code};
use crate::check::links::shown_kind;
use crate::check::profile::{bounds, fixed};
use crate::invariant::{Coded, Env, Regex, Test};
use crate::model::Node;
use crate::model::is_member;
use crate::report::{Issue, IssueCode, Severity, Step};
use crate::rules::Scope;
use crate::rules::questionnaire::{Item, Kind, ListedCodes, Others, Questionnaire, answer_key};
use crate::syntax::json::Json;

/// The types that an option of a choice can have.
const OPTION_TYPES: [&str; 5] = ["Coding", "integer", "date", "time", "string"];

/// What answers are checked with.
pub(super) struct Answers<'s, 'a> {
    pub form: &'s Questionnaire,
    /// For a contained Questionnaire, its container, whose value sets it shares.
    pub container: Option<&'s Questionnaire>,
    pub env: &'s dyn Env<'a>,
    pub scope: Scope<'a>,
}

type Sink<'r> = &'r mut dyn FnMut(Issue);

impl<'a> Answers<'_, 'a> {
    /// Checks the value of one of an item's `count` answers.
    pub fn check(&self, value: Node<'a>, item: &Item, count: usize, report: Sink<'_>) {
        let ty = value.type_name();
        let is_free_text = ty == "string" && item.others == Others::Strings;
        match item.kind {
            Kind::Typed(wanted) if wanted != ty && !is_free_text => {
                return report(Issue::error(
                    IssueCode::AnswerType,
                    format!("this question takes an answer of type {wanted}"),
                ));
            }
            Kind::Choice if !OPTION_TYPES.contains(&ty) => {
                return report(Issue::error(
                    IssueCode::AnswerType,
                    "this question takes a Coding, or another of its options",
                ));
            }
            _ => {}
        }
        // A value that is only an extension, such as a data-absent-reason, has nothing more to check.
        if value.text().is_none() && value.fields().all(|(_, field, _)| matches!(field.name, "id" | "extension")) {
            return;
        }
        self.options(value, item, count, is_free_text || item.others == Others::OfItsType, report);
        match (ty, value.text()) {
            ("string" | "uri", Some(text)) => self.text(text, item, report),
            ("Attachment", _) => attached(value, item, report),
            ("Reference", _) => self.reference(value, item, report),
            ("Coding" | "boolean", _) => {}
            _ => self.amount(value, item, report),
        }
    }

    fn options(&self, value: Node<'a>, item: &Item, count: usize, may_differ: bool, report: Sink<'_>) {
        if !item.options.is_empty() {
            match item.options.get(&answer_key(value.text(), |name| value.child_text(name))) {
                Some(true) if count > 1 => report(Issue::error(
                    IssueCode::AnswerOption,
                    "this option is exclusive: give no other answer with it",
                )),
                None if !may_differ => report(Issue::error(
                    IssueCode::AnswerOption,
                    "this is none of the question's options (`answerOption`)",
                )),
                _ => {}
            }
        } else if let Some(url) = item.value_set.as_ref().filter(|_| !may_differ) {
            match (value.type_name(), item.kind) {
                ("Coding", _) | ("string", Kind::Typed(_)) => self.member(value, url, "answer", report),
                (_, Kind::Choice) => {
                    report(Issue::new(
                        Severity::Warning,
                        IssueCode::AnswerType,
                        format!("expected a Coding from {url}"),
                    ));
                }
                _ => {}
            }
        }
    }

    fn member(&self, value: Node<'a>, url: &str, what: &str, report: Sink<'_>) {
        let own: Option<&ListedCodes> =
            [self.form].into_iter().chain(self.container).find_map(|f| f.value_sets.get(url));
        let listed = own.and_then(|set| is_member(value, &|system, code| set.contains(system, code)));
        match listed.or_else(|| self.env.member_of(Coded::Node(value), url).ok()) {
            Some(true) if own.is_none() && self.shows_another_option(value, url) => {
                let message = "the display is not that of the code, so it is unclear which option was chosen";
                report(Issue::error(IssueCode::AnswerOption, message).at(Step::named("display")));
            }
            Some(true) => {}
            Some(false) => {
                report(Issue::error(IssueCode::AnswerOption, format!("the {what} is not in the value set {url}")))
            }
            None => {
                report(Issue::not_checked(IssueCode::UncheckedValueSet, format!("the codes of {url} are not known")))
            }
        }
    }

    /// Elsewhere a wrong display is a warning. HL7's validator refuses one in an answer, whatever its options.
    fn shows_another_option(&self, value: Node<'a>, url: &str) -> bool {
        code::is_misnamed(self.scope, value) && self.scope.value_set(url).is_some_and(|set| !set.has_own_displays)
    }

    fn text(&self, text: &str, item: &Item, report: Sink<'_>) {
        if let Some(most) = item.max_length.filter(|most| text.chars().count() > *most) {
            report(Issue::error(
                IssueCode::AnswerBounds,
                format!("the answer is too long: at most {most} characters are allowed"),
            ));
        }
        if let Some(least) = item.min_length.filter(|least| text.chars().count() < *least) {
            report(Issue::error(
                IssueCode::AnswerBounds,
                format!("the answer is too short: at least {least} characters are needed"),
            ));
        }
        let Some((regex, compiled)) = &item.regex else { return };
        let compiled = compiled.get_or_init(|| Regex::new(regex).ok().map(Box::new));
        match compiled.as_ref().map(|compiled| compiled.matches_full(text, self.env.steps())) {
            Some(Ok(true)) => {}
            Some(Ok(false)) => {
                report(Issue::error(IssueCode::AnswerBounds, format!("the answer must match `{regex}`")))
            }
            Some(Err(_)) => {
                let message = format!("matching `{regex}` is too much work (`Limits::path_steps`)");
                report(Issue::error(IssueCode::LimitSteps, message));
            }
            None => report(Issue::not_checked(
                IssueCode::UncheckedRule,
                format!("the regular expression `{regex}` cannot be read"),
            )),
        }
    }

    /// Checks a number, a date, a time or a quantity.
    fn amount(&self, value: Node<'a>, item: &Item, report: Sink<'_>) {
        let is_quantity = value.type_name() == "Quantity";
        let range = [(&item.min_value, Ordering::Less, "least"), (&item.max_value, Ordering::Greater, "most")];
        for (bound, beyond, word) in range {
            let Some(bound) = bound else { continue };
            let shown = || fixed::show(bound);
            match compare(value, bound, self.env) {
                Some(order) if order != beyond => {}
                Some(_) => {
                    report(Issue::error(IssueCode::AnswerBounds, format!("the answer must be at {word} {}", shown())))
                }
                None if is_quantity => report(Issue::error(
                    IssueCode::AnswerBounds,
                    format!("the answer needs a unit that compares with {}", shown()),
                )),
                None => report(Issue::not_checked(
                    IssueCode::UncheckedRule,
                    format!("the answer cannot be compared with {}", shown()),
                )),
            }
        }
        let number =
            if is_quantity { value.child_text("value") } else { value.text().filter(|_| value.is_a("decimal")) };
        if let Some(most) = item.max_decimals.filter(|most| number.is_some_and(|number| decimals(number) > *most)) {
            report(Issue::error(IssueCode::AnswerBounds, format!("the answer may have at most {most} decimal places")));
        }
        if !is_quantity {
            return;
        }
        let is_its_unit = |unit: &Json| match unit.get("code") {
            Some(_) => ["system", "code"].iter().all(|n| unit.get(n).is_none_or(|t| t.scalar() == value.child_text(n))),
            None => unit.get("display").and_then(Json::scalar) == value.child_text("unit"),
        };
        if !item.units.is_empty() && !item.units.iter().any(is_its_unit) {
            report(Issue::error(
                IssueCode::AnswerOption,
                "the unit is none of those that the question offers (`questionnaire-unitOption`)",
            ));
        }
        item.unit_set.iter().for_each(|url| self.member(value, url, "unit", report));
    }

    fn reference(&self, value: Node<'a>, item: &Item, report: Sink<'_>) {
        let text = value.child_text("reference");
        let target = text.and_then(|text| self.env.resolve(text, None).ok().flatten()).map(Node::type_name);
        let kind = target.or(text.map(shown_kind).filter(|kind| kind.starts_with(char::is_uppercase)));
        let is_resource =
            |kind| value.holder().is_some_and(|holder| holder.info().version.resource_index(kind).is_some());
        match kind.or_else(|| value.child_text("type").filter(|kind| is_resource(kind))) {
            Some(kind) if !is_resource(kind) => {
                report(Issue::error(IssueCode::AnswerType, "the reference names no resource type"))
            }
            _ if item.targets.is_empty() => {}
            Some(kind) if item.targets.iter().any(|allowed| allowed == kind) => {}
            Some(_) => report(Issue::error(
                IssueCode::AnswerType,
                format!("the answer must refer to {}", item.targets.join(" or ")),
            )),
            None => report(Issue::not_checked(
                IssueCode::UncheckedRule,
                "the reference does not show the type of its target",
            )),
        }
    }
}

fn attached(value: Node<'_>, item: &Item, report: Sink<'_>) {
    let is_its_type = |allowed: &String| {
        value.child_text("contentType").is_some_and(|found| found.starts_with(allowed.trim_end_matches(['*', '/'])))
    };
    if !item.media_types.is_empty() && !item.media_types.iter().any(is_its_type) {
        report(Issue::error(
            IssueCode::AnswerType,
            format!("the attachment's contentType must be {}", item.media_types.join(" or ")),
        ));
    }
    let size = || {
        value.child_text("data").map(attachment::decoded_size).or(value.child_text("size").and_then(|n| n.parse().ok()))
    };
    if let Some(most) = item.max_size.filter(|most| size() > Some(*most as u64)) {
        report(Issue::error(
            IssueCode::AnswerBounds,
            format!("the attachment is too large: at most {most} bytes are allowed"),
        ));
    }
}

fn decimals(number: &str) -> usize {
    let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let written = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    written.saturating_add_signed(exponent.parse::<isize>().map_or(0, isize::saturating_neg))
}

/// How an answer stands to a value that the Questionnaire states.
pub(super) fn compare<'a>(value: Node<'a>, stated: &Json, env: &dyn Env<'a>) -> Option<Ordering> {
    bounds::compare(value, stated, &|expression| Test::parse(expression).ok()?.evaluate(value, env).ok()?)
}
