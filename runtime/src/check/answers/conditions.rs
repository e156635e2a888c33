//! Each `enableWhen` of a Questionnaire names an item that can be answered before its own is enabled.

use std::collections::HashMap;

use crate::check::base::is_within_depth;
use crate::check::{Context, Findings};
use crate::model::Node;
use crate::report::{Issue, IssueCode, Step};

/// Checks the conditions of a Questionnaire's items.
#[inline(never)]
pub(crate) fn check_conditions<'a>(cx: &Context<'a>, questionnaire: Node<'a>, found: &mut Findings) {
    if is_within_depth(cx, questionnaire) && has_conditions(questionnaire) {
        let mut items = Items::default();
        items.add(questionnaire);
        items.check(questionnaire, 0, found);
    }
}

fn has_conditions(parent: Node<'_>) -> bool {
    parent.children("item").any(|item| item.child("enableWhen").is_some() || has_conditions(item))
}

/// The items, numbered depth first. The Questionnaire itself is 0.
#[derive(Default)]
struct Items<'a> {
    by_link: HashMap<&'a str, usize>,
    /// The number after that of each one's last descendant.
    ends: Vec<usize>,
}

impl<'a> Items<'a> {
    fn add(&mut self, node: Node<'a>) {
        let own = self.ends.len();
        self.ends.push(0);
        if let Some(link_id) = node.child_text("linkId") {
            self.by_link.entry(link_id).or_insert(own);
        }
        node.children("item").for_each(|item| self.add(item));
        self.ends[own] = self.ends.len();
    }

    fn check(&self, node: Node<'a>, own: usize, found: &mut Findings) {
        for (index, condition) in node.children("enableWhen").enumerate() {
            let message = match condition.child_text("question").map(|question| self.by_link.get(question)) {
                Some(None) => "the Questionnaire has no item with this linkId",
                Some(Some(target)) if (own..self.ends[own]).contains(target) => {
                    "an item cannot be enabled by its own answer, or by one within it"
                }
                _ => continue,
            };
            let issue = Issue::error(IssueCode::AnswerCondition, message);
            found.report(None, issue.at(Step::named("question")).at(Step::item("enableWhen", index)));
        }
        let mut next = own + 1;
        for (index, item) in node.children("item").enumerate() {
            let mark = found.issues.mark();
            self.check(item, next, found);
            found.issues.within(mark, || Step::item("item", index));
            next = self.ends[next];
        }
    }
}
