//! How the deserializer hands over what a value holds: fields, items and keys.

use serde::de::value::{BorrowedStrDeserializer, BytesDeserializer};
use serde::de::{self, DeserializeSeed, Visitor};

use super::de::nested;
use super::special::{TOKEN, Tagged};
use crate::raw::NameFilter;
use crate::{Elements, Error, ErrorKind, RawDocument, RawElement, RawValue, Result};

/// The fields of a document, or the items of an array.
pub(super) struct Children<'de> {
    elements: Elements<'de>,
    current: Option<RawElement<'de>>,
    index: usize,
    names: NameFilter,
}

impl<'de> Children<'de> {
    #[inline(always)]
    pub(super) fn visit<T>(
        document: RawDocument<'de>,
        visit: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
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
        outcome.map(Some).map_err(|error| error.within_item(self.index - 1).or_at(element.offset()))
    }
}

/// The one field of a newtype.
#[cfg(feature = "alloy")]
pub(super) struct Wrapped<'de>(pub(super) Option<RawValue<'de>>);

#[cfg(feature = "alloy")]
impl<'de> de::SeqAccess<'de> for Wrapped<'de> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        self.0.take().map(|value| nested(value, |value| seed.deserialize(value))).transpose()
    }
}

/// A value of a type that serde lacks, as a map of one entry.
pub(super) struct Special<'de>(pub(super) Option<RawValue<'de>>);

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
