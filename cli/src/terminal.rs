//! Text for people: colour on a terminal only, and nothing from a file that could drive one.

use std::fmt::{Display, Write as _};
use std::io::{self, BufWriter, IsTerminal, Write};

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use wof_fhir_models::__private::printable;
use wof_fhir_models::{Issue, IssueKind, Severity};

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const CYAN: Style = AnsiColor::Cyan.on_default();

/// Writes text for one stream, in colour if it takes that.
#[derive(Clone, Copy)]
pub struct Pen {
    colour: bool,
}

impl Pen {
    pub const NO_COLOUR: Self = Self { colour: false };

    pub fn for_stdout() -> Self {
        Self::of(&io::stdout())
    }

    pub fn for_stderr() -> Self {
        Self::of(&io::stderr())
    }

    fn of(stream: &(impl RawStream + IsTerminal)) -> Self {
        Self { colour: IsTerminal::is_terminal(stream) && AutoStream::choice(stream) != ColorChoice::Never }
    }

    /// Appends text, with its control characters escaped.
    pub fn put(self, out: &mut String, style: Style, text: &str) {
        match self.colour {
            true => _ = write!(out, "{style}{}{style:#}", printable(text)),
            false => out.push_str(&printable(text)),
        }
    }

    pub fn has_colour(self) -> bool {
        self.colour
    }

    /// Appends one line: `file:line:column: severity: path: message [rule, profile]`.
    pub fn issue(self, out: &mut String, file: &str, issue: &Issue) {
        self.put(out, BOLD, &format!("{}: ", place(file, issue)));
        self.issue_at(out, &issue.path(), issue);
        out.push('\n');
    }

    /// Appends `severity: path: message [rule, profile]`.
    pub fn issue_at(self, out: &mut String, path: &str, issue: &Issue) {
        let style = match issue.severity() {
            Severity::Error => RED,
            Severity::Warning => YELLOW,
            _ => CYAN,
        };
        self.put(out, style, &format!("{}: ", issue.severity()));
        if !path.is_empty() {
            self.put(out, BOLD, &format!("{path}: "));
        }
        self.put(out, PLAIN, &with_flag_names(issue.message().into()));
        if issue.kind() == IssueKind::Syntax && issue.message().ends_with("NDJSON") {
            out.push_str(" (--ndjson)");
        }
        let source: Vec<_> = issue.rule().into_iter().chain(issue.profile()).collect();
        if !source.is_empty() {
            self.put(out, DIM, &format!(" [{}]", source.join(", ")));
        }
    }
}

/// `file:line:column`, or the file alone.
pub fn place(file: &str, issue: &Issue) -> String {
    issue.position().map_or_else(|| file.into(), |at| format!("{file}:{}:{}", at.line, at.column))
}

/// Standard output, buffered. Text passes unchanged, except where an old Windows console needs colours translated.
pub fn stdout() -> impl Write {
    let choice = if Pen::for_stdout().colour { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
    BufWriter::with_capacity(64 << 10, AutoStream::new(io::stdout(), choice))
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn tell(text: &str) {
    let choice = if Pen::for_stderr().colour { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
    let _ = AutoStream::new(io::stderr(), choice).write_all(text.as_bytes());
}

/// Says why something could not be done.
pub fn error(lines: &[String]) {
    labelled(RED, "error: ", lines);
}

/// Says what may not be as the user expects.
pub fn warning(message: impl Display) {
    labelled(YELLOW, "warning: ", &[message.to_string()]);
}

fn labelled(style: Style, label: &str, lines: &[String]) {
    let (pen, mut out) = (Pen::for_stderr(), String::new());
    pen.put(&mut out, style, label);
    for (index, line) in lines.iter().enumerate() {
        out.push_str(if index > 0 { "  " } else { "" });
        pen.put(&mut out, PLAIN, line);
        out.push('\n');
    }
    tell(&out);
}

/// `1 file`, `2 files`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A message of the library, with each limit named by the flag that sets it.
pub fn with_flag_names(message: String) -> String {
    const FLAGS: [(&str, &str); 7] = [
        ("`Limits::depth`", "--max-depth"),
        ("`Limits::input_bytes`", "--max-input-bytes"),
        ("`Limits::elements`", "--max-elements"),
        ("`Limits::line_bytes`", "--max-line-bytes"),
        ("`Limits::issues`", "--max-issues"),
        ("`Limits::path_steps`", "--max-path-steps"),
        ("`Limits::document_steps`", "--max-document-steps"),
    ];
    match message.contains("`Limits::") {
        true => FLAGS.iter().fold(message, |message, (field, flag)| message.replace(field, flag)),
        false => message,
    }
}
