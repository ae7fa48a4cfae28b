//! Return data and revert data.

use alloc::{format, vec, vec::Vec};

use evm_bson::bson_utils::{self, BsonValue};
use evm_bson::{Civil, Error, ErrorKind, I256, Result};

use crate::items::selector;
use crate::{Token, Word};

pub(super) type Returned = Result<Vec<Token>>;

pub(super) fn word(word: Word) -> Returned {
    Ok(vec![Token::Uint(word.into())])
}

/// Integers of any type and booleans, which all take one word.
pub(super) fn numbers(numbers: &[i128]) -> Returned {
    Ok(numbers.iter().map(|&number| Token::Int(I256::from(number).0.into())).collect())
}

pub(super) fn number(number: impl Into<i128>) -> Returned {
    numbers(&[number.into()])
}

/// The first `count` calendar fields.
pub(super) fn calendar(civil: Civil, count: usize) -> Returned {
    let Civil { year, month, day, hour, minute, second, millisecond } = civil;
    let fields = [
        year.into(),
        month.into(),
        day.into(),
        hour.into(),
        minute.into(),
        second.into(),
        millisecond.into(),
    ];
    numbers(&fields[..count])
}

pub(super) fn bytes(bytes: &[u8]) -> Returned {
    Ok(vec![Token::Bytes(bytes.to_vec())])
}

pub(super) fn value(value: BsonValue) -> Returned {
    bytes(&bson_utils::value_to_bytes(Some(&value))?)
}

pub(super) fn with_length(bytes: Vec<u8>, length: usize) -> Returned {
    Ok(vec![Token::Bytes(bytes), Token::Uint(length.into())])
}

/// The error as `IBsonErrors.sol` declares it.
pub(super) fn revert_data(error: &Error) -> Vec<u8> {
    let (types, arguments) = match error.kind() {
        ErrorKind::InvalidDate | ErrorKind::InvalidDecimal | ErrorKind::DivisionByZero => ("", vec![]),
        ErrorKind::SignLost => ("string", vec![Token::String("getDecimal128RawValue".into())]),
        _ => ("uint256", vec![Token::Uint(error.offset().unwrap_or(0).into())]),
    };
    [&selector(&format!("{}({types})", error.kind().name()))[..], &ethabi::encode(&arguments)].concat()
}
