//! HTTPS on loopback, with certificates that are made for the test.

use std::net::TcpListener;
use std::sync::Arc;
use std::thread;

use rustls::pki_types::PrivateKeyDer;
use rustls::server::WebPkiClientVerifier;
use rustls::{RootCertStore, ServerConfig, ServerConnection, StreamOwned};
use wof_fhir_models::api::ErrorKind;

use super::scripted::{ok, read_request, write_reply};
use super::{BOTH, observation, read};

#[test]
#[allow(deprecated, reason = "`ring` is the provider that the clients build with")]
fn the_server_must_be_trusted_and_can_ask_for_the_clients_certificate() {
    let [server, user] =
        ["127.0.0.1", "user.example"].map(|name| rcgen::generate_simple_self_signed([name.into()]).unwrap());
    let (provider, mut users) = (Arc::new(rustls::crypto::ring::default_provider()), RootCertStore::empty());
    users.add(user.cert.der().clone()).unwrap();
    let verifier = WebPkiClientVerifier::builder_with_provider(users.into(), Arc::clone(&provider)).build().unwrap();
    let key = PrivateKeyDer::Pkcs8(server.signing_key.serialize_der().into());
    let config = ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions().unwrap();
    let config = config.with_client_cert_verifier(verifier).with_single_cert(vec![server.cert.der().clone()], key);
    let (config, listener) = (Arc::new(config.unwrap()), TcpListener::bind("127.0.0.1:0").unwrap());
    let url = format!("https://{}/fhir", listener.local_addr().unwrap());
    let serving = thread::spawn(move || {
        let answer = |socket| {
            let mut stream = StreamOwned::new(ServerConnection::new(Arc::clone(&config)).unwrap(), socket);
            read_request(&mut stream).and_then(|_| write_reply(&mut stream, &ok(observation("1")))).is_ok()
        };
        listener.incoming().flatten().take(6).map(answer).collect::<Vec<_>>()
    });

    let (root, identity) = (server.cert.pem(), user.cert.pem() + &user.signing_key.serialize_pem());
    for kind in BOTH {
        let untrusted = client!(kind, &url).send(read(&url)).unwrap_err();
        assert!(untrusted.kind() == ErrorKind::Connect && untrusted.to_string().contains("not trusted"), "{untrusted}");
        assert!(client!(kind, &url, .trust(&*root).retries(0)).send(read(&url)).is_err());
        client!(kind, &url, .trust(&*root).identity(&*identity)).send(read(&url)).unwrap();
        assert!(try_client!(kind, &url, .identity(user.cert.pem() + &server.signing_key.serialize_pem())).is_err());
    }
    assert_eq!(serving.join().unwrap(), [false, false, true, false, false, true]);
}
