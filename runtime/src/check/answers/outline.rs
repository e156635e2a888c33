//! A response's items, each tied to the Questionnaire's item that it answers.

use std::collections::HashMap;

use crate::model::Node;
use crate::report::{Issue, IssueCode, Step};
use crate::rules::questionnaire::{Kind, Questionnaire};

/// Where a list of items lies: in an occurrence, or in one of its answers.
#[derive(Clone, Copy, Default)]
pub(super) struct Holder {
    pub occurrence: usize,
    pub answer: Option<usize>,
}

/// One item of the response, or the response itself.
pub(super) struct Occurrence<'a> {
    pub node: Node<'a>,
    /// Its index among the Questionnaire's items.
    pub item: usize,
    pub holder: Holder,
    /// Its place in its list.
    position: usize,
    /// The index after that of the last occurrence within it.
    end: usize,
}

pub(super) struct Outline<'a> {
    /// Depth first, starting with the response.
    pub occurrences: Vec<Occurrence<'a>>,
    /// Each place where items may be, with the occurrences there. An outer list comes before those within it.
    pub lists: Vec<(Holder, Vec<usize>)>,
    /// The occurrences of each item, in order.
    by_item: HashMap<usize, Vec<usize>>,
}

impl<'a> Outline<'a> {
    /// Reports the items that have no place in the Questionnaire, and leaves them out.
    pub fn of(response: Node<'a>, form: &Questionnaire, report: &mut dyn FnMut(Issue)) -> Self {
        let root = Occurrence { node: response, item: 0, holder: Holder::default(), position: 0, end: usize::MAX };
        let mut outline = Self { occurrences: vec![root], lists: Vec::new(), by_item: HashMap::new() };
        outline.add_list(response, Holder::default(), form, report);
        outline
    }

    fn add_list(&mut self, parent: Node<'a>, holder: Holder, form: &Questionnaire, report: &mut dyn FnMut(Issue)) {
        let (known, list) = (&form.items[self.occurrences[holder.occurrence].item].children, self.lists.len());
        self.lists.push((holder, Vec::new()));
        for (position, node) in parent.children("item").enumerate() {
            let Some(link_id) = node.child_text("linkId") else { continue };
            let Some(&index) = known.get(link_id) else {
                let message = match form.by_link.get(link_id).map(|index| form.items[*index].parent) {
                    None => "the Questionnaire has no item with this linkId".into(),
                    Some(0) => "the Questionnaire has this item at its top level".into(),
                    Some(parent) => format!("the Questionnaire has this item under `{}`", form.items[parent].link_id),
                };
                report(
                    self.place(
                        holder,
                        Issue::error(IssueCode::AnswerItem, message)
                            .at(Step::named("linkId"))
                            .at(Step::item("item", position)),
                    ),
                );
                continue;
            };
            let occurrence = self.occurrences.len();
            self.occurrences.push(Occurrence { node, item: index, holder, position, end: 0 });
            self.lists[list].1.push(occurrence);
            self.by_item.entry(index).or_default().push(occurrence);
            if form.items[index].kind == Kind::Group {
                self.add_list(node, Holder { occurrence, answer: None }, form, report);
            } else {
                for (at, answer) in node.children("answer").enumerate() {
                    self.add_list(answer, Holder { occurrence, answer: Some(at) }, form, report);
                }
            }
            self.occurrences[occurrence].end = self.occurrences.len();
        }
    }

    /// The values of the answers to an item, in one occurrence and all that lies within it.
    pub fn answers(&self, item: usize, within: usize) -> impl Iterator<Item = Node<'a>> {
        let all = self.by_item.get(&item).map_or(&[][..], Vec::as_slice);
        let inside = all[all.partition_point(|at| *at < within)..].iter();
        let inside = inside.take_while(move |at| **at < self.occurrences[within].end);
        inside.flat_map(|at| self.occurrences[*at].node.children("answer")).filter_map(|answer| answer.child("value"))
    }

    /// Gives an issue the path from the response to a holder.
    pub fn place(&self, mut holder: Holder, mut issue: Issue) -> Issue {
        while holder.occurrence > 0 {
            let occurrence = &self.occurrences[holder.occurrence];
            issue.steps.extend(holder.answer.map(|index| Step::item("answer", index)));
            issue.steps.push(Step::item("item", occurrence.position));
            holder = occurrence.holder;
        }
        issue
    }
}
