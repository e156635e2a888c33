//! `wof-fhir explain CODE`: a section of the manual's page of issue codes.

use std::io::Write;

use wof_fhir_models::__private::nearest;
use wof_fhir_models::IssueCode;

use crate::status::{Failure, Status};
use crate::terminal::{self, BOLD, PLAIN, Pen};

const PAGE: &str = include_str!("../issue-codes.md");

pub fn list() -> Result<Status, Failure> {
    let (pen, mut out) = (Pen::for_stdout(), String::new());
    for code in IssueCode::ALL {
        pen.put(&mut out, BOLD, &format!("{code:27}"));
        out.extend([code.summary(), "\n"]);
    }
    print(&out)
}

pub fn explain(code: IssueCode) -> Result<Status, Failure> {
    let (pen, mut out) = (Pen::for_stdout(), String::new());
    pen.put(&mut out, BOLD, code.as_str());
    out.push('\n');
    let section = PAGE.lines().skip_while(|line| line.strip_prefix("### ") != Some(code.as_str())).skip(1);
    let mut is_example = false;
    for line in section.take_while(|line| !line.starts_with("##")) {
        if line.starts_with("```") {
            is_example = !is_example;
            continue;
        }
        out.push_str(if is_example { "    " } else { "" });
        pen.put(&mut out, PLAIN, line);
        out.push('\n');
    }
    print(&format!("{}\n", out.trim_end()))
}

/// The error for a name that is nearly an issue code.
pub fn near(name: &str) -> Option<Failure> {
    let near = nearest(name, IssueCode::ALL.iter().map(|code| code.as_str()))?;
    Some(Failure::new(format!("`{name}` is no issue code and no known profile: did you mean `{near}`?")))
}

fn print(text: &str) -> Result<Status, Failure> {
    let mut out = terminal::stdout();
    out.write_all(text.as_bytes())?;
    out.flush()?;
    Ok(Status::Success)
}
