//! Finds in JSON text the places of issues that the checker found in the value read from it.

use std::collections::HashMap;

use super::lexer::{Lexer, Stop};
use crate::report::{Issue, Lines, Step};
use crate::text::push_capitalised;

/// Gives each issue that has no position that of its element, or of the nearest parent that is there.
pub fn locate(text: &str, issues: &mut [Issue]) {
    let wanted: Vec<_> = (0..issues.len()).filter(|index| issues[*index].position.is_none()).collect();
    let mut search = Search { lexer: Lexer::new(text), issues, found: HashMap::new() };
    // The text was read before, so it is JSON; if not, the issues keep what was found up to the fault.
    let _ = search.value(&wanted, 0);
    let mut found: Vec<_> = search.found.into_iter().map(|(index, (_, offset))| (offset, index)).collect();
    found.sort_unstable();
    let mut lines = Lines::new(text.as_bytes());
    for (offset, index) in found {
        issues[index].position = Some(lines.position(offset));
    }
}

struct Search<'a> {
    lexer: Lexer<'a>,
    issues: &'a [Issue],
    /// For each issue, the deepest step found so far and its offset.
    found: HashMap<usize, (usize, usize)>,
}

impl Search<'_> {
    fn step(&self, issue: usize, depth: usize) -> Option<&Step> {
        self.issues[issue].steps.iter().rev().nth(depth)
    }

    fn note(&mut self, issues: &[usize], rank: usize) {
        let offset = self.lexer.start();
        for issue in issues {
            let best = self.found.entry(*issue).or_insert((rank, offset));
            if rank > best.0 {
                *best = (rank, offset);
            }
        }
    }

    /// Visits the value that step `depth` of each of these issues names.
    fn value(&mut self, issues: &[usize], depth: usize) -> Result<(), Stop> {
        self.note(issues, 2 * depth + 1);
        if issues.is_empty() || self.lexer.peek() != b'{' {
            return self.lexer.skip();
        }
        let mut more = self.lexer.open(b'}');
        while more {
            let key = self.lexer.key()?;
            let key = key.strip_prefix('_').unwrap_or(&key);
            let named = |issue: &usize| self.step(*issue, depth + 1).is_some_and(|step| names(step, key));
            let below: Vec<_> = issues.iter().copied().filter(named).collect();
            match self.lexer.peek() {
                b'[' if !below.is_empty() => self.list(&below, depth + 1)?,
                _ => self.value(&below, depth + 1)?,
            }
            more = self.lexer.more(b'}')?;
        }
        Ok(())
    }

    fn list(&mut self, issues: &[usize], depth: usize) -> Result<(), Stop> {
        self.note(issues, 2 * depth);
        let mut by_index: HashMap<_, Vec<_>> = HashMap::new();
        for issue in issues {
            by_index.entry(self.step(*issue, depth).and_then(|step| step.index)).or_default().push(*issue);
        }
        let (mut index, mut more) = (0, self.lexer.open(b']'));
        while more {
            self.value(by_index.get(&Some(index)).map_or(&[], Vec::as_slice), depth)?;
            (index, more) = (index + 1, self.lexer.more(b']')?);
        }
        Ok(())
    }
}

/// Whether a JSON property or an XML element of this name is the one that the step leads to.
fn names(step: &Step, key: &str) -> bool {
    key.strip_prefix(&*step.name).is_some_and(|rest| {
        let mut suffix = String::new();
        push_capitalised(step.of_type.unwrap_or_default(), &mut suffix);
        rest == suffix
    })
}
