//! Users' types through serde.
#![cfg(feature = "serde")]

mod common;

use std::collections::BTreeMap;

use evm_bson::{
    Address, DateTime, Decimal128, Document, ErrorKind, I256, U256, Value, doc, from_slice, to_vec,
};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Item<'a> {
    sku: &'a str,
    qty: u8,
    price: Decimal128,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
#[serde(deny_unknown_fields)]
struct Order<'a> {
    #[serde(borrow)]
    items: Vec<Item<'a>>,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Holder<T> {
    v: T,
}

fn read<T: serde::de::DeserializeOwned>(value: impl Into<Value>) -> Result<T, ErrorKind> {
    from_slice::<Holder<T>>(&doc! { "v": value.into() }.to_bytes().unwrap())
        .map(|holder| holder.v)
        .map_err(|error| error.kind())
}

fn stored(value: impl Serialize) -> Value {
    Document::from_bytes(&to_vec(&Holder { v: value }).unwrap()).unwrap().remove("v").unwrap()
}

#[test]
fn strings_and_bytes_borrow_from_the_input() {
    let bytes = doc! { "v": ["text", Value::from(&b"raw"[..])] }.to_bytes().unwrap();
    let Holder::<(&str, &[u8])> { v: (text, raw) } = from_slice(&bytes).unwrap();
    assert_eq!((text, raw), ("text", &b"raw"[..]));
    assert!([text.as_ptr(), raw.as_ptr()].iter().all(|pointer| bytes.as_ptr_range().contains(pointer)));
}

#[test]
fn a_wrong_missing_or_unknown_field_is_named_by_its_path() {
    let price: Decimal128 = "1.50".parse().unwrap();
    let fault = |document: Document| {
        let error = from_slice::<Order>(&document.to_bytes().unwrap()).unwrap_err();
        (error.kind(), error.path().unwrap().to_owned())
    };
    let second = |item: Document| fault(doc! { "items": [{ "sku": "a", "qty": 1, "price": price }, item] });
    assert_eq!(
        second(doc! { "sku": "b", "qty": 1, "price": 1.5 }),
        (ErrorKind::WrongType, "items.1.price".into())
    );
    assert_eq!(
        second(doc! { "sku": "b", "qty": 1, "price": "1.5" }),
        (ErrorKind::WrongType, "items.1.price".into())
    );
    assert_eq!(second(doc! { "sku": "b", "qty": 256 }), (ErrorKind::OutOfRange, "items.1.qty".into()));
    assert_eq!(second(doc! { "sku": "b", "qty": 1 }), (ErrorKind::MissingField, "items.1.price".into()));
    assert_eq!(fault(doc! { "items": [], "extra": 1 }), (ErrorKind::UnknownField, "extra".into()));
}

#[test]
fn no_number_is_rounded_or_wrapped() {
    assert_eq!(stored(u64::MAX), Value::Uint256(u128::from(u64::MAX).into()));
    assert_eq!(stored(i128::MIN), Value::Int256(i128::MIN.into()));
    assert_eq!(stored(5u128), Value::Int64(5));
    assert_eq!(read(stored(u64::MAX)), Ok(u64::MAX));
    assert_eq!(read(stored(i128::MIN)), Ok(i128::MIN));
    assert_eq!(read::<i64>(stored(u64::MAX)), Err(ErrorKind::OutOfRange));
    assert_eq!(read::<u32>(-1), Err(ErrorKind::OutOfRange));
    assert_eq!(read::<f32>(0.1), Err(ErrorKind::Inexact));
    assert_eq!(read::<f64>(i64::MAX), Err(ErrorKind::Inexact));
    assert_eq!(read(7), Ok(U256::from(7)));
    assert!(read::<U256>(I256::from(-1)).is_err());
}

#[test]
fn special_types_survive_enums_and_flattening() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(tag = "kind")]
    enum Event {
        Paid {
            at: DateTime,
            #[serde(flatten)]
            rest: Document,
        },
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum Shape {
        Unit,
        Pair(i32, Address),
        Named { amount: U256 },
    }
    let event = Event::Paid { at: DateTime::from_millis(5), rest: doc! { "to": Address([1; 20]) } };
    assert_eq!(
        stored(&event),
        doc! { "kind": "Paid", "at": DateTime::from_millis(5), "to": Address([1; 20]) }.into()
    );
    assert_eq!(read(stored(&event)), Ok(event));
    let shapes = vec![Shape::Unit, Shape::Pair(1, Address([2; 20])), Shape::Named { amount: 3.into() }];
    assert_eq!(read(stored(&shapes)), Ok(shapes));
}

#[test]
fn map_keys_may_be_integers_or_addresses_but_may_not_repeat() {
    let balances = BTreeMap::from([(Address([0xAB; 20]), BTreeMap::from([(7u32, true)]))]);
    assert_eq!(read(stored(&balances)), Ok(balances));
    let twice = common::hex("13000000 106100 01000000 106100 02000000 00");
    assert_eq!(from_slice::<BTreeMap<String, i32>>(&twice).unwrap_err().kind(), ErrorKind::DuplicateName);

    #[derive(Serialize)]
    struct Clash {
        a: i32,
        #[serde(flatten)]
        rest: Document,
    }
    assert_eq!(to_vec(&Clash { a: 1, rest: doc! { "a": 2 } }).unwrap_err().kind(), ErrorKind::DuplicateName);
    assert_eq!(to_vec(&5).unwrap_err().kind(), ErrorKind::WrongType);
}

#[cfg(feature = "alloy")]
#[test]
fn alloy_types_map_to_the_evm_subtypes() {
    use alloy_primitives as alloy;
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Amount(alloy::U256);

    let (amount, debt, owner) = (alloy::U256::MAX, alloy::I256::MINUS_ONE, alloy::Address::repeat_byte(3));
    let values = (amount, Some(debt), vec![owner], Amount(amount), alloy::B256::ZERO);
    let expected = doc! { "v": [U256([0xFF; 32]), I256::from(-1), [Address([3; 20])], amount, Value::from(&[0u8; 32][..])] };
    assert_eq!(Some(&stored(&values)), expected.get("v"));
    assert_eq!(read(stored(&values)), Ok(values));
    assert_eq!(read(7i64), Ok(alloy::U256::from(7)));
    assert_eq!(read::<alloy::U256>(debt), Err(ErrorKind::OutOfRange));
    assert_eq!(read::<Option<alloy::I256>>(amount), Err(ErrorKind::OutOfRange));
    assert!(read::<Amount>(debt).is_err());
}
