//! IEEE 754-2008 decimal128 in its binary integer (BID) encoding.

use core::{cmp::Ordering, fmt, str::FromStr};

use super::split_sign;
use crate::{Error, ErrorKind, Result};

pub(crate) const MAX_DIGITS: u32 = 34;
pub(crate) const COEFFICIENT_LIMIT: u128 = 10u128.pow(MAX_DIGITS);
pub(super) const MIN_EXPONENT: i32 = -6176;
pub(super) const MAX_EXPONENT: i32 = 6111;

// From the top: one sign bit, 14 bits of exponent above `MIN_EXPONENT`, 113 bits of coefficient.
const SIGN: u128 = 1 << 127;
const COEFFICIENT_BITS: u32 = 113;
const EXPONENT_MASK: u128 = 0x3FFF;
/// With these two bits set, the exponent sits two bits lower and the coefficient is beyond 34 digits.
const LARGE_FORM: u128 = 0b11 << 125;
const INFINITY: u128 = 0b11110 << 122;
const NAN: u128 = 0b11111 << 122;

/// An exact decimal of up to 34 digits. Equality is by bits, so 1.0 and 1.00 differ; see
/// [`compare`](Self::compare).
///
/// ```
/// use evm_bson::Decimal128;
///
/// let price: Decimal128 = "107.780".parse()?;
/// assert_eq!(price.to_parts(), Some((107_780, -3)));
/// assert_eq!(price.to_string(), "107.780");
/// # Ok::<(), evm_bson::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Decimal128([u8; 16]);

impl Decimal128 {
    /// Takes the bytes as BSON stores them. Every pattern is a value.
    pub const fn from_le_bytes(bytes: [u8; 16]) -> Self {
        Self(bytes)
    }

    /// The bytes as BSON stores them.
    pub const fn to_le_bytes(self) -> [u8; 16] {
        self.0
    }

    /// `coefficient * 10^exponent`. Fails beyond 34 digits, or outside exponents -6176 to 6111.
    pub fn from_parts(coefficient: i128, exponent: i32) -> Result<Self> {
        Self::pack(coefficient < 0, coefficient.unsigned_abs(), exponent)
    }

    /// The signed coefficient and the exponent, or `None` for NaN and the infinities.
    pub fn to_parts(self) -> Option<(i128, i32)> {
        let (coefficient, exponent) = self.unpack()?;
        let coefficient = coefficient as i128;
        Some((if self.is_sign_negative() { -coefficient } else { coefficient }, exponent))
    }

    /// Orders by exact value, so 1.0 equals 1.00. `None` if either is NaN.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        let (sign, other_sign) = (self.signum()?, other.signum()?);
        if sign != other_sign || sign == 0 {
            return Some(sign.cmp(&other_sign));
        }
        let order = self.magnitude().cmp(&other.magnitude());
        Some(if sign < 0 { order.reverse() } else { order })
    }

    /// Whether the values are the same, so 1.0 equals 1.00. NaN equals nothing.
    pub fn equals(self, other: Self) -> bool {
        self.compare(other) == Some(Ordering::Equal)
    }

    /// Whether it plainly has just this many decimals: that exponent, no sign, and at most 112 bits of coefficient.
    #[doc(hidden)]
    #[inline]
    pub fn has_scale(self, scale: u8) -> bool {
        u16::from_le_bytes([self.0[14], self.0[15]])
            == (MIN_EXPONENT.unsigned_abs() as u16 - u16::from(scale)) << 1
    }

    fn bits(self) -> u128 {
        u128::from_le_bytes(self.0)
    }

    fn from_bits(negative: bool, bits: u128) -> Self {
        Self((if negative { SIGN | bits } else { bits }).to_le_bytes())
    }

    fn is_sign_negative(self) -> bool {
        self.bits() & SIGN != 0
    }

    fn is_nan(self) -> bool {
        self.bits() & NAN == NAN
    }

    fn signum(self) -> Option<i8> {
        match self.unpack() {
            None if self.is_nan() => None,
            Some((0, _)) => Some(0),
            _ => Some(if self.is_sign_negative() { -1 } else { 1 }),
        }
    }

    /// A key that orders non-zero values by size: the exponent and coefficient at full width.
    fn magnitude(self) -> (i32, u128) {
        let Some((coefficient, exponent)) = self.unpack() else { return (i32::MAX, 0) };
        let padding = MAX_DIGITS - 1 - coefficient.checked_ilog10().unwrap_or(0);
        (exponent - padding as i32, coefficient * 10u128.pow(padding))
    }

    fn pack(negative: bool, coefficient: u128, exponent: i32) -> Result<Self> {
        if coefficient >= COEFFICIENT_LIMIT || !(MIN_EXPONENT..=MAX_EXPONENT).contains(&exponent) {
            return Err(ErrorKind::OutOfRange.because("decimal128 holds 34 digits, times 1E-6176 to 1E+6111"));
        }
        Ok(Self::from_bits(negative, ((exponent - MIN_EXPONENT) as u128) << COEFFICIENT_BITS | coefficient))
    }

    /// The standard reads a coefficient beyond 34 digits as zero.
    fn unpack(self) -> Option<(u128, i32)> {
        let bits = self.bits();
        let exponent_at = |shift: u32| (bits >> shift & EXPONENT_MASK) as i32 + MIN_EXPONENT;
        if bits & INFINITY == INFINITY {
            None
        } else if bits & LARGE_FORM == LARGE_FORM {
            Some((0, exponent_at(COEFFICIENT_BITS - 2)))
        } else {
            let coefficient = bits & ((1 << COEFFICIENT_BITS) - 1);
            Some((
                if coefficient < COEFFICIENT_LIMIT { coefficient } else { 0 },
                exponent_at(COEFFICIENT_BITS),
            ))
        }
    }
}

impl FromStr for Decimal128 {
    type Err = Error;

    /// Keeps trailing zeros where they fit, and never rounds.
    fn from_str(text: &str) -> Result<Self> {
        let (negative, text) = split_sign(text.as_bytes());
        if let Some((coefficient, exponent)) = parse_short(text) {
            return Self::pack(negative, coefficient.into(), exponent);
        }
        if text.eq_ignore_ascii_case(b"nan") {
            return Ok(Self::from_bits(negative, NAN));
        }
        if text.eq_ignore_ascii_case(b"inf") || text.eq_ignore_ascii_case(b"infinity") {
            return Ok(Self::from_bits(negative, INFINITY));
        }
        let (mut coefficient, mut exponent) = parse_finite(text)?;
        if coefficient == 0 {
            exponent = exponent.clamp(MIN_EXPONENT, MAX_EXPONENT);
        }
        // Trading zeros between coefficient and exponent keeps the value.
        while exponent > MAX_EXPONENT && coefficient < COEFFICIENT_LIMIT / 10 {
            (coefficient, exponent) = (coefficient * 10, exponent - 1);
        }
        while exponent < MIN_EXPONENT && coefficient % 10 == 0 {
            (coefficient, exponent) = (coefficient / 10, exponent + 1);
        }
        Self::pack(negative, coefficient, exponent)
    }
}

/// An everyday amount: digits and a point, few enough for 64-bit arithmetic.
fn parse_short(text: &[u8]) -> Option<(u64, i32)> {
    let (mut coefficient, mut exponent) = (0, None);
    if text.len() > 19 || matches!(text, [] | b".") {
        return None;
    }
    for &byte in text {
        match byte {
            b'0'..=b'9' => {
                (coefficient, exponent) =
                    (coefficient * 10 + u64::from(byte - b'0'), exponent.map(|at: i32| at - 1))
            }
            b'.' if exponent.is_none() => exponent = Some(0),
            _ => return None,
        }
    }
    Some((coefficient, exponent.unwrap_or(0)))
}

fn parse_finite(text: &[u8]) -> Result<(u128, i32)> {
    let malformed = || ErrorKind::InvalidDecimal.because("expected a form such as 107.78 or -1.5E+3");
    let mut halves = text.splitn(2, |byte| byte.eq_ignore_ascii_case(&b'e'));
    let mut parts = halves.next().unwrap_or_default().splitn(2, |&byte| byte == b'.');
    let (whole, fraction) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let digits = whole.iter().chain(fraction);
    if whole.len() + fraction.len() == 0 || !digits.clone().all(u8::is_ascii_digit) {
        return Err(malformed());
    }
    let written_exponent = halves.next().map_or(Some(0), parse_exponent).ok_or_else(malformed)?;

    let (mut coefficient, mut exponent) = (0, written_exponent - fraction.len() as i64);
    for &digit in digits {
        if coefficient < COEFFICIENT_LIMIT / 10 {
            coefficient = coefficient * 10 + u128::from(digit - b'0');
        } else if digit == b'0' {
            exponent += 1;
        } else {
            return Err(ErrorKind::Inexact.because("decimal128 holds at most 34 significant digits"));
        }
    }
    Ok((coefficient, exponent.clamp(i32::MIN.into(), i32::MAX.into()) as i32))
}

/// Saturates far beyond what any count of digits could bring back into range.
fn parse_exponent(text: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let size = digits.iter().fold(0, |size: i64, digit| (size * 10 + i64::from(digit - b'0')).min(1 << 56));
    Some(if negative { -size } else { size })
}

impl fmt::Display for Decimal128 {
    /// The standard's "to-scientific-string" form.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_nan() {
            return f.write_str("NaN");
        }
        if self.is_sign_negative() {
            f.write_str("-")?;
        }
        let Some((coefficient, exponent)) = self.unpack() else { return f.write_str("Infinity") };
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(coefficient);
        let point = digits.len() as i32 + exponent;
        // The panic of `split_at` would bring Unicode's tables into a Wasm contract.
        let split = |at: usize| digits.split_at_checked(at).ok_or(fmt::Error);
        if exponent > 0 || point < -5 {
            let (first, rest) = split(1)?;
            let separator = if rest.is_empty() { "" } else { "." };
            write!(f, "{first}{separator}{rest}E{:+}", point - 1)
        } else if exponent == 0 {
            f.write_str(digits)
        } else if point > 0 {
            let (whole, fraction) = split(point as usize)?;
            write!(f, "{whole}.{fraction}")
        } else {
            write!(f, "0.{digits:0>0$}", exponent.unsigned_abs() as usize)
        }
    }
}
