//! The verdict on one resource: the library's reader, then the library's checker.

use std::borrow::Cow;
use std::sync::OnceLock;

use wof_fhir_models::__private::{
    Base, Definition, Guide, Question, Request, check, check_past, errors_beside, name_owners, with_room_for_waived,
};
use wof_fhir_models::{FhirVersion, Issue, Limits, Reader, Report, Terminology};

use super::terminology::Server;
use crate::args::Validate;
use crate::catalogue::{Catalogue, tables};
use crate::resource::{AnyResource, Read, Reading, Text, each_claim};
use crate::status::Failure;

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

pub struct Checker {
    catalogue: Catalogue,
    /// What `--profile` names.
    profile: Option<&'static Definition>,
    /// Where every resource's URLs are looked up.
    guides: Vec<&'static Guide>,
    release: Option<FhirVersion>,
    reader: Reader,
    pub limits: Limits,
    errors_only: bool,
    /// Whether a fault may be waived or in a baseline, and so must hide no other.
    has_known_faults: bool,
    pub server: Option<Server>,
}

impl Checker {
    pub fn new(mut catalogue: Catalogue, options: &Validate, limits: Limits) -> Result<Self, Failure> {
        let (mut profile, mut release) = (None, catalogue.release);
        let mut guides = Vec::from_iter(catalogue.packages());
        if let Some(wanted) = &options.profile {
            match (catalogue.find(wanted), base_type(wanted, release.unwrap_or(FhirVersion::R4))) {
                (Ok(found), _) if found.is_of_resource() => {
                    guides.extend(found.definition.guide.is_none().then_some(found.shelf.guide));
                    (profile, release) = (Some(found.definition), Some(found.shelf.release));
                }
                (_, Some(base)) => profile = Some(base),
                (Ok(found), None) => {
                    let (name, ty) = (&found.definition.name, found.definition.type_name().unwrap_or("a datatype"));
                    return Err(Failure::new(format!(
                        "{name} constrains {ty}: --profile takes a profile of a resource"
                    )));
                }
                (Err(failure), None) => return Err(failure),
            }
        }
        let server = Server::open(options, catalogue.library.take())?;
        let has_known_faults = options.known.waivers.is_some() || options.known.baseline_file().is_some();
        let limits = if has_known_faults { with_room_for_waived(limits) } else { limits };
        let (reader, errors_only) = (Reader::with_limits(limits), options.errors_only);
        Ok(Self { catalogue, profile, guides, release, reader, limits, errors_only, has_known_faults, server })
    }

    pub fn check(&self, text: Text<'_>) -> Report {
        let reading =
            Reading { reader: &self.reader, catalogue: &self.catalogue, release: self.release, lenient: false };
        let Read { value: resource, mut faults, origin } = match AnyResource::read(text, &reading) {
            Ok(read) => read,
            Err(faults) => match AnyResource::read(text, &Reading { lenient: true, ..reading }) {
                Ok(read) => Read { faults, ..read },
                Err(fatal) => return with_cause(faults, fatal),
            },
        };
        let (node, guides, limits) = (resource.node(), &*self.guides_for(&resource), &self.limits);
        let question = Question { profile: self.profile, guides, origin, limits };
        if self.errors_only && self.server.is_none() && faults.is_valid() && question.is_surely_valid(node, None) {
            return faults;
        }
        let request = Request {
            profiles: self.profile.as_slice(),
            guides,
            just_read: true,
            errors_only: self.errors_only,
            limits,
            terminology: self.server.as_ref().map(|server| server as &dyn Terminology),
        };
        let others = match (faults.is_valid(), self.has_known_faults) {
            (true, _) => check(node, &request, None),
            (false, true) => check_past(&faults, node, &request, None),
            (false, false) => errors_beside(&faults, node, &request),
        };
        faults.extend(text.locate(others));
        name_owners(node, &mut faults);
        faults
    }

    /// A shipped guide takes part when a `meta.profile` leads to it. With `--profile` none is added, since the
    /// profile's Rust type knows its own guide alone, and the two must agree.
    fn guides_for(&self, resource: &AnyResource) -> Cow<'_, [&'static Guide]> {
        let mut guides = Cow::Borrowed(self.guides.as_slice());
        if self.profile.is_some_and(|profile| profile.guide.is_some()) {
            return guides;
        }
        each_claim(resource.node(), &mut |canonical| {
            let shelf = self.catalogue.claimed(canonical).map(|profile| profile.shelf);
            if let Some(shelf) = shelf.filter(|shelf| shelf.release == resource.release())
                && !guides.iter().any(|known| std::ptr::eq(*known, shelf.guide))
            {
                guides.to_mut().push(shelf.guide);
            }
        });
        guides
    }
}

/// The faults of a text that cannot be read at all. One of them says so, so that no waiver makes it valid.
fn with_cause(mut faults: Report, fatal: Report) -> Report {
    if faults.errors().all(Issue::can_be_waived) {
        faults.extend(fatal.into_iter().filter(|issue| !issue.can_be_waived()));
    }
    faults
}

/// A resource type's own name or URL, as a profile that demands that type and nothing more.
fn base_type(wanted: &str, release: FhirVersion) -> Option<&'static Definition> {
    let name = wanted.strip_prefix(CORE).map_or(Some(wanted), |rest| rest.split('|').next())?;
    let mut types = tables(release).resources.iter().map(|info| info().name);
    let name = types.find(|found| found.eq_ignore_ascii_case(name))?;
    Some(Box::leak(Box::new(Definition {
        url: format!("{CORE}{name}").into(),
        version: "".into(),
        name: name.into(),
        base: Base::Named(name.into()),
        contexts: Cow::Borrowed(&[]),
        modifier: false,
        text: "{}".into(),
        parts: &[],
        guide: None,
        parsed: OnceLock::new(),
    })))
}
