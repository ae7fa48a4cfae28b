use alloc::{string::ToString, vec::Vec};

use super::{BsonValue, narrow};
use crate::{Address, ErrorKind, I256, RawValue, Result, U256, subtype};

/// An int32.
pub fn create_bson_int32(value: i32) -> BsonValue {
    BsonValue::Int32(value)
}

/// An int64.
pub fn create_bson_int64(value: i64) -> BsonValue {
    BsonValue::Int64(value)
}

/// A string. Its UTF-8 is not checked.
pub fn create_bson_string(text: &[u8]) -> BsonValue {
    BsonValue::String(text.to_vec())
}

/// A binary of subtype 0.
pub fn create_bson_binary(bytes: &[u8]) -> BsonValue {
    BsonValue::Binary { subtype: subtype::GENERIC, bytes: bytes.to_vec() }
}

/// A boolean.
pub fn create_bson_bool(value: bool) -> BsonValue {
    BsonValue::Boolean(value)
}

/// A null, which is set.
pub fn create_bson_null() -> BsonValue {
    BsonValue::Null
}

/// An address.
pub fn create_bson_address(value: Address) -> BsonValue {
    BsonValue::Address(value)
}

/// A uint256.
pub fn create_bson_uint256(value: U256) -> BsonValue {
    BsonValue::Uint256(value)
}

/// An int256.
pub fn create_bson_int256(value: I256) -> BsonValue {
    BsonValue::Int256(value)
}

/// Whether there is no value at all.
pub fn is_unset(value: Option<&BsonValue>) -> bool {
    value.is_none()
}

/// Whether the value is a BSON null.
pub fn is_bson_null(value: Option<&BsonValue>) -> bool {
    matches!(value, Some(BsonValue::Null))
}

/// An int32, int64 or datetime that fits. Unset reads as zero.
pub fn get_bson_int32(value: Option<&BsonValue>) -> Result<i32> {
    narrow(get_bson_int64(value)?)
}

/// An int32, int64 or datetime. Unset reads as zero.
pub fn get_bson_int64(value: Option<&BsonValue>) -> Result<i64> {
    match value {
        None => Ok(0),
        Some(BsonValue::Int32(value)) => Ok((*value).into()),
        Some(BsonValue::Int64(value)) => Ok(*value),
        Some(BsonValue::DateTime(value)) => Ok(value.millis()),
        Some(_) => Err(ErrorKind::WrongType.into()),
    }
}

/// Any of the four integer types, if it is not negative. Unset reads as zero.
pub fn get_bson_uint256(value: Option<&BsonValue>) -> Result<U256> {
    match value.and_then(BsonValue::as_scalar) {
        Some(RawValue::Uint256(value)) => Ok(value),
        _ => get_bson_int256(value)?.try_into(),
    }
}

/// Any of the four integer types, if it fits. Unset reads as zero.
pub fn get_bson_int256(value: Option<&BsonValue>) -> Result<I256> {
    match value.and_then(BsonValue::as_scalar) {
        Some(RawValue::Int256(value)) => Ok(value),
        Some(RawValue::Uint256(value)) => value.try_into(),
        Some(RawValue::DateTime(_)) => Err(ErrorKind::WrongType.into()),
        _ => Ok(i128::from(get_bson_int64(value)?).into()),
    }
}

/// A string or a binary. Unset reads as empty.
pub fn get_bson_string(value: Option<&BsonValue>) -> Result<&[u8]> {
    match value {
        Some(BsonValue::String(text)) => Ok(text),
        _ => get_bson_binary(value),
    }
}

/// A binary of any subtype. Unset reads as empty.
pub fn get_bson_binary(value: Option<&BsonValue>) -> Result<&[u8]> {
    match value {
        None => Ok(&[]),
        Some(BsonValue::Binary { bytes, .. }) => Ok(bytes),
        Some(BsonValue::Uint256(U256(word)) | BsonValue::Int256(I256(word))) => Ok(word),
        Some(BsonValue::Address(address)) => Ok(&address.0),
        Some(_) => Err(ErrorKind::WrongType.into()),
    }
}

/// A boolean. Unset reads as false.
pub fn get_bson_bool(value: Option<&BsonValue>) -> Result<bool> {
    match value {
        None => Ok(false),
        Some(BsonValue::Boolean(value)) => Ok(*value),
        Some(_) => Err(ErrorKind::WrongType.into()),
    }
}

/// An address, or a plain binary of 20 bytes. Unset reads as the zero address.
pub fn get_bson_address(value: Option<&BsonValue>) -> Result<Address> {
    match value {
        None => Ok(Address::default()),
        Some(BsonValue::Address(address)) => Ok(*address),
        Some(BsonValue::Binary { subtype: subtype::GENERIC | subtype::ADDRESS, bytes }) => {
            bytes.as_slice().try_into().map(Address).map_err(|_| ErrorKind::WrongType.into())
        }
        Some(_) => Err(ErrorKind::WrongType.into()),
    }
}

/// The decimal digits of a number.
pub fn uint_to_string(value: U256) -> Vec<u8> {
    value.to_string().into_bytes()
}
