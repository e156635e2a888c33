//! A loopback server that answers by a script, and keeps what it was asked.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

#[derive(Clone)]
pub enum Reply {
    /// These bytes, and then the connection is closed.
    Bytes(String),
    /// A head, and then this text until the client goes away.
    Endless(&'static str),
    /// These bytes, and then nothing until the client goes away.
    Stall(&'static str),
}

/// The connection is closed with no answer.
pub const CUT: Reply = Reply::Bytes(String::new());

pub fn reply(status: u16, headers: &[(&str, &str)], body: impl ToString) -> Reply {
    let headers: String = headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
    let body = body.to_string();
    Reply::Bytes(format!(
        "HTTP/1.1 {status} X\r\nconnection: close\r\n{headers}content-length: {}\r\n\r\n{body}",
        body.len()
    ))
}

pub fn ok(body: impl ToString) -> Reply {
    reply(200, &[], body)
}

pub fn status(status: u16) -> Reply {
    reply(status, &[], "")
}

pub fn redirect(status: u16, to: &str) -> Reply {
    reply(status, &[("location", to)], "")
}

#[derive(Debug, Clone)]
pub struct Asked {
    /// The method and the target.
    pub line: String,
    pub headers: Vec<String>,
    pub body: String,
}

impl Asked {
    pub fn header(&self, name: &str) -> Option<&str> {
        let mut pairs = self.headers.iter().filter_map(|line| line.split_once(": "));
        pairs.find(|(found, _)| found.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }
}

pub struct Scripted {
    pub origin: String,
    /// The origin and `/fhir`.
    pub url: String,
    asked: Arc<Mutex<Vec<Asked>>>,
    stopped: Arc<AtomicBool>,
}

impl Scripted {
    /// Gives the replies in order, and then 500.
    pub fn new(script: impl IntoIterator<Item = Reply>) -> Self {
        let script: Vec<_> = script.into_iter().collect();
        Self::by(move |number| script.get(number).cloned().unwrap_or(status(500)))
    }

    /// Makes each reply from the request's number, which starts at 0.
    pub fn by(script: impl Fn(usize) -> Reply + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        let server = Self { url: format!("{origin}/fhir"), origin, asked: Arc::default(), stopped: Arc::default() };
        let (asked, stopped) = (Arc::clone(&server.asked), Arc::clone(&server.stopped));
        thread::spawn(move || {
            let streams = listener.incoming().flatten().take_while(|_| !stopped.load(Ordering::SeqCst));
            for mut stream in streams {
                let Ok(request) = read_request(&mut stream) else { continue };
                let mut asked = asked.lock().unwrap();
                let reply = script(asked.len());
                asked.push(request);
                thread::spawn(move || write_reply(&mut stream, &reply));
            }
        });
        server
    }

    pub fn asked(&self) -> Vec<Asked> {
        self.asked.lock().unwrap().clone()
    }

    pub fn lines(&self) -> Vec<String> {
        self.asked().into_iter().map(|asked| asked.line).collect()
    }

    /// One header of each request; empty where it has none.
    pub fn headers(&self, name: &str) -> Vec<String> {
        self.asked().iter().map(|asked| asked.header(name).unwrap_or_default().into()).collect()
    }
}

impl Drop for Scripted {
    fn drop(&mut self) {
        self.stopped.store(true, Ordering::SeqCst);
        let _ = TcpStream::connect(self.origin.trim_start_matches("http://"));
    }
}

pub fn read_request(stream: &mut impl Read) -> io::Result<Asked> {
    let mut stream = BufReader::new(stream);
    let mut head = (&mut stream).lines().take_while(|line| !line.as_ref().is_ok_and(String::is_empty));
    let line = head.next().ok_or(io::ErrorKind::UnexpectedEof)??.trim_end_matches(" HTTP/1.1").into();
    let mut asked = Asked { line, headers: head.collect::<io::Result<_>>()?, body: String::new() };
    let length = asked.header("content-length").map_or(0, |length| length.parse().unwrap());
    stream.take(length).read_to_string(&mut asked.body)?;
    Ok(asked)
}

pub fn write_reply(stream: &mut (impl Read + Write), reply: &Reply) -> io::Result<()> {
    match reply {
        Reply::Bytes(bytes) => stream.write_all(bytes.as_bytes()).and_then(|()| stream.flush()),
        Reply::Stall(bytes) => stream.write_all(bytes.as_bytes()).and_then(|()| stream.read_exact(&mut [0])),
        Reply::Endless(text) => {
            stream.write_all(b"HTTP/1.1 200 OK\r\nconnection: close\r\n\r\n")?;
            let text = text.repeat(1000);
            loop {
                stream.write_all(text.as_bytes())?;
            }
        }
    }
}
