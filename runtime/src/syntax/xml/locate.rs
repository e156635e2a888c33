//! Finds in XML text the places of issues that the checker found in the value read from it.

use std::collections::HashMap;

use super::tokens::{Token, Tokens};
use crate::report::{Issue, Lines};
use crate::syntax::Stop;
use crate::text::push_capitalised;

/// Gives each issue that has no position that of its element, or of the nearest parent that is there.
pub fn locate(text: &str, issues: &mut [Issue]) {
    let wanted: Vec<_> = (0..issues.len()).filter(|index| issues[*index].position.is_none()).collect();
    let mut search = Search { tokens: Tokens::new(text), issues, found: HashMap::new() };
    // The text was read before, so it is XML; if not, the issues keep what was found up to the fault.
    let _ = search.tokens.root().and_then(|_| search.element(&wanted, 0));
    let mut found: Vec<_> = search.found.into_iter().map(|(index, offset)| (offset, index)).collect();
    found.sort_unstable();
    let mut lines = Lines::new(text.as_bytes());
    for (offset, index) in found {
        issues[index].position = Some(lines.position(offset));
    }
}

struct Search<'a> {
    tokens: Tokens<'a>,
    issues: &'a [Issue],
    /// For each issue, the offset of the deepest of its steps that was found.
    found: HashMap<usize, usize>,
}

impl Search<'_> {
    /// Visits the open element, which step `depth` of each of these issues names.
    fn element(&mut self, issues: &[usize], depth: usize) -> Result<(), Stop> {
        // For each name: how many children had it so far, and the issues by the position that they are about.
        let mut below: HashMap<String, (usize, HashMap<usize, Vec<usize>>)> = HashMap::new();
        for &issue in issues {
            self.found.insert(issue, self.tokens.at);
            if let Some(step) = self.issues[issue].steps.iter().rev().nth(depth + 1) {
                let mut name = step.name.to_string();
                push_capitalised(step.of_type.unwrap_or_default(), &mut name);
                below.entry(name).or_default().1.entry(step.index.unwrap_or(0)).or_default().push(issue);
            }
        }
        let level = self.tokens.depth;
        while self.tokens.depth >= level {
            let Token::Open(tag) = self.tokens.next()? else { continue };
            // A resource's own tag is no step of a path: its children count as those of the element around it.
            if tag.name.starts_with(|c: char| c.is_ascii_uppercase()) {
                continue;
            }
            let here = below.get_mut(tag.name).and_then(|(count, by_position)| {
                *count += 1;
                by_position.remove(&(*count - 1))
            });
            match here {
                Some(issues) => self.element(&issues, depth + 1)?,
                None => self.tokens.skip()?,
            }
        }
        Ok(())
    }
}
