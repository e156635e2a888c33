//! A scripted server on loopback that records what it is asked.

use std::collections::{HashMap, VecDeque};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

#[derive(Clone)]
pub enum Answer {
    Body(Vec<u8>),
    /// A body whose length is not announced.
    Unsized(Vec<u8>),
    /// Announces the whole body and sends half.
    Cut(Vec<u8>),
    Status(u16),
    Redirect(String),
    /// Says nothing until the client hangs up.
    Silence,
}

#[derive(Default)]
struct State {
    /// Each path's answers in turn; the last one is repeated.
    answers: HashMap<String, VecDeque<Answer>>,
    /// The head of each request, in lower case.
    heads: Vec<String>,
}

pub struct Server {
    pub url: String,
    state: Arc<Mutex<State>>,
}

impl Server {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { url: format!("http://{}", listener.local_addr().unwrap()), state: Arc::default() };
        let state = server.state.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let state = state.clone();
                std::thread::spawn(move || serve(stream, &state));
            }
        });
        server
    }

    pub fn on(&self, path: &str, answers: impl IntoIterator<Item = Answer>) {
        self.state.lock().unwrap().answers.insert(path.into(), answers.into_iter().collect());
    }

    pub fn heads(&self) -> Vec<String> {
        self.state.lock().unwrap().heads.clone()
    }

    pub fn paths(&self) -> Vec<String> {
        self.heads().iter().map(|head| head.split(' ').nth(1).unwrap().to_owned()).collect()
    }
}

/// As a proxy, it opens no tunnel: it answers the tunnelled request itself.
fn serve(mut stream: TcpStream, state: &Mutex<State>) -> std::io::Result<()> {
    let (mut reader, mut head) = (BufReader::new(stream.try_clone()?), String::new());
    while !head.ends_with("\r\n\r\n") {
        if reader.read_line(&mut head)? == 0 {
            return Ok(());
        }
    }
    state.lock().unwrap().heads.push(head.to_lowercase());
    if head.starts_with("CONNECT") {
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
        return serve(stream, state);
    }
    let answer = match state.lock().unwrap().answers.get_mut(head.split(' ').nth(1).unwrap()) {
        Some(answers) if answers.len() > 1 => answers.pop_front().unwrap(),
        Some(answers) => answers[0].clone(),
        None => Answer::Status(404),
    };
    let length = |body: &[u8]| format!("Content-Length: {}", body.len());
    let (status, field, body) = match &answer {
        Answer::Body(body) => (200, length(body), &body[..]),
        Answer::Unsized(body) => (200, "Server: test".into(), &body[..]),
        Answer::Cut(body) => (200, length(body), &body[..body.len() / 2]),
        Answer::Status(status) => (*status, "Retry-After: 0\r\nContent-Length: 0".into(), &[][..]),
        Answer::Redirect(to) => (302, format!("Location: {to}\r\nContent-Length: 0"), &[][..]),
        Answer::Silence => return reader.read_to_end(&mut Vec::new()).map(drop),
    };
    write!(stream, "HTTP/1.1 {status} X\r\nConnection: close\r\n{field}\r\n\r\n")?;
    stream.write_all(body)
}
