//! Additional bindings: R5's `binding.additional`, and the extensions that carry it in R4.

use serde::Deserialize;
use serde_json::Value;

use super::read::Object;
use super::{ConditionalBinding, RawExtension};

const EXTENSIONS: [&str; 2] = [
    "http://hl7.org/fhir/tools/StructureDefinition/additional-binding",
    "http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.binding.additional",
];

/// The additional bindings that a value can break. Those of other purposes are advice.
pub(super) fn required(binding: &Object, extensions: &[RawExtension]) -> impl Iterator<Item = ConditionalBinding> {
    let own = binding.list("additional").into_iter().filter_map(|raw| Value::deserialize(raw).ok());
    let carried = extensions.iter().filter(|found| EXTENSIONS.contains(&&*found.url)).map(as_element);
    own.chain(carried).filter(|json| json["purpose"] == "required" || json["purpose"] == "maximum").filter_map(|json| {
        Some(ConditionalBinding {
            value_set: json["valueSet"].as_str()?.into(),
            usage: match &json["usage"] {
                Value::Null => Vec::new(),
                Value::Array(all) => all.clone(),
                lone => vec![lone.clone()],
            },
            any: json["any"] == true,
        })
    })
}

/// The extension's parts as the properties of R5's element.
fn as_element(extension: &RawExtension) -> Value {
    let values = |name: &'static str| {
        let parts =
            extension.json["extension"].as_array().into_iter().flatten().filter(move |part| part["url"] == name);
        parts.filter_map(|part| Some(part.as_object()?.iter().find(|(key, _)| key.starts_with("value"))?.1))
    };
    serde_json::json!({
        "purpose": values("purpose").next(),
        "valueSet": values("valueSet").next(),
        "any": values("any").next(),
        "usage": values("usage").collect::<Vec<_>>(),
    })
}
