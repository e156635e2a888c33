//! A package as a user or a manifest asks for it: a name, and a version that may leave a choice.

use std::fmt;
use std::path::Path;

use crate::load::version::{best_release, is_release_of};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Request {
    pub name: String,
    pub version: String,
}

/// How a request's version is to be understood.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    /// `1.2.3`, or a part of one, such as `1.2`, if no version is just that.
    Numbered,
    /// `1.2.x`.
    Wildcard,
    /// `latest`.
    Latest,
    /// `current`, `current$branch` and `dev`, which no registry has.
    Build,
}

/// Whether an argument is `name@version` or `name#version`, and no file or folder.
pub fn names_a_package(argument: &Path) -> bool {
    Request::of_argument(argument).is_some()
}

impl Request {
    pub fn of_argument(argument: &Path) -> Option<Self> {
        let text = argument.to_str().filter(|_| argument.symlink_metadata().is_err())?;
        let (name, version) = text.split_once(['@', '#'])?;
        let is_file = [".tgz", ".gz", ".tar", ".json", ".xml"].iter().any(|end| version.ends_with(end));
        let request = Self { name: name.into(), version: version.into() };
        (request.is_plain() && !is_file).then_some(request)
    }

    /// `alias@npm:name` lets a package depend on two versions of one name. npm itself writes `npm:name@version`.
    pub fn of_dependency(key: &str, version: &str) -> Self {
        let as_npm = version.strip_prefix("npm:").and_then(|rest| rest.rsplit_once('@'));
        let (name, version) = as_npm.unwrap_or((key.rsplit("@npm:").next().unwrap_or(key), version));
        Self { name: name.trim().into(), version: version.trim().into() }
    }

    /// Whether it can be put in a path or a URL as it is.
    pub fn is_plain(&self) -> bool {
        is_plain(&self.name) && (self.version == "*" || is_plain(self.version.trim_end_matches(".*")))
    }

    /// The names under which it may be published. `name.v311` in version 3.1.1 is `name`.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let is_own_version = |digits: &str| digits.chars().eq(self.version.chars().filter(|c| *c != '.'));
        let stem = self.name.rsplit_once(".v").filter(|(_, digits)| is_own_version(digits)).map(|(stem, _)| stem);
        stem.into_iter().chain([&*self.name])
    }

    /// Whether a package of this name serves. HL7 publishes one for several releases with `.r4` or `.r5` added.
    pub fn is_served_by(&self, name: &str) -> bool {
        let family = |name: &str| {
            let name = name.to_ascii_lowercase();
            [".r4", ".r4b", ".r5"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(&name).to_owned()
        };
        self.names().any(|own| family(own) == family(name))
    }

    pub fn wanted(&self) -> Wanted {
        match &*self.version {
            "latest" | "*" | "x" => Wanted::Latest,
            version if is_build(version) => Wanted::Build,
            version if version.ends_with(".x") || version.ends_with(".*") => Wanted::Wildcard,
            _ => Wanted::Numbered,
        }
    }

    /// Whether this version is one that was asked for. As in SUSHI, `dev` falls back on `current`.
    pub fn admits(&self, version: &str) -> bool {
        match self.wanted() {
            Wanted::Latest => !is_build(version),
            Wanted::Build => version == self.version || (&*self.version, version) == ("dev", "current"),
            Wanted::Numbered | Wanted::Wildcard => is_release_of(version, &self.version),
        }
    }

    /// The very version, or else the newest that it admits; a pre-release only if there is nothing else.
    pub fn choose<'v>(&self, versions: impl Iterator<Item = &'v str> + Clone) -> Option<&'v str> {
        let exact = versions.clone().find(|version| *version == self.version);
        exact.or_else(|| best_release(versions.filter(|version| self.admits(version)), |version| version))
    }

    /// What tells it from other requests.
    pub fn key(&self) -> String {
        format!("{}@{}", self.name.to_ascii_lowercase(), self.version)
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.name, self.version)
    }
}

fn is_build(version: &str) -> bool {
    matches!(version.split('$').next(), Some("current" | "dev"))
}

/// Whether a name or a version is one step of a path, and of a URL's path, on every system.
pub(super) fn is_plain(word: &str) -> bool {
    word.len() <= 120
        && word.starts_with(|c: char| c.is_ascii_alphanumeric())
        && !word.ends_with('.')
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_+$".contains(&byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wildcard_takes_a_pre_release_only_if_there_is_nothing_else() {
        let versions = ["2.0.0", "2.0.1-ballot", "2.1.0-ballot", "2.1.0-ballot2", "1.9.0", "1.10.0", "current"];
        let choose = |wanted| Request::of_dependency("a", wanted).choose(versions.into_iter());
        let chosen = ["2.0.x", "2.1.x", "1.x", "latest", "2.0.1-ballot", "dev"].map(|wanted| choose(wanted).unwrap());
        assert_eq!(chosen, ["2.0.0", "2.1.0-ballot2", "1.10.0", "2.0.0", "2.0.1-ballot", "current"]);
        assert_eq!([choose("2.0.1"), choose("3.x")], [None; 2]);
    }

    #[test]
    fn a_version_in_a_name_counts_only_if_it_is_the_version_asked_for() {
        assert!(Request::of_dependency("us.core.v311", "3.1.1").is_served_by("US.Core"));
        assert!(!Request::of_dependency("hl7.v2", "1.0.0").is_served_by("hl7"));
    }

    #[test]
    fn a_mistyped_path_is_no_name() {
        for path in ["guide", "my.guide", "a@1.tgz", "dir/a@1.0.0", "a@../b", "a@", "@1", "a#1/package"] {
            assert!(!names_a_package(Path::new(path)), "{path}");
        }
        assert!(["a.b@1.0.0", "a.b#1.0.x", "a@latest"].iter().all(|name| names_a_package(Path::new(name))));
    }
}
