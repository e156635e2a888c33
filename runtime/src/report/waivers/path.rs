//! The path of a waiver, which is written as reports write theirs and may leave out slices, indexes and types.

use crate::report::{Issue, Step};

/// An element, with everything below it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct PathPattern {
    text: String,
    /// The type that it starts at; `None` for any.
    root: Option<String>,
    steps: Vec<StepPattern>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct StepPattern {
    name: String,
    slice: Option<String>,
    index: Option<usize>,
    of_type: Option<String>,
}

impl PathPattern {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        const EXPECTED: &str =
            "expected a path such as `Patient.identifier:slice.value`, or `Resource.id` for any type";
        let mut parts = text.split('.');
        let root = parts.next().filter(|root| is_name(root) && root.starts_with(char::is_uppercase)).ok_or(EXPECTED)?;
        let mut steps: Vec<StepPattern> = Vec::new();
        for part in parts {
            match (part.strip_prefix("ofType(").and_then(|rest| rest.strip_suffix(')')), steps.last_mut()) {
                (Some(name), Some(last)) if is_name(name) => last.of_type = Some(name.into()),
                _ => steps.push(StepPattern::parse(part).ok_or(EXPECTED)?),
            }
        }
        Ok(Self { text: text.into(), root: (root != "Resource").then(|| root.into()), steps })
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn matches(&self, issue: &Issue) -> bool {
        issue.starts().any(|(root, below)| {
            self.root.as_deref().is_none_or(|wanted| wanted == root)
                && below.len() >= self.steps.len()
                && self.steps.iter().zip(below.iter().rev()).all(|(wanted, step)| wanted.matches(step))
        })
    }
}

impl StepPattern {
    fn parse(text: &str) -> Option<Self> {
        let indexed = text.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
        let indexed = indexed.and_then(|(rest, index)| Some((rest, Some(index.parse().ok()?))));
        let (text, index) = indexed.unwrap_or((text, None));
        let (name, slice) = text.split_once(':').map_or((text, None), |(name, slice)| (name, Some(slice)));
        let name = name.strip_suffix("[x]").unwrap_or(name);
        let is_sound = is_name(name) && slice.is_none_or(|slice| !slice.is_empty() && !slice.contains(' '));
        is_sound.then(|| Self { name: name.into(), slice: slice.map(String::from), index, of_type: None })
    }

    fn matches(&self, step: &Step) -> bool {
        let is_slice = |wanted: &str| {
            let reslice = step.slice.as_deref().and_then(|slice| slice.strip_prefix(wanted));
            reslice.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        self.name == step.name
            && self.slice.as_deref().is_none_or(is_slice)
            && self.index.is_none_or(|index| step.index == Some(index))
            && self.of_type.as_deref().is_none_or(|name| step.of_type == Some(name))
    }
}

/// An unknown property can be waived too, so this is wider than FHIR's own names.
fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-$@".contains(c))
}
