//! `--tx`, against scripted servers on loopback and against one that others wrote.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use crate::run::{Folder, Ran};

const SNOMED: &str = "http://snomed.info/sct";
const ANIMALS: &str = "http://example.org/ValueSet/animals";

/// A server that answers by a script, and keeps each request as text.
struct Server {
    url: String,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Server {
    /// The script gets the request's first line and its `code`.
    fn start(script: impl Fn(&str, &str) -> (u16, String) + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { url: format!("http://{}/fhir", listener.local_addr().unwrap()), requests: Arc::default() };
        let requests = server.requests.clone();
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten().map(BufReader::new) {
                let head: Vec<_> =
                    stream.by_ref().lines().map_while(Result::ok).take_while(|l| !l.is_empty()).collect();
                let length =
                    head.iter().find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
                let mut body = String::new();
                stream.by_ref().take(length.unwrap()).read_to_string(&mut body).unwrap();
                requests.lock().unwrap().push(format!("{}\n{body}", head.join("\n")));
                let parameters: Value = serde_json::from_str(&body).unwrap();
                let code = parameters["parameter"].as_array().unwrap().iter().find_map(|p| p["valueCode"].as_str());
                let (status, reply) = script(&head[0], code.unwrap_or_default());
                let head = format!("HTTP/1.1 {status} -\r\nconnection: close\r\nretry-after: 0\r\nlocation: /moved");
                let _ = write!(stream.get_mut(), "{head}\r\ncontent-length: {}\r\n\r\n{reply}", reply.len());
            }
        });
        server
    }

    /// Its SNOMED CT has `dog` and `stone`, and its value sets have `dog`.
    fn knowing() -> Self {
        Self::start(|line, code| result(code == "dog" || code == "stone" && line.contains("/fhir/CodeSystem/"), &[]))
    }

    fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

fn result(is_valid: bool, more: &[Value]) -> (u16, String) {
    let parameters = [&[json!({"name": "result", "valueBoolean": is_valid})], more].concat();
    (200, json!({"resourceType": "Parameters", "parameter": parameters}).to_string())
}

fn pet(elements: &[Value]) -> String {
    let profile = json!({
        "resourceType": "StructureDefinition", "url": "urn:example:pet", "name": "Pet", "type": "Basic", "kind": "resource",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Basic", "differential": {"element": elements},
    });
    profile.to_string()
}

/// A guide that binds `Basic.code`, and a file `CODE.json` for each code.
fn folder(value_set: &str, codes: &[&str]) -> Folder {
    let element =
        json!({"id": "Basic.code", "path": "Basic.code", "binding": {"strength": "required", "valueSet": value_set}});
    let include = json!({"system": SNOMED, "filter": [{"property": "concept", "op": "is-a", "value": "100001"}]});
    let set = json!({"resourceType": "ValueSet", "url": ANIMALS, "compose": {"include": [include]}});
    let guide = Folder::new().with("guide/pet.json", pet(&[element])).with("guide/animals.json", set.to_string());
    codes.iter().fold(guide, |folder, code| {
        let concept = json!({"coding": [{"system": SNOMED, "code": code}], "text": "private words"});
        folder.with(
            &format!("{code}.json"),
            json!({"resourceType": "Basic", "id": "private", "code": concept}).to_string(),
        )
    })
}

fn validate(folder: &Folder, arguments: &str) -> Ran {
    let mut command = folder.command(&format!("validate --package guide --profile Pet --format json {arguments}"));
    command.env("WOF_FHIR_TX_TOKEN", "sesame").env("NO_PROXY", "127.0.0.1").output().unwrap().into()
}

#[track_caller]
fn assert_left_open(ran: &Ran, cause: &str) {
    let warnings: Vec<_> = ran.err.lines().filter(|line| line.contains("the terminology")).collect();
    assert!(ran.code == 0 && ran.out.contains("not checked"), "{ran:#?}");
    assert!(matches!(warnings[..], [only] if only.contains(cause)), "{ran:#?}");
}

#[test]
fn a_server_turns_notes_into_verdicts_and_hears_each_question_once() {
    let (server, folder) = (Server::knowing(), folder(ANIMALS, &["dog", "stone"]));
    validate(&folder, "stone.json").expect(0, "not checked");
    let ran = validate(&folder, &format!("--tx {} dog.json stone.json dog.json stone.json", server.url));
    assert_eq!(ran.verdicts(), [true, false, true, false]);
    assert!(!ran.out.contains("not checked") && !ran.err.contains("terminology"), "{ran:#?}");
    let requests = server.requests();
    assert_eq!(requests.len(), 4, "each code, in its system and in the value set: {requests:#?}");
    assert!(requests.iter().all(|request| request.contains("Bearer sesame") && !request.contains("private")));
    assert_eq!(requests.iter().filter(|request| request.contains("is-a")).count(), 2, "the value set goes along");
}

#[test]
fn a_code_with_no_binding_is_looked_up_in_its_system_unless_that_is_built_in() {
    let server = Server::knowing();
    let basic = |system: &str, code: &str| {
        format!("{}\n", json!({"resourceType": "Basic", "code": {"coding": [{"system": system, "code": code}]}}))
    };
    let lines =
        [basic(SNOMED, "stone"), basic(SNOMED, "typo"), basic("http://hl7.org/fhir/administrative-gender", "male")];
    let folder = Folder::new().with("all.ndjson", lines.concat());
    let ran = folder.run(&format!("validate --format json --errors-only --tx {} all.ndjson", server.url));
    assert_eq!((ran.verdicts(), server.requests().len()), (vec![true, false, true], 2));
}

#[test]
fn saved_answers_serve_offline_and_a_new_question_stays_open() {
    let (server, folder) = (Server::knowing(), folder(ANIMALS, &["dog", "stone", "cat"]));
    let flags = format!("--tx {} --tx-cache answers", server.url);
    for more in ["", " --offline", ""] {
        assert_eq!(validate(&folder, &format!("{flags}{more} dog.json stone.json")).verdicts(), [true, false]);
    }
    assert_left_open(&validate(&folder, &format!("{flags} --offline cat.json")), "has no answer to 2 questions");
    assert_eq!(server.requests().len(), 4);
    let newer = folder.with("answers/format.json", r#"{"format": 2}"#);
    validate(&newer, "--tx-cache answers dog.json").expect(2, "has format 2");
    validate(&newer, "--tx-cache nowhere dog.json").expect(2, "there is no terminology cache here");
}

#[test]
fn a_server_that_fails_gives_notes_and_one_warning_and_is_soon_left_alone() {
    let folder = folder(ANIMALS, &["a", "b", "c", "d"]);
    for (status, body, cause, requests) in [
        (500, "", "HTTP 500", 12),
        (503, "", "HTTP 503", 12),
        (401, "", "WOF_FHIR_TX_TOKEN", 3),
        (302, "", "redirects", 27),
        (200, "<html>", "not JSON", 3),
        (200, r#"{"resourceType":"Patient"}"#, "no Parameters", 3),
    ] {
        let server = Server::start(move |_, _| (status, body.into()));
        assert_left_open(&validate(&folder, &format!("--tx {} -j 1 a.json b.json c.json d.json", server.url)), cause);
        assert_eq!(server.requests().len(), requests, "{cause}");
    }
    validate(&folder, "--tx tx.example a.json").expect(2, "base URL");
}

#[test]
fn a_server_that_lacks_one_operation_is_still_asked_the_other() {
    let script =
        |line: &str, _: &str| if line.contains("/CodeSystem/") { (404, "<html>".into()) } else { result(false, &[]) };
    let coding = |code| json!({"system": SNOMED, "code": code});
    let unbound = json!({"resourceType": "Basic", "meta": {"tag": [coding("x"), coding("y"), coding("z")]}, "code": {"coding": [coding("a")]}});
    let (server, folder) = (Server::start(script), folder(ANIMALS, &[]).with("a.json", unbound.to_string()));
    validate(&folder, &format!("--tx {} a.json", server.url)).expect(1, "failed (HTTP 404) and left 4 questions open");
}

#[test]
fn a_server_tells_which_slice_a_code_is_in() {
    let element = |id: &str, more: Value| {
        let mut element = json!({"id": id, "path": "Basic.code.coding"});
        element.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        element
    };
    let slicing = json!({"slicing": {"discriminator": [{"type": "value", "path": "$this"}], "rules": "open"}});
    let slice = json!({"sliceName": "animal", "min": 1, "binding": {"strength": "required", "valueSet": ANIMALS}});
    let sliced = pet(&[element("Basic.code.coding", slicing), element("Basic.code.coding:animal", slice)]);
    let (server, folder) = (Server::knowing(), folder(ANIMALS, &["dog", "stone"]).with("guide/pet.json", sliced));
    validate(&folder, "stone.json").expect(0, "not checked");
    let ran = validate(&folder, &format!("--tx {} dog.json stone.json", server.url));
    assert!(ran.verdicts() == [true, false] && !ran.out.contains("not checked"), "{ran:#?}");
}

#[test]
fn a_server_that_lacks_the_system_refuses_nothing_and_nothing_is_saved() {
    let folder = folder(ANIMALS, &["dog"]);
    let outcome = json!({"resourceType": "OperationOutcome", "issue": [{"severity": "error", "code": "not-found"}]});
    for reply in [
        result(false, &[json!({"name": "x-caused-by-unknown-system", "valueCanonical": SNOMED})]),
        result(false, &[json!({"name": "issues", "resource": outcome})]),
        (422, outcome.to_string()),
    ] {
        let server = Server::start(move |_, _| reply.clone());
        let ran = validate(&folder, &format!("--tx {} --tx-cache answers dog.json", server.url));
        assert_left_open(&ran, "could not answer 2 questions");
    }
}

#[test]
#[ignore = "needs a Python with tests/terminology-server/requirements.txt, named by WOF_FHIR_TEST_PYTHON"]
fn a_server_that_others_wrote_decides_codes_and_expands_a_value_set() {
    struct Stopped(std::process::Child);
    impl Drop for Stopped {
        fn drop(&mut self) {
            let _ = (self.0.kill(), self.0.wait());
        }
    }
    let (python, scratch) = (std::env::var("WOF_FHIR_TEST_PYTHON").unwrap(), tempfile::tempdir().unwrap());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/terminology-server/serve.py");
    let mut server =
        Stopped(Command::new(python).arg(script).arg(scratch.path()).stdout(Stdio::piped()).spawn().unwrap());
    let url = BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();

    // A pug is an animal, a stone is not, and the last code does not exist.
    let (codes, files) = (["100003", "100004", "100009"], "100003.json 100004.json 100009.json");
    let ran = validate(&folder(&format!("{SNOMED}?fhir_vs=isa/100001"), &codes), &format!("--tx {url} {files}"));
    assert!(ran.verdicts() == [true, false, false] && !ran.out.contains("not checked"), "{ran:#?}");
    // This server cannot validate against a value set that is sent along, and the stone must not pass in silence.
    assert_left_open(&validate(&folder(ANIMALS, &codes), &format!("--tx {url} 100004.json")), "could not answer");

    let folder = folder(ANIMALS, &[]);
    let here = folder.path();
    wof_fhir_codegen::Generator::new(here.join("guide")).terminology_server(url).write_module(here).unwrap();
    let text = std::fs::read_to_string(here.join("generated/guide.txt")).unwrap();
    assert!(text.contains(r#"["100001","100002","100003"]"#), "{text}");
}
