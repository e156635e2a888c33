//! A folder of a server's answers: one small file for each, so that it can be committed and merged.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::request::Request;
use crate::error::{Error, ErrorKind, Result};

const FORMAT: u64 = 1;
const FORMAT_FILE: &str = "format.json";

#[derive(Debug)]
pub(super) struct Cache(PathBuf);

impl Cache {
    /// A cache that nothing will be added to must be there already.
    pub fn open(folder: &Path, is_writable: bool) -> Result<Self> {
        let (cache, file) = (Self(folder.to_owned()), folder.join(FORMAT_FILE));
        if is_writable && !file.exists() {
            fs::create_dir_all(folder).map_err(|cause| Error::io(folder, cause))?;
            cache.save(&file, &json!({"format": FORMAT}))?;
        }
        let fault = |kind, message: String| Err(Error::new(kind, message).in_file(file.display()));
        if !file.exists() {
            let message = "there is no terminology cache here: fill one with --tx and --tx-cache";
            return Err(Error::new(ErrorKind::Missing, message).in_file(folder.display()));
        }
        let text = fs::read(&file).map_err(|cause| Error::io(&file, cause))?;
        match serde_json::from_slice::<Value>(&text).ok().and_then(|json| json["format"].as_u64()) {
            Some(FORMAT) => Ok(cache),
            Some(found) if found > FORMAT => fault(
                ErrorKind::Unsupported,
                format!(
                    "this terminology cache has format {found}, and this release reads {FORMAT}: upgrade, or use another folder"
                ),
            ),
            _ => fault(ErrorKind::Malformed, format!(r#"expected {{"format": {FORMAT}}}"#)),
        }
    }

    /// A file that is damaged counts as absent, so its question is asked again or reported as open.
    pub fn read(&self, request: &Request) -> Option<Value> {
        let mut entry: Value = serde_json::from_slice(&fs::read(self.file(request)).ok()?).ok()?;
        let answer = entry.get_mut("answer")?.take();
        (entry["question"] == request.summary && request.is_answer(&answer)).then_some(answer)
    }

    pub fn write(&self, request: &Request, answer: &Value) -> Result<()> {
        self.save(&self.file(request), &json!({"question": request.summary, "answer": answer}))
    }

    /// The name covers the definitions that are sent along, so a changed value set is asked about again.
    fn file(&self, request: &Request) -> PathBuf {
        let digest =
            Sha256::digest(format!("{} {}", request.operation, request.bodies(&[]).next().unwrap_or_default()));
        self.0.join(digest.iter().take(16).map(|byte| format!("{byte:02x}")).collect::<String>() + ".json")
    }

    /// The file appears by one rename, so that two runs may share the folder.
    fn save(&self, path: &Path, json: &Value) -> Result<()> {
        let written =
            tempfile::Builder::new().make_in(&self.0, |path| fs::File::create_new(path)).and_then(|mut file| {
                file.write_all(format!("{json:#}\n").as_bytes())?;
                file.persist(path).map(drop).map_err(|failure| failure.error)
            });
        written.map_err(|cause| Error::io(path, cause))
    }
}
