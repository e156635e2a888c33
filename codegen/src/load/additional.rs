//! Additional bindings: R5's `binding.additional`, and the extensions that carry it in R4.

use serde_json::Value;

use super::object::Object;
use super::{ConditionalBinding, RawExtension};
use crate::error::{Error, ErrorKind, Result};

const EXTENSIONS: [&str; 2] = [
    "http://hl7.org/fhir/tools/StructureDefinition/additional-binding",
    "http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.binding.additional",
];

/// The additional bindings that a value can break. Those of other purposes are advice.
pub(super) fn required(binding: &Object, extensions: &[RawExtension]) -> Result<Vec<ConditionalBinding>> {
    let carried = extensions.iter().filter(|found| EXTENSIONS.contains(&&*found.url)).map(as_element);
    let mut found = Vec::new();
    for json in binding.trees("additional")?.into_iter().chain(carried) {
        let lacks = |key| Error::new(ErrorKind::Definition, format!("an additional binding has no `{key}`: add one"));
        let text = |key| json[key].as_str().ok_or_else(|| lacks(key));
        if matches!(text("purpose")?, "required" | "maximum") {
            let usage = match &json["usage"] {
                Value::Null => Vec::new(),
                Value::Array(all) => all.clone(),
                lone => vec![lone.clone()],
            };
            found.push(ConditionalBinding { value_set: text("valueSet")?.into(), usage, any: json["any"] == true });
        }
    }
    Ok(found)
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
