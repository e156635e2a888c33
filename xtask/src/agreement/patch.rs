//! JSON Patch (RFC 6902) over our own JSON tree, which unlike `serde_json`'s keeps a decimal's digits.

use wof_fhir_runtime::__private::Json;

/// Applies one operation, unless it is malformed or its place does not exist.
pub fn apply(document: &mut Json, operation: &Json) -> Option<()> {
    let text = |key| operation.get(key).and_then(Json::as_str);
    let (path, value) = (text("path")?, operation.get("value").cloned());
    let value = match text("op")? {
        "add" => value?,
        "copy" => at(document, text("from")?)?.clone(),
        "move" => remove(document, text("from")?)?,
        "remove" => return remove(document, path).map(drop),
        "replace" => return value.zip(at(document, path)).map(|(value, place)| *place = value),
        _ => return None,
    };
    add(document, path, value)
}

fn add(document: &mut Json, path: &str, value: Json) -> Option<()> {
    let (parent, last) = path.rsplit_once('/')?;
    match at(document, parent)? {
        Json::Array(items) if last == "-" => items.push(value),
        Json::Array(items) => items.insert(last.parse().ok().filter(|index| *index <= items.len())?, value),
        Json::Object(members) => {
            members.retain(|(name, _)| *name != unescaped(last));
            members.push((unescaped(last), value));
        }
        _ => return None,
    }
    Some(())
}

fn remove(document: &mut Json, path: &str) -> Option<Json> {
    let (parent, last) = path.rsplit_once('/')?;
    match at(document, parent)? {
        Json::Array(items) => Some(items.remove(last.parse().ok().filter(|index| *index < items.len())?)),
        Json::Object(members) => Some(members.remove(members.iter().position(|(name, _)| *name == unescaped(last))?).1),
        _ => None,
    }
}

fn at<'j>(document: &'j mut Json, path: &str) -> Option<&'j mut Json> {
    path.split('/').skip(1).try_fold(document, |value, step| match value {
        Json::Array(items) => items.get_mut(step.parse::<usize>().ok()?),
        Json::Object(members) => members.iter_mut().find(|(name, _)| *name == unescaped(step)).map(|(_, value)| value),
        _ => None,
    })
}

fn unescaped(step: &str) -> String {
    step.replace("~1", "/").replace("~0", "~")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patched(operation: &str) -> Option<String> {
        let mut document = Json::parse(r#"{"a":[1.50,2]}"#).unwrap();
        apply(&mut document, &Json::parse(operation).unwrap()).map(|()| document.to_string())
    }

    #[test]
    fn operations_keep_digits_and_need_their_place() {
        assert_eq!(patched(r#"{"op":"copy","from":"/a/0","path":"/a/-"}"#).unwrap(), r#"{"a":[1.50,2,1.50]}"#);
        assert_eq!(patched(r#"{"op":"add","path":"/b~1c","value":1.0}"#).unwrap(), r#"{"a":[1.50,2],"b/c":1.0}"#);
        assert_eq!(patched(r#"{"op":"replace","path":"/a/1","value":"x"}"#).unwrap(), r#"{"a":[1.50,"x"]}"#);
        assert_eq!(patched(r#"{"op":"remove","path":"/a/0"}"#).unwrap(), r#"{"a":[2]}"#);
        assert_eq!(patched(r#"{"op":"remove","path":"/a/2"}"#), None);
    }
}
