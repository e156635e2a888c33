//! What is sent again and what is not; time-outs, the size limit and conflicts.

use std::error::Error as _;
use std::net::TcpListener;
use std::time::Duration;

use serde_json::json;
use wof_fhir_models::api::{Call, Error, ErrorKind};
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::IheItiAppointmentProfile;
use wof_fhir_models::wof_connect::api::WofConnectServer;

use super::scripted::{CUT, Reply, Scripted, ok, redirect, reply, status};
use super::{BOTH, Kind, logged, observation, observations, read};

fn resource() -> r4::Observation {
    serde_json::from_value(observation("1")).unwrap()
}

fn half_a_body() -> Reply {
    Reply::Bytes("HTTP/1.1 200 OK\r\ncontent-length: 100\r\n\r\n{\"resourceType\":".into())
}

/// How often a call is sent to a server that always fails in one way.
fn times_sent<T>(kind: Kind, failure: &Reply, call: impl Fn(&str) -> Result<Call<T>, Error>) -> usize {
    let server = Scripted::new(vec![failure.clone(); 9]);
    assert!(client!(kind, &server.url).send(call(&server.url).unwrap()).is_err());
    server.asked().len()
}

#[test]
fn a_read_outlasts_a_cut_connection_a_429_and_a_503() {
    for kind in BOTH {
        let slow_down = reply(429, &[("retry-after", "0")], "");
        let server = Scripted::new([CUT, half_a_body(), slow_down, status(503), ok(observation("1"))]);
        assert_eq!(client!(kind, &server.url, .retries(4)).send(read(&server.url)).unwrap(), resource());
        assert_eq!(server.lines(), ["GET /fhir/Observation/1/_history/1"; 5]);
        assert_eq!(server.headers("transfer-encoding"), [""; 5]);
    }
}

#[test]
fn a_booking_is_never_sent_twice() {
    let wanted: IheItiAppointmentProfile = serde_json::from_value(super::booking::time("pending")).unwrap();
    let book = |url: &str| WofConnectServer::new(url)?.appointment().book(wanted.clone()).post();
    let moved = [301, 302, 303, 307, 308].map(|status| redirect(status, "/fhir/elsewhere"));
    for failure in [CUT, half_a_body(), status(429), status(503), status(504)].iter().chain(&moved) {
        assert_eq!(BOTH.map(|kind| times_sent(kind, failure, book)), [1, 1]);
    }
}

#[test]
fn each_interaction_is_repeated_only_where_that_is_safe() {
    for kind in BOTH {
        // After a 429 the server has done nothing; after the others it may have done all.
        for (failure, if_refused) in [(status(429), 4), (status(503), 1), (CUT, 1)] {
            let condition = observations("https://example.org").search().r#type("t").to_condition().unwrap();
            let sent = [
                times_sent(kind, &failure, |url| observations(url).search().post()),
                times_sent(kind, &failure, |url| observations(url).update(&resource())),
                times_sent(kind, &failure, |url| observations(url).delete("1")),
                times_sent(kind, &failure, |url| observations(url).update(&resource())?.if_match("1")),
                times_sent(kind, &failure, |url| observations(url).create(&resource())),
                times_sent(kind, &failure, |url| observations(url).patch("1", "[]")),
                times_sent(kind, &failure, |url| observations(url).update_where(&resource(), &condition)),
            ];
            assert_eq!(sent, [4, 4, 4, if_refused, 1, 1, 1], "{kind:?}");
        }
        for final_answer in [400, 404, 500] {
            assert_eq!(times_sent(kind, &status(final_answer), |url| Ok(read(url))), 1);
        }
    }
}

#[test]
fn a_retry_after_beyond_the_longest_wait_is_handed_to_the_caller() {
    let (now, later) = (("date", "Sun, 06 Nov 1994 08:49:37 GMT"), "Sun, 06 Nov 1994 09:49:37 GMT");
    for kind in BOTH {
        for (asked, times) in [("3600", 1), (later, 1), ("99999999999999999999999", 1), (now.1, 4), ("soon", 4)] {
            let server = Scripted::new(vec![reply(429, &[now, ("retry-after", asked)], ""); 9]);
            let error = client!(kind, &server.url).send(read(&server.url)).unwrap_err();
            assert_eq!((error.kind(), error.status().unwrap().as_u16()), (ErrorKind::Status, 429));
            assert_eq!((error.headers()["retry-after"].to_str().unwrap(), server.asked().len()), (asked, times));
        }
    }
}

#[test]
fn an_error_tells_whether_the_request_can_have_arrived_and_does_not_name_its_url() {
    let search = |url: &str| observations(url).search().r#type("private").get().unwrap();
    for kind in BOTH {
        let server = Scripted::new([CUT]);
        let cut = client!(kind, &server.url, .retries(0)).send(search(&server.url)).unwrap_err();
        // Linux hands a port out again only after the others, so this one stays closed.
        let closed = format!("http://{}", TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap());
        let refused = client!(kind, &closed, .retries(0)).send(search(&closed)).unwrap_err();
        assert_eq!((cut.kind(), refused.kind()), (ErrorKind::Interrupted, ErrorKind::Connect));
        for error in [cut, refused] {
            assert!(error.source().is_some() && !logged(&error).contains("private"), "{}", logged(&error));
        }
    }
}

#[test]
fn a_server_that_stalls_is_a_time_out() {
    for kind in BOTH {
        for said in ["", "HTTP/1.1 200 OK\r\ncontent-length: 100\r\n\r\n{"] {
            let server = Scripted::new([Reply::Stall(said)]);
            let client = client!(kind, &server.url, .retries(0).timeout(Duration::from_millis(200)));
            assert_eq!(client.send(read(&server.url)).unwrap_err().kind(), ErrorKind::Timeout, "{kind:?}");
        }
    }
}

#[test]
fn an_endless_or_announced_body_stops_at_the_size_limit() {
    for kind in BOTH {
        for answer in [Reply::Endless(" "), Reply::Stall("HTTP/1.1 200 OK\r\ncontent-length: 100001\r\n\r\n")] {
            let server = Scripted::new([answer]);
            let error = client!(kind, &server.url, .max_body_bytes(100_000)).send(read(&server.url)).unwrap_err();
            assert!(error.kind() == ErrorKind::Body && error.to_string().contains("max_body_bytes"), "{error}");
            assert_eq!(server.asked().len(), 1);
        }
        let (body, server) = (observation("1").to_string(), Scripted::new([ok(observation("1"))]));
        assert!(client!(kind, &server.url, .max_body_bytes(body.len())).send(read(&server.url)).is_ok());
    }
}

#[test]
fn a_conflict_is_a_kind_of_its_own() {
    let outcome = json!({"resourceType": "OperationOutcome", "issue": [{"severity": "error", "code": "conflict"}]});
    for kind in BOTH {
        let server = Scripted::new([412, 409, 412].map(|status| reply(status, &[], &outcome)));
        let (client, api) = (client!(kind, &server.url), observations(&server.url));
        let update = api.update(&resource()).unwrap().if_match("7").unwrap();
        let several_match = api.create_unless_exists(&resource(), &api.search().r#type("t").to_condition().unwrap());
        let errors = [update.clone(), update, several_match.unwrap()].map(|call| client.send(call).unwrap_err());
        assert_eq!(errors.each_ref().map(Error::kind), [ErrorKind::Conflict, ErrorKind::Conflict, ErrorKind::Status]);
        assert!(errors[0].outcome::<r4::OperationOutcome>().is_some());
        assert_eq!(server.headers("if-match"), ["W/\"7\"", "W/\"7\"", ""]);
    }
}
