//! `$expand` on scripted loopback servers: only a whole expansion is written into a crate.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;

use serde_json::{Value, json};
use wof_fhir_codegen::Generator;

use crate::support::{Folder, profile};

/// Starts a server whose script gives the expansion for an offset, and gives its URL.
fn serve(script: fn(usize) -> Value) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten().map(BufReader::new) {
            let head: Vec<_> =
                stream.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
            let length =
                head.iter().find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
            let body: Value = serde_json::from_reader(stream.by_ref().take(length.unwrap())).unwrap();
            let offset = body["parameter"].as_array().unwrap().iter().find(|found| found["name"] == "offset").unwrap();
            let expansion = script(offset["valueInteger"].as_u64().unwrap() as usize);
            let reply = json!({"resourceType": "ValueSet", "expansion": expansion}).to_string();
            let head = format!("HTTP/1.1 200 OK\r\nconnection: close\r\ncontent-length: {}", reply.len());
            let _ = write!(stream.get_mut(), "{head}\r\n\r\n{reply}");
        }
    });
    url
}

/// Two of the codes `a`, `b` and `c`.
fn page(offset: usize) -> Value {
    ["a", "b", "c"].iter().skip(offset).take(2).map(|code| json!({"system": "urn:far", "code": code})).collect()
}

/// Whether the generated module lists the three codes, and the warnings.
fn generate(folder: &Folder, configure: impl FnOnce(Generator) -> Generator) -> (bool, String) {
    let binding = json!({"strength": "required", "valueSet": "urn:national"});
    let elements = json!([{"id": "Basic.code", "path": "Basic.code", "binding": binding}]);
    let generator = Generator::new(folder.package("guide", &[profile("Coded", "Basic", "Basic", elements)]));
    let summary = configure(generator).write_module(folder.path("out")).unwrap();
    let text = std::fs::read_to_string(folder.path("out/generated/guide.txt")).unwrap();
    assert_eq!(text.contains("urn:far"), text.contains(r#"["a","b","c"]"#), "{text}");
    (text.contains("urn:far"), summary.warnings().join("\n"))
}

#[test]
fn a_whole_expansion_is_written_into_the_crate_and_its_cache_serves_without_the_server() {
    let scripts: [fn(usize) -> Value; 2] =
        [|at| json!({"total": 3, "contains": page(at)}), |at| json!({"contains": page(at)})];
    for script in scripts {
        let folder = Folder::new();
        let cached = |generator: Generator| generator.terminology_cache(folder.path("answers"));
        assert_eq!(
            generate(&folder, |generator| cached(generator).terminology_server(serve(script))),
            (true, String::new())
        );
        assert_eq!(generate(&folder, cached), (true, String::new()));
    }
}

#[test]
fn a_partial_expansion_is_never_taken_as_whole() {
    let scripts: [fn(usize) -> Value; 7] = [
        |at| json!({"total": 4, "contains": page(at)}),
        |_| json!({"total": 3, "contains": page(0)}),
        |_| json!({"contains": page(0)}),
        |_| json!({"total": 0}),
        |at| json!({"total": 3, "contains": page(at), "parameter": [{"name": "used-fragment", "valueUri": "urn:far"}]}),
        |at| {
            let flag =
                json!({"url": "http://hl7.org/fhir/StructureDefinition/valueset-toocostly", "valueBoolean": true});
            json!({"total": 3, "contains": page(at), "extension": [flag]})
        },
        |at| json!({"total": 400_000, "contains": page(at)}),
    ];
    for script in scripts {
        let (is_listed, warnings) = generate(&Folder::new(), |generator| generator.terminology_server(serve(script)));
        assert!(!is_listed && warnings.contains("not checked") && warnings.contains("could not answer"), "{warnings}");
    }
}
