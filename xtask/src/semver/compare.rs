//! Which differences between two listings break a program that was written for the first.

use super::listing::{EXHAUSTIVE, Listing, Mark, Member};

/// One line for each break.
pub fn breaks(released: &Listing, current: &Listing) -> Vec<String> {
    let mut found = Vec::new();
    for (alias, path) in &released.aliases {
        if current.shortest(alias) != current.shortest(path) {
            found.push(format!("{alias} is no longer a name of {path}"));
        }
    }
    for (path, before) in &released.types {
        let Some(now) = current.types.get(current.shortest(path)) else {
            found.push(format!("{path} is gone"));
            continue;
        };
        // A type may get a better name, if the old one stays as an alias.
        let before: Vec<_> = before.iter().map(|was| was.map_paths(&|path| current.shortest(path).into())).collect();
        found.extend(of_type(&before, now).into_iter().map(|fault| format!("{path}: {fault}")));
    }
    found
}

fn of_type(before: &[Member], now: &[Member]) -> Vec<String> {
    let changed = before.iter().filter_map(|was| match named(now, &was.name) {
        None => Some(format!("`{was}` is gone")),
        Some(is) => change(was, is).map(|how| format!("{how}: `{was}` is now `{is}`")),
    });
    let is_exhaustive = named(before, EXHAUSTIVE).is_some();
    let added = now.iter().filter(|is| named(before, &is.name).is_none()).filter_map(|is| {
        if is.marks.contains(&Mark::Needed) {
            return Some(format!("a new mandatory setter: `{is}`"));
        }
        let is_part = !is.name.starts_with('[') && !is.name.ends_with("()");
        (is_exhaustive && is_part).then(|| format!("an exhaustive type has a new member: `{is}`"))
    });
    changed.chain(added).collect()
}

fn named<'a>(members: &'a [Member], name: &str) -> Option<&'a Member> {
    members.iter().find(|member| member.name == name)
}

fn change(was: &Member, is: &Member) -> Option<&'static str> {
    let gained = is.marks.iter().filter(|mark| !was.marks.contains(mark)).filter_map(|mark| match mark {
        Mark::Needed => Some("a new mandatory setter"),
        Mark::Fixed | Mark::Switch => Some("the setter no longer takes a value"),
        Mark::To(targets) => {
            let is_covered = |mark: &Mark| matches!(mark, Mark::To(old) if old.iter().all(|ty| targets.contains(ty)));
            (!was.marks.iter().any(is_covered)).then_some("the setter takes fewer kinds of reference")
        }
        Mark::Codes(_) => None,
    });
    let lost = was.marks.iter().filter(|mark| !is.marks.contains(mark)).filter_map(|mark| match mark {
        Mark::Switch => Some("the setter without arguments is gone"),
        Mark::Codes(_) => Some("the setter no longer takes the enum"),
        Mark::Needed | Mark::Fixed | Mark::To(_) => None,
    });
    (was.ty != is.ty).then_some("changed").into_iter().chain(gained).chain(lost).next()
}
