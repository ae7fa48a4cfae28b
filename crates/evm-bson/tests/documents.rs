//! Reading and writing: limits, faults and stored formats.

mod common;

use common::hex;
use evm_bson::{
    Address, Block, Document, Envelope, Error, ErrorKind, I256, MAX_SIZE, RawDocument, RawValue, U256, Value,
    Writer, bson_utils, doc,
};

fn nested(levels: usize) -> Document {
    (1..levels).fold(doc! {}, |inner, _| doc! { "a": inner })
}

fn fault(bytes: &[u8]) -> (ErrorKind, Option<usize>, Option<String>) {
    let error = Document::from_bytes(bytes).unwrap_err();
    (error.kind(), error.offset(), error.path().map(String::from))
}

#[test]
fn the_evm_subtypes_keep_their_stored_form() {
    let document = doc! { "u": U256::from(258), "i": I256::from(-2), "a": Address([0xAB; 20]) };
    let bytes = hex("71000000
        05 7500 20000000 e0 0000000000000000000000000000000000000000000000000000000000000102
        05 6900 20000000 e1 fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffe
        05 6100 14000000 e2 abababababababababababababababababababab
        00");
    assert_eq!((document.to_bytes().unwrap(), Document::from_bytes(&bytes).unwrap()), (bytes, document));
}

#[test]
fn an_envelope_shows_damage_to_its_payload() {
    let payload = doc! { "n": 1 }.to_bytes().unwrap();
    let envelope = Envelope { payload: &payload, block: Block { number: 7, timestamp: 9 }, version: 2 };
    let mut bytes = envelope.to_bytes().unwrap();
    assert_eq!(Envelope::from_bytes(&bytes), Ok(envelope));
    bytes[25] ^= 1;
    assert_eq!(Envelope::from_bytes(&bytes).unwrap_err().kind(), ErrorKind::HashMismatch);
}

#[test]
fn a_fault_names_its_cause_its_byte_and_its_field() {
    let bytes = doc! { "items": [{ "ok": true, "s": "é" }] }.to_bytes().unwrap();
    let with = |index: usize, byte| [&bytes[..index], &[byte], &bytes[index + 1..]].concat();
    let at = |kind, offset, path: &str| (kind, Some(offset), Some(path.to_owned()));
    assert_eq!(fault(&with(26, 2)), at(ErrorKind::InvalidBoolean, 22, "items.0.ok"));
    assert_eq!(fault(&with(22, 0x14)), at(ErrorKind::UnknownType, 22, "items.0.ok"));
    assert_eq!(fault(&with(30, 9)), at(ErrorKind::Truncated, 27, "items.0.s"));
    assert_eq!(fault(&with(30, 0)), at(ErrorKind::InvalidLength, 27, "items.0.s"));
    assert_eq!(fault(&with(35, b'a')), at(ErrorKind::InvalidUtf8, 34, "items.0.s"));
    assert_eq!(fault(&with(36, 1)), at(ErrorKind::MissingTerminator, 27, "items.0.s"));
    for length in 0..bytes.len() {
        assert_eq!(fault(&bytes[..length]).0, ErrorKind::Truncated);
    }
}

#[test]
fn a_lookup_takes_the_first_of_a_name_and_validate_refuses_the_second() {
    let bytes = hex("13000000 106100 01000000 106100 02000000 00");
    assert_eq!(RawDocument::new(&bytes).unwrap().get("a"), Ok(Some(RawValue::Int32(1))));
    assert_eq!(fault(&bytes), (ErrorKind::DuplicateName, Some(11), Some("a".into())));
    assert_eq!(bson_utils::to_bytes(&bson_utils::from_bytes(&bytes).unwrap()).unwrap(), bytes);
}

#[test]
fn arrays_are_read_by_position_whatever_their_keys_say() {
    let bytes = hex("1b000000 046100 13000000 103100 07000000 103100 08000000 00 00");
    let raw = RawDocument::new(&bytes).unwrap();
    assert_eq!([raw.get_path("a.0"), raw.get_path("a.1")], [7, 8].map(|n| Ok(Some(RawValue::Int32(n)))));
    assert_eq!((raw.get_path("a.01"), raw.validate()), (Ok(None), Ok(())));
}

#[test]
fn one_hundred_levels_pass_and_one_more_is_refused() {
    let bytes = nested(100).to_bytes().unwrap();
    assert_eq!(Document::from_bytes(&bytes), Ok(nested(100)));
    assert_eq!(nested(101).to_bytes().unwrap_err().kind(), ErrorKind::TooDeep);
    let deeper = [&(bytes.len() as u32 + 8).to_le_bytes()[..], b"\x03a\0", &bytes, &[0]].concat();
    assert_eq!(fault(&deeper).0, ErrorKind::TooDeep);
}

#[test]
fn the_size_limit_is_exact() {
    let sized = |size: usize| doc! { "b": Value::from(&vec![0u8; size - 13][..]) }.to_bytes();
    assert_eq!(sized(MAX_SIZE).unwrap().len(), MAX_SIZE);
    assert_eq!(sized(MAX_SIZE + 1).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn a_zero_byte_is_refused_anywhere_in_a_name_and_kept_in_a_string() {
    for length in 1..40 {
        for position in 0..length {
            let text = format!("{}\0{}", "a".repeat(position), "b".repeat(length - position - 1));
            assert_eq!(doc! { (&*text): 1 }.to_bytes().unwrap_err().kind(), ErrorKind::InvalidName);
            let document = doc! { "s": &*text };
            assert_eq!(Document::from_bytes(&document.to_bytes().unwrap()), Ok(document));
        }
    }
}

#[test]
fn a_writer_refuses_calls_out_of_turn() {
    let kinds = [
        Writer::new().value(RawValue::Null).unwrap_err().kind(),
        Writer::new().name("a").unwrap().name("b").unwrap_err().kind(),
        Writer::new().end().unwrap_err().kind(),
        Writer::new().name("a").unwrap().begin_array().unwrap().finish_in_place().unwrap_err().kind(),
    ];
    assert_eq!(kinds, [ErrorKind::Unbalanced; 4]);
}

#[test]
fn an_address_in_mixed_case_must_have_its_checksum() {
    let text = "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed";
    assert_eq!(text.to_lowercase().parse::<Address>().unwrap().to_string(), text);
    assert_eq!(text.replace('F', "f").parse::<Address>().unwrap_err().kind(), ErrorKind::InvalidValue);
}

#[test]
fn an_error_is_one_pointer_wide() {
    assert_eq!(size_of::<Result<(), Error>>(), size_of::<usize>());
}
