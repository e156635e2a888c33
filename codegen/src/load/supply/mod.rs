//! Finds the packages that are asked for by name, and every package's dependencies: among those given, through the
//! lock file, in the caches, or at a registry.

#[cfg(feature = "fetch")]
mod download;
mod lock;
mod pins;
#[cfg(feature = "fetch")]
mod registry;
mod request;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

pub use self::lock::Lock;
pub(super) use self::pins::Pins;
pub use self::request::names_a_package;
use self::request::{Request, Wanted};
use super::cache::Cached;
use super::version::best_release;
use super::{LoadOptions, Package, release};
use crate::error::{Error, ErrorKind, Result};

/// When and where packages may be fetched.
#[derive(Debug, Clone, Default)]
pub struct Network {
    /// No connection is opened, whatever else is asked for.
    pub offline: bool,
    /// Whether a local package's dependencies are fetched too. Those of a package given by name always are.
    pub fetches_dependencies: bool,
    /// The only registries to ask, in order. With none it is `$WOF_FHIR_REGISTRY`, or else HL7's two.
    pub registries: Vec<String>,
}

/// What the registries said.
enum Fetched {
    Found(Cached),
    /// Why there is no package, as a clause for a message.
    Absent(String),
}

/// Whether a package's dependencies may be fetched.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Caches,
    Registries,
}

/// The packages of one library, as they are gathered.
pub(super) struct Supply<'a> {
    options: &'a LoadOptions,
    /// Each package, and where in a cache it is from, unless it was given by its path.
    loaded: Vec<(Package, Option<Cached>)>,
    /// How many of them the user gave.
    given: usize,
    /// The indexes of those whose dependencies are still to be found.
    pending: VecDeque<(usize, Reach)>,
    lock: Option<Lock>,
    /// What the user should know, by request.
    notes: BTreeMap<String, String>,
}

impl<'a> Supply<'a> {
    pub fn new(options: &'a LoadOptions) -> Result<Self> {
        let lock = options.lock.as_deref().map(Lock::read).transpose()?;
        Ok(Self { options, loaded: Vec::new(), given: 0, pending: VecDeque::new(), lock, notes: BTreeMap::new() })
    }

    /// Adds a local package.
    pub fn add(&mut self, package: Package) {
        let reach = if self.options.network.fetches_dependencies { Reach::Registries } else { Reach::Caches };
        self.pending.push_back((self.loaded.len(), reach));
        self.loaded.push((package, None));
    }

    /// Adds the package at a path, or of a `name@version`.
    pub fn open(&mut self, argument: &Path) -> Result<()> {
        let Some(request) = Request::of_argument(argument) else {
            return Package::open(argument, self.options).map(|package| self.add(package));
        };
        match self.find(&request, Reach::Registries)? {
            Fetched::Found(copy) => self.load(&request, copy, Reach::Registries).map(drop),
            Fetched::Absent(why) => Err(Error::new(ErrorKind::Missing, format!("{request} was not found: {why}"))),
        }
    }

    pub fn packages(&self) -> impl Iterator<Item = &Package> {
        self.loaded.iter().map(|(package, _)| package)
    }

    /// Adds the dependencies, nearest first. Gives all packages, what the user should know, and the lock.
    pub fn finish(mut self) -> Result<(Vec<Package>, Vec<String>, Option<Lock>)> {
        self.given = self.loaded.len();
        let (mut visited, mut settled) = (BTreeSet::new(), BTreeMap::new());
        while let Some((index, reach)) = self.pending.pop_front() {
            let Some((package, _)) = self.loaded.get(index).filter(|_| visited.insert((index, reach))) else {
                continue;
            };
            let user = package.name().map_or_else(|| package.path().display().to_string(), str::to_owned);
            for request in requests_of(package) {
                if settled.get(&request.key()).is_none_or(|tried| *tried < reach) {
                    settled.insert(request.key(), reach);
                    self.notes.remove(&request.key());
                    self.depend(&user, &request, reach)?;
                }
            }
        }
        Ok((
            self.loaded.into_iter().map(|(package, _)| package).collect(),
            self.notes.into_values().collect(),
            self.lock,
        ))
    }

    fn depend(&mut self, user: &str, request: &Request, reach: Reach) -> Result<()> {
        let given = self.copies(request).find(|(_, version, is_given)| *is_given && request.admits(version));
        if let Some((index, ..)) = given {
            self.pending.push_back((index, reach));
            return Ok(());
        }
        let why = match self.find(request, reach)? {
            Fetched::Found(copy) if request.admits(&copy.version) => return self.load(request, copy, reach).map(drop),
            Fetched::Found(copy) => {
                self.load(request, copy, reach)?;
                "the lock file says so".to_owned()
            }
            Fetched::Absent(why) => why,
        };
        let loaded = best_release(self.copies(request), |(_, version, _)| version);
        let stand_in = match loaded.map(|(_, version, _)| version.to_owned()) {
            Some(version) => Some(version),
            None => {
                let newest = best_release(self.cached(request).into_iter(), |copy| &copy.version);
                newest.map(|copy| self.load(request, copy, reach)).transpose()?
            }
        };
        let note = match stand_in {
            Some(version) if request.admits(&version) => return Ok(()),
            Some(version) => format!("{user} depends on {request}; version {version} is used instead: {why}"),
            None if request.is_served_by(release::EXTENSIONS_PACK) => {
                format!("{user} depends on {request}; the built-in extensions are used instead: {why}")
            }
            None => format!("{user} depends on {request}, which was not loaded, so its rules are not checked: {why}"),
        };
        self.notes.insert(request.key(), note);
        Ok(())
    }

    /// The loaded packages of a request's name: index, version, and whether the user gave it.
    fn copies<'s>(&'s self, request: &'s Request) -> impl Iterator<Item = (usize, &'s str, bool)> {
        self.loaded.iter().enumerate().filter_map(move |(index, (package, copy))| {
            let (name, version) = match copy {
                Some(copy) => (&*copy.name, &*copy.version),
                None => (package.name()?, package.version().unwrap_or(&request.version)),
            };
            request.is_served_by(name).then_some((index, version, index < self.given))
        })
    }

    fn cached(&self, request: &Request) -> Vec<Cached> {
        let names = request.names().filter(|_| self.options.cached_dependencies);
        names.flat_map(|name| self.options.cache.versions_of(name)).filter(|c| request::is_plain(&c.version)).collect()
    }

    /// The copy that the lock file names, or else the best that the request admits.
    fn find(&mut self, request: &Request, reach: Reach) -> Result<Fetched> {
        let is_online = reach == Reach::Registries && !self.options.network.offline;
        let locked = self.lock.as_ref().and_then(|lock| Some((lock.answer(request)?, lock.path().to_owned())));
        let Some((locked, path)) = locked else { return self.search(request, is_online) };
        // A version that only stood in gives way, once the one that was asked for can be fetched.
        if is_online
            && !request.admits(&locked.version)
            && let Fetched::Found(copy) = self.search(request, true)?
        {
            return Ok(Fetched::Found(copy));
        }
        match self.search(&locked, is_online)? {
            Fetched::Found(copy) if copy.version == locked.version => Ok(Fetched::Found(copy)),
            other => {
                let why = if let Fetched::Absent(why) = other { why } else { "only other versions were".into() };
                let message = format!("{locked} is locked, but was not found: {why}");
                Err(Error::new(ErrorKind::Missing, message).in_file(path.display()))
            }
        }
    }

    fn search(&mut self, request: &Request, is_online: bool) -> Result<Fetched> {
        if !request.is_plain() {
            return Ok(Fetched::Absent("that is not a package's name and version, such as `a.b` and `1.2.x`".into()));
        }
        let cached = self.cached(request);
        let version = request.choose(cached.iter().map(|copy| &*copy.version));
        let best = cached.iter().find(|copy| Some(&*copy.version) == version).cloned();
        let is_settled = version == Some(&request.version) || request.wanted() == Wanted::Build;
        if is_settled || !is_online {
            return Ok(best.map_or_else(|| Fetched::Absent(self.not_cached(request, &cached)), Fetched::Found));
        }
        match (self.fetch(request), best) {
            (Ok(Fetched::Absent(_)), Some(best)) => Ok(Fetched::Found(best)),
            (Err(error), Some(best)) => {
                let note = format!("{error}; for {request}, version {} from the cache is used", best.version);
                self.notes.insert(request.key(), note);
                Ok(Fetched::Found(best))
            }
            (outcome, _) => outcome,
        }
    }

    fn not_cached(&self, request: &Request, cached: &[Cached]) -> String {
        let advice = match (request.wanted(), self.options.network.offline) {
            (Wanted::Build, _) => "No registry has a build: SUSHI or the IG Publisher puts it in the cache",
            (_, true) => "Run once without --offline, and for a local package with --fetch",
            (_, false) => "Add --fetch to download it, or give it with --package",
        };
        let versions: BTreeSet<_> = cached.iter().map(|copy| &*copy.version).collect();
        let has = match versions.is_empty() {
            true => "does not have it".to_owned(),
            false => format!("has only {}", Vec::from_iter(versions).join(", ")),
        };
        format!("the package cache {} {has}. {advice}", self.options.cache.shared().display())
    }

    #[cfg(feature = "fetch")]
    fn fetch(&self, request: &Request) -> Result<Fetched> {
        registry::fetch(request, self.options, self.lock.as_ref())
    }

    #[cfg(not(feature = "fetch"))]
    fn fetch(&self, _: &Request) -> Result<Fetched> {
        Ok(Fetched::Absent("it is not in the cache, and fetching needs the feature `fetch` of wof-fhir-codegen".into()))
    }

    /// Adds a copy unless it is loaded already, and gives its version.
    fn load(&mut self, request: &Request, copy: Cached, reach: Reach) -> Result<String> {
        if let Some(lock) = &mut self.lock {
            lock.record(request, &copy)?;
        }
        let version = copy.version.clone();
        let known = self.loaded.iter().position(|(package, _)| package.path() == copy.folder);
        self.pending.push_back((known.unwrap_or(self.loaded.len()), reach));
        if known.is_none() {
            self.loaded.push((Package::published(&copy.folder, &self.options.cache)?, Some(copy)));
        }
        Ok(version)
    }
}

/// What a package depends on, but for the core. The version under a name's own key comes before its aliases, since
/// that is the one that a plain URL means.
fn requests_of(package: &Package) -> Vec<Request> {
    let mut all: Vec<_> =
        package.dependencies().map(|(key, version)| (key, Request::of_dependency(key, version))).collect();
    all.sort_by_key(|(key, request)| request.names().next() != Some(key));
    all.into_iter().map(|(_, request)| request).filter(|request| !release::is_core(&request.name)).collect()
}
