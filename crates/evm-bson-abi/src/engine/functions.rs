//! Each function of `IBsonEngine.sol`. A test fails if the two lists differ.

use alloc::{vec, vec::Vec};

use evm_bson::bson_utils::*;
use evm_bson::{Address, I256, Result, U256};

use super::arguments::Arguments;
use super::results::{Returned, bytes, calendar, number, numbers, value, with_length, word};
use crate::Token;

type Function = fn(&Arguments<'_>) -> Returned;

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("fromBytes(bytes)", names_and_values),
    ("toBytes(bytes[],bytes[])", |a| bytes(&to_bytes(&document_of_fields(a)?)?)),
    ("roundTrip(bytes)", |a| bytes(&to_bytes(&a.document()?)?)),
    ("sizeDocument(bytes)", |a| number(size_document(&a.document()?)? as u32)),
    ("getBsonMapValue(bytes,bytes)", |a| bytes(&value_to_bytes(get_bson_map_value(&a.document()?, a.bytes(1)))?)),
    ("appendBsonMap(bytes,bytes,bytes)", append_field),
    ("appendBsonValue(bytes,bytes)", |a| append_item(a.array()?, a.value(1)?)),
    ("appendBsonValue(bytes,bytes,bytes)", |a| {
        append_item(a.array()?, Some(create_bson_document(vec![(a.bytes(1).to_vec(), a.value(2)?)])))
    }),
    ("wrapForTransmit(bytes)", |a| bytes(&wrap_for_transmit(&a.document()?, a.block, 0)?)),
    ("wrapForTransmit(bytes,uint32)", |a| bytes(&wrap_for_transmit(&a.document()?, a.block, a.int(1) as u32)?)),

    ("createBsonDocument(bytes[],bytes[])", |a| value(create_bson_document(a.fields()?))),
    ("createBsonArray(bytes[])", |a| value(create_bson_array(a.values()?))),
    ("createBsonInt32(int32)", |a| value(create_bson_int32(a.int(0) as i32))),
    ("createBsonInt64(int64)", |a| value(create_bson_int64(a.int(0) as i64))),
    ("createBsonBool(bool)", |a| value(create_bson_bool(a.int(0) == 1))),
    ("createBsonNull()", |_| value(create_bson_null())),
    ("createBsonString(bytes)", |a| value(create_bson_string(a.bytes(0)))),
    ("createBsonBinary(bytes)", |a| value(create_bson_binary(a.bytes(0)))),
    ("createBsonBinary(bytes32)", |a| value(create_bson_binary(a.bytes(0)))),
    ("createBsonAddress(address)", |a| value(create_bson_address(Address(a.low(0))))),
    ("createBsonUint256(uint256)", |a| value(create_bson_uint256(U256(a.low(0))))),
    ("createBsonInt256(int256)", |a| value(create_bson_int256(I256(a.low(0))))),
    ("createBsonDouble(bytes)", |a| value(create_bson_double(a.bytes(0))?)),
    ("createBsonDecimal128(int128)", |a| value(create_bson_decimal128(a.int(0))?)),
    ("createBsonDecimal128(int128,uint128,int8)", |a| {
        value(create_bson_decimal128_parts(a.int(0), a.int(1) as u128, a.int(2) as i8)?)
    }),
    ("createBsonDecimal128(int128,int128)", |a| value(create_bson_decimal128_pair(a.int(0), a.int(1))?)),
    ("createBsonDatetime(int64)", |a| value(create_bson_datetime(a.int(0) as i64))),
    ("createBsonDatetime(uint16,uint8,uint8)", |a| value(create_bson_datetime_civil(a.civil())?)),
    ("createBsonDatetime(uint16,uint8,uint8,uint8,uint8,uint8,uint16)", |a| value(create_bson_datetime_civil(a.civil())?)),
    ("createBsonDatetime(bytes)", |a| value(create_bson_datetime_text(a.bytes(0))?)),

    ("isUnset(bytes)", |a| get(a, |v| number(is_unset(v)))),
    ("isBsonNull(bytes)", |a| get(a, |v| number(is_bson_null(v)))),
    ("getBsonBool(bytes)", |a| get(a, |v| number(get_bson_bool(v)?))),
    ("getBsonInt32(bytes)", |a| get(a, |v| number(get_bson_int32(v)?))),
    ("getBsonInt64(bytes)", |a| get(a, |v| number(get_bson_int64(v)?))),
    ("getBsonUint256(bytes)", |a| get(a, |v| word(get_bson_uint256(v)?.0))),
    ("getBsonInt256(bytes)", |a| get(a, |v| word(get_bson_int256(v)?.0))),
    ("getBsonAddress(bytes)", |a| get(a, |v| Ok(vec![Token::Address(get_bson_address(v)?.0.into())]))),
    ("getBsonString(bytes)", |a| get(a, |v| bytes(get_bson_string(v)?))),
    ("getBsonBinary(bytes)", |a| get(a, |v| bytes(get_bson_binary(v)?))),
    ("getBsonDatetime(bytes)", |a| get(a, |v| number(get_bson_datetime(v)?))),
    ("getBsonDatetimeMDY(bytes)", |a| get(a, |v| calendar(get_bson_datetime_mdyhms(v)?, 3))),
    ("getBsonDatetimeMDYHMS(bytes)", |a| get(a, |v| calendar(get_bson_datetime_mdyhms(v)?, 7))),
    ("getDecimal128RawValue(bytes)", |a| get(a, |v| {
        let (coefficient, exponent) = get_decimal128_raw_value(v)?;
        numbers(&[coefficient, exponent.into()])
    })),
    ("getDecimal128(bytes)", |a| get(a, |v| {
        let (whole, fraction, digits) = get_decimal128(v)?;
        numbers(&[whole, fraction as i128, digits.into()])
    })),
    ("compareDecimal128(bytes,bytes)", |a| number(compare_decimal128(a.value(0)?.as_ref(), a.value(1)?.as_ref())? as i8)),
    ("getDoubleParts(bytes)", |a| get(a, |v| {
        let (mantissa, exponent) = get_double_parts(v)?;
        numbers(&[mantissa.into(), exponent.into()])
    })),
    ("getDoubleFixed(bytes,uint8)", |a| word(get_double_fixed(a.value(0)?.as_ref(), a.int(1) as u8)?.0)),

    ("isLeap(uint16)", |a| number(is_leap(a.int(0) as u16))),
    ("mdyhmsToMillis(uint16,uint8,uint8,uint8,uint8,uint8,uint16)", |a| number(mdyhms_to_millis(a.civil())?)),
    ("millisToStruct(int64)", |a| calendar(millis_to_struct(a.int(0) as i64)?, 7)),
    ("floorDiv(int64,int64)", |a| number(floor_div(a.int(0) as i64, a.int(1) as i64)?)),
    ("floorMod(int64,int64)", |a| number(floor_mod(a.int(0) as i64, a.int(1) as i64)?)),
    ("uintToString(uint256)", |a| bytes(&uint_to_string(U256(a.low(0))))),
];

#[inline(never)]
fn get(arguments: &Arguments<'_>, getter: fn(Option<&BsonValue>) -> Returned) -> Returned {
    getter(arguments.value(0)?.as_ref())
}

fn names_and_values(arguments: &Arguments<'_>) -> Returned {
    let (mut names, mut values) = (Vec::new(), Vec::new());
    for (name, value) in arguments.document()? {
        names.push(Token::Bytes(name));
        values.push(Token::Bytes(value_to_bytes(Some(&value))?));
    }
    Ok(vec![Token::Array(names), Token::Array(values)])
}

fn document_of_fields(arguments: &Arguments<'_>) -> Result<BsonDocument> {
    let mut document = BsonDocument::new();
    for (name, value) in arguments.fields()? {
        value.map(|value| append_bson_map(&mut document, &name, value));
    }
    Ok(document)
}

/// An unset value takes a slot in Solidity, so it counts in the length but not in the bytes.
fn append_field(arguments: &Arguments<'_>) -> Returned {
    let mut document = arguments.document()?;
    let length = document.len() + 1;
    arguments.value(2)?.map(|value| append_bson_map(&mut document, arguments.bytes(1), value));
    with_length(to_bytes(&document)?, length)
}

fn append_item(mut items: Vec<BsonValue>, item: Option<BsonValue>) -> Returned {
    let length = items.len() + 1;
    items.extend(item);
    with_length(value_to_bytes(Some(&BsonValue::Array(items)))?, length)
}
