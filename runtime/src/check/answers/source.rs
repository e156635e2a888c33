//! Finds the Questionnaire that a response names: contained, in the same bundle, or in a guide.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::review;
use super::value::Answers;
use crate::check::base::is_within_depth;
use crate::check::missing::not_loaded;
use crate::check::{Context, Findings, Spot};
use crate::format::json::to_text;
use crate::model::Node;
use crate::report::{Issue, IssueCode, Report, Step};
use crate::rules::{Guide, Questionnaire};
use crate::syntax::json::Json;

/// Checks a response against its Questionnaire, or notes that there is none to check it against.
#[inline(never)]
pub(crate) fn check<'a>(cx: &Context<'a>, spot: &Spot<'_, 'a>, found: &mut Findings) {
    let loaded = |canonical| cx.scope.guides().find_map(|guide| guide.questionnaire(canonical));
    let given = loaded(Questionnaire::GIVEN).filter(|_| cx.links.is_top(spot.node));
    let canonical = spot.node.child_text("questionnaire").filter(|_| given.is_none());
    let near = canonical.and_then(|canonical| cx.links.questionnaire(canonical, spot.place));
    let own = near.and_then(|(node, _)| cx.questionnaires.read(cx, node));
    // Read as if it were a Questionnaire, a container gives the value sets that it contains.
    let container = near.and_then(|(node, at)| cx.questionnaires.read(cx, at.root.filter(|root| !root.is(node))?));
    let named = || loaded(canonical.filter(|canonical| !canonical.starts_with('#'))?);
    match given.or(own.as_deref()).or_else(named) {
        Some(form) if is_within_depth(cx, spot.node) => {
            let env = &cx.surroundings(spot, None);
            let answers = Answers { form, container: container.as_deref(), env, scope: cx.scope };
            review(spot.node, &answers, &mut |issue| found.report(None, issue));
        }
        None if !found.is_quiet() => {
            let why = match canonical {
                None => "no Questionnaire is named".into(),
                Some(local) if local.starts_with('#') => "no contained Questionnaire has this id".into(),
                Some(canonical) => not_loaded(cx.scope, "Questionnaire", canonical),
            };
            let note = Issue::not_checked(IssueCode::UncheckedQuestionnaire, format!("the answers, since {why}"));
            found.report(None, note.at(Step::named("questionnaire")));
        }
        _ => {}
    }
}

/// The Questionnaires in the value being checked, by their addresses. Each is read once for all of its responses.
#[derive(Default)]
pub(crate) struct Questionnaires(OnceCell<RefCell<HashMap<usize, Option<Rc<Questionnaire>>>>>);

impl Questionnaires {
    fn read(&self, cx: &Context<'_>, node: Node<'_>) -> Option<Rc<Questionnaire>> {
        let read = || {
            let json = Json::parse(&is_within_depth(cx, node).then(|| to_text(node))?).ok()?;
            Some(Rc::new(Questionnaire::from_json(&json)))
        };
        self.0.get_or_init(RefCell::default).borrow_mut().entry(node.address()).or_insert_with(read).clone()
    }
}

/// A guide that has a user's Questionnaire under its own URL, and as the one that is given.
pub(crate) fn guide_of_questionnaire(node: Node<'_>) -> Result<Guide, Report> {
    if node.type_name() != "Questionnaire" {
        let message = format!("answers are checked against a Questionnaire, not against a {}", node.type_name());
        return Err(Issue::error(IssueCode::ResourceType, message).into());
    }
    let (json, mut text) = (Questionnaire::essentials(&Json::parse(&to_text(node))?), Guide::new_text());
    for url in [Questionnaire::GIVEN].into_iter().chain(node.child_text("url")) {
        Guide::write_questionnaire(url, node.child_text("version").unwrap_or(""), &json, &mut text);
    }
    Ok(Guide::from_text(text))
}
