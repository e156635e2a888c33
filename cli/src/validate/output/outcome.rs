//! `--format json`: an OperationOutcome for each resource, which names its file.

use wof_fhir_models::__private::{printable, push_string};
use wof_fhir_models::Report;

use crate::terminal::with_flag_names;

const FILE_EXTENSION: &str = "http://hl7.org/fhir/StructureDefinition/operationoutcome-file";

pub fn write(file: &str, report: &Report, out: &mut String) {
    let outcome = with_flag_names(report.to_outcome_json());
    // The first comma follows `resourceType`.
    let (head, issues) = outcome.split_once(',').unwrap_or_default();
    out.extend([head, r#","extension":[{"url":""#, FILE_EXTENSION, r#"","valueString":"#]);
    push_string(&printable(file), out);
    out.extend(["}],", issues, "\n"]);
}
