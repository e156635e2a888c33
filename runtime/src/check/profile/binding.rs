//! A profile's required binding.

use crate::check::{Applied, Context, Findings};
use crate::model::{Node, is_member, wrong_code};
use crate::report::{Issue, IssueCode};
use crate::text::Grammar;

/// Checks a coded value against the value set with this URL.
#[inline(never)]
pub(crate) fn check<'a>(cx: &Context<'a>, node: Node<'a>, by: Applied<'a>, url: &str, found: &mut Findings) {
    let set = cx.scope_of(by).value_set(url).filter(|set| set.is_known());
    match (set, is_member(node, &|system, code| set?.contains(system, code))) {
        (_, Some(true)) => {}
        (Some(set), Some(false)) => {
            let expected =
                |what: &str| Issue::error(IssueCode::BindingRequired, format!("expected {what}, as {url} has"));
            let issue = match set.open_system().map(|system| (system, Grammar::of_system(system))) {
                Some((_, Some(grammar))) => expected(grammar.expected()),
                Some((system, None)) => expected(&format!("a code with system {system}")),
                None => wrong_code(node, url, &mut set.entries()),
            };
            found.report(Some(by), issue);
        }
        // Whatever the codes are, a value with none is not among them.
        (None, Some(false)) => {
            found.report(Some(by), Issue::error(IssueCode::BindingRequired, format!("a code from {url} is required")));
        }
        (_, None) => {
            found.note(Some(by), IssueCode::UncheckedValueSet, || format!("the codes of {url} are not at hand"))
        }
    }
}
