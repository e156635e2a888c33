//! The frozen crates' requests, and how they read answers. Nothing is sent.

use frozen_clinic::api::ClinicServer;
use frozen_clinic::api::clinic_server::{ObservationApi, RateWeight};
use frozen_clinic::{Score, codes::Tier};
use serde_json::{Value, json};
use wof_fhir_models::api::http::Response;
use wof_fhir_models::api::{Call, Error, Token, ge};
use wof_fhir_models::prelude::*;

const BASE: &str = "https://example.org/fhir";

fn observations() -> ObservationApi {
    ClinicServer::new(BASE).unwrap().observation()
}

fn score() -> Score {
    Score::builder().id("1").status(r4::codes::ObservationStatus::Final).code(Tier::Gold).build().unwrap()
}

fn line<T>(call: Result<Call<T>, Error>) -> String {
    let request = call.unwrap().request();
    format!("{} {}", request.method(), request.uri().to_string().strip_prefix(BASE).unwrap())
}

fn answer<T>(call: Result<Call<T>, Error>, body: &Value) -> Result<T, Error> {
    call.unwrap().read(&Response::new(body.to_string()))
}

#[test]
fn interactions_and_searches_make_the_requests_of_the_specification() {
    let api = observations();
    assert_eq!(line(api.read("1").get()), "GET /Observation/1");
    assert_eq!(line(api.read_version("1", "2").get()), "GET /Observation/1/_history/2");
    assert_eq!(line(api.create(&score())), "POST /Observation");
    assert_eq!(line(api.update(&score())), "PUT /Observation/1");
    assert_eq!(line(api.patch("1", "[]")), "PATCH /Observation/1");
    assert_eq!(line(api.delete("1")), "DELETE /Observation/1");
    assert_eq!(line(api.history_of("1")), "GET /Observation/1/_history");
    let search = api.search().date(ge(date!("2027"))).code(Token::code("gold"));
    let condition = search.to_condition().unwrap();
    assert_eq!(line(api.update_where(&score(), &condition)), "PUT /Observation?date=ge2027&code=gold");
    assert_eq!(line(search.count(5).get()), "GET /Observation?date=ge2027&code=gold&_count=5");
    assert_eq!(line(api.recent(3).get()), "GET /Observation?_query=recent&days=3");

    let ward = frozen_ward::api::WardServer::new(BASE).unwrap().patient();
    assert_eq!(line(ward.search().family("Test").get()), "GET /Patient?family=Test");
    assert_eq!(line(ward.unknown().undeclared("a", true).post()), "POST /Patient/$unknown");
}

#[test]
fn answers_are_read_as_the_profile() {
    let good = serde_json::to_value(score()).unwrap();
    let bad = json!({"resourceType": "Observation", "id": "2", "status": "final", "code": {"text": "a"}});
    assert_eq!(answer(observations().latest().get(), &good).unwrap(), score());
    assert!(answer(observations().latest().get(), &bad).is_err());
    let bundle =
        json!({"resourceType": "Bundle", "type": "searchset", "entry": [{"resource": good}, {"resource": bad}]});
    let page = answer(observations().search().get(), &bundle).unwrap();
    assert_eq!(page.invalid().len(), 1);
    assert_eq!(page.into_matches(), [score()]);
}

#[test]
fn an_operation_sends_its_inputs_and_reads_its_outputs() {
    let rate = observations().rate_for("1", "apgar").weight(RateWeight::new(decimal!("0.50")));
    assert_eq!(line(rate.post()), "POST /Observation/1/$rate");
    assert_eq!(
        rate.post().unwrap().request().body(),
        r#"{"resourceType":"Parameters","parameter":[{"name":"scale","valueCode":"apgar"},{"name":"weight","part":[{"name":"factor","valueDecimal":0.50}]}]}"#
    );
    let outputs = |list: Value| answer(rate.post(), &json!({"resourceType": "Parameters", "parameter": list}));
    let step = json!({"name": "step", "part": [{"name": "code", "valueCoding": {"code": "a"}}]});
    let output = outputs(json!([step, {"name": "total", "valueInteger": 9}])).unwrap();
    assert_eq!((output.total, output.source, output.step.len()), (9.into(), None, 1));
    assert!(outputs(json!([step])).is_err());
}
