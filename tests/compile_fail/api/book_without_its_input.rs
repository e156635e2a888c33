use wof_fhir_models::wof_connect::api::WofConnectServer;

fn book(server: &WofConnectServer) {
    let _ = server.appointment().book().post();
}

fn main() {}
