//! A user's text stays text, and an id stays one segment of the path.

use wof_fhir_models::api::{ByIdentifier, ErrorKind, Missing, Point, Text, Token, Verbatim, any_of};
use wof_fhir_models::ontario_phsd::api::ontario_phsd_server::HealthcareServiceSearch;
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::api::WofConnectServer;
use wof_fhir_models::wof_portal::api::WofPortalServer;

use super::{BASE, line, percent_decoded, services};

/// The query, which must be the same in a URL and in a form.
fn query(search: HealthcareServiceSearch) -> String {
    let query = search.get().unwrap().request().uri().query().unwrap().to_owned();
    assert_eq!(search.post().unwrap().request().body(), &query);
    query
}

#[test]
fn text_gets_fhirs_escapes_and_then_percent_encoding() {
    assert_eq!(query(services().name(r"a,b|c$d\e")), "name=a%5C%2Cb%5C%7Cc%5C%24d%5C%5Ce");
    assert_eq!(query(services().name("x&_count=1#y?z+ 5%;")), "name=x%26_count%3D1%23y%3Fz%2B%205%25%3B");
    assert_eq!(query(services().name("Å\r\n")), "name=%C3%85%0D%0A");
    assert_eq!(query(services().identifier(Token::new("a|b", "c,d"))), "identifier=a%5C%7Cb%7Cc%5C%2Cd");
    assert_eq!(query(services().name(any_of(["a,b", r"c\", "d"]))), "name=a%5C%2Cb,c%5C%5C,d");
    assert_eq!(query(services().undeclared("a&b=c", "d,e")), "a%26b%3Dc=d%5C%2Ce");
    assert_eq!(query(services().undeclared("_sort", Verbatim("name,-_id&x"))), "_sort=name,-_id%26x");
}

/// Reads an "or" list as the specification tells a server to.
fn values(encoded: &str) -> Vec<String> {
    let (decoded, mut values) = (percent_decoded(encoded), vec![String::new()]);
    let mut rest = decoded.chars();
    while let Some(c) = rest.next() {
        match c {
            ',' => values.push(String::new()),
            '|' | '$' => panic!("a bare separator in {encoded}"),
            '\\' => values.last_mut().unwrap().push(rest.next().unwrap()),
            _ => values.last_mut().unwrap().push(c),
        }
    }
    values
}

#[test]
fn any_texts_reach_the_server_as_they_were_given() {
    let alphabet: Vec<_> = ",|$\\&=#?%+/:; \"<>\0\n\u{7f}aÅ漢🦷".chars().collect();
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..500 {
        let mut text = || (0..6).map(|_| alphabet[random.usize(..alphabet.len())]).chain(['x']).rev().collect();
        let texts: [String; 2] = [text(), text()];
        let query = query(services().name(any_of(&texts)));
        let encoded = query.strip_prefix("name=").unwrap();
        assert!(!encoded.contains(['&', '=', '#', '+', ';']), "{encoded}");
        assert_eq!(values(encoded), texts);
    }
}

#[test]
fn modifiers_and_token_forms_are_written_as_the_specification_does() {
    let coding = r4::Coding::default().with_system("s").with_code("c");
    let cases = [
        (services().specialty(Token::without_system("c")), "specialty=|c"),
        (services().specialty(Token::any_in("s")), "specialty=s|"),
        (services().specialty(&coding), "specialty=s|c"),
        (services().specialty(Token::code("c").negated()), "specialty:not=c"),
        (services().specialty(Token::in_value_set("https://v")), "specialty:in=https://v"),
        (services().identifier(Token::of_type("s", "MR", "1")), "identifier:of-type=s|MR|1"),
        (services().name(any_of([Text::exact("a"), Text::exact("b")])), "name:exact=a,b"),
        (services().name(Missing(true)), "name:missing=true"),
        (services().organization(ByIdentifier(Token::new("s", "1"))), "organization:identifier=s|1"),
        (services().count(1).count(2), "_count=2"),
        (services().elements(&["name", "active"]), "_elements=name,active"),
    ];
    for (search, expected) in cases {
        assert_eq!(percent_decoded(&query(search)), expected);
    }
}

#[test]
fn a_value_that_would_widen_or_garble_the_search_is_refused() {
    let cases = [
        services().name(" "),
        services().name(any_of(Vec::<String>::new())),
        services().name(any_of([Text::exact("secret"), Text::contains("secret")])),
        services().identifier(Token::new("secret", "")),
        services().location(&r4::Reference::default().with_display("secret")),
        services().location_near(Point::new(151.2, -33.9)),
        services().location_near(Point::new(f64::NAN, 0)),
        services().location_near(Point::new(0, 0).within(-1)),
        services().undeclared("", "secret"),
    ];
    for search in cases {
        let error = search.get().unwrap_err();
        assert_eq!((error.kind(), search.post().is_err()), (ErrorKind::Request, true));
        assert!(error.to_string().starts_with("parameter `") && !error.to_string().contains("secret"), "{error}");
    }
}

#[test]
fn a_query_too_long_for_a_url_can_still_be_posted() {
    let search = services().name("x".repeat(100_000));
    assert!(search.get().unwrap_err().to_string().contains("`post()`"));
    assert_eq!(search.post().unwrap().request().body().len(), 100_005);
}

#[test]
fn an_id_cannot_change_the_path() {
    let services = WofPortalServer::new(BASE).unwrap().healthcare_service();
    let ids =
        ["", ".", "..", "../Patient/1", "1/_history", "1?a=b", "1#a", "%2e%2e", "1;a", "a\\b", "$op", "_search", "a b"];
    for id in ids {
        assert_eq!(services.read(id).get().unwrap_err().kind(), ErrorKind::Request, "{id}");
        assert_eq!(services.get_offers_context(id).post().unwrap_err().kind(), ErrorKind::Request, "{id}");
    }
    // The portal's live ids have colons.
    assert_eq!(line(services.read("001-09:30.a_b").get()), "GET /HealthcareService/001-09:30.a_b");
}

#[test]
fn a_base_url_is_http_or_https_and_nothing_more() {
    for url in
        ["", "example.org/fhir", "/fhir", "ftp://example.org", "https://u:p@example.org", "https://example.org?a=b"]
    {
        assert_eq!(WofConnectServer::new(url).unwrap_err().kind(), ErrorKind::Request, "{url}");
    }
    let server = WofConnectServer::new("https://example.org/fhir/").unwrap();
    assert_eq!(line(server.patient().read("1").get()), "GET /Patient/1");
}
