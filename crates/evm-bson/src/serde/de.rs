use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, Visitor};

use super::access::{Children, Special};
use super::special::wrong_type;
use crate::{Error, ErrorKind, RawValue, Result, subtype};

pub(super) struct Deserializer<'de> {
    value: RawValue<'de>,
    /// Whether the value is known to have the sign of the 256-bit type that will read it as bytes.
    is_sign_checked: bool,
}

impl<'de> Deserializer<'de> {
    #[inline(always)]
    pub(super) fn new(value: RawValue<'de>) -> Self {
        Self { value, is_sign_checked: false }
    }

    /// Narrow targets check their own range; this brings the 256-bit types within their reach.
    #[inline]
    fn integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value {
            RawValue::Int32(value) => visitor.visit_i32(value),
            RawValue::Int64(value) => visitor.visit_i64(value),
            _ => self.wide_integer(visitor, false),
        }
    }

    fn wide_integer<V: Visitor<'de>>(self, visitor: V, takes_128_bits: bool) -> Result<V::Value> {
        match self.value {
            RawValue::Int32(_) | RawValue::Int64(_) => self.integer(visitor),
            RawValue::Uint256(value) if takes_128_bits => visitor.visit_u128(value.try_into()?),
            RawValue::Int256(value) if takes_128_bits && value.is_negative() => {
                visitor.visit_i128(value.try_into()?)
            }
            RawValue::Int256(value) if value.is_negative() => {
                visitor.visit_i64(narrow(i128::try_from(value)?)?)
            }
            RawValue::Int256(value) => {
                Self::new(RawValue::Uint256(value.try_into()?)).wide_integer(visitor, takes_128_bits)
            }
            RawValue::Uint256(value) => visitor.visit_u64(narrow(u128::try_from(value)?)?),
            other => Err(wrong_type(other.element_type(), &visitor)),
        }
    }

    /// Serde would round here without a word.
    fn float<V: Visitor<'de>>(self, visitor: V, round: fn(f64) -> f64) -> Result<V::Value> {
        let value = match self.value {
            RawValue::Double(value) => Some(value),
            RawValue::Int32(value) => Some(value.into()),
            RawValue::Int64(value) => Some(value as f64).filter(|double| *double as i128 == value.into()),
            other => return Err(wrong_type(other.element_type(), &visitor)),
        };
        visitor.visit_f64(
            value.filter(|value| value.is_nan() || round(*value) == *value).ok_or(ErrorKind::Inexact)?,
        )
    }
}

fn narrow<T: TryFrom<U>, U>(value: U) -> Result<T> {
    T::try_from(value).map_err(|_| ErrorKind::OutOfRange.into())
}

/// Hands `value` to `read`, which makes a `T`.
#[inline(always)]
pub(super) fn nested<'de, T>(
    value: RawValue<'de>,
    read: impl FnOnce(Deserializer<'de>) -> Result<T>,
) -> Result<T> {
    #[cfg(feature = "alloy")]
    if super::alloy::subtype_of::<T>() != subtype::GENERIC && !matches!(value, RawValue::Null) {
        let value = super::alloy::convert(value, super::alloy::subtype_of::<T>())?;
        return read(Deserializer { value, is_sign_checked: true });
    }
    read(Deserializer::new(value))
}

macro_rules! integers {
    ($($method:ident),*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.integer(visitor)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Deserializer<'de> {
    type Error = Error;

    fn is_human_readable(&self) -> bool {
        false
    }

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value {
            RawValue::Double(value) => visitor.visit_f64(value),
            RawValue::String(text) => visitor.visit_borrowed_str(text),
            RawValue::Boolean(value) => visitor.visit_bool(value),
            RawValue::Null => visitor.visit_unit(),
            RawValue::Int32(value) => visitor.visit_i32(value),
            RawValue::Int64(value) => visitor.visit_i64(value),
            RawValue::Binary { subtype: subtype::GENERIC, bytes } => visitor.visit_borrowed_bytes(bytes),
            RawValue::Document(document) => Children::visit(document, |fields| visitor.visit_map(fields)),
            RawValue::Array(array) => Children::visit(array, |items| visitor.visit_seq(items)),
            special => visitor.visit_map(Special(Some(special))),
        }
    }

    integers!(deserialize_i8, deserialize_i16, deserialize_i32, deserialize_i64);
    integers!(deserialize_u8, deserialize_u16, deserialize_u32, deserialize_u64);

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.wide_integer(visitor, true)
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.wide_integer(visitor, true)
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.float(visitor, |value| (value as f32).into())
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.float(visitor, |value| value)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value {
            RawValue::String(text) => visitor.visit_borrowed_str(text),
            other => Err(wrong_type(other.element_type(), &visitor)),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (self.value, self.value.as_binary()) {
            (RawValue::Binary { bytes, .. }, _) => visitor.visit_borrowed_bytes(bytes),
            (RawValue::Uint256(_) | RawValue::Int256(_), Some((_, [0x80..=0xFF, ..])))
                if !self.is_sign_checked =>
            {
                Err(ErrorKind::WrongType.because("as bytes, this 256-bit integer would lose its sign"))
            }
            (_, Some((_, bytes))) => visitor.visit_bytes(bytes),
            (other, None) => Err(wrong_type(other.element_type(), &visitor)),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    /// Lets a plain `Vec<u8>` or `[u8; N]` read a binary.
    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value {
            RawValue::Array(array) => Children::visit(array, |items| visitor.visit_seq(items)),
            RawValue::Binary { bytes, .. } => {
                de::value::SeqDeserializer::new(bytes.iter().copied()).deserialize_any(visitor)
            }
            other => Err(wrong_type(other.element_type(), &visitor)),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value {
            RawValue::Document(document) => Children::visit(document, |fields| visitor.visit_map(fields)),
            other => Err(wrong_type(other.element_type(), &visitor)),
        }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value {
            RawValue::Null | RawValue::Undefined => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        // Only as a sequence does a derived newtype show the type that it wraps.
        #[cfg(feature = "alloy")]
        if matches!(self.value, RawValue::Uint256(_) | RawValue::Int256(_)) {
            return visitor.visit_seq(super::access::Wrapped(Some(self.value)));
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        match self.value {
            RawValue::String(variant) => visitor.visit_enum(BorrowedStrDeserializer::new(variant)),
            RawValue::Document(document) => Children::visit(document, |fields| {
                visitor.visit_enum(de::value::MapAccessDeserializer::new(fields))
            }),
            other => Err(wrong_type(other.element_type(), &visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.value.child().map_or(Ok(()), |child| child.check())?;
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any!(bool char unit unit_struct tuple_struct identifier);
}
