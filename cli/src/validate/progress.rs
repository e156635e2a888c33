//! Progress of a long run, on standard error: one line that is redrawn on a terminal, and a line now and then in a log.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use super::tally::Tally;
use crate::terminal::{self, counted};

const FIRST_ON_TERMINAL: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(200);
const IN_LOG: Duration = Duration::from_secs(5);

pub struct Progress {
    is_terminal: bool,
    due: Instant,
    /// The width of the line that is showing.
    shown: usize,
}

impl Progress {
    pub fn start() -> Self {
        let is_terminal = io::stderr().is_terminal();
        Self { is_terminal, due: Instant::now() + if is_terminal { FIRST_ON_TERMINAL } else { IN_LOG }, shown: 0 }
    }

    /// Shows the counts so far, if it is time to.
    pub fn show(&mut self, tally: &Tally) {
        let now = Instant::now();
        if now < self.due {
            return;
        }
        let (resources, megabytes) = (counted(tally.resources, "resource"), tally.bytes / 1_000_000);
        let line = format!("checking: {resources}, {megabytes} MB, {} invalid", tally.invalid);
        if self.is_terminal {
            terminal::tell(&format!("\r{line:0$}", self.shown));
            (self.due, self.shown) = (now + REDRAW, self.shown.max(line.len()));
        } else {
            terminal::tell(&(line + "\n"));
            self.due = now + IN_LOG;
        }
    }

    /// Makes room for other output.
    pub fn clear(&mut self) {
        if self.shown > 0 {
            terminal::tell(&format!("\r{}\r", " ".repeat(std::mem::take(&mut self.shown))));
        }
    }
}
