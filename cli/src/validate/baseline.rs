//! `--baseline` and `--write-baseline`: how often each file has each issue.
//!
//! An issue is known by its code, rule and element. Lines, list indexes and messages are left out, so a baseline holds no
//! values and survives reformatting, reordering and rewording.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use serde_json::Value;
use wof_fhir_models::__private::{push_string, quoted_name, take_issues};
use wof_fhir_models::Issue;

use super::findings::Findings;
use crate::args::KnownFaults;
use crate::input::{self, STANDARD_INPUT};
use crate::status::Failure;
use crate::terminal::{self, counted};

/// The format that this release reads and writes.
const VERSION: u64 = 1;

/// The properties of an entry that make its [`Key`]. One that does not apply is left out.
const KEY: [&str; 5] = ["severity", "code", "element", "rule", "profile"];

type Key = [String; KEY.len()];

pub struct Baseline {
    path: PathBuf,
    /// Files are named from here, so that the command may run in any folder.
    folder: PathBuf,
    is_recording: bool,
    /// For each file, how many of each issue were seen, or may still come.
    files: BTreeMap<String, BTreeMap<Key, u64>>,
    /// The issues of files that are gone, which a renamed file may have.
    moved: BTreeMap<Key, u64>,
}

impl Baseline {
    pub fn open(options: &KnownFaults) -> Result<Option<Self>, Failure> {
        let Some(path) = options.baseline_file() else { return Ok(None) };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let folder = folder.canonicalize().map_err(|error| Failure::new(format!("{}: {error}", path.display())))?;
        let (is_recording, files, moved) = (options.baseline.is_none(), BTreeMap::new(), BTreeMap::new());
        let mut baseline = Self { path: path.clone(), folder, is_recording, files, moved };
        if !is_recording {
            baseline.read()?;
        } else if path.metadata().is_ok_and(|found| found.len() > 0) && !is_baseline(&input::read_text(path)?) {
            let path = path.display();
            return Err(Failure::new(format!("{path} is not a baseline: --write-baseline would overwrite it")));
        }
        Ok(Some(baseline))
    }

    fn read(&mut self) -> Result<(), Failure> {
        let path = self.path.display();
        let fault =
            |what: String| Failure::Message(vec![format!("{path}: {what}"), "--write-baseline writes one".into()]);
        let root: Value = serde_json::from_str(&input::read_text(&self.path)?)
            .map_err(|error| fault(format!("this is not a baseline: {error}")))?;
        let entries = match (root["version"].as_u64(), root["issues"].as_array()) {
            (Some(VERSION), Some(entries)) => entries,
            (Some(other @ 2..), _) => {
                return Err(fault(format!("this baseline has version {other}, and this release reads {VERSION}")));
            }
            _ => return Err(fault(format!("this is not a baseline: expected `\"version\": {VERSION}` and `issues`"))),
        };
        for (index, entry) in entries.iter().enumerate() {
            let (file, key, count) = read_entry(entry).map_err(|what| fault(format!("issues[{index}]: {what}")))?;
            let is_there = file == STANDARD_INPUT || self.folder.join(file).exists();
            let counts = if is_there { self.files.entry(file.into()).or_default() } else { &mut self.moved };
            let known = counts.entry(key).or_default();
            *known = known.saturating_add(count);
        }
        Ok(())
    }

    /// Takes the known issues out of the reports. Of equal issues, the last are the new ones.
    pub fn apply(&mut self, findings: &mut Findings) {
        if findings.checked.iter().all(|checked| checked.report.issues().is_empty()) {
            return;
        }
        let name = self.name_of(&findings.file);
        let counts = match self.is_recording {
            true => self.files.entry(name).or_default(),
            false => self.files.get_mut(&name).unwrap_or(&mut self.moved),
        };
        let mut is_known = |issue: &Issue| match self.is_recording {
            true => {
                *counts.entry(key_of(issue)).or_default() += 1;
                true
            }
            false => counts.get_mut(&key_of(issue)).filter(|left| **left > 0).map(|left| *left -= 1).is_some(),
        };
        for checked in &mut findings.checked {
            findings.tally.known += take_issues(&mut checked.report, &mut is_known).len() as u64;
        }
    }

    /// Writes the file, if that was asked for. A run that missed a file leaves the old one.
    pub fn finish(&self, unread: u64) -> Result<(), Failure> {
        match (self.is_recording, unread) {
            (false, _) => Ok(()),
            (true, 0) => {
                self.write().map_err(|error| Failure::new(format!("cannot write {}: {error}", self.path.display())))
            }
            (true, _) => {
                let (path, unread) = (self.path.display(), counted(unread, "path"));
                terminal::warning(format!("{path} was not written, since {unread} could not be read"));
                Ok(())
            }
        }
    }

    fn write(&self) -> std::io::Result<()> {
        let mut text = format!("{{\n  \"version\": {VERSION},\n  \"issues\": [");
        let entries = self.files.iter().flat_map(|(file, counts)| counts.iter().map(move |entry| (file, entry)));
        for (index, (file, (key, count))) in entries.enumerate() {
            text.extend([if index > 0 { "," } else { "" }, "\n    {\"file\": "]);
            push_string(file, &mut text);
            for (name, value) in KEY.iter().zip(key).filter(|(_, value)| !value.is_empty()) {
                text.extend([", \"", name, "\": "]);
                push_string(value, &mut text);
            }
            text += &format!(", \"count\": {count}}}");
        }
        let open = |path: &Path| std::fs::File::create_new(path);
        let mut file = tempfile::Builder::new().make_in(&self.folder, open)?;
        file.write_all((text + "\n  ]\n}\n").as_bytes())?;
        Ok(file.persist(&self.path).map(drop)?)
    }

    /// A file's path from the baseline's folder, the same on every system.
    fn name_of(&self, file: &str) -> String {
        let Ok(real) = Path::new(file).canonicalize() else { return file.into() };
        let shared = real.components().zip(self.folder.components()).take_while(|(a, b)| a == b).count();
        let up = self.folder.components().skip(shared).map(|_| Component::ParentDir);
        let steps = up.chain(real.components().skip(shared)).map(|step| step.as_os_str().to_string_lossy());
        steps.collect::<Vec<_>>().join("/")
    }
}

fn key_of(issue: &Issue) -> Key {
    let profile = issue.profile().and_then(|canonical| canonical.split('|').next());
    let (rule, profile) = (issue.rule().unwrap_or_default(), profile.unwrap_or_default());
    [issue.severity().to_string(), issue.code().to_string(), issue.element(), rule.into(), profile.into()]
}

/// Also one that a merge left conflict markers in.
fn is_baseline(text: &str) -> bool {
    text.contains("\"version\"") && text.contains("\"issues\"") && !text.contains("\"resourceType\"")
}

fn read_entry(entry: &Value) -> Result<(&str, Key, u64), String> {
    let members = entry.as_object().ok_or("expected an object")?;
    let is_known = |name: &str| KEY.contains(&name) || matches!(name, "file" | "count");
    if let Some(unknown) = members.keys().find(|name| !is_known(name)) {
        return Err(format!("unknown property `{}`", quoted_name(unknown)));
    }
    let text = |name: &str| match members.get(name) {
        None if matches!(name, "rule" | "profile") => Ok(""),
        found => found.and_then(Value::as_str).ok_or_else(|| format!("expected a text as `{name}`")),
    };
    let mut key = Key::default();
    for (part, name) in key.iter_mut().zip(KEY) {
        *part = text(name)?.into();
    }
    Ok((text("file")?, key, entry["count"].as_u64().ok_or("expected a whole number as `count`")?))
}
