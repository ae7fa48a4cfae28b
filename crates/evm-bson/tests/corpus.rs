//! MongoDB's conformance corpus, through every entry point.

mod common;

use common::{data_folder, hex};
use evm_bson::json::{self, Format, Mode, Syntax};
use evm_bson::{Decimal128, Document, RawDocument, bson_utils};
use serde_json::Value as Json;

/// Each case of one kind, with its file's BSON type.
fn cases(kind: &str) -> Option<Vec<(String, Json)>> {
    let mut cases = Vec::new();
    for entry in data_folder()?.join("bson-corpus").read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "json") {
            let file: Json = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
            let of_kind = file[kind].as_array().into_iter().flatten();
            cases.extend(of_kind.map(|case| (file["bson_type"].as_str().unwrap().to_owned(), case.clone())));
        }
    }
    Some(cases)
}

fn assert_prints(bytes: &[u8], mode: Mode, expected: &str) {
    let text = json::to_string(bytes, &Format::new(mode)).unwrap();
    let normalised = |text: &str| serde_json::from_str::<Json>(text).unwrap().to_string();
    assert_eq!(normalised(&text), normalised(expected));
}

#[test]
fn valid_documents_come_back_byte_for_byte() {
    let Some(cases) = cases("valid") else { return };
    assert_eq!(cases.len(), 728);
    for (_, case) in cases {
        let bytes = hex(case["canonical_bson"].as_str().unwrap());
        RawDocument::new(&bytes).unwrap().validate().unwrap();
        assert_eq!(Document::from_bytes(&bytes).unwrap().to_bytes().unwrap(), bytes, "{case}");
        assert_eq!(bson_utils::to_bytes(&bson_utils::from_bytes(&bytes).unwrap()).unwrap(), bytes, "{case}");
        assert_eq!(
            evm_bson::to_vec(&evm_bson::from_slice::<Document>(&bytes).unwrap()).unwrap(),
            bytes,
            "{case}"
        );
    }
}

#[test]
fn text_cases_pass_in_both_directions() {
    for (_, case) in cases("valid").unwrap_or_default() {
        let field = |name: &str| case[name].as_str();
        let (bytes, canonical) = (hex(field("canonical_bson").unwrap()), field("canonical_extjson").unwrap());
        for source in [field("canonical_bson"), field("degenerate_bson")].into_iter().flatten() {
            assert_prints(&hex(source), Mode::Canonical, canonical);
        }
        for text in [Some(canonical), field("degenerate_extjson")].into_iter().flatten() {
            for syntax in [Syntax::Strict, Syntax::Any] {
                let parsed = json::parse(text, syntax).unwrap_or_else(|error| panic!("{error} in {text}"));
                assert_prints(&parsed, Mode::Canonical, canonical);
                assert!(parsed == bytes || case["lossy"] == true, "{case}");
            }
        }
        if let Some(relaxed) = field("relaxed_extjson") {
            assert_prints(&bytes, Mode::Relaxed, relaxed);
            assert_prints(&json::parse(relaxed, Syntax::Strict).unwrap(), Mode::Relaxed, relaxed);
        }
    }
}

#[test]
fn decode_errors_are_refused() {
    let Some(cases) = cases("decodeErrors") else { return };
    assert_eq!(cases.len(), 75);
    for (_, case) in cases {
        let bytes = hex(case["bson"].as_str().unwrap());
        assert!(RawDocument::new(&bytes).and_then(|raw| raw.validate()).is_err(), "{case}");
        assert!(Document::from_bytes(&bytes).is_err(), "{case}");
        assert!(evm_bson::from_slice::<serde::de::IgnoredAny>(&bytes).is_err(), "{case}");
        assert!(json::to_string(&bytes, &Format::default()).is_err(), "{case}");
    }
}

#[test]
fn parse_errors_are_refused() {
    let Some(cases) = cases("parseErrors") else { return };
    assert_eq!(cases.len(), 180);
    for (bson_type, case) in cases {
        let text = case["string"].as_str().unwrap();
        let is_refused = if bson_type == "0x13" {
            text.parse::<Decimal128>().is_err()
        } else {
            json::parse(text, Syntax::Strict).is_err()
        };
        assert!(is_refused, "{case}");
    }
}
