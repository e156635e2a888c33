//! Both clients against a FHIR server that is not ours.

use wof_fhir_models::api::{ErrorKind, Text};
use wof_fhir_models::ontario_phsd::api::OntarioPhsdServer;
use wof_fhir_models::prelude::*;
use wof_fhir_models::{Transaction, hvo::api::HvoServer};

use super::{BOTH, observation, observations};
use crate::api::loopback::Medplum;

#[test]
fn both_clients_store_search_page_and_update() {
    let medplum = Medplum::start();
    for kind in BOTH {
        let client = client!(kind, &medplum.url);
        let names: Vec<_> = (0..7).map(|n| format!("{kind:?} ward, bed {n}")).collect();
        let mut transaction = Transaction::r4();
        for name in &names {
            transaction.create(&r4::HealthcareService::default().with_name(name.as_str()));
        }
        client.send(HvoServer::new(&medplum.url).unwrap().transaction(transaction).unwrap()).unwrap();

        let services = OntarioPhsdServer::new(&medplum.url).unwrap().healthcare_service();
        let search = services.search().name(Text::contains(format!("{kind:?} ward,"))).count(3);
        for call in [search.get(), search.post()] {
            let found: Vec<_> =
                client.matches(call.unwrap()).map(|found| found.unwrap().name.unwrap().to_string()).collect();
            assert_eq!(found, names);
        }
        let sizes: Vec<_> = client.pages(search.get().unwrap()).map(|page| page.unwrap().matches().count()).collect();
        assert_eq!(sizes, [3, 3, 1]);

        let api = observations(&medplum.url);
        let new = r4::Observation { id: None, ..serde_json::from_value(observation("1")).unwrap() };
        let created = client.send(api.create(&new).unwrap()).unwrap();
        let (id, first) = (created.id().unwrap(), created.version().unwrap());
        let stored = client.send(api.read_version(id, first).get_versioned().unwrap()).unwrap();
        assert_eq!(stored.version.as_deref(), Some(first));

        let changed = r4::Observation { status: r4::codes::ObservationStatus::Amended.into(), ..stored.resource };
        let updated = client.send(api.update_if_unchanged(&changed).unwrap()).unwrap();
        assert_ne!(updated.version(), Some(first));
        assert_eq!(updated.resource::<r4::Observation>().unwrap().unwrap().status, changed.status);
        let stale = client.send(api.update(&changed).unwrap().if_match(first).unwrap()).unwrap_err();
        assert_eq!(stale.kind(), ErrorKind::Conflict);
        client.send(api.delete(id).unwrap()).unwrap();
    }
}
