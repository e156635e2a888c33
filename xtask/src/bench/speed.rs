//! Times every case in interleaved rounds, each beside the baseline on the same text.

use std::path::Path;

use anyhow::{Context, Result};

use super::subject::Worker;
use super::{Corpora, median, print_row};

/// Each case's name in the programs, the baseline's case, and its label.
const GENERAL: [(&str, &str, &str); 7] = [
    ("scan", "read", "scan only (IgnoredAny)"),
    ("read", "read", "read"),
    ("serde", "read", "read through serde"),
    ("validate", "read", "read, then validate()"),
    ("valid", "read", "json_validated"),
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

/// The first worker is the baseline.
pub fn print(mut workers: Vec<Worker>, corpora: &Corpora, rounds: u16) -> Result<()> {
    let cells = vec![Cell::default(); workers.len()];
    let row = |label, case, baseline, corpus| Row { label, case, baseline, corpus, cells: cells.clone() };
    let mut rows = Vec::new();
    for (name, corpus) in [("examples", corpora.examples.as_path()), ("bulk mix", &corpora.bulk)] {
        rows.extend(GENERAL.map(|(case, baseline, label)| row(format!("{name}: {label}"), case, baseline, corpus)));
    }
    rows.push(row("read as WofConnectPatient".into(), "patient", "read", &corpora.patients));
    rows.push(row("read as PcaPartnerService".into(), "service", "read", &corpora.services));
    rows.extend(corpora.us_core.iter().map(|corpus| row("read as US Core's types".into(), "guide", "read", corpus)));
    rows.push(row("write a WofConnectPatient".into(), "patient-write", "write", &corpora.patients));
    rows.push(row("write a PcaPartnerService".into(), "service-write", "write", &corpora.services));
    rows.push(row("refuse a WofConnectPatient".into(), "patient", "read", &corpora.invalid_patients));
    rows.push(row("refuse a PcaPartnerService".into(), "service", "read", &corpora.invalid_services));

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
    print_row("\nspeed, as a multiple of Value's", workers.iter().map(|worker| worker.name.into()).collect());
    for row in &rows {
        print_row(&row.label, row.cells.iter().map(Cell::text).collect());
    }
    print_row("\nvalid inputs that the quick path settles", Vec::new());
    rows.iter().try_for_each(|row| print_quick_share(row, &mut workers))
}

/// The case `CASE-unsure` counts the valid inputs that reach the full checker.
fn print_quick_share(row: &Row<'_>, workers: &mut [Worker]) -> Result<()> {
    let inputs = std::fs::read_to_string(row.corpus)?.lines().count() as f64;
    for (worker, cell) in workers.iter_mut().zip(&row.cells).filter(|(_, cell)| cell.refused < inputs) {
        if let Some((_, unsure)) = worker.pass(&format!("{}-unsure", row.case), row.corpus)? {
            print_row(&row.label, vec![format!("{:.1}%", 100.0 * (1.0 - unsure / (inputs - cell.refused)))]);
        }
    }
    Ok(())
}

impl Cell {
    fn text(&self) -> String {
        match median(self.ratios.clone()) {
            None => "-".into(),
            Some(ratio) => {
                let refused = if self.refused > 0.0 { format!("({} refused) ", self.refused) } else { String::new() };
                format!("{refused}{ratio:.0$}", if ratio < 0.1 { 3 } else { 2 })
            }
        }
    }
}
