//! A folder with `sushi-config.yaml`.

use std::time::{Duration, SystemTime};

use wof_fhir_codegen::__private::*;

use crate::support::{Folder, requiring};

fn project() -> Folder {
    let folder = Folder::new();
    folder.write("sushi-config.yaml", "id: my.guide\nfhirVersion: 5.0.0\ndependencies:\n  not.cached: 1.0.0\n");
    folder.write("input/fsh/patient.fsh", "Profile: Compiled");
    folder
}

fn open(folder: &Folder) -> Result<Library, wof_fhir_codegen::Error> {
    Library::open(&[folder.path("")], &LoadOptions::default())
}

#[test]
fn its_output_its_own_resources_and_its_configuration_are_the_package() {
    let folder = project();
    folder.package("fsh-generated/resources", &[requiring("Compiled", "name")]);
    folder.package("input/profiles", &[requiring("Written", "name")]);
    folder.package("output", &[requiring("Published", "name")]);
    let library = open(&folder).unwrap();
    let names: Vec<_> = library.packages()[0].all_resources().iter().flat_map(|found| &found.name).collect();
    assert_eq!(names, ["Compiled", "Written"]);
    assert_eq!(library.version(), FhirVersion::R5);
    assert!(matches!(&library.warnings()[..], [only] if only.starts_with("my.guide depends on not.cached 1.0.0")));
}

#[test]
fn output_that_is_missing_or_older_than_the_sources_says_how_to_run_sushi() {
    let folder = project();
    assert!(open(&folder).unwrap_err().to_string().contains("sushi build"));
    let compiled = folder.write("fsh-generated/resources/a.json", requiring("Compiled", "name").to_string());
    let file = std::fs::File::options().write(true).open(compiled).unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(3600)).unwrap();
    assert!(
        open(&folder).unwrap().warnings().iter().any(|text| text.contains("older") && text.contains("sushi build"))
    );
}
