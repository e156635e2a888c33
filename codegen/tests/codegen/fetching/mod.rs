//! Packages by name, from a registry on loopback, as `wof-fhir-gen` fetches them on a machine without Node.js.

mod dependencies;
mod faults;
mod lock;
mod protocol;
mod server;

use std::process::Command;

use serde_json::{Value, json};
use sha1::{Digest, Sha1};

use self::server::{Answer, Server};
use crate::support::{Folder, files, requiring, tarball};

/// An empty home, and the only registry that is asked from it.
struct Machine {
    home: Folder,
    registry: Server,
}

/// What a run ended with, and all that it printed.
struct Run(Option<i32>, String);

impl Run {
    #[track_caller]
    fn succeeds(self) -> String {
        assert_eq!(self.0, Some(0), "{}", self.1);
        self.1
    }

    #[track_caller]
    fn fails_with(self, words: &str) {
        assert!(self.0 == Some(2) && self.1.contains(words), "{:?} {}", self.0, self.1);
    }
}

impl Machine {
    fn new() -> Self {
        Self { home: Folder::new(), registry: Server::start() }
    }

    /// Serves the versions of a package, each with these dependencies. The first is `latest`.
    fn publish(&self, name: &str, versions: &[&str], dependencies: Value) {
        let mut listing = json!({"dist-tags": {"latest": versions[0]}});
        for version in versions {
            let (bytes, path) = (package(name, version, &dependencies), format!("/{name}/{version}"));
            let dist = json!({"tarball": self.registry.url.clone() + &path, "shasum": hex(&Sha1::digest(&bytes))});
            listing["versions"][version] = json!({"dist": dist});
            self.registry.on(&path, [Answer::Body(bytes)]);
        }
        self.registry.on(&format!("/{name}"), [Answer::Body(listing.to_string().into())]);
    }

    /// Writes the folder `local`: a package with these dependencies.
    fn local(&self, dependencies: Value) {
        self.home.package("local", &[requiring("Local", "name")]);
        self.home.write("local/package.json", json!({"name": "local", "dependencies": dependencies}).to_string());
    }

    fn generate(&self, arguments: &str) -> Run {
        self.generate_with(arguments, &[])
    }

    fn generate_with(&self, arguments: &str, variables: &[(&str, &str)]) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wof-fhir-gen"));
        command.env_clear().envs(std::env::var_os("SYSTEMROOT").map(|root| ("SYSTEMROOT", root)));
        command.envs(["HOME", "USERPROFILE"].map(|name| (name, self.home.path("")))).env("PATH", self.home.path(""));
        command.env("WOF_FHIR_REGISTRY", &self.registry.url).envs(variables.iter().copied());
        command.args(["--name", "guide", "--package"]).args(arguments.split(' ')).current_dir(self.home.path(""));
        let output = command.args(["--out", "out"].iter().filter(|_| !arguments.contains("--out"))).output().unwrap();
        Run(output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }

    /// All that the shared cache holds, sorted.
    fn cached(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.home.path(".fhir/packages")).into_iter().flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn empty_cache(&self) {
        std::fs::remove_dir_all(self.home.path(".fhir")).unwrap();
    }

    /// The text of every file of the crate in `out`.
    fn output(&self) -> String {
        files(&self.home.path("out")).into_values().collect()
    }
}

/// A tarball with one profile, whose URL is `urn:NAME` and whose version is the package's.
fn package(name: &str, version: &str, dependencies: &Value) -> Vec<u8> {
    let manifest = json!({"name": name, "version": version, "dependencies": dependencies}).to_string();
    let mut profile = requiring(name, "name");
    profile["version"] = json!(version);
    archive(&[("package/package.json", &manifest), ("package/profile.json", &profile.to_string())])
}

fn archive(files: &[(&str, &str)]) -> Vec<u8> {
    let files: Vec<_> = files.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
    std::fs::read(tarball(&Folder::new(), &files)).unwrap()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
