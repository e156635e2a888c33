//! Typed requests and their responses.

mod au_pd_queries;
mod client;
mod escaping;
mod guide_queries;
mod loopback;
mod nhsd_queries;
mod operations;
mod own_package;
mod pages;
mod quirks;
mod references;
mod responses;
mod waivers;

use std::path::{Path, PathBuf};

use wof_fhir_models::api::http::{Request, Response};
use wof_fhir_models::api::{Call, Error};
use wof_fhir_models::ontario_phsd::api::OntarioPhsdServer;
use wof_fhir_models::ontario_phsd::api::ontario_phsd_server::HealthcareServiceSearch;

const BASE: &str = "https://example.org/fhir";

fn services() -> HealthcareServiceSearch {
    OntarioPhsdServer::new(BASE).unwrap().healthcare_service().search()
}

/// The method and the URL below [`BASE`].
fn line<T>(call: Result<Call<T>, Error>) -> String {
    request_line(&call.unwrap().request())
}

fn request_line(request: &Request<String>) -> String {
    format!("{} {}", request.method(), request.uri().to_string().strip_prefix(BASE).unwrap())
}

fn response(status: u16, body: impl ToString) -> Response<String> {
    Response::builder().status(status).body(body.to_string()).unwrap()
}

fn in_tests(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// A file or folder of the guides' reference data.
fn published(relative: &str) -> PathBuf {
    in_tests("../../shared/guides").join(relative)
}

fn percent_decoded(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(part[2..].bytes());
    }
    String::from_utf8(bytes).unwrap()
}

#[test]
fn each_feature_brings_in_only_its_own_http_crates() {
    let http_crates = |arguments: &[&str]| -> Vec<&str> {
        let mut cargo = std::process::Command::new(env!("CARGO"));
        cargo.args(["tree", "--offline", "-e", "normal", "--prefix", "none"]).args(arguments);
        // A user has only the features that they ask for, however this workspace is being built.
        cargo.env("CARGO_RESOLVER_FEATURE_UNIFICATION", "selected");
        let output = cargo.current_dir(in_tests("")).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let tree = String::from_utf8(output.stdout).unwrap();
        let has = |name: &&str| tree.lines().any(|line| line.split(' ').next() == Some(name));
        ["http", "rustls", "ureq", "reqwest", "tokio", "aws-lc-rs"].into_iter().filter(has).collect()
    };
    let with = |features| http_crates(&["-p", "wof-fhir-models", "-F", features]);
    assert_eq!(with("au-pd,hvo,nhs-uk,nhsd,xml"), [""; 0]);
    assert_eq!(with("full"), ["http"]);
    assert_eq!(with("client"), ["http", "rustls", "ureq"]);
    assert_eq!(with("client-async"), ["http", "rustls", "reqwest", "tokio"]);
    assert!(!http_crates(&["-p", "wof-fhir-cli"]).contains(&"tokio"));
}
