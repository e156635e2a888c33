//! How often one element has an extension, against the `max` of the root of its definition.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::check::{Applied, Context, Findings, Spot};
use crate::report::{Issue, IssueCode, Severity};

/// The first extension too many, by its host and its definition. Keeping it spares each later one a search.
#[derive(Default)]
pub(crate) struct Surplus(RefCell<BTreeMap<(Identity, usize), Identity>>);

type Identity = (usize, usize);

/// Warns at the first extension that is one too many.
pub(super) fn check<'a>(cx: &Context<'a>, spot: &Spot<'_, 'a>, by: Applied<'a>, found: &mut Findings) {
    let (Some(max), Some((host, field)), false) = (by.profile.rules().max, spot.parent, found.is_quiet()) else {
        return;
    };
    let (url, key) = (&*by.profile.url, (host.node.identity(), std::ptr::from_ref(by.profile).addr()));
    let mut known = cx.surplus.0.borrow_mut();
    let first = known.get(&key).copied().or_else(|| {
        let mut uses = host.node.children(field.name).filter(|other| other.child_text("url") == Some(url));
        let first = uses.nth(max as usize)?.identity();
        Some(*known.entry(key).or_insert(first))
    });
    if first == Some(spot.node.identity()) {
        let times = if max == 1 { "once".into() } else { format!("{max} times") };
        let message = format!("one element should have {url} at most {times}");
        found.report(Some(by), Issue::new(Severity::Warning, IssueCode::ExtensionRepeated, message));
    }
}
