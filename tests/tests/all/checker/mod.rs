//! The checker, with rules that are resolved at run time from small definitions.
//!
//! JSON here has `'` for `"`, and FHIRPath within it has `` ` `` for `'`.

mod answers;
mod base;
mod bindings;
mod bundles;
mod codes;
mod cross_version;
mod errata;
mod extensions;
mod links;
mod narrative;
mod slicing;
mod steps;
mod stricter;
mod values;

use wof_fhir_codegen::__private::{FhirVersion, Library, LoadOptions, Resolution};
use wof_fhir_models::__private::{Guide, Request, check};
use wof_fhir_models::prelude::*;
use wof_fhir_models::{IssueKind, Limits};

use crate::quick::Tally;

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

fn quoted(json: &str) -> String {
    json.replace('\'', "\"").replace('`', "'").replace("core:", CORE)
}

/// A profile whose URL is `urn:NAME`. Each line of `rows` is an element's id below the root, then its properties.
fn profile(name: &str, ty: &str, rows: &str) -> String {
    let element = |row: &str| {
        let (id, properties) = row.split_once(' ').unwrap_or((row, "'short':'-'"));
        let steps = id.split('.').filter_map(|step| step.split(':').next()).filter(|step| !step.is_empty());
        let path: Vec<_> = [ty].into_iter().chain(steps).collect();
        let slice = id.rsplit('.').next().and_then(|last| last.split_once(':'));
        let slice = slice.map(|(_, name)| format!("'sliceName':'{name}',")).unwrap_or_default();
        format!("{{'path':'{}',{slice}{properties}}}", path.join("."))
    };
    let elements: Vec<_> = rows.lines().map(str::trim).filter(|row| !row.is_empty()).map(element).collect();
    let head = format!("'resourceType':'StructureDefinition','url':'urn:{name}','type':'{ty}'");
    format!("{{{head},'baseDefinition':'core:{ty}','differential':{{'element':[{}]}}}}", elements.join(","))
}

/// A definition with more properties, which take the place of any that it has.
fn with(definition: &str, properties: &str) -> String {
    format!("{},{properties}}}", definition.strip_suffix('}').unwrap())
}

/// The property that slices a list. `by` is a list such as `value:system,exists:period`.
fn sliced(by: &str, more: &str) -> String {
    let pairs = by.split(',').filter_map(|pair| pair.split_once(':'));
    let by: Vec<_> = pairs.map(|(kind, path)| format!("{{'type':'{kind}','path':'{path}'}}")).collect();
    format!("'slicing':{{'discriminator':[{}]{}{more}}}", by.join(","), if more.is_empty() { "" } else { "," })
}

fn resolve(version: FhirVersion, definitions: &[String], forgives_looser_bounds: bool) -> Resolution {
    let folder = tempfile::tempdir().unwrap();
    for (index, definition) in definitions.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{index}.json")), quoted(definition)).unwrap();
    }
    let options = LoadOptions { fhir_version: Some(version), forgives_looser_bounds, ..LoadOptions::default() };
    Resolution::of_packages(&Library::open(&[folder.path()], &options).unwrap())
}

/// Checks resources of one type against some definitions, and against `urn:p` if that is among them.
struct Rules {
    version: FhirVersion,
    /// The properties that every resource has.
    head: String,
    guide: &'static Guide,
}

impl Rules {
    fn r4(ty: &str, definitions: &[String]) -> Self {
        Self::of(FhirVersion::R4, ty, &resolve(FhirVersion::R4, definitions, false))
    }

    fn r5(ty: &str, definitions: &[String]) -> Self {
        Self::of(FhirVersion::R5, ty, &resolve(FhirVersion::R5, definitions, false))
    }

    fn core(ty: &str) -> Self {
        Self::of(FhirVersion::R4, ty, &Resolution::default())
    }

    /// The rules of one R4 profile.
    fn rows(ty: &str, rows: &str) -> Self {
        Self::r4(ty, &[profile("p", ty, rows)])
    }

    fn of(version: FhirVersion, ty: &str, resolution: &Resolution) -> Self {
        assert!(resolution.errors.is_empty(), "{:?}", resolution.errors);
        let required = match ty {
            "Observation" => ",'status':'final','code':{'text':'a'}",
            "List" => ",'status':'current','mode':'working'",
            "Bundle" => ",'type':'collection'",
            _ => "",
        };
        let head = format!("'resourceType':'{ty}'{required}");
        Self { version, head, guide: Box::leak(Box::new(Guide::from_text(resolution.guide_text()))) }
    }

    fn report(&self, properties: &str) -> Report {
        self.report_within(properties, &Limits::default())
    }

    fn report_within(&self, properties: &str, limits: &Limits) -> Report {
        fn run<T: Fhir>(text: &str, request: &Request<'_>) -> Report {
            T::from_json(text).map_or_else(|report| report, |value| value.with_node(|node| check(node, request, None)))
        }
        let text = quoted(&format!("{{{}{}{properties}}}", self.head, if properties.is_empty() { "" } else { "," }));
        let profile = self.guide.definition("urn:p");
        let request = Request {
            profiles: profile.as_slice(),
            guides: &[self.guide],
            just_read: true,
            errors_only: false,
            limits,
            terminology: None,
        };
        // Each rule that is tested here is also put to the quick path.
        match self.version {
            FhirVersion::R5 => Tally::default().try_json::<r5::Resource>(&text, profile, &[self.guide]),
            _ => Tally::default().try_json::<r4::Resource>(&text, profile, &[self.guide]),
        }
        match self.version {
            FhirVersion::R4 => run::<r4::Resource>(&text, &request),
            FhirVersion::R4B => run::<r4b::Resource>(&text, &request),
            FhirVersion::R5 => run::<r5::Resource>(&text, &request),
        }
    }

    /// There is no error, and everything was checked.
    #[track_caller]
    fn accepts(&self, properties: &str) {
        let report = self.report(properties);
        assert!(report.is_valid() && report.issues().iter().all(|i| i.kind() != IssueKind::NotChecked), "{report}");
    }

    /// There is just one error: of this kind, at this path below the root.
    #[track_caller]
    fn refuses(&self, properties: &str, kind: IssueKind, path: &str) {
        let report = self.report(properties);
        let below = |path: String| path.split_once('.').map(|(_, below)| below.to_owned()).unwrap_or_default();
        let errors: Vec<_> = report.errors().map(|error| (error.kind(), below(error.path()))).collect();
        assert_eq!(errors, [(kind, path.to_owned())], "{report}");
    }

    /// There is just one error, under the rule with this key.
    #[track_caller]
    fn breaks(&self, properties: &str, key: &str) {
        let report = self.report(properties);
        assert_eq!(report.errors().map(|error| error.rule()).collect::<Vec<_>>(), [Some(key)], "{report}");
    }

    /// There is no error, and a `not checked` note has these words.
    #[track_caller]
    fn notes(&self, properties: &str, words: &str) {
        let report = self.report(properties);
        let is_noted = report.issues().iter().any(|i| i.kind() == IssueKind::NotChecked && i.message().contains(words));
        assert!(report.is_valid() && is_noted, "{report}");
    }
}
