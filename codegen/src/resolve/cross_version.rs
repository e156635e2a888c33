//! Cross-version extensions, which no package need define: the release's own guide has them all.

use wof_fhir_runtime::__private::cross_version_parts;

use crate::load::{FhirVersion, Library, split_canonical};

/// Whether a canonical is that of the extension for an element of another release than the library's.
pub(super) fn is_defined(library: &Library, canonical: &str) -> bool {
    let exists = |(number, path): (&str, &str)| {
        let release = FhirVersion::parse(number).filter(|release| *release != library.version())?;
        let core = Library::core(release).ok()?;
        let ty = core.definition_of(core.core_type(path.split('.').next()?)?).ok()?;
        ty.snapshot.iter().any(|element| element.path.trim_end_matches("[x]") == path).then_some(())
    };
    cross_version_parts(split_canonical(canonical).0).and_then(exists).is_some()
}
