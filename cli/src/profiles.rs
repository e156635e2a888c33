//! `wof-fhir profiles`: the known profiles as a table.

use std::collections::HashSet;
use std::io::Write;

use crate::args::Profiles;
use crate::catalogue::{Catalogue, Origin, Profile};
use crate::status::{Failure, Status};
use crate::terminal::{self, BOLD, PLAIN, Pen};

pub fn run(options: &Profiles) -> Result<Status, Failure> {
    let catalogue = Catalogue::open(&options.guides)?;
    let is_listed = |origin| match catalogue.packages() {
        Some(_) => origin == Origin::Packages,
        None => options.all || origin != Origin::Core,
    };
    let mut profiles = Vec::new();
    for shelf in catalogue.shelves().filter(|shelf| is_listed(shelf.origin)) {
        let mut own: Vec<_> = shelf.profiles().filter(|profile| options.all || profile.is_of_resource()).collect();
        own.sort_by_key(|profile| profile.definition.name.to_lowercase());
        profiles.extend(own);
    }
    // A guide also carries what it needs of others. Such a copy is listed only if no guide has a type for it.
    let key = |profile: &Profile| (profile.shelf.release, &profile.definition.url, &profile.definition.version);
    let mut seen: HashSet<_> = profiles.iter().filter(|profile| profile.is_typed()).map(key).collect();
    profiles.retain(|profile| profile.is_typed() || seen.insert(key(profile)));

    let heading = ["NAME", "TYPE", "FHIR", "GUIDE", "VERSION", "URL"].map(String::from);
    let rows: Vec<_> = [heading].into_iter().chain(profiles.iter().map(row)).collect();
    let mut out = terminal::stdout();
    out.write_all(table(&rows).as_bytes())?;
    out.flush()?;
    Ok(Status::Success)
}

fn row(Profile { definition, shelf }: &Profile) -> [String; 6] {
    let guide = match shelf.origin {
        Origin::Packages => "package".into(),
        Origin::Shipped(module) => module.replace('_', "-"),
        Origin::Core => "core".into(),
    };
    let (ty, release) = (definition.type_name().unwrap_or_default(), shelf.release.to_string());
    [&*definition.name, ty, &release, &guide, &definition.version, &definition.url]
        .map(|cell| if cell.is_empty() { "-" } else { cell }.into())
}

fn table(rows: &[[String; 6]]) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
    let widths = [0, 1, 2, 3, 4].map(|column| width(column).unwrap_or(0).min(48));
    let (pen, mut out) = (Pen::for_stdout(), String::new());
    for (index, [cells @ .., url]) in rows.iter().enumerate() {
        let cells: String = cells.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        pen.put(&mut out, if index == 0 { BOLD } else { PLAIN }, &(cells + url));
        out.push('\n');
    }
    out
}
