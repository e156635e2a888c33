//! What a reference may point to: the resource types of the core, and a profile's target profiles.

use std::mem::replace;

use super::links::{Place, shown_kind, stated_kind};
use super::plan::text_at;
use super::walk::{Applied, Checker, Spot};
use crate::report::{Issue, IssueKind, Step};
use crate::rules::core_type_name;
use crate::view::{Element, Node};

/// How deep the walk may already be for a reference to be followed. It bounds the stack on a long chain.
const FOLLOW_DEPTH: usize = 64;

impl<'a> Checker<'a> {
    /// Checks the type of a reference's target against its field and against its own `type`.
    pub(super) fn reference(&mut self, spot: &Spot<'_, 'a>, element: &'a dyn Element, reference: usize, ty: usize) {
        let allowed = match spot.parent {
            Some((holder, _)) if holder.node.type_name() == "CodeableReference" => holder.parent,
            parent => parent,
        };
        let allowed = allowed.map_or(&[][..], |(_, field)| field.targets);
        let (text, stated) = (text_at(element, reference), text_at(element, ty).map(stated_kind));
        if let Some(text) = text.filter(|text| text.bytes().fold(false, |odd, b| odd | (b <= b' ') | (b == b'?'))) {
            self.odd_reference(text);
        }
        let resolved = text.and_then(|text| self.links.resolve_text(text, spot.place)).map(|found| found.0.type_name());
        let claims = [resolved, text.map(shown_kind), stated];
        let mut claims = claims.into_iter().flatten().filter(|kind| !kind.is_empty());
        let is_allowed = |kind: &str| allowed.is_empty() || allowed.contains(&kind) || allowed.contains(&"Resource");
        let Some(first) = claims.clone().next() else { return };
        if is_allowed(first) && claims.clone().all(|kind| kind == first) {
            return;
        }
        // Only now is it worth asking which of those words are resource types at all.
        let mut kinds = claims.by_ref().filter_map(|kind| Some(self.links.resource_named(kind)?.name));
        let Some(kind) = kinds.next() else { return };
        if !is_allowed(kind) {
            self.report(None, wrong_kind(kind, allowed));
        } else if let Some(other) = kinds.find(|other| *other != kind) {
            let message = format!("it names the type {other}, but its target is of type {kind}");
            self.report(None, Issue::error(IssueKind::Reference, message));
        }
    }

    /// A reference is a URL, and a conditional one is a search.
    #[cold]
    fn odd_reference(&mut self, text: &str) {
        let is_parameter = |pair: &str| {
            let is_part = |b: u8| b.is_ascii_alphanumeric() || b"_-.:%".contains(&b);
            pair.split_once('=').is_some_and(|(name, _)| !name.is_empty() && name.bytes().all(is_part))
        };
        let message = match text.split_once('?').filter(|(kind, _)| self.links.resource_named(kind).is_some()) {
            Some((_, query)) if query.split('&').all(is_parameter) => return,
            Some(_) => "a conditional reference needs a search after its `?`: `name=value` pairs, joined by `&`",
            None if text.bytes().any(|b| b <= b' ') => {
                "a reference is a URL and has no white space: put words in `display`"
            }
            None => return,
        };
        self.report(None, Issue::error(IssueKind::Reference, message).at(Step::named("reference")));
    }

    /// Checks a reference's target against a profile's list of target profiles and core types.
    pub(super) fn targets(&mut self, spot: &Spot<'_, 'a>, by: Applied<'a>, urls: &'a [String]) {
        // A canonical names a definition, which is not part of the value.
        let Node::Element(_) = spot.node else { return };
        let Some(kind) = self.links.kind_of_target(spot.node, spot.place) else { return };
        let scope = self.scope_of(by);
        let kind_of =
            |url: &'a String| scope.definition(url).map_or(core_type_name(url), |(found, _)| found.type_name());
        if urls.iter().any(|url| core_type_name(url).is_some_and(|name| kind.is_a(name))) {
            return;
        }
        let fitting = urls.iter().filter_map(|url| scope.definition(url));
        let mut fitting = fitting.filter(|(found, _)| found.type_name().is_some_and(|name| kind.is_a(name))).peekable();
        let has_profile = fitting.peek().is_some();
        let mut faults = Vec::new();
        if has_profile {
            let Some((target, place)) = self.links.resolve(spot.node, spot.place) else { return };
            for applied in fitting.map(Applied::root) {
                match self.follow(target, &place, |this, target| this.meets(target, applied)) {
                    Some(Err(fault)) => faults.push((applied, fault)),
                    Some(Ok(())) | None => return,
                }
            }
        }
        // A profile that is not at hand might be of any type, unless a type listed beside it is in its name.
        let mut kinds: Vec<_> = urls.iter().filter_map(kind_of).collect();
        let mentions = |url: &str, name: &str| url.to_ascii_lowercase().contains(&name.to_ascii_lowercase());
        let might_fit = |url: &&String| mentions(url, kind.name) || !kinds.iter().any(|name| mentions(url, name));
        if let Some(url) = urls.iter().filter(|url| kind_of(url).is_none()).find(might_fit) {
            return self.profile_not_at_hand(by, url);
        }
        let issue = if has_profile {
            let urls: Vec<_> = faults.iter().map(|(applied, _)| &*applied.profile.url).collect();
            let message = format!("its target must meet {}{}", urls.join(" or "), self.describe_faults(&faults));
            Issue::error(IssueKind::Reference, message)
        } else {
            kinds.dedup();
            wrong_kind(kind.name, &kinds)
        };
        self.report(Some(by), issue);
    }

    /// Asks something of a reference's target. Gives `None` when the chain of references is too long.
    pub(super) fn follow<T>(
        &mut self,
        node: Node<'a>,
        place: &Place<'a>,
        ask: impl FnOnce(&mut Self, &Spot<'_, 'a>) -> T,
    ) -> Option<T> {
        if self.depth + self.outer_depth > FOLLOW_DEPTH {
            self.chain_was_cut = true;
            return None;
        }
        let depth = replace(&mut self.depth, 0);
        self.outer_depth += depth + 1;
        let answer = ask(self, &Spot { node, parent: None, place });
        self.outer_depth -= depth + 1;
        self.depth = depth;
        Some(answer)
    }
}

#[cold]
fn wrong_kind(kind: &str, allowed: &[&str]) -> Issue {
    let message = format!("a reference to {kind} is not allowed here: expected {}", allowed.join(" or "));
    Issue::error(IssueKind::Reference, message)
}
