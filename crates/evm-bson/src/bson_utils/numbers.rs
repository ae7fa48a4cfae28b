use core::cmp::Ordering;

use super::{BsonValue, narrow};
use crate::{Decimal128, ErrorKind, I256, Result, U256};

/// A whole number as a decimal. Refuses more than 34 digits.
pub fn create_bson_decimal128(whole: i128) -> Result<BsonValue> {
    create_bson_decimal128_parts(whole, 0, 0)
}

/// `whole` with `digits` fractional digits: `(222, 11, 4)` is 222.0011 and `(-5, 25, 2)` is -5.25.
///
/// With negative `digits`, `whole` is already shifted and `fraction` must be zero: `(22233, 0, -2)` is 222.33.
pub fn create_bson_decimal128_parts(whole: i128, fraction: u128, digits: i8) -> Result<BsonValue> {
    let scale = 10u128.checked_pow(digits.max(0).unsigned_abs().into());
    if scale.is_some_and(|scale| fraction >= scale) {
        return Err(ErrorKind::InvalidDecimal.because("the fraction has more digits than stated"));
    }
    let shifted =
        if whole == 0 { Some(0) } else { scale.and_then(|scale| whole.unsigned_abs().checked_mul(scale)) };
    let magnitude = shifted.and_then(|shifted| shifted.checked_add(fraction)).ok_or(ErrorKind::OutOfRange)?;
    let magnitude: i128 = narrow(magnitude)?;
    let coefficient = if whole < 0 { -magnitude } else { magnitude };
    Decimal128::from_parts(coefficient, -i32::from(digits).abs()).map(BsonValue::Decimal128)
}

/// `(223, 77)` is 223.77. A negative second argument is a shift: `(23377, -2)` is 233.77.
pub fn create_bson_decimal128_pair(whole: i128, fraction_or_shift: i128) -> Result<BsonValue> {
    match u128::try_from(fraction_or_shift) {
        Ok(fraction) => {
            let digits = fraction.checked_ilog10().map_or(0, |log| log + 1);
            create_bson_decimal128_parts(whole, fraction, digits as i8)
        }
        Err(_) => create_bson_decimal128_parts(whole, 0, narrow(fraction_or_shift)?),
    }
}

/// The signed coefficient and the exponent: 107.78 is `(10778, -2)`.
pub fn get_decimal128_raw_value(value: Option<&BsonValue>) -> Result<(i128, i8)> {
    let (coefficient, exponent) = decimal(value)?.to_parts().ok_or(ErrorKind::NotFinite)?;
    Ok((coefficient, narrow(exponent)?))
}

/// The whole part, the fraction and its digit count: 107.78 is `(107, 78, 2)`.
///
/// Between -1 and 0 the triple cannot hold the sign, which is the error `SignLost`.
pub fn get_decimal128(value: Option<&BsonValue>) -> Result<(i128, u128, i8)> {
    let (coefficient, exponent) = get_decimal128_raw_value(value)?;
    let scale = 10i128.checked_pow(exponent.unsigned_abs().into());
    if exponent >= 0 {
        let whole =
            if coefficient == 0 { Some(0) } else { scale.and_then(|scale| coefficient.checked_mul(scale)) };
        return Ok((whole.ok_or(ErrorKind::OutOfRange)?, 0, 0));
    }
    let digits = narrow(exponent.unsigned_abs())?;
    let (whole, fraction) =
        scale.map_or((0, coefficient), |scale| (coefficient / scale, coefficient % scale));
    if whole == 0 && fraction < 0 {
        return Err(ErrorKind::SignLost.into());
    }
    Ok((whole, fraction.unsigned_abs(), digits))
}

/// Orders two decimals by exact value. Refuses NaN.
pub fn compare_decimal128(left: Option<&BsonValue>, right: Option<&BsonValue>) -> Result<Ordering> {
    Ok(decimal(left)?.compare(decimal(right)?).ok_or(ErrorKind::NotFinite)?)
}

/// A double from its 8 little-endian bytes, kept as given.
pub fn create_bson_double(bytes: &[u8]) -> Result<BsonValue> {
    let bytes = bytes.try_into().map_err(|_| ErrorKind::InvalidLength.because("a double is 8 bytes"))?;
    Ok(BsonValue::Double(f64::from_le_bytes(bytes)))
}

/// A double as `mantissa * 2^exponent`, with an odd mantissa: 1.5 is `(3, -1)`. Zero is `(0, 0)`.
pub fn get_double_parts(value: Option<&BsonValue>) -> Result<(i64, i16)> {
    const FRACTION_BITS: u32 = 52;
    const LOWEST_EXPONENT: i16 = -1074;
    let double = match value {
        None => 0.0,
        Some(BsonValue::Double(double)) => *double,
        Some(_) => return Err(ErrorKind::WrongType.into()),
    };
    if !double.is_finite() {
        return Err(ErrorKind::NotFinite.into());
    }
    let bits = double.abs().to_bits() as i64;
    // A subnormal has the same scale as the smallest normal, and no implied leading bit.
    let steps = ((bits >> FRACTION_BITS) - 1).max(0);
    let mantissa = bits - (steps << FRACTION_BITS);
    if mantissa == 0 {
        return Ok((0, 0));
    }
    let zeros = mantissa.trailing_zeros();
    let odd = mantissa >> zeros;
    Ok((if double < 0.0 { -odd } else { odd }, LOWEST_EXPONENT + steps as i16 + zeros as i16))
}

/// A double times `10^decimals`, exactly: 1.5 with 2 decimals is 150, and 0.1 is `Inexact`.
pub fn get_double_fixed(value: Option<&BsonValue>, decimals: u8) -> Result<I256> {
    let (mantissa, exponent) = get_double_parts(value)?;
    // 10^n is 5^n * 2^n, and an odd mantissa times 5^n stays odd.
    let twos = usize::try_from(exponent + i16::from(decimals)).map_err(|_| ErrorKind::Inexact)?;
    let magnitude = core::iter::repeat_n(5, decimals.into())
        .chain(core::iter::repeat_n(2, twos))
        .try_fold(U256::from(u128::from(mantissa.unsigned_abs())), |value, by| value.checked_mul_add(by, 0));
    I256::from_sign_and_magnitude(mantissa < 0, magnitude.ok_or(ErrorKind::OutOfRange)?)
}

/// Division that rounds toward minus infinity.
pub fn floor_div(dividend: i64, divisor: i64) -> Result<i64> {
    let remainder = floor_mod(dividend, divisor)?;
    narrow((i128::from(dividend) - i128::from(remainder)) / i128::from(divisor))
}

/// The remainder of [`floor_div`], which has the divisor's sign.
pub fn floor_mod(dividend: i64, divisor: i64) -> Result<i64> {
    if divisor == 0 {
        return Err(ErrorKind::DivisionByZero.into());
    }
    let remainder = dividend.wrapping_rem(divisor);
    Ok(if remainder != 0 && (remainder < 0) != (divisor < 0) { remainder + divisor } else { remainder })
}

fn decimal(value: Option<&BsonValue>) -> Result<Decimal128> {
    match value {
        None => Decimal128::from_parts(0, 0),
        Some(BsonValue::Decimal128(decimal)) => Ok(*decimal),
        Some(_) => Err(ErrorKind::WrongType.into()),
    }
}
