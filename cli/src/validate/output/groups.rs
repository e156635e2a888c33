//! `--group`: each distinct issue once, with its count and its first places.

use std::cmp::Reverse;
use std::collections::HashMap;

use wof_fhir_models::{Issue, IssueCode, Severity};

use crate::terminal::{DIM, Pen, place};

/// How many places of an issue are shown.
const PLACES: usize = 3;

/// This bounds the memory. An issue that finds no room is printed on its own.
const MOST_GROUPS: usize = 10_000;

pub struct Groups {
    pen: Pen,
    groups: HashMap<Key, Group>,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    severity: Severity,
    code: IssueCode,
    /// An error is fixed in its element. A warning or a note says the same wherever it is.
    element: String,
    words: [String; 3],
}

struct Group {
    /// How many groups came before it.
    order: usize,
    count: u64,
    first: Vec<(String, Issue)>,
}

impl Groups {
    pub fn new(pen: Pen) -> Self {
        Self { pen, groups: HashMap::new() }
    }

    pub fn add(&mut self, file: &str, issue: Issue, ungrouped: &mut String) {
        let key = Key {
            severity: issue.severity(),
            code: issue.code(),
            element: if issue.severity() == Severity::Error { issue.element() } else { String::new() },
            words: [Some(issue.message()), issue.rule(), issue.profile()].map(|text| text.unwrap_or_default().into()),
        };
        let order = self.groups.len();
        if order >= MOST_GROUPS && !self.groups.contains_key(&key) {
            return self.pen.issue(ungrouped, file, &issue);
        }
        let group = self.groups.entry(key).or_insert(Group { order, count: 0, first: Vec::new() });
        group.count += 1;
        if group.first.len() < PLACES {
            group.first.push((file.into(), issue));
        }
    }

    /// Errors first, and of each severity the commonest.
    pub fn into_text(self) -> String {
        let mut groups = Vec::from_iter(self.groups);
        groups.sort_by_key(|(key, group)| (Reverse((key.severity, group.count)), group.order));
        let mut out = String::new();
        for (key, Group { count, first, .. }) in groups {
            match first.as_slice() {
                [] => {}
                [(file, issue)] => self.pen.issue(&mut out, file, issue),
                [(_, issue), ..] => {
                    self.pen.issue_at(&mut out, &key.element, issue);
                    let places = first.iter().map(|(file, issue)| format!("{} {}", place(file, issue), issue.path()));
                    let places: Vec<_> = places.map(|place| place.trim_end().to_owned()).collect();
                    let more = if count > PLACES as u64 { ", …" } else { "" };
                    out.push('\n');
                    self.pen.put(
                        &mut out,
                        DIM,
                        &format!("  {count} times ({}): {}{more}", key.code, places.join(", ")),
                    );
                    out.push('\n');
                }
            }
        }
        out
    }
}
