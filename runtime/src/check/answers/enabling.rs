//! Whether an item is enabled, by the answers around the place where it is or would be.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::outline::Outline;
use super::value::compare;
use crate::invariant::Env;
use crate::model::Node;
use crate::rules::questionnaire::{Condition, Enabling, Operator, Questionnaire};

/// Remembers each verdict, so that many items can depend on a question with many answers.
pub(super) struct Enabler<'s, 'a> {
    form: &'s Questionnaire,
    outline: &'s Outline<'a>,
    env: &'s dyn Env<'a>,
    /// By the item, the position of its condition, and the occurrence in which answers are looked for.
    verdicts: HashMap<(usize, usize, usize), Option<bool>>,
    /// How many conditions and answers were looked at.
    pub steps: u64,
}

impl<'s, 'a> Enabler<'s, 'a> {
    pub fn new(form: &'s Questionnaire, outline: &'s Outline<'a>, env: &'s dyn Env<'a>) -> Self {
        Self { form, outline, env, verdicts: HashMap::new(), steps: 0 }
    }

    /// Whether an item is enabled within an occurrence of its parent, or `None` when that cannot be decided.
    pub fn is_enabled(&mut self, item: usize, parent: usize) -> Option<bool> {
        self.steps += 1;
        let (conditions, decisive) = match &self.form.items[item].enabling {
            Enabling::Always => return Some(true),
            Enabling::Unknown => return None,
            Enabling::When(test) => {
                let evaluate = || test.evaluate(self.outline.occurrences[0].node, self.env).ok();
                return *self.verdicts.entry((item, 0, 0)).or_insert_with(|| Some(evaluate()? == Some(true)));
            }
            Enabling::WhenAll(conditions) => (conditions, false),
            Enabling::WhenAny(conditions) => (conditions, true),
        };
        let verdicts = conditions.iter().enumerate().map(|(at, condition)| self.holds((item, at), condition, parent));
        settle(verdicts, decisive)
    }

    fn holds(&mut self, (item, position): (usize, usize), condition: &Condition, parent: usize) -> Option<bool> {
        self.steps += 1;
        let (question, mut within) = (*self.form.by_link.get(&condition.question)?, parent);
        // The answers that count are those in the nearest item around this one that has the question.
        loop {
            let occurrence = &self.outline.occurrences[within];
            if (occurrence.item..self.form.items[occurrence.item].end).contains(&question) {
                break;
            }
            within = occurrence.holder.occurrence;
        }
        *self.verdicts.entry((item, position, within)).or_insert_with(|| {
            let mut answers = self.outline.answers(question, within).inspect(|_| self.steps += 1).peekable();
            match (condition.operator, answers.peek().is_some()) {
                (Operator::Exists, any) => Some(condition.answer.scalar()?.parse() == Ok(any)),
                // The specification's words make this true, and HL7's Java validator false.
                (Operator::NotEqual, false) => None,
                _ => settle(answers.map(|answer| meets(answer, condition, self.env)), true),
            }
        })
    }
}

/// `decisive` if any verdict is so, else the opposite if all are known.
fn settle(verdicts: impl Iterator<Item = Option<bool>>, decisive: bool) -> Option<bool> {
    let mut otherwise = Some(!decisive);
    for verdict in verdicts {
        if verdict == Some(decisive) {
            return verdict;
        }
        otherwise = verdict.and(otherwise);
    }
    otherwise
}

fn meets<'a>(
    answer: Node<'a>,
    Condition { operator, answer: wanted, .. }: &Condition,
    env: &dyn Env<'a>,
) -> Option<bool> {
    let has = |name| wanted.get(name).is_none_or(|wanted| answer.child_text(name) == wanted.scalar());
    let order = match answer.type_name() {
        "Coding" | "Reference" => {
            let is_equal = wanted.scalar().is_none() && ["system", "code", "reference"].into_iter().all(has);
            let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
            return is_equality.then_some(is_equal == (*operator == Operator::Equal));
        }
        "boolean" | "string" | "uri" => answer.text()?.cmp(wanted.scalar()?),
        _ => compare(answer, wanted, env)?,
    };
    Some(match operator {
        Operator::Equal | Operator::Exists => order == Ordering::Equal,
        Operator::NotEqual => order != Ordering::Equal,
        Operator::Greater => order == Ordering::Greater,
        Operator::Less => order == Ordering::Less,
        Operator::AtLeast => order != Ordering::Less,
        Operator::AtMost => order != Ordering::Greater,
    })
}
