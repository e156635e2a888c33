//! Both clients, against servers on loopback. Every test runs once with each.

/// A client of a [`Kind`] for a URL, with the builder's methods that follow. It hardly waits between retries.
macro_rules! client {
    ($kind:expr, $url:expr $(, $($setting:tt)*)?) => { try_client!($kind, $url $(, $($setting)*)?).unwrap() };
}

macro_rules! try_client {
    ($kind:expr, $url:expr $(, $($setting:tt)*)?) => {{
        use wof_fhir_models::client::{AsyncClient, Client};
        use $crate::api::client::{Either, Kind};
        let (first, longest) = (std::time::Duration::from_millis(1), std::time::Duration::from_secs(60));
        match $kind {
            Kind::Blocking => Client::builder($url).back_off(first, longest) $($($setting)*)? .build().map(Either::Blocking),
            Kind::Async => AsyncClient::builder($url).back_off(first, longest) $($($setting)*)? .build().map(Either::on_runtime),
        }
    }};
}

mod booking;
mod credentials;
mod export;
mod medplum;
mod paging;
mod retries;
mod scripted;
mod tls;
mod waivers;

use std::time::Duration;

use serde_json::{Value, json};
use tokio::runtime::Runtime;
use wof_fhir_models::BundleType;
use wof_fhir_models::api::{Call, Error, Page};
use wof_fhir_models::client::{AsyncClient, AsyncItems, Client, Export, ExportFile, ExportJob, ExportStatus, Manifest};
use wof_fhir_models::prelude::*;

use super::own_package::clinic::api::ClinicServer;
use super::own_package::clinic::api::clinic_server::ObservationApi;

#[derive(Debug, Clone, Copy)]
pub enum Kind {
    Blocking,
    Async,
}

const BOTH: [Kind; 2] = [Kind::Blocking, Kind::Async];

#[derive(Debug)]
pub enum Either {
    Blocking(Client),
    Async(AsyncClient, Runtime),
}

type Results<'a, T> = Box<dyn Iterator<Item = Result<T, Error>> + 'a>;

macro_rules! either {
    ($($name:ident $(<$ty:ident>)? ($($argument:ident: $argument_type:ty),*) -> $answer:ty;)*) => {$(
        fn $name $(<$ty>)? (&self, $($argument: $argument_type),*) -> Result<$answer, Error> {
            match self {
                Self::Blocking(client) => client.$name($($argument),*),
                Self::Async(client, runtime) => runtime.block_on(client.$name($($argument),*)),
            }
        }
    )*};
}

impl Either {
    fn on_runtime(client: AsyncClient) -> Self {
        Self::Async(client, tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap())
    }

    either! {
        send<T>(call: Call<T>) -> T;
        start_export(export: &Export) -> ExportJob;
        export_status(job: &ExportJob) -> ExportStatus;
        wait_for_export(job: &ExportJob, patience: Duration) -> Manifest;
        cancel_export(job: &ExportJob) -> ();
    }

    fn matches<T: Send + 'static, B: BundleType + 'static>(&self, call: Call<Page<T, B>>) -> Results<'_, T> {
        match self {
            Self::Blocking(client) => Box::new(client.matches(call)),
            Self::Async(client, runtime) => blocking(client.matches(call), runtime),
        }
    }

    fn pages<T: Fhir + Send + 'static>(&self, call: Call<Page<T>>) -> Results<'_, Page<T>> {
        match self {
            Self::Blocking(client) => Box::new(client.pages(call)),
            Self::Async(client, runtime) => blocking(client.pages(call), runtime),
        }
    }

    fn download<T: Fhir + Send + 'static>(&self, files: &[ExportFile]) -> Results<'_, T> {
        match self {
            Self::Blocking(client) => Box::new(client.download(files)),
            Self::Async(client, runtime) => blocking(client.download(files), runtime),
        }
    }
}

fn blocking<T: 'static>(mut items: AsyncItems<T>, runtime: &Runtime) -> Results<'_, T> {
    Box::new(std::iter::from_fn(move || runtime.block_on(items.next())))
}

fn observations(url: &str) -> ObservationApi {
    ClinicServer::new(url).unwrap().observation()
}

fn observation(id: &str) -> Value {
    json!({"resourceType": "Observation", "id": id, "status": "final", "code": {"text": "c"}})
}

fn read(url: &str) -> Call<r4::Observation> {
    observations(url).read_version("1", "1").get().unwrap()
}

/// Each item's id, or its error's kind.
fn ids<T: ResourceType>(results: Results<'_, T>) -> Vec<String> {
    let name = |result: Result<T, Error>| match result {
        Ok(resource) => resource.resource_id().unwrap().to_owned(),
        Err(error) => format!("{:?}", error.kind()),
    };
    results.map(name).collect()
}

/// All that a log could get from an error.
fn logged(error: &Error) -> String {
    let chain = std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source());
    chain.map(|error| format!("{error} {error:?}\n")).collect()
}
