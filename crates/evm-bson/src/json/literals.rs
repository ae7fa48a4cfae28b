//! The text of single values, shared by wrappers and shell constructors.

use alloc::{borrow::Cow, format, vec::Vec};

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use crate::types::{parse_hex, split_sign};
use crate::{Decimal128, ErrorKind, RawValue, Result};

pub(super) static BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// A plain number as the narrowest integer type that holds it, or as a double if it has a point or exponent.
#[inline]
pub(super) fn number(text: &str, strict: bool) -> Result<RawValue<'static>> {
    let (negative, digits) = split_sign(text.as_bytes());
    let is_integer = !digits.is_empty() && digits.iter().all(u8::is_ascii_digit);
    // A shell reads 010 as eight and a person as ten, so no reading is safe.
    let has_leading_zero = matches!(digits, [b'0', b'0'..=b'9', ..]);
    if has_leading_zero || (strict && !is_json_number(text)) {
        return Err(ErrorKind::InvalidJson.because("the number is malformed"));
    }
    if !is_integer || text == "-0" {
        return double(text).map(RawValue::Double);
    }
    Ok(match text.parse::<i64>() {
        Ok(value) => i32::try_from(value).map_or(RawValue::Int64(value), RawValue::Int32),
        Err(_) if negative => RawValue::Int256(text.parse()?),
        Err(_) => RawValue::Uint256(text.parse()?),
    })
}

fn is_json_number(text: &str) -> bool {
    let bytes = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let starts_with_digit = |part: &[u8]| part.first().is_some_and(u8::is_ascii_digit);
    bytes.split(|&byte| byte == b'.').all(starts_with_digit)
}

/// The nearest double. Refuses a number that would become infinity or zero.
pub(super) fn double(text: &str) -> Result<f64> {
    let (negative, body) = split_sign(text.as_bytes());
    let parsed = match body {
        b"NaN" => return Ok(f64::NAN),
        b"Infinity" => return Ok(if negative { f64::NEG_INFINITY } else { f64::INFINITY }),
        [b'0'..=b'9' | b'.', ..] => text.parse::<f64>().ok(),
        _ => None,
    };
    let value = parsed.ok_or_else(|| ErrorKind::InvalidJson.because("the number is malformed"))?;
    let mut mantissa = body.iter().take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
    if value.is_infinite() || (value == 0.0 && mantissa.any(|digit| (b'1'..=b'9').contains(digit))) {
        return Err(ErrorKind::OutOfRange.because("the number is beyond a double's range"));
    }
    Ok(value)
}

/// An integer in plain digits.
pub(super) fn integer<T: TryFrom<i64>>(text: &str) -> Result<T> {
    let digits = split_sign(text.as_bytes()).1;
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(ErrorKind::InvalidValue.because("expected a whole number"));
    }
    let value = text.parse::<i64>().ok().and_then(|value| T::try_from(value).ok());
    value.ok_or_else(|| ErrorKind::OutOfRange.because(format!("expected an {}", core::any::type_name::<T>())))
}

/// Milliseconds, which tools that hold them in a double may write as `1.7e12` or `1700000000000.0`.
pub(super) fn millis(text: &str) -> Result<i64> {
    integer(text).or_else(|error| {
        let parts = text.parse().ok().and_then(Decimal128::to_parts);
        let whole = parts.and_then(|(coefficient, exponent)| {
            let scale = 10i128.checked_pow(exponent.unsigned_abs())?;
            if exponent >= 0 {
                coefficient.checked_mul(scale)
            } else {
                (coefficient % scale == 0).then(|| coefficient / scale)
            }
        });
        whole.and_then(|whole| whole.try_into().ok()).ok_or(error)
    })
}

pub(super) fn base64(text: &str) -> Result<Vec<u8>> {
    BASE64.decode(text).map_err(|_| ErrorKind::InvalidValue.because("expected base64"))
}

pub(super) fn hex(text: &str) -> Result<Vec<u8>> {
    const_hex::decode(text).map_err(|_| ErrorKind::InvalidHex.into())
}

/// One or two hex digits.
pub(super) fn subtype(text: &str) -> Result<u8> {
    let is_hex = text.len() <= 2 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let subtype = u8::from_str_radix(text, 16).ok().filter(|_| is_hex);
    subtype.ok_or_else(|| ErrorKind::InvalidHex.because("a subtype is one or two hex digits"))
}

/// 32 hex digits, grouped 8-4-4-4-12 or not at all.
pub(super) fn uuid(text: &str) -> Result<[u8; 16]> {
    let is_grouped = text.split('-').map(str::len).eq([8, 4, 4, 4, 12]);
    let digits = if is_grouped { Cow::Owned(text.split('-').collect()) } else { Cow::Borrowed(text) };
    parse_hex(&digits).ok_or_else(|| ErrorKind::InvalidHex.because("a UUID is 32 hex digits, as 8-4-4-4-12"))
}

/// The specification keeps a regular expression's options in alphabetical order.
pub(super) fn sorted_options(options: &str) -> Cow<'_, str> {
    if options.chars().is_sorted() {
        return Cow::Borrowed(options);
    }
    let sorted = options.chars().collect::<alloc::collections::BinaryHeap<_>>().into_sorted_vec();
    Cow::Owned(sorted.into_iter().collect())
}
