//! Compares JSON so that added fields are allowed, and lost ones are not.

use serde_json::Value;

/// The places at which `new` lacks a value of `old`, or has another.
pub fn lost_values(old: &Value, new: &Value) -> Vec<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            let lost_under = |(key, old): (&String, &Value)| match new.get(key) {
                Some(new) => within(key, lost_values(old, new)),
                None => vec![format!("/{key} is missing")],
            };
            old.iter().flat_map(lost_under).collect()
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            (0..old.len()).flat_map(|index| within(index, lost_values(&old[index], &new[index]))).collect()
        }
        _ if old == new => Vec::new(),
        _ => vec![format!(" was {old} and is {new}")],
    }
}

/// The places at which `new` lacks a field of `old`, or has a value of another type.
///
/// A list is judged by its first item, and an optional value only if both sides have it.
pub fn lost_fields(old: &Value, new: &Value) -> Vec<String> {
    match (old, new) {
        // The other fields of a tagged value depend on its tag.
        (Value::Object(old), Value::Object(new)) if new.contains_key("kind") && old.get("kind") != new.get("kind") => {
            Vec::new()
        }
        (Value::Object(old), Value::Object(new)) => {
            let lost_under = |(key, old): (&String, &Value)| match new.get(key) {
                Some(new) => within(key, lost_fields(old, new)),
                None => vec![format!("/{key} is missing")],
            };
            old.iter().flat_map(lost_under).collect()
        }
        (Value::Array(old), Value::Array(new)) => match (old.first(), new.first()) {
            (Some(old), Some(new)) => within(0, lost_fields(old, new)),
            _ => Vec::new(),
        },
        (Value::Null, _) | (_, Value::Null) => Vec::new(),
        _ if std::mem::discriminant(old) == std::mem::discriminant(new) && old.is_f64() == new.is_f64() => Vec::new(),
        _ => vec![format!(" was {old} and is {new}")],
    }
}

fn within(key: impl std::fmt::Display, places: Vec<String>) -> Vec<String> {
    places.iter().map(|place| format!("/{key}{place}")).collect()
}

#[test]
fn a_field_may_be_added_but_not_lost() {
    use serde_json::json;
    let old = json!({ "a": [{ "b": 1 }], "c": null, "d": 1 });
    let grown = json!({ "a": [{ "b": 1, "new": 2 }], "c": null, "d": 1, "new": 3 });
    assert!(lost_values(&old, &grown).is_empty() && lost_fields(&old, &grown).is_empty());

    let changed = json!({ "a": [{ "b": 2 }], "d": "1" });
    assert_eq!(lost_values(&old, &changed), ["/a/0/b was 1 and is 2", "/c is missing", "/d was 1 and is \"1\""]);
    assert_eq!(lost_fields(&old, &changed), ["/c is missing", "/d was 1 and is \"1\""]);
    assert_eq!(lost_values(&json!([1]), &json!([])).len(), 1);
}
