//! Typed requests and their responses.

mod booking;
mod escaping;
mod guide_queries;
mod loopback;
mod nhsd_queries;
mod operations;
mod own_package;
mod pages;
mod references;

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
fn only_the_feature_api_brings_in_http() {
    let depends_on_http = |features: &str| {
        let mut cargo = std::process::Command::new(env!("CARGO"));
        cargo.args(["tree", "--offline", "-p", "wof-fhir-models", "-e", "normal", "--prefix", "none", "-F", features]);
        let output = cargo.current_dir(in_tests("")).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().lines().any(|line| line.starts_with("http "))
    };
    assert!(!depends_on_http("au-pd,hvo,nhs-uk,nhsd,xml"));
    assert!(depends_on_http("api"));
}
