//! The types of a guide that is not shipped. `cargo xtask bench --us-core` generates them, and `profile_of`.

use std::cell::Cell;

use harness::{Pass, reading};
use wof_fhir_models::BaseType;
use wof_fhir_models::prelude::*;

#[path = "../models/share.rs"]
mod share;

#[allow(unused, deprecated)]
mod guide {
    include!("../../target/bench/us-core/generated/mod.rs");
}

include!("../../target/bench/us-core/profile_of.rs");

/// How to read a text as one profile's type, and to tell whether that needs the full checker.
#[derive(Clone, Copy)]
struct Profile {
    read: fn(&str) -> Option<()>,
    is_unsure: fn(&str) -> bool,
}

fn profile<T: Fhir<Base: BaseType>>() -> Profile {
    Profile { read: |text| std::hint::black_box(T::from_json(text)).ok().map(drop), is_unsure: share::is_unsure::<T> }
}

pub fn read(text: &str) -> Option<()> {
    (profile_of(text)?.read)(text)
}

pub fn run(case: &str, texts: &[String]) -> Option<Pass> {
    // A program knows which type it reads, so finding that is not timed.
    let (profiles, at) = (texts.iter().map(|text| profile_of(text)).collect::<Option<Vec<_>>>()?, Cell::new(0));
    let next = || profiles[at.replace(at.get() + 1)];
    Some(match case {
        "guide" => reading(texts, |text| (next().read)(text)),
        "guide-unsure" => reading(texts, |text| (!(next().is_unsure)(text)).then_some(())),
        _ => return None,
    })
}
