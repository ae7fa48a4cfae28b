//! 256-bit integers as carriers: conversions only. For arithmetic, use the `alloy` feature.

use core::{fmt, str::FromStr};

use crate::{Error, ErrorKind, Result};

/// A uint256 as 32 big-endian bytes, stored as binary subtype `0xE0`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct U256(pub [u8; 32]);

/// An int256 as 32 big-endian bytes in two's complement, stored as binary subtype `0xE1`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct I256(pub [u8; 32]);

impl U256 {
    /// `self * factor + addend`, unless it overflows.
    pub(crate) fn checked_mul_add(mut self, factor: u8, addend: u8) -> Option<Self> {
        let mut carry = u16::from(addend);
        for byte in self.0.iter_mut().rev() {
            let sum = u16::from(*byte) * u16::from(factor) + carry;
            (carry, *byte) = (sum >> 8, sum as u8);
        }
        (carry == 0).then_some(self)
    }

    /// Divides by ten in place and returns the remainder.
    pub(crate) fn take_last_digit(&mut self) -> u8 {
        let mut remainder = 0;
        for byte in &mut self.0 {
            let dividend = remainder << 8 | u16::from(*byte);
            (*byte, remainder) = ((dividend / 10) as u8, dividend % 10);
        }
        remainder as u8
    }

    pub(crate) fn wrapping_neg(self) -> Self {
        Self(self.0.map(|byte| !byte)).checked_mul_add(1, 1).unwrap_or_default()
    }

    pub(crate) fn from_digits(digits: &[u8]) -> Result<Self> {
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return Err(ErrorKind::InvalidValue.because("expected a whole decimal number"));
        }
        let mut significant = digits.iter().skip_while(|&&digit| digit == b'0');
        significant
            .try_fold(Self::default(), |value, digit| value.checked_mul_add(10, digit - b'0'))
            .ok_or_else(|| ErrorKind::OutOfRange.because("the integer needs more than 256 bits"))
    }
}

impl I256 {
    /// Whether the value is below zero.
    pub const fn is_negative(&self) -> bool {
        self.0[0] >= 0x80
    }

    pub(crate) fn from_sign_and_magnitude(negative: bool, magnitude: U256) -> Result<Self> {
        let value = Self(if negative { magnitude.wrapping_neg() } else { magnitude }.0);
        let fits = value.is_negative() == negative || magnitude == U256::default();
        if fits { Ok(value) } else { Err(ErrorKind::OutOfRange.because("the integer is outside int256")) }
    }
}

impl From<u128> for U256 {
    fn from(value: u128) -> Self {
        let mut word = [0; 32];
        word[16..].copy_from_slice(&value.to_be_bytes());
        Self(word)
    }
}

impl From<i128> for I256 {
    fn from(value: i128) -> Self {
        let mut word = [if value < 0 { 0xFF } else { 0 }; 32];
        word[16..].copy_from_slice(&value.to_be_bytes());
        Self(word)
    }
}

impl TryFrom<U256> for u128 {
    type Error = Error;

    fn try_from(value: U256) -> Result<Self> {
        let low = Self::from_be_bytes(value.0.as_chunks().0[1]);
        if U256::from(low) == value { Ok(low) } else { Err(ErrorKind::OutOfRange.into()) }
    }
}

impl TryFrom<I256> for i128 {
    type Error = Error;

    fn try_from(value: I256) -> Result<Self> {
        let low = Self::from_be_bytes(value.0.as_chunks().0[1]);
        if I256::from(low) == value { Ok(low) } else { Err(ErrorKind::OutOfRange.into()) }
    }
}

impl TryFrom<U256> for I256 {
    type Error = Error;

    fn try_from(value: U256) -> Result<Self> {
        Self::from_sign_and_magnitude(false, value)
    }
}

impl TryFrom<I256> for U256 {
    type Error = Error;

    fn try_from(value: I256) -> Result<Self> {
        if value.is_negative() {
            return Err(ErrorKind::OutOfRange.because("expected zero or more"));
        }
        Ok(Self(value.0))
    }
}

impl FromStr for U256 {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_digits(text.strip_prefix('+').unwrap_or(text).as_bytes())
    }
}

impl FromStr for I256 {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (negative, digits) = super::split_sign(text.as_bytes());
        Self::from_sign_and_magnitude(negative, U256::from_digits(digits)?)
    }
}

impl fmt::Display for U256 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_DIGITS: usize = 78;
        let (mut rest, mut digits, mut start) = (*self, [0; MAX_DIGITS], MAX_DIGITS);
        while start == MAX_DIGITS || rest != Self::default() {
            start -= 1;
            digits[start] = b'0' + rest.take_last_digit();
        }
        f.write_str(str::from_utf8(&digits[start..]).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Display for I256 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_negative() { write!(f, "-{}", U256(self.0).wrapping_neg()) } else { U256(self.0).fmt(f) }
    }
}

#[cfg(feature = "alloy")]
mod alloy {
    macro_rules! convert {
        ($($name:ident),*) => {$(
            impl From<alloy_primitives::$name> for super::$name {
                fn from(value: alloy_primitives::$name) -> Self {
                    Self(value.to_be_bytes())
                }
            }

            impl From<super::$name> for alloy_primitives::$name {
                fn from(value: super::$name) -> Self {
                    Self::from_be_bytes(value.0)
                }
            }
        )*};
    }

    convert!(U256, I256);
}
