//! Both clients with waivers.

use std::time::Duration;

use serde_json::json;
use wof_fhir_models::Waived;
use wof_fhir_models::api::Error;
use wof_fhir_models::client::ExportJob;
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_portal::WofBaseAppointment;

use super::scripted::{Scripted, ok};
use super::{BOTH, Either, blocking, observation, observations};
use crate::api::waivers::{find, ids_with_colons, published_times, untyped_identifiers};

fn ids(results: impl Iterator<Item = Result<Waived<r4::Observation>, Error>>) -> Vec<Option<String>> {
    results.map(|result| Some(result.ok()?.resource_id()?.to_owned())).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn the_portals_published_times_come_through_a_client() {
    for kind in BOTH {
        let server = Scripted::new([ok(published_times())]);
        let call = find(&server.url).get().unwrap().matches_as::<WofBaseAppointment>();
        let client = client!(kind, &server.url);
        let times: Vec<_> = client.matches(call.with_waivers(&untyped_identifiers())).map(Result::unwrap).collect();
        assert_eq!((times.len(), times[0].end().as_str()), (4, "2026-04-20T06:40:00+00:00"));
    }
}

#[test]
fn waivers_hold_on_every_page_and_in_an_export() {
    let resources = [observation("a:1"), json!({"resourceType": "Observation", "id": "b:1"}), observation("c")];
    let expected = [Some("a:1".to_owned()), None, Some("c".to_owned())];
    let page = |relation| {
        let (entries, link) =
            (resources.each_ref().map(|r| json!({"resource": r})), json!({"relation": relation, "url": "?p=2"}));
        ok(json!({"resourceType": "Bundle", "type": "searchset", "entry": entries, "link": [link]}))
    };
    let output = json!([{"type": "Observation", "url": "/files/1"}]);
    let manifest = json!({"transactionTime": "2027-01-01T00:00:00Z", "requiresAccessToken": true, "output": output});
    let file = resources.each_ref().map(ToString::to_string).join("\n");
    for kind in BOTH {
        let (server, waivers) =
            (Scripted::new([page("next"), page("self"), ok(&manifest), ok(&file)]), ids_with_colons());
        let client = client!(kind, &server.url);
        let search = observations(&server.url).search().get().unwrap().with_waivers(&waivers);
        assert_eq!(ids(client.matches(search)), [expected.clone(), expected.clone()].concat());

        let manifest = client.wait_for_export(&ExportJob::at("/jobs/1"), Duration::from_secs(600)).unwrap();
        let downloaded = match &client {
            Either::Blocking(client) => ids(client.download_waived(manifest.output(), &waivers)),
            Either::Async(client, runtime) => {
                ids(blocking(client.download_waived(manifest.output(), &waivers), runtime))
            }
        };
        assert_eq!(downloaded, expected);
        assert_eq!(waivers.counts().map(|(_, count)| count).collect::<Vec<_>>(), [3]);
    }
}
