//! A QuestionnaireResponse against its Questionnaire: which items are where, and how many answers they have.

mod conditions;
mod enabling;
mod outline;
mod source;
mod value;

use std::collections::HashMap;

pub(super) use self::conditions::check_conditions;
use self::enabling::Enabler;
use self::outline::{Holder, Outline};
pub(crate) use self::source::guide_of_questionnaire;
pub(super) use self::source::{Questionnaires, check};
use self::value::Answers;
use crate::invariant::Env;
use crate::model::Node;
use crate::report::{Issue, IssueCode, Severity, Step};
use crate::rules::questionnaire::{Item, Kind, Questionnaire};

/// Reports each way in which a response breaks its Questionnaire. It must not be nested past the limit.
fn review<'a>(response: Node<'a>, answers: &Answers<'_, 'a>, report: &mut dyn FnMut(Issue)) {
    let (form, env) = (answers.form, answers.env);
    let outline = &Outline::of(response, form, report);
    let is_finished = matches!(response.child_text("status"), Some("completed" | "amended"));
    let mut review = Review {
        form,
        outline,
        answers,
        enabler: Enabler::new(form, outline, env),
        enabled: vec![Some(true); outline.occurrences.len()],
        gap: if is_finished { Severity::Error } else { Severity::Warning },
        report,
    };
    for (holder, members) in &outline.lists {
        if review.enabler.steps > Env::steps(env) {
            let message = "checking the response against its Questionnaire is too much work (`Limits::path_steps`)";
            return (review.report)(Issue::error(IssueCode::LimitSteps, message));
        }
        review.list(*holder, members);
    }
}

struct Review<'s, 'a> {
    form: &'s Questionnaire,
    outline: &'s Outline<'a>,
    answers: &'s Answers<'s, 'a>,
    enabler: Enabler<'s, 'a>,
    /// Whether each occurrence that was reviewed is enabled, along with all around it.
    enabled: Vec<Option<bool>>,
    /// What a missing answer counts as: a response that is still being filled in may lack some.
    gap: Severity,
    report: &'s mut dyn FnMut(Issue),
}

impl Review<'_, '_> {
    fn list(&mut self, holder: Holder, members: &[usize]) {
        let (form, outline) = (self.form, self.outline);
        let (mut counts, mut latest) = (HashMap::<usize, usize>::new(), 0);
        members.iter().for_each(|at| *counts.entry(outline.occurrences[*at].item).or_default() += 1);
        for &index in &form.items[outline.occurrences[holder.occurrence].item].required_children {
            if !counts.contains_key(&index) {
                let enabled = self.enabler.is_enabled(index, holder.occurrence);
                let message = || format!("the required item `{}` is missing", form.items[index].link_id);
                self.lack(holder, both(self.enabled[holder.occurrence], enabled), message);
            }
        }
        for &at in members {
            let index = outline.occurrences[at].item;
            let (own, definition) = (Holder { occurrence: at, answer: None }, &form.items[index]);
            if index < latest {
                self.add(
                    own,
                    Issue::error(
                        IssueCode::AnswerItem,
                        format!("the Questionnaire has this item before `{}`", form.items[latest].link_id),
                    ),
                );
            }
            latest = index;
            self.occurrence(at, definition);
            match counts.remove(&index) {
                Some(2..) if !definition.repeats => {
                    self.add(own, Issue::error(IssueCode::AnswerCount, "this item does not repeat: give it once"))
                }
                Some(count) if definition.kind == Kind::Group => self.count(own, definition, count, "occurrences"),
                _ => {}
            }
        }
    }

    fn occurrence(&mut self, at: usize, definition: &Item) {
        let (occurrence, own) = (&self.outline.occurrences[at], Holder { occurrence: at, answer: None });
        let (node, parent) = (occurrence.node, occurrence.holder.occurrence);
        let (count, has_items) = (node.children("answer").count(), node.child("item").is_some());
        let enabled = self.enabler.is_enabled(occurrence.item, parent);
        self.enabled[at] = both(self.enabled[parent], enabled);
        match enabled {
            _ if count == 0 && !has_items => {}
            Some(true) => {}
            Some(false) => self.add(
                own,
                Issue::error(
                    IssueCode::AnswerDisabled,
                    "other answers disable this item (`enableWhen`): leave it unanswered",
                ),
            ),
            None => self.add(own, undecided()),
        }
        if node.child_text("text").is_some_and(|text| definition.text.as_deref() != Some(text)) {
            let message = "the text should be that of the Questionnaire's item: HL7's validator refuses any other";
            self.add(own, Issue::new(Severity::Warning, IssueCode::AnswerItem, message).at(Step::named("text")));
        }
        let is_question = !matches!(definition.kind, Kind::Group | Kind::Display);
        if definition.required && count == 0 && (is_question || definition.kind == Kind::Group && !has_items) {
            self.lack(own, self.enabled[at], || "this item is required: answer it".into());
        }
        if has_items && definition.kind != Kind::Group {
            let message = "only a group holds items directly: put those of a question in its answer";
            self.add(own, Issue::error(IssueCode::AnswerItem, message).at(Step::named("item")));
        }
        if !is_question {
            if count > 0 {
                self.add(
                    own,
                    Issue::error(IssueCode::AnswerType, "a group or a display item takes no answer")
                        .at(Step::named("answer")),
                );
            }
            return;
        }
        if count > 1 && !definition.repeats {
            self.add(
                own,
                Issue::error(IssueCode::AnswerCount, "this item does not repeat: give one answer")
                    .at(Step::item("answer", 1)),
            );
        }
        self.count(own, definition, count, "answers");
        for (position, answer) in node.children("answer").enumerate() {
            let Some(value) = answer.child("value") else { continue };
            self.answers.check(value, definition, count, &mut |issue| {
                let step = Step { of_type: Some(value.type_name()), ..Step::named("value") };
                (self.report)(self.outline.place(Holder { answer: Some(position), ..own }, issue.at(step)));
            });
        }
    }

    fn count(&mut self, own: Holder, definition: &Item, count: usize, things: &str) {
        if let Some(most) = definition.max_occurs.filter(|most| count > *most) {
            self.add(own, Issue::error(IssueCode::AnswerCount, format!("this item may have at most {most} {things}")));
        }
        if let Some(least) = definition.min_occurs.filter(|least| count < *least) {
            self.lack(own, self.enabled[own.occurrence], || format!("this item needs at least {least} {things}"));
        }
    }

    /// Reports that something is missing, if its item is enabled.
    fn lack(&mut self, holder: Holder, enabled: Option<bool>, message: impl FnOnce() -> String) {
        match enabled {
            Some(true) => self.add(holder, Issue::new(self.gap, IssueCode::AnswerMissing, message())),
            Some(false) => {}
            None => self.add(holder, undecided()),
        }
    }

    fn add(&mut self, holder: Holder, issue: Issue) {
        (self.report)(self.outline.place(holder, issue));
    }
}

fn both(a: Option<bool>, b: Option<bool>) -> Option<bool> {
    if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) }
}

fn undecided() -> Issue {
    Issue::not_checked(IssueCode::UncheckedRule, "whether an item is enabled cannot be decided from the response")
}
