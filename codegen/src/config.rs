//! The generator's config file: the Rust names that a user chooses.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::Value;

use crate::error::{Error, ErrorKind, Result};

/// The newest format that is read.
const FORMAT: u64 = 1;

#[derive(Debug, Default)]
pub struct Config {
    /// The file, for errors.
    pub source: String,
    /// A type's name, by the URL or the name of its profile, extension or CapabilityStatement.
    pub names: BTreeMap<String, String>,
}

impl Config {
    pub fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path).map_err(|cause| Error::io(path, cause))?;
        let names = names(text.trim_start_matches('\u{feff}')).map_err(|error| error.in_file(path.display()))?;
        Ok(Self { source: path.display().to_string(), names })
    }

    /// An error in one entry of `names`.
    pub fn fault(&self, key: &str, message: &str) -> Error {
        Error::new(ErrorKind::Definition, format!("the name for `{key}`: {message}")).in_file(&self.source)
    }
}

fn names(text: &str) -> Result<BTreeMap<String, String>> {
    let malformed = |message: String| Error::new(ErrorKind::Malformed, message);
    let json: Value =
        serde_json::from_str(text).map_err(|cause| Error::because(ErrorKind::Malformed, "it is not JSON", cause))?;
    match json["format"].as_u64() {
        Some(FORMAT) => {}
        Some(newer) if newer > FORMAT => {
            let message = format!("its format is {newer}, and this generator reads {FORMAT}: upgrade the generator");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        _ => return Err(malformed(format!("it must be an object with `\"format\": {FORMAT}`"))),
    }
    let mut keys = json.as_object().into_iter().flat_map(|members| members.keys());
    if let Some(unknown) = keys.find(|key| !matches!(key.as_str(), "format" | "names")) {
        return Err(malformed(format!("`{unknown}` is no setting: expected `format` or `names`")));
    }
    let Some(names) = json.get("names") else { return Ok(BTreeMap::new()) };
    let names = names.as_object().ok_or_else(|| malformed("`names` must be an object".into()))?;
    let entry = |(key, name): (&String, &Value)| {
        let is_type_name = |name: &&str| {
            name.starts_with(|c: char| c.is_ascii_uppercase())
                && name.len() <= 100
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
        };
        let advice = || malformed(format!("the name for `{key}` must be a capital and then ASCII letters or digits"));
        Ok((key.trim().to_owned(), name.as_str().filter(is_type_name).ok_or_else(advice)?.to_owned()))
    };
    names.iter().map(entry).collect()
}
