//! Against a FHIR server that is not ours, Medplum's router, through a real client.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use wof_fhir_codegen::__private::Cache;
use wof_fhir_models::api::{Call, Error, ErrorKind, Page, Text, Token, any_of, http};
use wof_fhir_models::hvo::api::HvoServer;
use wof_fhir_models::ontario_phsd::api::OntarioPhsdServer;
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::api::WofConnectServer;
use wof_fhir_models::wof_connect::{WofConnectPatient, patient};
use wof_fhir_models::{Condition, Transaction};

use super::in_tests;

/// The server, which is stopped when this is dropped.
pub struct Medplum {
    process: Child,
    pub url: String,
}

impl Medplum {
    pub fn start() -> Self {
        let mut node = Command::new("node");
        node.arg("server.mjs").current_dir(install()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server =
            Self { process: node.spawn().expect("this test needs Node.js 20.19 or later"), url: String::new() };
        let mut lines = BufReader::new(server.process.stdout.take().unwrap()).lines();
        server.url = lines.next().expect("the server ended before it listened").unwrap();
        server
    }
}

impl Drop for Medplum {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Installs the locked packages beside HL7's in the cache, unless they are there.
fn install() -> PathBuf {
    let folder = Cache::default().folder.join("fhir-server");
    fs::create_dir_all(&folder).unwrap();
    let turn = File::create(folder.join("lock")).unwrap();
    turn.lock().unwrap();
    for file in ["package.json", "package-lock.json", "server.mjs"] {
        fs::copy(in_tests("fhir-server").join(file), folder.join(file)).unwrap();
    }
    let (wanted, installed) =
        (fs::read(folder.join("package-lock.json")).unwrap(), folder.join("node_modules/installed"));
    if fs::read(&installed).ok().as_ref() != Some(&wanted) {
        let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
        npm.args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).current_dir(&folder);
        let output = npm.output().expect("this test needs npm");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        fs::write(installed, wanted).unwrap();
    }
    folder
}

fn send<T>(call: Result<Call<T>, Error>) -> Result<T, Error> {
    let client = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().new_agent();
    let call = call?;
    let (head, mut body) = client.run(call.request()).unwrap().into_parts();
    call.read(&http::Response::from_parts(head, body.read_to_vec().unwrap()))
}

/// The names on each page, to the end.
fn pages(first: Result<Call<Page<r4::HealthcareService>>, Error>) -> Vec<Vec<String>> {
    let (mut next, mut pages) = (Some(first.unwrap()), Vec::new());
    while let Some(call) = next {
        let page = send(Ok(call)).unwrap();
        assert!(page.invalid().is_empty(), "{:?}", page.invalid());
        pages.push(page.matches().map(|service| service.name.as_ref().unwrap().to_string()).collect());
        next = page.next_page().unwrap();
    }
    pages
}

/// Each of the later ones is what a search for an earlier one would find too, if its text were read as syntax.
const NAMES: [&str; 10] =
    ["Smith, Jones", "R&D #1", "A+B = 100%?", r"in\out", "x|y $5", "Tandvård 🦷", "Smith", "R", "A B = 100", "inout"];

#[test]
fn typed_resources_are_stored_by_transaction_searched_with_awkward_text_and_paged() {
    let medplum = Medplum::start();
    // Medplum serves every resource type, so each guide's requests can go to it.
    let (hvo, connect) = (HvoServer::new(&medplum.url).unwrap(), WofConnectServer::new(&medplum.url).unwrap());
    let services = OntarioPhsdServer::new(&medplum.url).unwrap().healthcare_service();

    let number =
        patient::PersonalNumber::builder().system(patient::PersonalNumberSystem::Personnummer).value("190001010000");
    let patient = WofConnectPatient::builder()
        .personal_number(number.build().unwrap())
        .name("Test Testsson")
        .birth_date(date!("1900-01-01"))
        .extension(Extension::new("https://example.org/marketing-consent", true))
        .build()
        .unwrap();
    let system = patient::PersonalNumberSystem::Personnummer.code();
    let same_number = Condition::identifier(system, "190001010000").unwrap();
    let mut transaction = Transaction::r4();
    let new_patient = transaction.create(&patient);
    let new_clinic = transaction.create(&r4::Organization::default().with_name("North Clinic"));
    let numbered: Vec<_> = (0..7).map(|n| format!("Ward 1, bed & chair {n}")).collect();
    for name in NAMES.into_iter().chain(numbered.iter().map(String::as_str)) {
        transaction.create(&r4::HealthcareService::default().with_name(name).with_provided_by(new_clinic.clone()));
    }
    let receipt = send(hvo.transaction(transaction)).unwrap();
    assert!(receipt.entries().iter().all(|saved| saved.status() == Some(http::StatusCode::CREATED)));

    let mut again = Transaction::r4();
    let old_patient = again.create_unless_exists(&patient, &same_number);
    let stored = receipt.stored(&new_patient).unwrap();
    assert_eq!(send(hvo.transaction(again)).unwrap().stored(&old_patient).as_ref(), Some(&stored));

    let found =
        send(connect.patient().search().identifier(Token::new(system, "190001010000")).post()).unwrap().into_matches();
    assert_eq!(found.iter().map(ResourceType::to_ref).collect::<Vec<_>>(), [Some(stored)]);
    assert_eq!((found[0].name(), found[0].personal_number()), (patient.name(), patient.personal_number()));
    assert_eq!(send(connect.patient().read(found[0].resource_id().unwrap()).get()).unwrap(), found[0]);

    for name in &NAMES[..6] {
        let search = services.search().name(*name);
        assert_eq!(
            (pages(search.get()), pages(search.post())),
            (vec![vec![name.to_string()]], vec![vec![name.to_string()]])
        );
    }
    assert_eq!(pages(services.search().name(any_of([NAMES[0], NAMES[3]])).get()), [[NAMES[0], NAMES[3]]]);

    let wards =
        services.search().name(Text::contains("1, bed &")).organization(receipt.stored(&new_clinic).unwrap()).count(3);
    assert_eq!(send(wards.get()).unwrap().total(), Some(7));
    assert_eq!(pages(wards.get()), numbered.chunks(3).collect::<Vec<_>>());
    assert_eq!(pages(wards.post()), numbered.chunks(3).collect::<Vec<_>>());

    let missing = send(connect.patient().read("nobody").get()).unwrap_err();
    assert_eq!((missing.kind(), missing.status()), (ErrorKind::Status, Some(http::StatusCode::NOT_FOUND)));
    assert!(missing.outcome::<r4::OperationOutcome>().is_some());
}
