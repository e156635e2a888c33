//! Builds a search of Ontario's directory, prints its request, and reads a page as the server would send it.

use wof_fhir_models::api::{Error, Point, Text, Token, http};
use wof_fhir_models::ontario_phsd::api::OntarioPhsdServer;
use wof_fhir_models::prelude::*;

const PAGE: &str = r#"{
  "resourceType": "Bundle", "type": "searchset", "total": 21,
  "link": [{"relation": "next", "url": "https://phsd.example.org/fhir/HealthcareService?page=2"}],
  "entry": [
    {"search": {"mode": "match"}, "resource": {"resourceType": "HealthcareService", "id": "1",
      "name": "Lakeside Walk-in Clinic", "location": [{"reference": "Location/2"}]}},
    {"search": {"mode": "include"}, "resource": {"resourceType": "Location", "id": "2", "name": "Lakeside Centre"}}
  ]
}"#;

fn main() -> Result<(), Error> {
    let server = OntarioPhsdServer::new("https://phsd.example.org/fhir")?;
    let search = server
        .healthcare_service()
        .search()
        .active(true)
        .name(Text::contains("walk-in"))
        .characteristic(Token::text("wheelchair accessible"))
        .location_near(Point::new(43.65, -79.38).within(5).unit("km"))
        .count(20);
    let (get, post) = (search.get()?, search.post()?.request());
    println!("GET {}\n\nPOST {}\n{}\n", get.request().uri(), post.uri(), post.body());

    // Any HTTP client can send `get.request()`. This stands in for its response.
    let page = get.read(&http::Response::new(PAGE))?;
    for service in page.matches() {
        let site = service.location.first().and_then(|site| service.resolve(site)?.get::<r4::Location>());
        if let (Some(service), Some(site)) = (&service.name, site.and_then(|site| site.name.as_ref())) {
            println!("{service}, at {site}");
        }
    }
    if let Some(next) = page.next_page()? {
        println!("More at {}", next.request().uri());
    }
    Ok(())
}
