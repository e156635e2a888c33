//! The folders in which unpacked packages are kept, each as `name#version/package`.

use std::fs;
use std::path::{Path, PathBuf};

/// The two folders in which packages are looked for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cache {
    /// Our own, for indexes and pinned packages: `$WOF_FHIR_CACHE`, else `wof-fhir` in the user's cache folder.
    pub folder: PathBuf,
    /// The one that FHIR tools share, where fetched packages go: `$FHIR_PACKAGE_CACHE`, else `~/.fhir/packages`.
    pub fhir_packages: Option<PathBuf>,
}

/// One version of a package in a cache.
#[derive(Debug, Clone)]
pub(super) struct Cached {
    /// In lower case.
    pub name: String,
    /// As the folder's name has it, which may be `current`.
    pub version: String,
    /// The folder of its `package.json`.
    pub folder: PathBuf,
}

impl Default for Cache {
    fn default() -> Self {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let home = std::env::home_dir();
        let usual = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
        let caches = variable(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" })
            .or_else(|| Some(home.as_ref()?.join(usual)))
            .unwrap_or_else(|| PathBuf::from(usual));
        Self {
            folder: variable("WOF_FHIR_CACHE").unwrap_or_else(|| caches.join("wof-fhir")),
            fhir_packages: variable("FHIR_PACKAGE_CACHE").or_else(|| Some(home?.join(".fhir").join("packages"))),
        }
    }
}

impl Cache {
    /// Every version of a package, whatever the case of its name; those in our own folder first.
    pub(super) fn versions_of(&self, name: &str) -> Vec<Cached> {
        let copy = |entry: fs::DirEntry| {
            let label = entry.file_name();
            let (_, version) = label.to_str()?.split_once('#').filter(|(found, _)| found.eq_ignore_ascii_case(name))?;
            let (name, folder) = (name.to_ascii_lowercase(), entry.path().join("package"));
            is_whole(&entry.path()).then(|| Cached { name, version: version.to_owned(), folder })
        };
        // A cache that is not there yet is empty.
        let homes = [Some(&self.folder), self.fhir_packages.as_ref()].into_iter().flatten();
        homes.filter_map(|home| fs::read_dir(home).ok()).flatten().flatten().filter_map(copy).collect()
    }

    /// Where fetched packages go.
    pub(super) fn shared(&self) -> &Path {
        self.fhir_packages.as_ref().unwrap_or(&self.folder)
    }

    /// Whether `folder` is `NAME#VERSION/package` in one of the caches.
    pub(super) fn holds(&self, folder: &Path) -> bool {
        let home = folder.parent().filter(|home| home.to_string_lossy().contains('#')).and_then(Path::parent);
        home.is_some_and(|home| home == self.folder || Some(home) == self.fhir_packages.as_deref())
            && folder.join("package.json").is_file()
    }
}

/// Whether `name#version` holds a package, and is not what an interrupted tool left.
pub(super) fn is_whole(home: &Path) -> bool {
    home.join("package").join("package.json").is_file()
}

/// Makes a package appear by one rename, so that no reader sees half of it. If another run was first, its copy stays.
///
/// `unpacked` lies in a scratch folder beside `home`, which also takes in whatever broken folder was in the way.
pub(super) fn move_into_place(unpacked: &Path, home: &Path) -> std::io::Result<()> {
    if fs::rename(unpacked, home).is_ok() || is_whole(home) {
        return Ok(());
    }
    let cleared = fs::rename(home, unpacked.with_file_name("broken"));
    match fs::rename(unpacked, home) {
        Err(cause) if !is_whole(home) => cleared.and(Err(cause)),
        _ => Ok(()),
    }
}
