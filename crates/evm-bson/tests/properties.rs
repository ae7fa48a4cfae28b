//! Generated documents, against the `bson` crate and against ourselves.

mod common;

use bson::Bson;
use evm_bson::json::{self, Format, Mode, Syntax};
use evm_bson::{DateTime, Decimal128, Document, I256, RawDocument, U256};
use proptest::prelude::*;

fn name() -> impl Strategy<Value = String> {
    prop_oneof![
        4 => "[^\\x00]{0,12}",
        1 => "[a-z]{14,40}",
        1 => "\\$(oid|date|regex|options|type|binary|code|scope|numberLong)",
    ]
}

fn fields(values: impl Strategy<Value = Bson>) -> impl Strategy<Value = bson::Document> {
    prop::collection::vec((name(), values), 0..12).prop_map(bson::Document::from_iter)
}

fn document() -> impl Strategy<Value = bson::Document> {
    let decimal =
        (-(10i128.pow(34) - 1)..10i128.pow(34), -6176..=6111).prop_map(|(coefficient, exponent)| {
            Decimal128::from_parts(coefficient, exponent).unwrap().to_le_bytes()
        });
    let scalar = prop_oneof![
        any::<f64>().prop_map(Bson::Double),
        "(?s).{0,40}".prop_map(Bson::String),
        any::<i32>().prop_map(Bson::Int32),
        any::<i64>().prop_map(Bson::Int64),
        any::<bool>().prop_map(Bson::Boolean),
        any::<i64>().prop_map(|millis| bson::DateTime::from_millis(millis).into()),
        any::<[u8; 12]>().prop_map(|bytes| Bson::ObjectId(bytes.into())),
        any::<(u32, u32)>().prop_map(|(time, increment)| bson::Timestamp { time, increment }.into()),
        any::<(u8, Vec<u8>)>()
            .prop_map(|(subtype, bytes)| bson::Binary { subtype: subtype.into(), bytes }.into()),
        decimal.prop_map(|bytes| bson::Decimal128::from_bytes(bytes).into()),
        (name(), "i?m?s?").prop_map(|(pattern, options)| {
            bson::Regex { pattern: pattern.try_into().unwrap(), options: options.try_into().unwrap() }.into()
        }),
        ".{0,9}".prop_map(Bson::Symbol),
        prop::sample::select(vec![Bson::Null, Bson::Undefined, Bson::MinKey, Bson::MaxKey]),
    ];
    fields(scalar.prop_recursive(3, 40, 6, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..14).prop_map(Bson::Array),
            fields(inner.clone()).prop_map(Bson::Document),
            (".{0,9}", fields(inner))
                .prop_map(|(code, scope)| bson::JavaScriptCodeWithScope { code, scope }.into()),
        ]
    }))
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn the_bson_crate_and_we_write_the_same_bytes(document in document()) {
        let bytes = document.to_vec().unwrap();
        prop_assert_eq!(Document::from_bytes(&bytes)?.to_bytes()?, bytes);
    }

    #[test]
    fn any_document_survives_canonical_shell_and_legacy_text(document in document(), indent in " {0,2}") {
        let bytes = document.to_vec().unwrap();
        for (mode, syntax) in [(Mode::Canonical, Syntax::Strict), (Mode::Canonical, Syntax::Any), (Mode::Shell, Syntax::Any), (Mode::Legacy, Syntax::Any)] {
            let mut format = Format::new(mode);
            format.indent = &indent;
            prop_assert_eq!(&json::parse(&json::to_string(&bytes, &format)?, syntax)?, &bytes);
        }
    }

    #[test]
    fn damage_that_we_accept_the_bson_crate_reads_alike(document in document(), at: prop::sample::Index, byte: u8) {
        let mut bytes = document.to_vec().unwrap();
        *at.get_mut(&mut bytes) = byte;
        if let Ok(ours) = Document::from_bytes(&bytes) {
            let read = |bytes: &[u8]| bson::RawDocument::from_bytes(bytes).and_then(bson::Document::try_from)?.to_vec();
            // The peer also refuses a bad key in an array, which we read by position.
            if let Ok(theirs) = read(&bytes) {
                prop_assert_eq!(read(&ours.to_bytes()?)?, theirs);
            }
        } else {
            prop_assert!(RawDocument::new(&bytes).and_then(|raw| raw.validate()).is_err());
        }
    }

    #[test]
    fn decimals_print_as_the_bson_crate_prints_them(bytes: [u8; 16]) {
        prop_assert_eq!(Decimal128::from_le_bytes(bytes).to_string(), bson::Decimal128::from_bytes(bytes).to_string());
    }

    #[test]
    fn dates_agree_with_the_bson_crate(millis in -62_167_219_200_000..253_402_300_800_000i64) {
        let text = DateTime::from_millis(millis).to_string();
        prop_assert_eq!(bson::DateTime::parse_rfc3339_str(&text)?.timestamp_millis(), millis);
        prop_assert_eq!(text.parse::<DateTime>()?.millis(), millis);
    }

    #[test]
    fn wide_integers_print_and_parse_like_narrow_ones(unsigned: u128, signed: i128, word: [u8; 32]) {
        prop_assert_eq!(U256::from(unsigned).to_string(), unsigned.to_string());
        prop_assert_eq!(I256::from(signed).to_string(), signed.to_string());
        prop_assert_eq!(U256(word).to_string().parse(), Ok(U256(word)));
        prop_assert_eq!(I256(word).to_string().parse(), Ok(I256(word)));
    }
}
