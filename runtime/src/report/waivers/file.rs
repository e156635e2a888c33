//! The TOML file of waivers.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Waiver, WaiverError, Waivers};
use crate::report::{IssueCode, Lines, quoted_name};
use crate::text::nearest;

/// The format that this release reads.
const VERSION: &str = "1";

type Value<'a> = Spanned<DeValue<'a>>;

/// An error, and the byte of the text that it is about.
type Fault = (WaiverError, usize);

impl Waivers {
    /// Reads the file that `wof-fhir validate --waivers` takes.
    ///
    /// ```
    /// let waivers = wof_fhir_runtime::Waivers::from_toml(r#"
    ///     version = 1
    ///
    ///     [[waiver]]
    ///     code = "primitive.format"   # or: invariant = "dom-3"
    ///     path = "Resource.id"        # optional, as is profile = "http://…"
    ///     reason = "The server's ids are longer than 64 characters."
    /// "#)?;
    /// # Ok::<(), wof_fhir_runtime::WaiverError>(())
    /// ```
    ///
    /// # Errors
    /// The first mistake, with its line and column.
    pub fn from_toml(text: &str) -> Result<Self, WaiverError> {
        let text = text.trim_start_matches('\u{feff}');
        let mut lines = Lines::new(text.as_bytes());
        read(text, &mut lines).map_err(|(mut error, offset)| {
            error.position = Some(lines.position(offset));
            error
        })
    }
}

fn read(text: &str, lines: &mut Lines<'_>) -> Result<Waivers, Fault> {
    let root = DeTable::parse(text).map_err(|error| {
        fault(format!("this is not TOML: {}", error.message()), error.span().map_or(0, |span| span.start))
    })?;
    let root = root.get_ref();
    check_version(root.get("version"))?;
    check_keys(root, &["version", "waiver"])?;
    let Some(list) = root.get("waiver") else { return Ok(Waivers::default()) };
    let misshapen = |value: &Value<'_>| fault("start each waiver with the line `[[waiver]]`", value.span().start);
    let waivers = list.get_ref().as_array().ok_or_else(|| misshapen(list))?.iter().map(|value| {
        let start = value.span().start;
        let mut waiver = waiver(value.get_ref().as_table().ok_or_else(|| misshapen(value))?, start)?;
        waiver.position = Some(lines.position(start));
        Ok(waiver)
    });
    waivers.collect()
}

fn check_version(value: Option<&Value<'_>>) -> Result<(), Fault> {
    let value = value.ok_or_else(|| fault(format!("start the file with the line `version = {VERSION}`"), 0))?;
    let message = match value.get_ref().as_integer() {
        Some(number) if number.as_str() == VERSION => return Ok(()),
        Some(_) => format!("this release reads waivers of `version = {VERSION}` only; a later one may read these"),
        None => format!("expected a whole number: `version = {VERSION}`"),
    };
    Err(fault(message, value.span().start))
}

/// A misspelt `path` would otherwise widen a waiver.
fn check_keys(table: &DeTable<'_>, known: &[&str]) -> Result<(), Fault> {
    let Some(key) = table.keys().find(|key| !known.contains(&key.get_ref().as_ref())) else { return Ok(()) };
    let hint = match nearest(key.get_ref(), known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("expected one of `{}`", known.join("`, `")),
    };
    Err(fault(format!("unknown key `{}`: {hint}", quoted_name(key.get_ref())), key.span().start))
}

fn waiver(table: &DeTable<'_>, start: usize) -> Result<Waiver, Fault> {
    check_keys(table, &["code", "invariant", "path", "profile", "reason"])?;
    let (reason, _) = string(table, "reason")?.ok_or_else(|| fault("this waiver needs a `reason`", start))?;
    let mut waiver = match (string(table, "code")?, string(table, "invariant")?) {
        (Some((name, at)), None) => Waiver::code(code(name, at)?, reason).map_err(|error| (error, at))?,
        (None, Some((key, at))) => Waiver::invariant(key, reason).map_err(|error| (error, at))?,
        _ => return Err(fault("a waiver has either a `code` or an `invariant`", start)),
    };
    if let Some((path, at)) = string(table, "path")? {
        waiver = waiver.at(path).map_err(|error| (error, at))?;
    }
    match string(table, "profile")? {
        Some((url, at)) if !url.contains(':') => Err(fault("expected the profile's canonical URL", at)),
        Some((url, _)) => Ok(waiver.of_profile(url)),
        None => Ok(waiver),
    }
}

fn code(name: &str, offset: usize) -> Result<IssueCode, Fault> {
    IssueCode::named(name).ok_or_else(|| {
        let hint = match nearest(name, IssueCode::ALL.iter().map(|code| code.as_str())) {
            Some(near) => format!("did you mean `{near}`?"),
            None if !name.contains('.') => "the key of an invariant goes in `invariant`".into(),
            None => "`wof-fhir explain` lists the codes".into(),
        };
        fault(format!("`{}` is not an issue code: {hint}", quoted_name(name)), offset)
    })
}

/// A key's text, and where it is.
fn string<'t>(table: &'t DeTable<'_>, key: &str) -> Result<Option<(&'t str, usize)>, Fault> {
    let Some(value) = table.get(key) else { return Ok(None) };
    match (value.get_ref().as_str().map(str::trim), value.span().start) {
        (Some(""), at) => Err(fault(format!("`{key}` is blank"), at)),
        (Some(text), at) => Ok(Some((text, at))),
        (None, at) => Err(fault(format!("`{key}` takes one text in quotes"), at)),
    }
}

fn fault(message: impl Into<String>, offset: usize) -> Fault {
    (WaiverError::new(message), offset)
}
