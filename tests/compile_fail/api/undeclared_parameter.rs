use wof_fhir_models::wof_connect::api::WofConnectServer;

fn by_name(server: &WofConnectServer) {
    let _ = server.patient().search().family("Testsson");
}

fn main() {}
