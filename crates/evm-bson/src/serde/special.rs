//! BSON types that serde's data model lacks.
//!
//! Each crosses serde as the bytes of a nameless element, under a name that no field can have. So a value
//! keeps its type through serde's own buffering (`flatten`, tagged enums). Text formats get a string.

use alloc::{format, vec::Vec};
use core::{fmt, marker::PhantomData, str::FromStr};

use serde::de::{self, Deserialize, Deserializer, MapAccess, Unexpected, Visitor};
use serde::ser::{self, Serialize, Serializer};

use crate::{
    Address, DateTime, Decimal128, ElementType, Elements, Error, ErrorKind, I256, ObjectId, RawValue, Result,
    Timestamp, U256, Uuid, Writer,
};

/// The name of the newtype that holds a tagged value when writing, and of the one map key when reading.
pub(super) const TOKEN: &str = "\0evm-bson";

/// A value as a nameless element. Values of a fixed size need no allocation.
pub(super) enum Tagged {
    Short([u8; 39], usize),
    Long(Vec<u8>),
}

impl Tagged {
    #[inline]
    pub(super) fn new(value: RawValue<'_>) -> Result<Self> {
        let short = |header: &[u8], payload: &[u8]| {
            let mut bytes = [0; 39];
            let length = 2 + header.len() + payload.len();
            bytes[0] = value.element_type() as u8;
            bytes[2..][..header.len()].copy_from_slice(header);
            bytes[2 + header.len()..length].copy_from_slice(payload);
            Self::Short(bytes, length)
        };
        Ok(match (value, value.as_binary()) {
            (RawValue::DateTime(date), _) => short(&[], &date.millis().to_le_bytes()),
            (RawValue::Decimal128(decimal), _) => short(&[], &decimal.to_le_bytes()),
            (RawValue::ObjectId(id), _) => short(&[], &id.0),
            (_, Some((subtype, bytes))) if bytes.len() <= 32 && subtype != crate::subtype::OLD_BINARY => {
                short(&[bytes.len() as u8, 0, 0, 0, subtype], bytes)
            }
            _ => Self::written(|writer| writer.value(value).map(drop))?,
        })
    }

    pub(super) fn written(write: impl FnOnce(&mut Writer) -> Result<()>) -> Result<Self> {
        let mut writer = Writer::new();
        write(writer.name("")?)?;
        let document = writer.finish_in_place()?;
        Ok(Self::Long(document[4..document.len() - 1].to_vec()))
    }

    #[inline]
    pub(super) fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Short(bytes, length) => &bytes[..*length],
            Self::Long(bytes) => bytes,
        }
    }

    #[inline]
    pub(super) fn read(bytes: &[u8]) -> Result<RawValue<'_>> {
        Elements::new(bytes, 0, 1).next().ok_or(ErrorKind::Truncated)??.value()
    }
}

struct Bytes<'a>(&'a [u8]);

impl Serialize for Bytes<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

#[inline]
pub(super) fn serialize_tagged<S: Serializer>(
    tagged: Result<Tagged>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_newtype_struct(TOKEN, &Bytes(tagged.map_err(ser::Error::custom)?.as_bytes()))
}

/// A type that can be made from the BSON values that hold it exactly.
pub(super) trait FromRaw: Sized {
    const NAME: &'static str;

    fn from_raw(value: RawValue<'_>) -> Option<Result<Self>>;
}

/// Reads the bytes that follow a `TOKEN` key.
pub(super) struct TaggedSeed<T>(pub(super) PhantomData<T>);

impl<'de, T: FromRaw> de::DeserializeSeed<'de> for TaggedSeed<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_bytes(self)
    }
}

impl<T: FromRaw> Visitor<'_> for TaggedSeed<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::NAME)
    }

    #[inline]
    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        convert(Tagged::read(bytes).map_err(E::custom)?)
    }
}

#[inline]
fn convert<T: FromRaw, E: de::Error>(value: RawValue<'_>) -> Result<T, E> {
    match T::from_raw(value) {
        Some(Ok(value)) => Ok(value),
        Some(Err(error)) => Err(E::custom(error)),
        None => Err(wrong_type(value.element_type(), &T::NAME)),
    }
}

pub(super) fn wrong_type<E: de::Error>(found: ElementType, expected: &dyn de::Expected) -> E {
    E::invalid_type(Unexpected::Other(&format!("{found:?}")), expected)
}

struct ScalarVisitor<T>(PhantomData<T>);

impl<'de, T: FromRaw> Visitor<'de> for ScalarVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::NAME)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<T, E> {
        convert(RawValue::Int64(value))
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        convert(RawValue::binary(crate::subtype::GENERIC, bytes))
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        match map.next_key::<&str>()? {
            Some(TOKEN) => map.next_value_seed(TaggedSeed(PhantomData)),
            _ => Err(de::Error::invalid_type(Unexpected::Map, &self)),
        }
    }
}

/// Accepts a string too, because serde's buffering always claims to be a text format.
struct TextVisitor<T>(PhantomData<T>);

impl<'de, T: FromRaw + FromStr<Err = Error>> Visitor<'de> for TextVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::NAME)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<T, E> {
        ScalarVisitor(PhantomData).visit_i64(value)
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        ScalarVisitor(PhantomData).visit_bytes(bytes)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        ScalarVisitor(PhantomData).visit_map(map)
    }
}

macro_rules! scalar {
    ($($type:ident as $variant:ident, $name:literal, { $($pattern:pat $(if $guard:expr)? => $value:expr,)* })*) => {$(
        impl FromRaw for $type {
            const NAME: &'static str = $name;

            #[inline]
            fn from_raw(value: RawValue<'_>) -> Option<Result<Self>> {
                match value {
                    RawValue::$variant(value) => Some(Ok(value)),
                    $($pattern $(if $guard)? => Some($value),)*
                    _ => None,
                }
            }
        }

        impl Serialize for $type {
            #[inline]
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                if serializer.is_human_readable() {
                    return serializer.collect_str(self);
                }
                serialize_tagged(Tagged::new(RawValue::$variant(*self)), serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            #[inline]
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                if deserializer.is_human_readable() {
                    return deserializer.deserialize_any(TextVisitor(PhantomData));
                }
                deserializer.deserialize_any(ScalarVisitor(PhantomData))
            }
        }
    )*};
}

scalar! {
    DateTime as DateTime, "a datetime", {}
    ObjectId as ObjectId, "an ObjectId", {}
    Decimal128 as Decimal128, "a decimal", {
        RawValue::Int64(value) => Decimal128::from_parts(value.into(), 0),
    }
    U256 as Uint256, "a uint256", {
        RawValue::Int32(value) => I256::from(i128::from(value)).try_into(),
        RawValue::Int64(value) => I256::from(i128::from(value)).try_into(),
        RawValue::Int256(value) => value.try_into(),
    }
    I256 as Int256, "an int256", {
        RawValue::Int32(value) => Ok(i128::from(value).into()),
        RawValue::Int64(value) => Ok(i128::from(value).into()),
        RawValue::Uint256(value) => value.try_into(),
    }
    Address as Address, "an address", {
        RawValue::Binary { subtype: 0, bytes } if bytes.len() == 20 => Ok(Address(bytes.try_into().ok()?)),
    }
}

impl FromRaw for Uuid {
    const NAME: &'static str = "a UUID";

    fn from_raw(value: RawValue<'_>) -> Option<Result<Self>> {
        crate::codegen::read::uuid(value).ok().map(Ok)
    }
}

impl Serialize for Uuid {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_str(self);
        }
        serialize_tagged(
            Tagged::new(RawValue::Binary { subtype: crate::subtype::UUID, bytes: &self.0 }),
            serializer,
        )
    }
}

impl<'de> Deserialize<'de> for Uuid {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            return deserializer.deserialize_any(TextVisitor(PhantomData));
        }
        deserializer.deserialize_any(ScalarVisitor(PhantomData))
    }
}

impl FromRaw for Timestamp {
    const NAME: &'static str = "a timestamp";

    fn from_raw(value: RawValue<'_>) -> Option<Result<Self>> {
        if let RawValue::Timestamp(value) = value { Some(Ok(value)) } else { None }
    }
}

impl Serialize for Timestamp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_tagged(Tagged::new(RawValue::Timestamp(*self)), serializer)
    }
}

impl<'de> Deserialize<'de> for Timestamp {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ScalarVisitor(PhantomData))
    }
}
