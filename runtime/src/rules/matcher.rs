//! Works out, from a slicing's discriminators and a slice's rules, the test that puts a value in that slice.

use super::search::{Search, all};
use super::{Cache, Discriminator, FieldHint, Guide, PartInfo, Rules, Scope};
use crate::syntax::json::Json;

/// How many profiles deep a discriminator's value is looked for. Profiles may name each other in a circle.
pub(super) const DEEPEST: usize = 24;

/// How to recognise the values of one slice.
pub(crate) struct Matcher {
    /// The test, or why there is none.
    pub test: Result<Test, String>,
    /// Whether the slice takes only values that no earlier slice has taken.
    pub yields: bool,
    /// The paths of the discriminators for which the slice states a value.
    pub paths: Vec<String>,
}

/// Which value sets can tell slices apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Codes {
    /// Those whose codes are all known.
    Loaded,
    /// Any, since a terminology service can be asked.
    Asked,
}

/// A question about one value.
#[derive(Clone, PartialEq)]
pub(crate) enum Test {
    All(Vec<Test>),
    Any(Vec<Test>),
    Not(Box<Test>),
    /// Some value one step away passes.
    At(Step, Box<Test>),
    Fixed(Json),
    Pattern(Json),
    /// Its code is in this value set.
    Member(String),
    Type(String),
    /// It refers to a resource of this type.
    Refers(String),
    /// It meets this profile.
    Meets(String),
    /// It is what this Rust type demands.
    Part(PartInfo),
    /// It meets all of the slice's rules.
    Conforms,
    /// Its index in the list is in this range.
    Position(std::ops::Range<usize>),
}

/// One step of a discriminator's path.
#[derive(Clone, PartialEq)]
pub(crate) enum Step {
    Child(String, Cache<FieldHint>),
    Extension(String),
    OfType(String),
    Resolve,
}

impl Rules {
    /// What is said of a slice that has no test.
    pub const VAGUE_SLICE: &str = "cannot be told apart";

    /// For each slice of the element `name`: the paths whose stated values identify it, or why it cannot be told
    /// apart. For reslices, call it on their slice and give the sliced element as `parent`.
    pub fn slice_identities(
        &self,
        name: &str,
        parent: Option<&Rules>,
        guide: &Guide,
    ) -> Vec<Result<Vec<String>, String>> {
        let scope = Scope { own: Some(guide), others: &[], core: None };
        derive(self, name, parent, scope, Codes::Loaded)
            .into_iter()
            .map(|matcher| matcher.test.map(|_| matcher.paths))
            .collect()
    }

    /// A matcher for each slice. They are kept, so only the rules' own guide and the core have a say.
    pub(crate) fn matchers(&self, name: &str, parent: Option<&Rules>, scope: Scope<'_>, codes: Codes) -> &[Matcher] {
        let [loaded, asked] = &self.cache.0.matchers;
        let kept = if codes == Codes::Loaded { loaded } else { asked };
        kept.get_or_init(|| derive(self, name, parent, Scope { others: &[], ..scope }, codes).into())
    }
}

fn derive(sliced: &Rules, name: &str, parent: Option<&Rules>, scope: Scope<'_>, codes: Codes) -> Vec<Matcher> {
    let by_url = [(Discriminator::Value, "url".to_owned())];
    let stated = [Some(sliced), parent].into_iter().flatten().filter_map(|rules| rules.slicing.as_ref());
    let default = if matches!(name, "extension" | "modifierExtension") { &by_url[..] } else { &[] };
    let by = stated.map(|slicing| &slicing.by[..]).find(|by| !by.is_empty()).unwrap_or(default);
    let mut start = 0_usize;
    let mut matchers: Vec<_> = (sliced.slices.iter())
        .map(|(_, slice)| {
            let end = slice.max.map_or(usize::MAX, |max| start.saturating_add(max as usize));
            matcher(slice, by, std::mem::replace(&mut start, end)..end, scope, codes)
        })
        .collect();

    // Where the discriminators say the same of two slices, or of a reslice and its slice, the other rules decide.
    let inherited = parent.and_then(|_| matcher(sliced, by, 0..0, scope, codes).test.ok());
    let is_vague = |test: &Test| {
        inherited.as_ref() == Some(test) || matchers.iter().filter(|other| other.test.as_ref() == Ok(test)).count() > 1
    };
    let vague: Vec<_> = matchers.iter().map(|matcher| matcher.test.as_ref().is_ok_and(is_vague)).collect();
    let unstated_reslices = parent.is_some() && sliced.slicing.is_none();
    for (matcher, vague) in matchers.iter_mut().zip(vague) {
        if vague || (unstated_reslices && matcher.test.is_err()) {
            matcher.test = Ok(Test::All(matcher.test.iter().cloned().chain([Test::Conforms]).collect()));
            matcher.yields = true;
        }
    }

    // The slice named `@default` takes whatever is in no other.
    if let Some(index) = sliced.slices.iter().position(|(name, _)| name == "@default") {
        let others = matchers.iter().enumerate().filter(|(other, _)| *other != index);
        let others: Result<_, _> = others.map(|(_, other)| other.test.clone()).collect();
        let test = others.map(|others| Test::Not(Box::new(Test::Any(others))));
        matchers.splice(index..=index, [Matcher { test, yields: false, paths: Vec::new() }]);
    }
    matchers
}

pub(super) fn matcher(
    slice: &Rules,
    by: &[(Discriminator, String)],
    place: std::ops::Range<usize>,
    scope: Scope<'_>,
    codes: Codes,
) -> Matcher {
    if by.is_empty() {
        return Matcher { test: Ok(Test::Conforms), yields: true, paths: Vec::new() };
    }
    let (mut tests, mut paths, mut obstacle) = (Vec::new(), Vec::new(), None);
    for (kind, path) in by {
        let mut search = Search { kind: *kind, codes, obstacle: None, budget: 10_000 };
        let test = match (kind, parse_path(path)) {
            (Discriminator::Position, _) => Some(Test::Position(place.clone())),
            (_, Some(steps)) => search.at(slice, &steps, scope, 0),
            (_, None) => search.blocked(format!("the discriminator path `{path}` is not one that FHIR allows")),
        };
        match test {
            Some(test) => {
                tests.push(test);
                paths.extend(search.wants_value().then(|| path.clone()));
            }
            None if *kind == Discriminator::Profile && path == "$this" && search.obstacle.is_none() => {
                tests.push(Test::Conforms);
            }
            None => obstacle = obstacle.or(search.obstacle),
        }
    }
    let test = match (obstacle, all(tests)) {
        (None, Some(test)) => Ok(test),
        (Some(obstacle), _) => Err(obstacle),
        (None, None) => {
            let paths: Vec<_> = by.iter().map(|(_, path)| format!("`{path}`")).collect();
            Err(format!("it states nothing for {}", paths.join(" or ")))
        }
    };
    Matcher { test, yields: false, paths }
}

/// Reads the part of FHIRPath that a discriminator may use.
fn parse_path(path: &str) -> Option<Vec<Step>> {
    // Each operator applies to all that is before it, so parentheses can only open at the start, and change nothing.
    let mut rest = path.trim_start_matches(|c: char| c == '(' || c.is_whitespace()).trim_end();
    let (mut steps, mut open) = (Vec::new(), path.matches('(').count() - rest.matches('(').count());
    let is_in_name = |c: char| !matches!(c, '.' | '(' | ')') && !c.is_whitespace();
    while !rest.is_empty() && steps.len() <= DEEPEST {
        let (name, after) = rest.split_at(rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()));
        rest = after;
        if let Some(call) = after.strip_prefix('(') {
            let (argument, after) = call.split_once(')')?;
            let argument = argument.trim().trim_matches(['\'', '"', '`']);
            rest = after;
            let step = match name {
                "resolve" => Step::Resolve,
                "extension" => Step::Extension(argument.into()),
                "ofType" | "as" => Step::OfType(argument.trim_start_matches("FHIR.").into()),
                "where" if matches!(steps.pop()?, Step::Child(name, _) if name == "extension") => {
                    let url = argument.strip_prefix("url")?.trim_start().strip_prefix('=')?;
                    Step::Extension(url.trim().trim_matches('\'').into())
                }
                _ => return None,
            };
            steps.push(step);
        } else if name == "as" && after.starts_with(char::is_whitespace) {
            let named = after.trim_start().trim_start_matches("FHIR.");
            let (ty, after) = named.split_at(named.find(|c| !is_in_name(c)).unwrap_or(named.len()));
            steps.push(Step::OfType(ty.trim_matches('`').into()));
            rest = after;
        } else if name != "$this" {
            let name = name.trim_matches('`').trim_end_matches("[x]");
            if name.is_empty() || !name.bytes().all(|b| b.is_ascii_alphanumeric()) {
                return None;
            }
            steps.push(Step::Child(name.into(), Cache::default()));
        }
        rest = rest.trim_start();
        while let Some(after) = rest.strip_prefix(')') {
            (open, rest) = (open.checked_sub(1)?, after.trim_start());
        }
        rest = match rest.strip_prefix('.') {
            Some(after) => after.trim_start(),
            None if rest.is_empty() || rest.split_whitespace().next() == Some("as") => rest,
            None => return None,
        };
    }
    (rest.is_empty() && open == 0).then_some(steps)
}

#[cfg(test)]
mod tests {
    use super::parse_path;

    #[test]
    fn the_operator_as_is_the_function_of_type() {
        let same = [
            ("value as boolean", "value.ofType(boolean)"),
            ("$this as FHIR.Quantity", "ofType(Quantity)"),
            ("(extension('urn:a').value as Coding).code", "extension('urn:a').value.ofType(Coding).code"),
            (
                "( (value as Reference).resolve() as Patient ).active",
                "value.as(Reference).resolve().as(Patient).active",
            ),
        ];
        for (path, plain) in same {
            assert!(parse_path(path).is_some() && parse_path(path) == parse_path(plain), "{path}");
        }
    }

    #[test]
    fn other_operators_and_unpaired_parentheses_are_no_path() {
        for path in ["value is boolean", "code or system", "(value as Coding", "value).code", "a | b"] {
            assert!(parse_path(path).is_none(), "{path}");
        }
    }
}
