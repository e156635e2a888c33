//! The functions that FHIR adds to FHIRPath.

use super::items::{Item, Items, child, child_text, single};
use super::{Evaluator, Outcome};
use crate::syntax::function::Function;
use crate::{Name, Node};

static EXTENSION: Name = Name::fixed("extension");
static URL: Name = Name::fixed("url");
static REFERENCE: Name = Name::fixed("reference");

impl<'a, N: Node<'a>> Evaluator<'_, 'a, N> {
    pub(super) fn extension(&mut self, function: Function, input: &[Item<'a, N>], url: Option<&str>) -> Outcome<'a, N> {
        let all = self.members(input, &EXTENSION)?;
        let has_url = |item: &Item<'a, N>| url.is_some() && item.node().and_then(|node| child_text(node, &URL)) == url;
        let found = self.filter(&all, &mut |_, item| Ok(has_url(item)))?;
        Ok(if function == Function::Extension { found } else { Items::of(!found.is_empty()) })
    }

    pub(super) fn resolve(&mut self, input: &[Item<'a, N>]) -> Outcome<'a, N> {
        let mut out = Items::Empty;
        for item in input {
            // A CodeableReference holds a Reference, and that holds the text.
            let holders = std::iter::successors(item.node(), |node| child(*node, &REFERENCE));
            let Some(reference) = item.as_str().or_else(|| holders.take(3).find_map(|node| node.text())) else {
                continue;
            };
            self.budget.spend(1 + reference.len() / 8)?;
            if let Some(target) = self.host.resolve(reference, item.node())? {
                out.push(Item::Node(target));
            }
        }
        Ok(out)
    }

    pub(super) fn ask_host(&mut self, function: Function, input: &[Item<'a, N>], url: Option<&str>) -> Outcome<'a, N> {
        // FHIR makes these empty, not an error, for several items.
        let Some(item) = single(input).ok().flatten() else { return Ok(Items::Empty) };
        self.budget.read(item.as_str().map_or(0, str::len))?;
        let answer = match (function, url) {
            (Function::HtmlChecks, _) if item.type_name() == "xhtml" => {
                item.as_str().map(|div| self.host.html_checks(div))
            }
            // Any other string is checked as the content of a narrative.
            (Function::HtmlChecks, _) => item.as_str().map(|content| {
                self.host.html_checks(&format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{content}</div>"#))
            }),
            (Function::MemberOf, Some(url)) if !item.lacks_value() => Some(self.host.member_of(item, url)),
            (Function::ConformsTo, Some(url)) => item.node().map(|node| self.host.conforms_to(node, url)),
            _ => None,
        };
        answer.transpose().map(Items::maybe)
    }
}
