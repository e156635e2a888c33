//! `wof-fhir convert`: reads a resource, or NDJSON, and writes it as JSON or XML.

use std::io::{self, IsTerminal, Write};

use wof_fhir_models::__private::on_line;
use wof_fhir_models::{FhirVersion, Reader, Report};

use crate::args::{Convert, Syntax};
use crate::catalogue::Catalogue;
use crate::input::{Content, Source};
use crate::resource::{AnyResource, Read, Reading, Text};
use crate::status::{Failure, Status};
use crate::terminal::{self, Pen};

pub fn run(options: &Convert) -> Result<Status, Failure> {
    let (limits, release) = (options.limits.limits(), options.fhir.map(FhirVersion::from));
    let (reader, catalogue) = (Reader::with_limits(limits), Catalogue::shipped(release));
    let reading = Reading { reader: &reader, catalogue: &catalogue, release, lenient: options.lenient };
    let source = Source::new(&options.file, options.ndjson);
    let mut output = Output { out: terminal::stdout(), name: &source.name, options, status: Status::Success };
    match source.open(&limits)? {
        Content::Document(document) => {
            let read = document.read(&limits).and_then(|bytes| AnyResource::read(Text::document(&bytes)?, &reading));
            output.put(read, options.pretty)?;
        }
        Content::Lines(mut lines) => {
            let mut bytes = Vec::new();
            while let Some(taken) = lines.next_into(&mut bytes) {
                let line = lines.number();
                let read =
                    taken.and_then(|()| match Text::line(&bytes).and_then(|text| AnyResource::read(text, &reading)) {
                        Ok(read) => Ok(Read { faults: on_line(read.faults, line), ..read }),
                        Err(report) => Err(on_line(report, line)),
                    });
                bytes.clear();
                if options.to == Syntax::Xml && lines.next_into(&mut bytes).is_some() {
                    let message = "has more than one resource, and an XML document holds one: convert each line alone";
                    return Err(Failure::new(format!("{} {message}", source.name)));
                }
                output.put(read, options.pretty && options.to == Syntax::Xml)?;
            }
        }
    }
    output.out.flush()?;
    Ok(output.status)
}

struct Output<'a, W> {
    out: W,
    name: &'a str,
    options: &'a Convert,
    status: Status,
}

impl<W: Write> Output<'_, W> {
    /// Writes the resource to standard output, and its faults to standard error.
    fn put(&mut self, read: Result<Read<AnyResource>, Report>, pretty: bool) -> io::Result<()> {
        let written = read.and_then(|read| {
            self.tell(&read.faults);
            read.value.write(self.options.to, pretty)
        });
        match written {
            Ok(text) => writeln!(self.out, "{}", escape_controls(text, self.options.to).trim_end()),
            Err(report) => {
                self.tell(&report);
                self.status = Status::Invalid;
                Ok(())
            }
        }
    }

    fn tell(&self, report: &Report) {
        if !report.issues().is_empty() {
            let (pen, mut text) = (Pen::for_stderr(), String::new());
            report.issues().iter().for_each(|issue| pen.issue(&mut text, self.name, issue));
            terminal::tell(&text);
        }
    }
}

/// Escapes what JSON and XML allow raw but a terminal would obey. Such characters can only be inside values.
fn escape_controls(text: String, syntax: Syntax) -> String {
    let is_unsafe = |c: char| matches!(c, '\u{7f}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    // In a narrative's comments and CDATA a reference is not the character, so XML for a file is left as it is.
    if !text.contains(is_unsafe) || syntax == Syntax::Xml && !io::stdout().is_terminal() {
        return text;
    }
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match syntax {
            _ if !is_unsafe(c) => out.push(c),
            Syntax::Json => out.push_str(&format!("\\u{:04x}", u32::from(c))),
            Syntax::Xml => out.push_str(&format!("&#x{:x};", u32::from(c))),
        }
    }
    out
}
