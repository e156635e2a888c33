//! Runs the binary in a folder of its own, and the samples that the tests share.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A valid R4 patient.
pub const PATIENT: &str =
    r#"{"resourceType":"Patient","id":"a","name":[{"text":"Åsa Testsson 𝄞"}],"birthDate":"1976-01-08"}"#;

/// The same patient in XML.
pub const PATIENT_XML: &str = r#"<Patient xmlns="http://hl7.org/fhir"><id value="a"/><name><text value="Åsa Testsson 𝄞"/></name><birthDate value="1976-01-08"/></Patient>"#;

/// A patient born on 30 February; the date starts in column 39.
pub const BAD_PATIENT: &str = r#"{"resourceType":"Patient","birthDate":"1976-02-30"}"#;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    /// The binary with these arguments, split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wof-fhir"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.pipe("", arguments)
    }

    pub fn pipe(&self, input: impl AsRef<[u8]>, arguments: &str) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        Ran::from(std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        }))
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }
}

pub fn run(arguments: &str) -> Ran {
    Folder::new().run(arguments)
}

pub fn pipe(input: impl AsRef<[u8]>, arguments: &str) -> Ran {
    Folder::new().pipe(input, arguments)
}

impl Ran {
    /// Asserts the exit code, and that one of the two streams has this text.
    #[track_caller]
    pub fn expect(&self, code: i32, text: &str) {
        assert!(self.code == code && (self.out.contains(text) || self.err.contains(text)), "{self:#?}");
    }

    pub fn outcomes(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// For each outcome, whether it has no error.
    pub fn verdicts(&self) -> Vec<bool> {
        let is_valid = |outcome: &Value| outcome["issue"].as_array().unwrap().iter().all(|i| i["severity"] != "error");
        self.outcomes().iter().map(is_valid).collect()
    }
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// The resource, claiming a profile.
pub fn claiming(resource: &str, url: &str) -> String {
    let mut resource: Value = serde_json::from_str(resource).unwrap();
    resource["meta"] = json!({ "profile": [url] });
    resource.to_string()
}
