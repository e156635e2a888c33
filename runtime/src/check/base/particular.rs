//! Which types have rules about their URIs or about their content as a whole, and the way to those rules.

use super::{bundle, uri};
use crate::check::plan::Holder;
use crate::check::{Context, Findings, Spot, answers};
use crate::model::{Node, TypeInfo, TypeKind};

/// Such a type, with the indexes of the fields that its rules need.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Particular {
    /// A Coding or a Quantity.
    Coded {
        system: usize,
    },
    Identifier {
        system: usize,
        value: usize,
    },
    /// A resource that is known by its canonical URL.
    Definition {
        url: usize,
    },
    /// A definition that has rules about its items too.
    Questionnaire {
        url: usize,
    },
    Bundle,
    /// It may be a vital sign, and so have a profile to meet.
    Observation,
    Response,
    None,
}

impl Particular {
    pub fn of(info: &'static TypeInfo) -> Self {
        let index = |name| Some(info.field(name)?.0);
        let found = match info.path {
            "Bundle" => Some(Self::Bundle),
            "Observation" => Some(Self::Observation),
            "Questionnaire" => index("url").map(|url| Self::Questionnaire { url }),
            "QuestionnaireResponse" => Some(Self::Response),
            "Identifier" => {
                index("system").zip(index("value")).map(|(system, value)| Self::Identifier { system, value })
            }
            _ if info.is_a("Coding") || info.is_a("Quantity") => index("system").map(|system| Self::Coded { system }),
            _ if info.kind == TypeKind::Resource => {
                index("useContext").and(index("url")).map(|url| Self::Definition { url })
            }
            _ => None,
        };
        found.unwrap_or(Self::None)
    }
}

#[inline(always)]
pub(super) fn check<'a>(cx: &Context<'a>, spot: &Spot<'_, 'a>, holder: Holder<'a>, found: &mut Findings) {
    let text = |index| holder.element.text_at(index);
    let fault = match holder.plan.particular {
        Particular::None | Particular::Observation => None,
        Particular::Coded { system } => text(system).and_then(|system| uri::coded_fault(spot, system)),
        Particular::Identifier { system, value } => {
            text(system).and_then(|system| uri::identifier_fault(system, || text(value)))
        }
        Particular::Definition { url } => text(url).and_then(uri::own_url_fault),
        Particular::Questionnaire { url } => {
            answers::check_conditions(cx, spot.node, found);
            text(url).and_then(uri::own_url_fault)
        }
        Particular::Bundle => return bundle::check(cx, spot.node, holder.plan.info.version, found),
        Particular::Response => return answers::check(cx, spot, found),
    };
    if let Some(issue) = fault {
        found.report(None, issue);
    }
}

/// Whether a rule may recurse into a value before the walk has been there. If not, the walk will say so.
pub(crate) fn is_within_depth(cx: &Context<'_>, node: Node<'_>) -> bool {
    fn fits(node: Node<'_>, room: usize) -> bool {
        let fits_below = |child: Node<'_>| child.holder().is_none() || room > 0 && fits(child, room - 1);
        node.fields().all(|(_, _, slot)| slot.values().all(fits_below))
    }
    cx.request.just_read || fits(node, cx.request.limits.depth)
}
