//! Tells each issue which resource it is in, which a path such as `Bundle.entry[3].resource.id` does not say.

use crate::model::Node;
use crate::report::{Owner, Report};

/// Gives each issue that is inside a nested resource the innermost of them.
pub fn name_owners(root: Node<'_>, report: &mut Report) {
    for issue in &mut report.issues {
        let mut node = root;
        for (below, step) in issue.steps.iter().enumerate().rev().skip(1) {
            let slot = node.holder().and_then(|holder| Some((holder, holder.info().field(&step.name)?)));
            let child = slot
                .and_then(|(holder, (index, field))| holder.field(index).get(if field.list { step.index? } else { 0 }));
            let Some(child) = child else { break };
            node = child;
            if node.is_resource() {
                issue.owner = Some(Owner { type_name: node.type_name(), below });
            }
        }
    }
}
