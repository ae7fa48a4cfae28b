use serde::de::value::{BorrowedStrDeserializer, BytesDeserializer};
use serde::de::{self, DeserializeSeed, Visitor};

use super::special::{TOKEN, Tagged, wrong_type};
use crate::raw::NameFilter;
use crate::{Elements, Error, ErrorKind, RawDocument, RawElement, RawValue, Result, subtype};

pub(super) struct Deserializer<'de>(pub(super) RawValue<'de>);

impl<'de> Deserializer<'de> {
    /// Narrow targets check their own range; this brings the 256-bit types within their reach.
    #[inline]
    fn integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.0 {
            RawValue::Int32(value) => visitor.visit_i32(value),
            RawValue::Int64(value) => visitor.visit_i64(value),
            _ => self.wide_integer(visitor, false),
        }
    }

    fn wide_integer<V: Visitor<'de>>(self, visitor: V, takes_128_bits: bool) -> Result<V::Value> {
        match self.0 {
            RawValue::Int32(_) | RawValue::Int64(_) => self.integer(visitor),
            RawValue::Uint256(value) if takes_128_bits => visitor.visit_u128(value.try_into()?),
            RawValue::Int256(value) if takes_128_bits && value.is_negative() => {
                visitor.visit_i128(value.try_into()?)
            }
            RawValue::Int256(value) if value.is_negative() => {
                visitor.visit_i64(narrow(i128::try_from(value)?)?)
            }
            RawValue::Int256(value) => {
                Self(RawValue::Uint256(value.try_into()?)).wide_integer(visitor, takes_128_bits)
            }
            RawValue::Uint256(value) => visitor.visit_u64(narrow(u128::try_from(value)?)?),
            other => Err(wrong_type(other.element_type(), &visitor)),
        }
    }

    /// Serde would round here without a word.
    fn float<V: Visitor<'de>>(self, visitor: V, round: fn(f64) -> f64) -> Result<V::Value> {
        let value = match self.0 {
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
fn nested<'de, T>(value: RawValue<'de>, read: impl FnOnce(Deserializer<'de>) -> Result<T>) -> Result<T> {
    #[cfg(feature = "alloy")]
    if super::alloy::subtype_of::<T>() != subtype::GENERIC && !matches!(value, RawValue::Null) {
        return read(Deserializer(super::alloy::convert(value, super::alloy::subtype_of::<T>())?));
    }
    read(Deserializer(value))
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
        match self.0 {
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
        match self.0 {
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
        match (self.0, self.0.as_binary()) {
            (RawValue::Binary { bytes, .. }, _) => visitor.visit_borrowed_bytes(bytes),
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
        match self.0 {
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
        match self.0 {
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
        match self.0 {
            RawValue::Null | RawValue::Undefined => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        match self.0 {
            RawValue::String(variant) => visitor.visit_enum(BorrowedStrDeserializer::new(variant)),
            RawValue::Document(document) => Children::visit(document, |fields| {
                visitor.visit_enum(de::value::MapAccessDeserializer::new(fields))
            }),
            other => Err(wrong_type(other.element_type(), &visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.child().map_or(Ok(()), |child| child.check())?;
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any!(bool char unit unit_struct tuple_struct identifier);
}

/// The fields of a document, or the items of an array.
struct Children<'de> {
    elements: Elements<'de>,
    current: Option<RawElement<'de>>,
    index: usize,
    names: NameFilter,
}

impl<'de> Children<'de> {
    #[inline(always)]
    fn visit<T>(document: RawDocument<'de>, visit: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut children =
            Self { elements: document.iter(), current: None, index: 0, names: NameFilter::default() };
        let value = visit(&mut children)?;
        if let Some(extra) = children.elements.next() {
            return Err(ErrorKind::UnknownField
                .because("the type has no room for it")
                .or_at(extra?.offset()));
        }
        if children.names.may_repeat() {
            document.check_unique_names().map_err(|error| document.locate(error))?;
        }
        Ok(value)
    }
}

impl<'de> de::MapAccess<'de> for Children<'de> {
    type Error = Error;

    #[inline(always)]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.current = self.elements.next().transpose()?;
        let Some(element) = &self.current else { return Ok(None) };
        let name = element.name()?;
        self.names.add(name.as_bytes());
        seed.deserialize(Key(name)).map(Some).map_err(|error| error.within(name).or_at(element.offset()))
    }

    #[inline(always)]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let element = self.current.as_ref().ok_or(ErrorKind::Unbalanced)?;
        let outcome = element.value().and_then(|value| nested(value, |value| seed.deserialize(value)));
        outcome.map_err(|error| error.within(element.name().unwrap_or_default()).or_at(element.offset()))
    }
}

impl<'de> de::SeqAccess<'de> for Children<'de> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some(element) = self.elements.next().transpose()? else { return Ok(None) };
        let outcome = element.value().and_then(|value| nested(value, |value| seed.deserialize(value)));
        self.index += 1;
        outcome.map(Some).map_err(|error| error.within(self.index - 1).or_at(element.offset()))
    }
}

/// A value of a type that serde lacks, as a map of one entry.
struct Special<'de>(Option<RawValue<'de>>);

impl<'de> de::MapAccess<'de> for Special<'de> {
    type Error = Error;

    #[inline(always)]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.0.map(|_| seed.deserialize(BorrowedStrDeserializer::new(TOKEN))).transpose()
    }

    #[inline(always)]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let value = self.0.take().ok_or(ErrorKind::Unbalanced)?;
        value.child().map_or(Ok(()), |scope| scope.check())?;
        seed.deserialize(BytesDeserializer::new(Tagged::new(value)?.as_bytes()))
    }
}

/// A field's name, which may stand for an integer, a unit variant or a type with a text form.
struct Key<'de>(&'de str);

macro_rules! integer_keys {
    ($($method:ident),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            // One spelling only, or "1" and "01" would overwrite each other.
            match self.0.parse().ok().filter(|&number: &i64| itoa::Buffer::new().format(number) == self.0) {
                Some(number) => visitor.visit_i64(number),
                None => visitor.visit_borrowed_str(self.0),
            }
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Key<'de> {
    type Error = Error;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_str(self.0)
    }

    integer_keys!(deserialize_i8, deserialize_i16, deserialize_i32, deserialize_i64);
    integer_keys!(deserialize_u8, deserialize_u16, deserialize_u32, deserialize_u64);

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        visitor.visit_enum(BorrowedStrDeserializer::new(self.0))
    }

    serde::forward_to_deserialize_any! {
        bool i128 u128 f32 f64 char str string bytes byte_buf option unit unit_struct seq tuple tuple_struct map
        struct identifier ignored_any
    }
}
