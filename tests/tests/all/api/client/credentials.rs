//! Tokens and keys: where they go, and where they do not.

use std::thread;

use serde_json::json;
use wof_fhir_models::api::ErrorKind;
use wof_fhir_models::client::{Client, ClientCredentials};
use wof_fhir_models::nhsd::api::NhsdServer;
use wof_fhir_models::prelude::*;

use super::scripted::{Reply, Scripted, ok, redirect, reply, status};
use super::{BOTH, logged, observation, observations, read};

/// Hands out `t0`, `t1` and so on.
fn issuer(lifetime: u32) -> Scripted {
    Scripted::by(move |n| ok(json!({"access_token": format!("t{n}"), "token_type": "bearer", "expires_in": lifetime})))
}

fn credentials(issuer: &Scripted) -> ClientCredentials {
    ClientCredentials::new(format!("{}/token", issuer.origin), "my app", "s3cret:/").scope("system/*.read a")
}

fn found() -> Reply {
    ok(observation("1"))
}

#[test]
fn a_token_is_kept_until_it_is_refused_and_then_renewed_once() {
    for kind in BOTH {
        let (issuer, server) = (issuer(3600), Scripted::new([found(), status(401), found(), status(401), status(401)]));
        let client = client!(kind, &server.url, .client_credentials(credentials(&issuer)));
        let statuses =
            [(); 3].map(|()| client.send(read(&server.url)).err().map(|error| error.status().unwrap().as_u16()));
        assert_eq!(statuses, [None, None, Some(401)]);
        assert_eq!(
            server.headers("authorization"),
            ["t0", "t0", "t1", "t1", "t2"].map(|token| format!("Bearer {token}"))
        );

        let asked = &issuer.asked()[0];
        assert_eq!(
            (&*asked.line, &*asked.body),
            ("POST /token", "grant_type=client_credentials&scope=system%2F%2A.read%20a")
        );
        // `my%20app:s3cret%3A%2F`, by RFC 6749, 2.3.1.
        assert_eq!(asked.header("authorization"), Some("Basic bXklMjBhcHA6czNjcmV0JTNBJTJG"));
    }
}

#[test]
fn a_token_that_has_run_out_is_not_sent() {
    for kind in BOTH {
        let (issuer, server) = (issuer(0), Scripted::new([found(), found()]));
        let client = client!(kind, &server.url, .client_credentials(credentials(&issuer)));
        assert!(client.send(read(&server.url)).is_ok() && client.send(read(&server.url)).is_ok());
        assert_eq!(server.headers("authorization"), ["Bearer t0", "Bearer t1"]);
    }
}

#[test]
fn an_operation_is_not_repeated_after_a_401_and_the_next_call_has_a_new_token() {
    for kind in BOTH {
        let (issuer, server) = (issuer(3600), Scripted::new([status(401), found()]));
        let client = client!(kind, &server.url, .client_credentials(credentials(&issuer)));
        assert!(client.send(observations(&server.url).unknown().post().unwrap()).is_err());
        assert!(client.send(read(&server.url)).is_ok());
        assert_eq!(server.headers("authorization"), ["Bearer t0", "Bearer t1"]);
    }
}

#[test]
fn calls_side_by_side_fetch_one_token() {
    let (issuer, server) = (issuer(3600), Scripted::by(|_| found()));
    let client = Client::builder(&server.url).client_credentials(credentials(&issuer)).build().unwrap();
    thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| client.send(read(&server.url)).unwrap()))));
    assert_eq!((issuer.asked().len(), server.asked().len()), (1, 4));
}

#[test]
fn the_secret_can_go_in_the_body_or_be_an_assertion() {
    let assertion = "client_assertion_type=urn%3Aietf%3Aparams%3Aoauth%3Aclient-assertion-type%3Ajwt-bearer";
    for kind in BOTH {
        let (issuer, server) = (issuer(3600), Scripted::by(|_| found()));
        let in_body = ClientCredentials::in_body(&issuer.url, "app", "a&b").parameter("audience", "x");
        for credentials in [in_body, ClientCredentials::with_assertion(&issuer.url, "app", || Ok("j.w.t".into()))] {
            client!(kind, &server.url, .client_credentials(credentials)).send(read(&server.url)).unwrap();
        }
        let asked = issuer.asked();
        assert_eq!(asked[0].body, "grant_type=client_credentials&audience=x&client_id=app&client_secret=a%26b");
        assert_eq!(
            asked[1].body,
            format!("grant_type=client_credentials&client_id=app&{assertion}&client_assertion=j.w.t")
        );
        assert_eq!(issuer.headers("authorization"), ["", ""]);
    }
}

#[test]
fn a_token_endpoint_that_gives_no_token_is_named_without_its_words() {
    let elsewhere = Scripted::new([]);
    let answers = [
        (reply(401, &[], json!({"error": "invalid_client", "error_description": "s3cret is wrong"})), "invalid_client"),
        (reply(400, &[], json!({"error": "s3cret"})), "400"),
        (ok(json!({"access_token": "s3cret", "token_type": "mac"})), "Bearer"),
        (ok(json!({"access_token": "s3cret\nx"})), "cannot be sent"),
        (ok("<html>s3cret"), "200"),
        (redirect(307, &elsewhere.url), "307"),
    ];
    for kind in BOTH {
        for (answer, words) in &answers {
            let (issuer, server) = (Scripted::new([answer.clone()]), Scripted::new([]));
            let client = client!(kind, &server.url, .client_credentials(credentials(&issuer)));
            let error = client.send(read(&server.url)).unwrap_err();
            assert!(error.kind() == ErrorKind::Token && error.to_string().contains(words), "{error}");
            assert!(!logged(&error).contains("s3cret") && error.body().is_empty() && server.asked().is_empty());
        }
    }
    assert!(elsewhere.asked().is_empty());
}

#[test]
fn a_redirect_takes_credentials_to_no_other_origin_unless_they_are_shared() {
    for kind in BOTH {
        let other = Scripted::by(|_| found());
        let away = redirect(302, &format!("{}/there?signature=s3cret", other.origin));
        let server = Scripted::by(move |n| if n % 2 == 0 { redirect(307, "/moved") } else { away.clone() });

        let refused =
            client!(kind, &server.url, .bearer("b").api_key("x-api-key", "k")).send(read(&server.url)).unwrap_err();
        assert!(refused.kind() == ErrorKind::ForeignOrigin && !logged(&refused).contains("s3cret"), "{refused}");
        assert!(other.asked().is_empty());

        let allowing = client!(kind, &server.url, .bearer("b").api_key("x-api-key", "k").allow_origin(&other.origin));
        let sharing =
            client!(kind, &server.url, .bearer("b").api_key("x-api-key", "k").share_credentials_with(&other.origin));
        assert!(allowing.send(read(&server.url)).is_ok() && sharing.send(read(&server.url)).is_ok());
        assert_eq!(server.headers("authorization"), ["Bearer b"; 6]);
        assert_eq!([other.headers("authorization"), other.headers("x-api-key")], [["", "Bearer b"], ["", "k"]]);
        assert_eq!(other.headers("referer"), ["", ""]);
    }
}

#[test]
fn a_key_given_to_the_server_type_stays_on_its_origin_too() {
    for kind in BOTH {
        let other = Scripted::new([ok(json!({"resourceType": "Location"}))]);
        let server = Scripted::new([redirect(302, &other.url)]);
        let nhsd =
            NhsdServer::new(&server.url).unwrap().with_api_key("k").unwrap().allow_origin(&other.origin).unwrap();
        client!(kind, &server.url).send(nhsd.location().read_as::<r4::Location>("1").get().unwrap()).unwrap();
        assert_eq!([server.headers("x-api-key"), other.headers("x-api-key")], [["k"], [""]]);
    }
}

#[test]
fn a_call_for_another_server_and_a_circle_of_redirects_are_errors() {
    for kind in BOTH {
        let (server, other) = (Scripted::by(|_| redirect(302, "/again")), Scripted::new([]));
        let client = client!(kind, &server.url, .bearer("b"));
        assert_eq!(client.send(read(&other.url)).unwrap_err().kind(), ErrorKind::ForeignOrigin);
        assert_eq!(client.send(read(&server.url)).unwrap_err().kind(), ErrorKind::Link);
        assert_eq!((other.asked().len(), server.asked().len()), (0, 6));
    }
}

#[test]
fn no_debug_output_or_setup_error_shows_a_credential() {
    let (server, oauth) =
        (Scripted::new([]), ClientCredentials::new("https://example.org/?s3cret", "s3cret", "s3cret"));
    let url = &server.url;
    let nhsd = NhsdServer::new(url).unwrap().with_api_key("s3cret").unwrap();
    let search = nhsd.location().search();
    let mut shown = format!("{oauth:?} {nhsd:?} {search:?} {:?}", search.get().unwrap().request());
    shown += &format!("{:?}", Client::builder(url).bearer("s3cret").api_key("k", "s3cret").identity("s3cret"));
    for kind in BOTH {
        shown += &format!("{:?}", client!(kind, url, .api_key("k", "s3cret").client_credentials(oauth.clone())));
        let faulty = [
            try_client!(kind, url, .bearer("s3cret\nx")),
            try_client!(kind, url, .bearer(" ")),
            try_client!(kind, url, .api_key("s3cret key", "k")),
            try_client!(kind, url, .identity("s3cret")),
            try_client!(kind, url, .trust("s3cret")),
            try_client!(kind, url, .client_credentials(ClientCredentials::new("https://a:s3cret@example.org", "a", "b"))),
            try_client!(kind, "https://a:s3cret@example.org"),
        ];
        shown.extend(faulty.map(|built| logged(&built.unwrap_err())));
    }
    assert!(!shown.contains("s3cret"), "{shown}");
}
