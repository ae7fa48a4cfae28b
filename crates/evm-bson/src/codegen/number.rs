//! Integers and amounts, exactly, from and to every type of number.

use alloc::{format, string::String, string::ToString};

use crate::{Decimal128, ErrorKind, I256, RawValue, Result, U256};

/// Doubles from here on may stand for more than one integer.
const FIRST_UNSAFE: f64 = 9_007_199_254_740_992.0;

/// An integer of any width. Zero is never negative.
#[derive(Clone, Copy, Debug)]
pub struct Whole {
    is_negative: bool,
    magnitude: U256,
}

impl Whole {
    fn new(is_negative: bool, magnitude: u128) -> Self {
        Self { is_negative, magnitude: magnitude.into() }
    }

    /// An integer type's value, or a double's if it is a safe integer.
    pub(super) fn of(value: RawValue<'_>) -> Option<Self> {
        Some(match value {
            RawValue::Int32(value) => value.to_whole(),
            RawValue::Int64(value) => value.to_whole(),
            RawValue::Uint256(value) => value.to_whole(),
            RawValue::Int256(value) => value.to_whole(),
            RawValue::Double(value) if value.abs() < FIRST_UNSAFE && value as i64 as f64 == value => {
                (value as i64).to_whole()
            }
            _ => return None,
        })
    }

    /// A decimal times `10^scale`.
    pub(super) fn of_decimal(decimal: Decimal128, scale: u8) -> Result<Self> {
        let (coefficient, exponent) = decimal.to_parts().ok_or(ErrorKind::NotFinite)?;
        let mut whole = coefficient.to_whole();
        let shift = if coefficient == 0 { 0 } else { exponent + i32::from(scale) };
        for _ in 0..shift {
            whole.magnitude = whole.magnitude.checked_mul_add(10, 0).ok_or(ErrorKind::OutOfRange)?;
        }
        if (shift..0).any(|_| whole.magnitude.take_last_digit() != 0) {
            return Err(ErrorKind::Inexact.because(format!("{decimal} has more than {scale} decimals")));
        }
        Ok(whole)
    }

    /// This many units of `10^-scale`, with as many of its decimals as 34 digits allow.
    pub(super) fn to_decimal(self, scale: u8) -> Result<Decimal128> {
        format!("{}{}E-{scale}", self.sign(), self.magnitude).parse()
    }

    /// The value as an ABI word, if it fits `bits` bits.
    pub(super) fn to_word(self, is_signed: bool, bits: u32) -> Result<[u8; 32]> {
        let word = if self.is_negative { self.magnitude.wrapping_neg() } else { self.magnitude }.0;
        let (padding, value) = word.split_at(32 - bits as usize / 8);
        let has_sign = if is_signed { value[0] >= 0x80 } else { false };
        if has_sign == self.is_negative && padding.iter().all(|&byte| byte == if has_sign { 0xFF } else { 0 })
        {
            return Ok(word);
        }
        let kind = if is_signed { "an int" } else { "a uint" };
        Err(ErrorKind::OutOfRange.because(format!("expected {kind}{bits}")))
    }

    /// In the narrowest of int32, int64 and the 256-bit types.
    pub(super) fn narrowest(self) -> Result<RawValue<'static>> {
        if let Ok(word) = self.to_word(true, 64) {
            let value = i64::from_word(word);
            return Ok(i32::try_from(value).map_or(RawValue::Int64(value), RawValue::Int32));
        }
        let word = self.to_word(self.is_negative, 256)?;
        Ok(if self.is_negative { RawValue::Int256(I256(word)) } else { RawValue::Uint256(U256(word)) })
    }

    fn sign(self) -> &'static str {
        if self.is_negative { "-" } else { "" }
    }
}

/// A type that generated code holds an integer in.
pub trait Integer: Copy {
    /// Whether it can be negative.
    const IS_SIGNED: bool;

    /// From an ABI word whose value fits.
    fn from_word(word: [u8; 32]) -> Self;

    /// Its sign and magnitude.
    fn to_whole(self) -> Whole;
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Integer for $type {
            const IS_SIGNED: bool = <$type>::MIN != 0;

            fn from_word(word: [u8; 32]) -> Self {
                u128::from_be_bytes(word.as_chunks().0[1]) as Self
            }

            fn to_whole(self) -> Whole {
                Whole::new(self.max(0) != self, self.abs_diff(0) as u128)
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, u128, i8, i16, i32, i64, i128);

impl Integer for U256 {
    const IS_SIGNED: bool = false;

    fn from_word(word: [u8; 32]) -> Self {
        Self(word)
    }

    fn to_whole(self) -> Whole {
        Whole { is_negative: false, magnitude: self }
    }
}

impl Integer for I256 {
    const IS_SIGNED: bool = true;

    fn from_word(word: [u8; 32]) -> Self {
        Self(word)
    }

    fn to_whole(self) -> Whole {
        let (is_negative, bits) = (self.is_negative(), U256(self.0));
        Whole { is_negative, magnitude: if is_negative { bits.wrapping_neg() } else { bits } }
    }
}

/// An amount in units of `10^-scale`, as Solidity holds it.
pub fn amount_units(amount: Decimal128, scale: u8) -> Result<I256> {
    Whole::of_decimal(amount, scale)?.to_word(true, 256).map(I256)
}

/// An amount with just `scale` decimals, or as many as 34 digits allow, and no sign on zero.
pub(super) fn with_scale(amount: Decimal128, scale: u8) -> Result<Decimal128> {
    match amount.to_parts() {
        Some((coefficient, exponent)) if exponent == -i32::from(scale) => {
            Decimal128::from_parts(coefficient, exponent)
        }
        _ => amount_units(amount, scale)?.to_whole().to_decimal(scale),
    }
}

/// An amount as a wallet shows it: with exactly `scale` decimals, and never an exponent.
pub fn amount_text(amount: Decimal128, scale: u8) -> Result<String> {
    let units = amount_units(amount, scale)?.to_whole();
    let digits = format!("{:0>1$}", units.magnitude.to_string(), usize::from(scale) + 1);
    let (whole, fraction) = digits.split_at(digits.len() - usize::from(scale));
    Ok(format!("{}{whole}{}{fraction}", units.sign(), if scale == 0 { "" } else { "." }))
}
