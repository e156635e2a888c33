//! The packages' Questionnaires as lines of a guide's text, and the value sets that their answers are drawn from.

use std::collections::{BTreeSet, HashSet};

use wof_fhir_runtime::__private::{Guide, Json, Questionnaire};

use super::{Resolution, closure};
use crate::load::{Library, Resource};
use crate::{Error, ErrorKind};

impl Resolution {
    /// Adds every Questionnaire that has a URL. Of two with one URL and version, the earlier package's counts.
    pub(super) fn add_questionnaires(&mut self, library: &Library) {
        let all = library.packages().iter().flat_map(|package| package.all_resources());
        let (mut seen, mut value_sets) = (HashSet::new(), BTreeSet::new());
        for resource in all.filter(|resource| resource.resource_type == "Questionnaire") {
            let Some(url) = resource.url.as_ref().filter(|url| seen.insert((*url, &resource.version))) else {
                continue;
            };
            match essentials(library, resource) {
                Ok(json) => {
                    value_sets.extend(Questionnaire::from_json(&json).value_sets().map(String::from));
                    let version = resource.version.as_deref().unwrap_or("");
                    Guide::write_questionnaire(url, version, &json, &mut self.questionnaires);
                }
                Err(error) => self.errors.push(error),
            }
        }
        for set in closure::value_sets(library, value_sets) {
            match self.value_sets.iter_mut().find(|known| (&known.url, &known.version) == (&set.url, &set.version)) {
                Some(known) => *known = set,
                None => self.value_sets.push(set),
            }
        }
    }
}

fn essentials(library: &Library, resource: &Resource) -> Result<Json, Error> {
    let malformed = |report| Error::new(ErrorKind::Malformed, format!("{report}")).in_file(&resource.source);
    Ok(Questionnaire::essentials(&Json::parse(&library.json_text(resource)?).map_err(malformed)?))
}
