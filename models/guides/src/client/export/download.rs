//! An export's files as a stream of typed resources, one line at a time.

use std::sync::Arc;

use futures_util::stream::{self, StreamExt};
use http::header::ACCEPT;
use http::{HeaderValue, Method};
use wof_fhir_runtime::__private::on_line;

use super::ExportFile;
use crate::api::call::{Answer, Sent};
use crate::api::{Error, ErrorKind, typed};
use crate::client::exchange::{Engine, Reply, Wanted};
use crate::client::paging::Results;
use crate::client::transport::Body;
use crate::{Fhir, Limits, Report, Waivable, Waived, Waivers};

/// The resources in those files that are of `T`'s type.
pub fn download<T: Fhir + Send + 'static>(engine: Arc<Engine>, files: &[ExportFile]) -> Results<T> {
    resources(engine, files, typed::resource_type::<T>(), |json, limits| typed::from_json(json, limits))
}

pub fn download_waived<T>(engine: Arc<Engine>, files: &[ExportFile], waivers: Waivers) -> Results<Waived<T>>
where
    T: Waivable + Fhir + 'static,
    Waived<T>: Send,
{
    resources(engine, files, typed::resource_type::<T>(), move |json, limits| typed::waived(json, limits, &waivers))
}

/// After a bad line comes the next line, and after a file that fails the next file.
fn resources<T: Send + 'static>(
    engine: Arc<Engine>,
    files: &[ExportFile],
    wanted: Option<&str>,
    read: impl Fn(&[u8], Limits) -> Result<T, Report> + Send + 'static,
) -> Results<T> {
    let limits = engine.policy.base.limits();
    let is_wanted = |file: &ExportFile| wanted.is_none_or(|wanted| wanted == file.resource_type());
    let files: Vec<_> = files.iter().cloned().enumerate().filter(|(_, file)| is_wanted(file)).collect();
    let read = move |line: Line| {
        read(&line.text, limits).map_err(|report| {
            let message = format!("line {} of the export's file {} is not valid", line.number, line.file);
            let error = Error::new(ErrorKind::Invalid, message).with_report(on_line(report, line.number));
            error.with_body(&line.text, limits)
        })
    };
    let lines = stream::iter(files).flat_map(move |(index, file)| lines_of(Arc::clone(&engine), index, file, limits));
    lines.map(move |line| line.and_then(&read)).fuse().boxed()
}

struct Line {
    /// The file's position in the list that was given.
    file: usize,
    number: usize,
    text: Vec<u8>,
}

fn lines_of(engine: Arc<Engine>, index: usize, file: ExportFile, limits: Limits) -> Results<Line> {
    let opened = stream::once(async move {
        let body = open(&engine, &file).await?;
        Ok(Lines { body, piece: Vec::new(), at: 0, file: index, number: 0, given: 0, announced: file.count(), limits })
    });
    let lines = |opened: Result<Lines, Error>| {
        stream::try_unfold(opened, |lines| async move {
            let mut lines = lines?;
            Ok(lines.next().await?.map(|line| (line, Ok(lines))))
        })
    };
    opened.flat_map(lines).boxed()
}

async fn open(engine: &Engine, file: &ExportFile) -> Result<Body, Error> {
    let base = &engine.policy.base;
    let mut sent = Sent::new(base, Method::GET, base.follow(&file.from, file.url(), "the URL of an export's file")?);
    sent.headers.insert(ACCEPT, HeaderValue::from_static("application/fhir+ndjson"));
    let wanted = if file.needs_token { Wanted::File } else { Wanted::FileWithoutCredentials };
    match engine.exchange(&mut sent, wanted).await? {
        Reply::File(body) => Ok(body.fuse().boxed()),
        Reply::Whole(response) => {
            let answer = Answer::new(&sent, &response);
            Err(answer.attach(answer.unexpected(ErrorKind::Status)))
        }
    }
}

/// The lines of a body that are not blank.
struct Lines {
    body: Body,
    piece: Vec<u8>,
    /// How much of `piece` has been taken.
    at: usize,
    file: usize,
    number: usize,
    given: usize,
    announced: Option<usize>,
    limits: Limits,
}

impl Lines {
    async fn next(&mut self) -> Result<Option<Line>, Error> {
        // Blank lines count toward the limit, or a body of nothing else would never end.
        let (mut text, mut taken) = (Vec::new(), 0_usize);
        loop {
            let rest = self.piece.get(self.at..).unwrap_or_default();
            let end = rest.iter().position(|byte| *byte == b'\n');
            let part = rest.get(..end.unwrap_or(rest.len())).unwrap_or_default();
            if taken.saturating_add(part.len()) > self.limits.line_bytes {
                let limit = self.limits.line_bytes;
                return Err(self.fault(&format!("has a line longer than {limit} bytes (`Limits::line_bytes`)")));
            }
            text.extend_from_slice(part);
            let length = part.len() + usize::from(end.is_some());
            (taken, self.at) = (taken + length, self.at + length);
            if end.is_none()
                && let Some(piece) = self.body.next().await
            {
                (self.piece, self.at) = (piece?, 0);
                continue;
            }
            self.number += 1;
            if !text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text).trim_ascii().is_empty() {
                self.given += 1;
                return Ok(Some(Line { file: self.file, number: self.number, text }));
            }
            if end.is_none() {
                return self.ended();
            }
            text.clear();
        }
    }

    /// Only the count shows that a file was cut at the end of a line.
    fn ended(&self) -> Result<Option<Line>, Error> {
        match self.announced.filter(|announced| *announced > self.given) {
            Some(announced) => Err(self.fault(&format!("ends after {} of its {announced} resources", self.given))),
            None => Ok(None),
        }
    }

    fn fault(&self, what: &str) -> Error {
        Error::new(ErrorKind::Body, format!("the export's file {} {what}", self.file))
    }
}
