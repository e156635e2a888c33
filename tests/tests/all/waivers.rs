//! Reading with waivers.

use serde_json::{Value, json};
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::{WofConnectPatient, patient};
use wof_fhir_models::wof_portal::{IheItiSchedulingBundleProfile, PortalFindAppointmentBundle};
use wof_fhir_models::{IssueCode, Limits, Reader, Waivable, Waived, WaivedView, Waiver, Waivers};

/// As long as some servers make them; FHIR allows 64 characters.
const LONG_ID: &str = "eXampLe-0123456789.0123456789.0123456789.0123456789.0123456789.0123456789";

fn patient(edit: impl FnOnce(&mut Value)) -> String {
    let number = patient::PersonalNumber::builder().system(patient::PersonalNumberSystem::Personnummer);
    let patient = WofConnectPatient::builder()
        .personal_number(number.value("197601082394").build().unwrap())
        .name("Test Testsson")
        .birth_date(date!("1976-01-08"))
        .extension(Extension::new("urn:example:flag", true));
    let mut value: Value = serde_json::from_str(&patient.build().unwrap().to_json()).unwrap();
    edit(&mut value);
    value.to_string()
}

fn waiver(code: IssueCode, path: &str) -> Waiver {
    Waiver::code(code, "known").unwrap().at(path).unwrap()
}

fn waivers(list: &[(IssueCode, &str)]) -> Waivers {
    list.iter().map(|(code, path)| waiver(*code, path)).collect()
}

fn read<T: Waivable + Fhir>(text: &str, waivers: &Waivers) -> Result<Waived<T>, Report> {
    Reader::new().json_waived(text, waivers)
}

fn errors(report: &Report) -> Vec<(IssueCode, String)> {
    report.errors().map(|issue| (issue.code(), issue.path())).collect()
}

#[test]
fn a_waived_fault_gives_the_accessors_and_the_issue_but_no_plain_value() {
    let text = patient(|patient| patient["id"] = json!(LONG_ID));
    let waivers = waivers(&[(IssueCode::PrimitiveFormat, "Patient.id"), (IssueCode::FixedValue, "Patient")]);
    let patient: Waived<WofConnectPatient> = read(&text, &waivers).unwrap();

    let number: &WaivedView<patient::PersonalNumber> = patient.personal_number();
    assert_eq!((patient.id().unwrap().as_str(), number.value().as_str()), (LONG_ID, "197601082394"));
    let [issue] = patient.waived_issues() else { panic!("{patient:?}") };
    assert_eq!((issue.path().as_str(), issue.position().is_some()), ("Patient.id", true));
    assert_eq!(waivers.matching(issue).unwrap().reason(), "known");
    assert_eq!(waivers.counts().map(|(_, count)| count).collect::<Vec<_>>(), [1, 0]);
    assert_eq!(waivers.unused().map(Waiver::to_string).collect::<Vec<_>>(), ["value.fixed at Patient"]);

    assert_eq!(serde_json::from_str::<Value>(&patient.to_json()).unwrap(), text.parse::<Value>().unwrap());
    assert_eq!(errors(&patient.recheck().unwrap_err()), [(IssueCode::PrimitiveFormat, "Patient.id".into())]);
    let mut base = patient.clone().into_base();
    assert!(WofConnectPatient::try_from(base.clone()).is_err());
    assert_eq!(Waived::<WofConnectPatient>::from_base(base.clone(), &waivers).unwrap(), patient);
    base.id = None;
    assert!(WofConnectPatient::try_from(base).is_ok());
}

#[test]
fn a_valid_value_has_no_waived_issue_and_passes_the_full_check() {
    let patient = read::<WofConnectPatient>(&patient(|_| ()), &Waivers::default()).unwrap();
    assert!(patient.waived_issues().is_empty() && patient.recheck().is_ok());
    std::thread::spawn(move || assert_eq!(patient.birth_date().as_str(), "1976-01-08")).join().unwrap();
}

#[test]
fn a_waived_fault_hides_no_other_and_a_refusal_counts_nothing() {
    let waivers = waivers(&[(IssueCode::UnknownElement, "Patient.contact")]);
    let text = patient(|patient| patient["contact"] = json!([{"gender": "male", "nme": {"text": "A"}}]));
    let report = read::<WofConnectPatient>(&text, &waivers).unwrap_err();
    assert_eq!(report.errors().map(|issue| issue.rule()).collect::<Vec<_>>(), [Some("pat-1")], "{report}");
    assert!(report.issues()[0].position().is_some());
    assert_eq!(waivers.unused().count(), 1);

    let both = [waiver(IssueCode::UnknownElement, "Patient.contact"), Waiver::invariant("pat-1", "known").unwrap()];
    assert_eq!(read::<WofConnectPatient>(&text, &Waivers::from_iter(both)).unwrap().waived_issues().len(), 2);
}

#[test]
fn what_the_type_cannot_hold_cannot_be_waived() {
    let all = [IssueCode::CardinalityMin, IssueCode::CardinalityMax, IssueCode::PrimitiveFormat];
    let waivers = waivers(&all.map(|code| (code, "Resource")));
    let phone = json!({"system": "phone", "value": "+46701740605"});
    let cases = [
        ("birthDate", None, "Patient.birthDate"),
        ("birthDate", Some(json!("")), "Patient.birthDate"),
        ("name", None, "Patient.name"),
        ("telecom", Some(json!([phone, phone])), "Patient.telecom:phone"),
        ("link", Some(json!([{"type": "refer"}])), "Patient.link[0].other"),
    ];
    for (name, value, path) in cases {
        let text = patient(|patient| match value {
            Some(value) => patient[name] = value,
            None => drop(patient.as_object_mut().unwrap().remove(name)),
        });
        let report = read::<WofConnectPatient>(&text, &waivers).unwrap_err();
        let is_told =
            |issue: &wof_fhir_models::Issue| issue.path() == path && issue.message().contains("cannot be waived");
        assert!(report.errors().any(is_told), "{path}: {report}");
    }
}

#[test]
fn a_choice_holds_no_value_of_another_type() {
    #[derive(Profile, Clone)]
    #[fhir(base = r4::Patient, url = "urn:example:twin")]
    struct Twin {
        multiple_birth: r4::Integer,
        rest: Rest,
    }
    let text = r#"{"resourceType":"Patient","multipleBirthBoolean":true}"#;
    let report = read::<Twin>(text, &waivers(&[(IssueCode::StructureType, "Patient")])).unwrap_err();
    assert!(report.to_string().contains("cannot be waived"), "{report}");
}

#[test]
fn a_choice_of_profile_types_is_matched_through_its_view() {
    #[derive(Profile, Clone)]
    #[fhir(base = r4::Quantity)]
    struct Grams {
        #[fhir(fixed = "g")]
        unit: r4::FhirString,
    }
    #[derive(Profile, Clone)]
    enum Amount {
        Quantity(Grams),
        String(r4::FhirString),
    }
    #[derive(Profile, Clone)]
    #[fhir(base = r4::Observation, url = "urn:example:weighing")]
    struct Weighing {
        value: Amount,
        rest: Rest,
    }
    let text = r#"{"resourceType":"Observation","status":"final","code":{"text":"a"},"valueQuantity":{"unit":"kg"}}"#;
    let waivers = waivers(&[(IssueCode::FixedValue, "Observation.value[x].ofType(Quantity).unit")]);
    let weighing = read::<Weighing>(text, &waivers).unwrap();
    assert!(matches!(weighing.value(), WaivedView::<Amount>::Quantity(grams) if grams.unit() == "kg"));
}

#[test]
fn a_path_starts_at_the_root_or_at_the_resource_that_has_the_element() {
    let entry = |name: &str| json!({"resource": {"resourceType": name, "id": LONG_ID}});
    let text = json!({"resourceType": "Bundle", "type": "collection", "entry": [entry("Patient"), entry("Device")]});
    let left = |path| {
        let read = read::<r4::Bundle>(&text.to_string(), &waivers(&[(IssueCode::PrimitiveFormat, path)]));
        read.err().map_or(0, |report| report.errors().count())
    };
    for (path, errors) in [
        ("Resource.id", 0),
        ("Bundle", 0),
        ("Bundle.entry.resource.id", 0),
        ("Patient.id", 1),
        ("Bundle.entry[1]", 1),
        ("Bundle.id", 2),
        ("Bundle.entry:other", 2),
        ("Patient.identifier", 2),
        ("Patient.id.extension", 2),
    ] {
        assert_eq!(left(path), errors, "{path}");
    }
}

#[test]
fn a_waiver_of_one_profile_leaves_the_rules_of_others() {
    let text = patient(|patient| patient["extension"][0]["extension"] = json!([{"url": "a", "valueBoolean": true}]));
    let of = |url: &str| {
        let prohibited = waiver(IssueCode::CardinalityMax, "Patient").of_profile(url);
        Waivers::from_iter([prohibited, Waiver::invariant("ext-1", "known").unwrap()])
    };
    read::<WofConnectPatient>(&text, &of(&format!("{}|0.1.1", WofConnectPatient::URL))).unwrap();
    assert!(read::<WofConnectPatient>(&text, &of("urn:example:other")).is_err());
}

#[test]
fn waived_issues_do_not_fill_the_report_and_so_hide_a_later_error() {
    let mut limits = Limits::default();
    limits.issues = 2;
    let waivers = waivers(&[(IssueCode::PrimitiveFormat, "Patient.id")]);
    let read = |many: usize, last: Value| {
        let mut entries = vec![json!({"resource": {"resourceType": "Patient", "id": "a_b"}}); many];
        entries.push(json!({"resource": last}));
        let text = json!({"resourceType": "Bundle", "type": "collection", "entry": entries}).to_string();
        Reader::with_limits(limits).json_waived::<r4::Bundle>(&text, &waivers)
    };
    let faulty = json!({"resourceType": "Patient", "birthDate": "1976-02-30"});
    assert_eq!(read(50, json!({"resourceType": "Patient"})).unwrap().waived_issues().len(), 50);
    assert_eq!(errors(&read(50, faulty.clone()).unwrap_err())[0].1, "Bundle.entry[50].resource.birthDate");
    assert_eq!(errors(&read(100_010, faulty).unwrap_err())[0].0, IssueCode::LimitIssues);
}

#[test]
fn xml_is_read_with_waivers_too() {
    let text = format!(r#"<Patient xmlns="http://hl7.org/fhir"><id value="{LONG_ID}"/></Patient>"#);
    let read = |waivers: &Waivers| Reader::new().xml_waived::<r4::Resource>(&text, waivers);
    assert!(matches!(
        *read(&waivers(&[(IssueCode::PrimitiveFormat, "Patient.id")])).unwrap(),
        r4::Resource::Patient(_)
    ));
    assert!(read(&Waivers::default()).is_err());
}

#[test]
fn a_mistake_in_the_file_is_refused_with_its_line() {
    let head = "version = 1\n[[waiver]]\nreason = 'known'\n";
    for (text, line, words) in [
        ("".into(), 1, "`version = 1`"),
        ("version = 2".into(), 1, "a later one"),
        ("version = 1\n[waiver]".into(), 2, "`[[waiver]]`"),
        ("version = 1\n[[waivers]]".into(), 2, "did you mean `waiver`"),
        ("version = 1\n[[waiver]]\ninvariant = 'dom-3'".into(), 2, "needs a `reason`"),
        (head.into(), 2, "either a `code` or an `invariant`"),
        (format!("{head}code = 'dom-3'"), 4, "goes in `invariant`"),
        (format!("{head}code = 'primitive.fromat'"), 4, "did you mean `primitive.format`"),
        (format!("{head}code = 'syntax.malformed'"), 4, "cannot be waived"),
        (format!("{head}code = ['value.fixed']"), 4, "one text"),
        (format!("{head}code = value.fixed"), 4, "not TOML"),
        (format!("{head}invariant = 'a'\npaht = 'Patient'"), 5, "did you mean `path`"),
        (format!("{head}invariant = 'a'\npath = 'id'"), 5, "expected a path"),
        (format!("{head}invariant = 'a'\npath = 'Patient..id'"), 5, "expected a path"),
        (format!("{head}invariant = 'a'\nprofile = 'WofConnectPatient'"), 5, "canonical URL"),
    ] {
        let error = Waivers::from_toml(&text).unwrap_err();
        assert!(error.position().unwrap().line == line && error.to_string().contains(words), "{text}: {error}");
    }
    let windows = format!("\u{feff}{head}invariant = 'dom-3'\npath = 'Patient'\n").replace('\n', "\r\n");
    assert_eq!(Waivers::from_toml(&windows).unwrap().unused().next().unwrap().to_string(), "dom-3 at Patient");
}

#[test]
#[ignore = "needs ../shared"]
fn the_portals_published_find_answer_opens_as_the_parent_profile() {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/guides/wof-portal/examples");
    let text = std::fs::read_to_string(format!("{examples}/Bundle-find-appointments-response.json")).unwrap();
    let page = include_str!("../../../docs/waivers.md");
    let file = page.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let waivers = Waivers::from_toml(file).unwrap();

    assert!(IheItiSchedulingBundleProfile::from_json(&text).is_err());
    let bundle = read::<IheItiSchedulingBundleProfile>(&text, &waivers).unwrap();
    assert_eq!(bundle.entry_appt()[0].resource().unwrap().start().as_str(), "2026-04-20T06:10:00+00:00");
    assert_eq!(bundle.waived_issues().len(), 2 * bundle.entry_appt().len());

    let report = read::<PortalFindAppointmentBundle>(&text, &waivers).unwrap_err();
    assert!(report.errors().all(|issue| issue.message().contains("cannot be waived")), "{report}");
}
