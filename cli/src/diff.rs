//! `wof-fhir diff`: what changed between two versions of a guide, and whether valid data can now be refused.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;
use wof_fhir_codegen::__private::{Change, Edition, Effect, Library, compare};

use crate::args::{Diff, DiffFormat};
use crate::catalogue::open_library;
use crate::status::{Failure, Status};
use crate::terminal::{self, BOLD, GREEN, PLAIN, Pen, RED, counted};

pub fn run(options: &Diff) -> Result<Status, Failure> {
    let (old, new) = (Side::open(&options.old, options)?, Side::open(&options.new, options)?);
    let editions = [old.edition()?, new.edition()?];
    let changes = compare(&editions[0], &editions[1])?;
    let mut warnings = old.library.warnings();
    warnings.extend(new.library.warnings().into_iter().filter(|warning| !old.library.warnings().contains(warning)));
    warnings.iter().for_each(terminal::warning);
    let faults: Vec<_> = editions.iter().flat_map(Edition::errors).collect();
    faults.iter().for_each(|fault| terminal::error(&[format!("{fault} (this definition is not compared)")]));

    let breaking = changes.iter().filter(|change| change.effect == Effect::Breaking).count();
    let (status, verdict) = match (faults.is_empty(), breaking) {
        (false, _) => (Status::CouldNotRun, "some definitions could not be compared"),
        (true, 0) => (Status::Success, "all that was valid stays valid"),
        (true, _) => (Status::Invalid, "data that was valid can now be refused"),
    };
    let summary = format!("{}, {breaking} breaking: {verdict}\n", counted(changes.len() as u64, "change"));
    let text = match options.format {
        DiffFormat::Text => listing(&changes) + &summary,
        DiffFormat::Json => {
            terminal::tell(&summary);
            changes.iter().map(json_line).collect()
        }
    };
    let mut out = terminal::stdout();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(Failure::from) {
        // The verdict stands even if nobody reads all of the changes.
        Ok(()) | Err(Failure::ClosedPipe) => Ok(status),
        Err(failure) => Err(failure),
    }
}

/// OLD or NEW, with the packages that it needs.
struct Side {
    library: Library,
    /// Set where the argument names one profile of `--package`, and no package.
    profile: Option<String>,
}

impl Side {
    fn open(argument: &Path, options: &Diff) -> Result<Self, Failure> {
        let others = options.guides.packages.iter().cloned();
        let profile = argument.to_str().filter(|_| !is_package(argument)).map(String::from);
        if let (Some(profile), 0) = (&profile, others.len()) {
            let advice = "to compare versions of one profile, give its guide with --package";
            return Err(Failure::Message(vec![format!("{profile}: there is no such file or folder"), advice.into()]));
        }
        let packages: Vec<PathBuf> = profile.is_none().then(|| argument.to_owned()).into_iter().chain(others).collect();
        Ok(Self { library: open_library(&packages, &options.guides)?, profile })
    }

    fn edition(&self) -> Result<Edition<'_>, Failure> {
        Ok(match &self.profile {
            Some(profile) => Edition::of_profile(&self.library, profile)?,
            None => Edition::of_package(&self.library)?,
        })
    }
}

fn is_package(argument: &Path) -> bool {
    argument.symlink_metadata().is_ok()
}

fn word(effect: Effect) -> &'static str {
    match effect {
        Effect::Breaking => "breaking",
        Effect::Compatible => "compatible",
    }
}

fn listing(changes: &[Change]) -> String {
    let (pen, mut out) = (Pen::for_stdout(), String::new());
    for group in changes.chunk_by(|a, b| a.definition == b.definition) {
        group.iter().take(1).for_each(|first| pen.put(&mut out, BOLD, &first.definition));
        for Change { element, description, effect, .. } in group {
            out.push_str("\n  ");
            let style = if *effect == Effect::Breaking { RED } else { GREEN };
            pen.put(&mut out, style, &format!("{:12}", word(*effect)));
            let separator = if element.is_empty() { "" } else { ": " };
            pen.put(&mut out, PLAIN, &format!("{element}{separator}{description}"));
        }
        out.push('\n');
    }
    out
}

fn json_line(Change { definition, element, description, effect }: &Change) -> String {
    let element = Some(element).filter(|element| !element.is_empty());
    format!(
        "{}\n",
        json!({"definition": definition, "element": element, "effect": word(*effect), "change": description})
    )
}
