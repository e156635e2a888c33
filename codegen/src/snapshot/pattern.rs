//! Patterns as JSON: whether a value meets one, and two joined into one.

use serde_json::Value;

/// Whether `value` meets `pattern`.
pub(crate) fn meets_pattern(value: &Value, pattern: &Value) -> bool {
    match (value, pattern) {
        (Value::Object(_), Value::Object(parts)) => parts.iter().all(|(key, part)| meets_pattern(&value[key], part)),
        (Value::Array(items), Value::Array(parts)) => {
            parts.iter().all(|part| items.iter().any(|item| meets_pattern(item, part)))
        }
        _ => value == pattern,
    }
}

/// The pattern of an element that inherits `old` and states `new`, if a value can meet both.
pub fn joined_pattern(old: Value, new: Value) -> Option<Value> {
    if meets_pattern(&new, &old) { Some(new) } else { both(old, new) }
}

/// The pattern that asks for all that `a` and `b` do, if a value can meet both.
fn both(a: Value, b: Value) -> Option<Value> {
    match (a, b) {
        (Value::Object(mut a), Value::Object(b)) => {
            for (key, part) in b {
                let joined = match a.remove(&key) {
                    Some(own) => both(own, part)?,
                    None => part,
                };
                a.insert(key, joined);
            }
            Some(Value::Object(a))
        }
        (Value::Array(mut a), Value::Array(b)) => {
            a.retain(|own| !b.iter().any(|part| meets_pattern(part, own)));
            Some(Value::Array(a.into_iter().chain(b).collect()))
        }
        (a, b) => (a == b).then_some(a),
    }
}
