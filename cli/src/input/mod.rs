//! The one place that reads input: whatever form a file comes in, it leaves here as UTF-8.

mod framing;
mod paths;
mod wide;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use wof_fhir_models::__private::{LineSplitter, unreadable, utf8};
use wof_fhir_models::{Limits, Report};

pub use framing::Framing;
pub use paths::sources;

use crate::status::Failure;

/// What reports call standard input.
pub const STANDARD_INPUT: &str = "<stdin>";

type Stream = Box<dyn BufRead + Send>;

/// A file, or standard input.
pub struct Source {
    /// What reports call it.
    pub name: String,
    path: Option<PathBuf>,
    framing: Framing,
}

/// What a source holds.
pub enum Content {
    /// One resource, in JSON or XML. It is not read yet.
    Document(Document),
    /// One resource a line.
    Lines(LineSplitter<Stream>),
}

impl Source {
    /// The file at a path, or standard input for `-`. With `ndjson` it is read by lines whatever its name.
    pub fn new(path: &Path, ndjson: bool) -> Self {
        let framing = if ndjson { Framing::Lines } else { Framing::of_name(path) };
        match path == "-" {
            true => Self { name: STANDARD_INPUT.into(), path: None, framing },
            false => Self { name: path.display().to_string(), path: Some(path.into()), framing },
        }
    }

    /// Whether it is this file, under any spelling of its path.
    pub fn is(&self, file: &Path) -> bool {
        let real = |path: &Path| path.canonicalize().ok();
        let own = self.path.as_deref().filter(|own| own.file_name() == file.file_name());
        own.and_then(real).is_some_and(|own| real(file) == Some(own))
    }

    /// Opens it, and looks at its first bytes to see what it is.
    pub fn open(&self, limits: &Limits) -> Result<Content, Failure> {
        let cannot_read = |error| Failure::new(format!("cannot read {}: {error}", self.name));
        let (raw, size): (Stream, _) = match &self.path {
            None => (Box::new(BufReader::with_capacity(BUFFER, io::stdin())), None),
            Some(path) if path.is_dir() => return Err(Failure::new(format!("{} is a folder: name a file", self.name))),
            Some(path) => {
                let file = File::open(path).map_err(cannot_read)?;
                let size = file.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
                (Box::new(BufReader::with_capacity(BUFFER, file)), size.and_then(|size| size.try_into().ok()))
            }
        };
        let mut head = Head::of(raw);
        if let Some(error) = head.error.take() {
            return Err(cannot_read(error));
        }
        let is_packed = head.bytes.starts_with(&[0x1f, 0x8b]);
        if is_packed {
            head = Head::of(Box::new(BufReader::with_capacity(BUFFER, MultiGzDecoder::new(head.into_stream()))));
        }
        if let Some(encoding) = wide::Encoding::of(&head.bytes) {
            head = Head::of(Box::new(wide::Decoder::new(head.into_stream(), encoding)));
            wide::declare_utf8(&mut head.bytes);
        }
        Ok(match self.framing.is_lines(&mut head, limits) {
            true => Content::Lines(LineSplitter::new(head.into_stream(), limits)),
            false => Content::Document(Document { stream: head.into_stream(), size: size.filter(|_| !is_packed) }),
        })
    }
}

/// The whole text of a small file of settings, in any of the forms that an input may have.
pub fn read_text(path: &Path) -> Result<String, Failure> {
    let (source, limits) = (Source { framing: Framing::NamedDocument, ..Source::new(path, false) }, Limits::default());
    let Content::Document(document) = source.open(&limits)? else { return Ok(String::new()) };
    let text = document.read(&limits).and_then(|bytes| Ok(utf8(&bytes)?.trim_start_matches('\u{feff}').to_owned()));
    text.map_err(|report| Failure::new(format!("cannot read {}: {report}", source.name)))
}

/// One resource's text, still to be read.
pub struct Document {
    stream: Stream,
    /// About how many bytes it has, if that can be told without reading it.
    pub size: Option<usize>,
}

impl Document {
    /// Reads it whole.
    pub fn read(self, limits: &Limits) -> Result<Vec<u8>, Report> {
        let limit = limits.input_bytes;
        let mut bytes = Vec::with_capacity(self.size.unwrap_or(0).min(limit).min(64 << 20));
        let most = u64::try_from(limit).unwrap_or(u64::MAX).saturating_add(1);
        self.stream.take(most).read_to_end(&mut bytes).map_err(unreadable)?;
        wof_fhir_models::__private::check_size(bytes.len(), limits).map(|()| bytes)
    }
}

const BUFFER: usize = 64 << 10;

/// The first bytes of a stream, and the rest of it. An error is held until those bytes have been used.
struct Head {
    bytes: Vec<u8>,
    rest: Option<Stream>,
    error: Option<io::Error>,
}

impl Head {
    fn of(stream: Stream) -> Self {
        let mut head = Self { bytes: Vec::new(), rest: Some(stream), error: None };
        head.grow(4096);
        head
    }

    /// Takes up to this many more bytes. Tells whether there were any.
    fn grow(&mut self, more: u16) -> bool {
        let (Some(rest), before) = (&mut self.rest, self.bytes.len()) else { return false };
        self.bytes.reserve(more.into());
        self.error = rest.take(more.into()).read_to_end(&mut self.bytes).err();
        if self.error.is_some() || self.bytes.len() - before < more.into() {
            self.rest = None;
        }
        self.bytes.len() > before
    }

    fn into_stream(self) -> Stream {
        let rest = self.rest.unwrap_or_else(|| Box::new(BufReader::with_capacity(1, End(self.error))));
        Box::new(Cursor::new(self.bytes).chain(rest))
    }
}

/// The end of a stream, with the error that ended it, if one did.
struct End(Option<io::Error>);

impl Read for End {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
