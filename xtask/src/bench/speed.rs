//! Times every case in interleaved rounds, each beside the baseline on the same text.

use std::path::Path;

use anyhow::{Context, Result};

use super::subject::Subject;
use super::{Corpora, median, print_row};

/// Each case's name in the programs, the baseline's case, and its label.
const GENERAL: [(&str, &str, &str); 6] = [
    ("scan", "read", "scan only (IgnoredAny)"),
    ("read", "read", "read"),
    ("serde", "read", "read through serde"),
    ("validate", "read", "read and validate"),
    ("write", "write", "write"),
    ("write-serde", "write", "write through serde"),
];

struct Row<'a> {
    label: String,
    case: &'static str,
    baseline: &'static str,
    corpus: &'a Path,
    cells: Vec<Cell>,
}

#[derive(Default, Clone)]
struct Cell {
    /// The baseline's time over the subject's, for each round.
    ratios: Vec<f64>,
    refused: f64,
}

/// The first subject is the baseline.
pub fn print(subjects: &[&Subject], corpora: &Corpora, rounds: u16) -> Result<()> {
    let cells = vec![Cell::default(); subjects.len()];
    let row = |label, case, baseline, corpus| Row { label, case, baseline, corpus, cells: cells.clone() };
    let mut rows = Vec::new();
    for (name, corpus) in [("examples", corpora.examples.as_path()), ("bulk mix", &corpora.bulk)] {
        rows.extend(GENERAL.map(|(case, baseline, label)| row(format!("{name}: {label}"), case, baseline, corpus)));
    }
    rows.push(row("read as WofConnectPatient".into(), "patient", "read", &corpora.patients));
    rows.push(row("read as PcaPartnerService".into(), "service", "read", &corpora.services));

    let mut workers = subjects.iter().map(|subject| subject.start()).collect::<Result<Vec<_>>>()?;
    for _ in 0..rounds {
        for row in &mut rows {
            let baseline = workers.first_mut().context("no baseline")?.pass(row.baseline, row.corpus)?;
            let (baseline, _) = baseline.context("the baseline lacks a case")?;
            for (worker, cell) in workers.iter_mut().zip(&mut row.cells) {
                if let Some((time, refused)) = worker.pass(row.case, row.corpus)? {
                    cell.ratios.push(baseline / time);
                    cell.refused = refused;
                }
            }
        }
    }
    print_row("\nspeed, as a multiple of Value's", subjects.iter().map(|subject| subject.name.into()).collect());
    for row in rows {
        print_row(&row.label, row.cells.into_iter().map(Cell::text).collect());
    }
    Ok(())
}

impl Cell {
    fn text(self) -> String {
        match median(self.ratios) {
            None => "-".into(),
            Some(ratio) if self.refused > 0.0 => format!("({} refused) {ratio:.2}", self.refused),
            Some(ratio) => format!("{ratio:.2}"),
        }
    }
}
