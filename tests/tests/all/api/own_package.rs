//! Requests generated from a user's own package, with what no shipped guide declares.

#[allow(dead_code, missing_docs, unused_imports)]
pub mod clinic {
    include!("clinic/generated/mod.rs");
}

use std::fs;

use clinic::api::ClinicServer;
use clinic::api::clinic_server::{ObservationApi, ScoreWeight};
use serde_json::{Value, json};
use wof_fhir_codegen::Generator;
use wof_fhir_models::Transaction;
use wof_fhir_models::api::{ErrorKind, Quantity, Token, Uri, any_of, ge, gt, lt};
use wof_fhir_models::prelude::*;

use super::{BASE, in_tests, line, percent_decoded, request_line, response};

pub fn observations() -> ObservationApi {
    ClinicServer::new(BASE).unwrap().observation()
}

pub fn observation() -> r4::Observation {
    let json = json!({"resourceType": "Observation", "id": "1", "meta": {"versionId": "3"}, "status": "final", "code": {"text": "c"}});
    serde_json::from_value(json).unwrap()
}

#[test]
fn the_module_compiled_here_is_what_the_generator_writes() {
    let (kept, fresh) = (in_tests("tests/all/api/clinic"), tempfile::tempdir().unwrap());
    let generator = Generator::new(kept.join("package"));
    if std::env::var_os("WOF_FHIR_REGENERATE").is_some() {
        generator.write_module(&kept).unwrap();
    }
    let summary = generator.write_module(fresh.path()).unwrap();
    assert_eq!(summary.servers(), ["ClinicServer"]);
    assert!(summary.warnings().iter().any(|warning| warning.contains("`$unknown`")), "{:?}", summary.warnings());
    for file in ["generated/mod.rs", "generated/api/mod.rs", "generated/api/clinic_server.rs"] {
        let [kept, fresh] = [&kept, fresh.path()].map(|folder| fs::read_to_string(folder.join(file)).unwrap());
        assert!(kept.lines().eq(fresh.lines()), "{file} is out of date: run this test with WOF_FHIR_REGENERATE=1");
        assert!(!fresh.contains("forbidden"));
    }
}

#[test]
fn a_profile_that_a_statement_names_gets_a_type_even_from_a_dependency() {
    let folder = tempfile::tempdir().unwrap();
    let profile = "https://fhir.hl7.org.uk/StructureDefinition/UKCore-Organization";
    let resource = json!({"type": "Organization", "supportedProfile": [profile], "interaction": [{"code": "read"}]});
    let statement = json!({"resourceType": "CapabilityStatement", "name": "Mine", "rest": [{"mode": "server", "resource": [resource]}]});
    fs::write(folder.path().join("mine.json"), statement.to_string()).unwrap();
    let generator = Generator::new(folder.path().join("mine.json"));
    let server = || fs::read_to_string(folder.path().join("generated/api/mine_server.rs")).unwrap();

    let alone = generator.write_module(folder.path()).unwrap();
    assert!(
        alone.warnings().iter().any(|warning| warning.contains(profile)) && server().contains("Read<r4::Organization>")
    );
    generator.dependency(in_tests("../profiles-src/nhs-uk")).write_module(folder.path()).unwrap();
    assert!(server().contains("Read<guide::UkCoreOrganization>"));
}

#[test]
fn dates_numbers_uris_and_composites_are_typed() {
    let search = observations()
        .search()
        .date(ge(date!("2027-01")))
        .date(lt(date_time!("2027-03-01T08:00:00+01:00")))
        .r#type("t")
        .count_param(any_of([gt(5), lt(2)]))
        .url(Uri::below("https://example.org/"))
        .code_value_quantity((Token::new("s", "a$b"), gt(Quantity::ucum(decimal!("5.40"), "mg"))))
        .last_updated(date!("2027"))
        .include_subject()
        .include_all();
    assert_eq!(
        percent_decoded(&line(search.get())),
        "GET /Observation?date=ge2027-01&date=lt2027-03-01T08:00:00+01:00&type=t&count=gt5,lt2\
         &url:below=https://example.org/&code-value-quantity=s|a\\$b$gt5.40|http://unitsofmeasure.org|mg\
         &_lastUpdated=2027&_include=Observation:subject&_include=*"
    );
}

#[test]
fn each_declared_interaction_makes_the_request_of_the_specification() {
    let (api, resource) = (observations(), observation());
    let condition = api.search().r#type("a b").to_condition().unwrap();
    assert_eq!(line(api.read_version("1", "2").get()), "GET /Observation/1/_history/2");
    assert_eq!(line(api.history()), "GET /Observation/_history");
    assert_eq!(line(api.history_of("1")), "GET /Observation/1/_history");
    assert_eq!(line(api.create(&resource)), "POST /Observation");
    assert_eq!(line(api.update(&resource)), "PUT /Observation/1");
    assert_eq!(line(api.update_where(&resource, &condition)), "PUT /Observation?type=a%20b");
    assert_eq!(line(api.patch("1", "[]")), "PATCH /Observation/1");
    assert_eq!(line(api.delete("1")), "DELETE /Observation/1");
    assert_eq!(api.update_if_unchanged(&resource).unwrap().request().headers()["if-match"], "W/\"3\"");
    let guarded = api.create_unless_exists(&resource, &condition).unwrap().request();
    assert_eq!(
        (guarded.headers()["if-none-exist"].to_str().unwrap(), guarded.body()),
        ("type=a%20b", &resource.to_json())
    );
    assert!(
        api.search().to_condition().is_err() && api.delete("..").is_err() && api.read_version("1", "..").get().is_err()
    );
}

#[test]
fn a_write_reports_where_the_resource_is_and_a_sign_in_page_is_no_success() {
    let create = observations().create(&observation()).unwrap();
    let mut created = response(201, "");
    created.headers_mut().insert("location", format!("{BASE}/Observation/9/_history/1").parse().unwrap());
    let saved = create.read(&created).unwrap();
    assert_eq!(
        (saved.id(), saved.version(), saved.resource::<r4::Observation>().is_none()),
        (Some("9"), Some("1"), true)
    );
    assert_eq!(create.read(&response(200, "<html>")).unwrap_err().kind(), ErrorKind::Body);
    assert_eq!(observations().delete("1").unwrap().read(&response(200, "<html>")).unwrap_err().kind(), ErrorKind::Body);
}

#[test]
fn each_entry_of_a_batch_has_its_own_result() {
    let (server, mut entries) = (ClinicServer::new(BASE).unwrap(), Transaction::r4());
    let (first, second) = (entries.create(&observation()), entries.create(&observation()));
    assert_eq!(server.batch(entries.clone()).unwrap_err().kind(), ErrorKind::Request);
    let batch = server.batch(entries.into_batch()).unwrap();
    let results = [
        json!({"response": {"status": "201 Created", "location": "Observation/9"}}),
        json!({"response": {"status": "422"}}),
    ];
    let answer = |results: &[Value]| {
        batch.read(&response(200, json!({"resourceType": "Bundle", "type": "batch-response", "entry": results})))
    };
    let receipt = answer(&results).unwrap();
    assert_eq!((receipt.stored(&first), receipt.stored(&second)), (Some(Ref::id("9")), None));
    assert_eq!(answer(&results[..1]).unwrap_err().kind(), ErrorKind::Body);
}

#[test]
fn an_operation_takes_parts_and_gives_a_struct_of_its_outputs() {
    let weight = || ScoreWeight::new(decimal!("0.50"));
    let score = observations().score_for("1", "apgar").weight(weight().note("n"));
    let (call, request) = (score.post().unwrap(), score.post().unwrap().request());
    assert_eq!(request_line(&request), "POST /Observation/1/$score");
    assert_eq!(
        request.body(),
        r#"{"resourceType":"Parameters","parameter":[{"name":"id","valueCode":"apgar"},{"name":"weight","part":[{"name":"factor","valueDecimal":0.50},{"name":"note","valueString":"n"}]}]}"#
    );
    assert!(score.weight(weight()).weight(weight()).post().unwrap_err().to_string().contains("at most 2"));

    let answer = |list: Value| call.read(&response(200, json!({"resourceType": "Parameters", "parameter": list})));
    let step = json!({"name": "step", "part": [{"name": "code", "valueCoding": {"code": "a"}}]});
    let output = answer(json!([step, {"name": "total", "valueInteger": 9}, step])).unwrap();
    assert_eq!((output.total, output.source, output.step.len()), (9.into(), None, 2));
    assert_eq!(output.step[0].code, r4::Coding::default().with_code("a"));
    for faulty in [json!([step]), json!([{"name": "total", "valueString": "9"}])] {
        assert!(answer(faulty).unwrap_err().to_string().contains("output `total`"));
    }
    assert_eq!(line(observations().unknown().undeclared("a", true).post()), "POST /Observation/$unknown");
}
