//! `$validate-code`, and how to tell a server's "no" from its "I do not know".

use serde_json::Value;
use wof_fhir_runtime::CodeQuestion;

use super::TerminologyServer;
use super::request::Request;
use crate::load::Library;
use crate::terminology::items;

impl TerminologyServer {
    /// Whether the code is valid, or `None` when that stays unknown. `library` has the guide's own value sets.
    pub fn validate_code(&self, question: &CodeQuestion<'_>, library: Option<&Library>) -> Option<bool> {
        let request = || match question.value_set() {
            Some(canonical) => Request::new("ValueSet/$validate-code")
                .about(canonical, library)
                .with("system", "valueUri", question.system())
                .with("inferSystem", "valueBoolean", question.system().is_none().then_some(true))
                .with("code", "valueCode", Some(question.code())),
            None => Request::new("CodeSystem/$validate-code")
                .with("url", "valueUri", question.system())
                .with("version", "valueString", question.version())
                .with_code_of(question.system(), question.code()),
        };
        let ask = |request: &Request| verdict(&self.send(request, &[], "Parameters")?).map(Value::from);
        self.answer(format!("{question:?}"), request, ask)?.as_bool()
    }
}

/// Servers answer `false` also when they lack the code system or the value set.
fn verdict(reply: &Value) -> Option<bool> {
    let named = |name| items(&reply["parameter"]).iter().filter(move |parameter| parameter["name"] == name);
    if named("result").next()?["valueBoolean"].as_bool()? {
        return Some(true);
    }
    let issues: Vec<_> = named("issues").flat_map(|issues| items(&issues["resource"]["issue"])).collect();
    let lacks_definition = named("x-caused-by-unknown-system").chain(named("x-unknown-system")).next().is_some()
        || issues.iter().any(|issue| is_about_server(issue));
    let names_the_fault =
        issues.iter().any(|issue| has_detail(issue, "invalid-code") || has_detail(issue, "not-in-vs"));
    let says_so = || named("message").filter_map(|message| message["valueString"].as_str()).any(tells_of_a_gap);
    (!lacks_definition && (names_the_fault || !says_so())).then_some(false)
}

fn is_about_server(issue: &Value) -> bool {
    let code = issue["code"].as_str().unwrap_or_default();
    matches!(code, "not-supported" | "too-costly" | "exception" | "timeout")
        || has_detail(issue, "not-found")
        || code == "not-found" && !has_detail(issue, "invalid-code") && !has_detail(issue, "not-in-vs")
}

/// Whether an issue has one of the codes of HL7's `tx-issue-type`.
fn has_detail(issue: &Value, code: &str) -> bool {
    items(&issue["details"]["coding"]).iter().any(|coding| coding["code"] == code)
}

/// For servers that give only words: whether those say that a code system or value set, not a code, is missing.
fn tells_of_a_gap(message: &str) -> bool {
    const BEFORE: [&str; 7] = ["unknown", "unsupported", "unrecognized", "unrecognised", "resolve", "find", "expand"];
    const AFTER: [&str; 6] =
        ["not be found", "not found", "not known", "not supported", "not be resolved", "is unknown"];
    let message = message.to_lowercase().replace("code system", "codesystem").replace("value set", "valueset");
    let message = message.replace("a definition for ", "").replace(" the ", " ");
    let is_definition = |word: &str| ["codesystem", "valueset", "system"].iter().any(|kind| word.starts_with(kind));
    let words: Vec<_> = message.split_whitespace().collect();
    let is_object =
        words.windows(2).any(|pair| matches!(pair, [verb, noun] if BEFORE.contains(verb) && is_definition(noun)));
    let is_subject = |clause: &str| {
        let clause = clause.trim_start().trim_start_matches("the ");
        is_definition(clause) && AFTER.iter().any(|words| clause.contains(words))
    };
    is_object || message.split([';', '\n']).flat_map(|part| part.split(". ")).any(is_subject)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::verdict;

    #[test]
    fn a_refusal_in_words_counts_only_if_it_is_about_the_code() {
        for (message, expected) in [
            ("Unknown code 'x' in the CodeSystem 'urn:s'", Some(false)),
            ("The code 'x' was not found in the value set 'urn:v'", Some(false)),
            ("Unknown code system urn:s", None),
            ("A definition for CodeSystem 'urn:s' could not be found, so the code cannot be validated", None),
            ("Unable to find the value set urn:v", None),
            ("The code system urn:s is not supported", None),
        ] {
            let parameters =
                json!([{"name": "result", "valueBoolean": false}, {"name": "message", "valueString": message}]);
            assert_eq!(verdict(&json!({"parameter": parameters})), expected, "{message}");
        }
    }

    #[test]
    fn a_reply_without_a_result_decides_nothing() {
        assert_eq!(verdict(&json!({"parameter": [{"name": "result", "valueString": "true"}]})), None);
        assert_eq!(verdict(&json!({})), None);
    }
}
