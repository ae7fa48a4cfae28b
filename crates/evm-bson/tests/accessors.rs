//! Accessors, indexing and iteration.

use evm_bson::{RawDocument, Value, doc};

#[test]
fn accessors_widen_only_without_loss() {
    let document = doc! { "small": 3, "large": 5_000_000_000i64, "half": 0.5, "text": "3" };
    let bytes = document.to_bytes().unwrap();
    let raw = RawDocument::new(&bytes).unwrap();
    for (name, expected) in [
        ("small", (Some(3), Some(3), Some(3.0), None)),
        ("large", (None, Some(5_000_000_000), None, None)),
        ("half", (None, None, Some(0.5), None)),
        ("text", (None, None, None, Some("3"))),
    ] {
        let (owned, raw) = (&document[name], raw.get(name).unwrap().unwrap());
        assert_eq!((owned.as_i32(), owned.as_i64(), owned.as_f64(), owned.as_str()), expected);
        assert_eq!((raw.as_i32(), raw.as_i64(), raw.as_f64(), raw.as_str()), expected);
    }
}

#[test]
fn indexing_tells_missing_from_null_and_never_panics() {
    let document = doc! { "items": [{ "qty": 3 }], "note": Value::Null };
    assert_eq!(document["items"][0]["qty"].as_i32(), Some(3));
    assert!(document["note"].is_null());
    for missing in
        [&document["other"], &document["items"][1], &document["items"]["qty"], &document["note"][0]]
    {
        assert_eq!(missing, &Value::Undefined);
    }
}

#[test]
fn a_borrowed_document_iterates_in_order() {
    let document = doc! { "b": 1, "a": 2 };
    let fields: Vec<_> = (&document).into_iter().map(|(name, value)| (name, value.as_i32())).collect();
    assert_eq!(fields, [("b", Some(1)), ("a", Some(2))]);
}
