//! Users' own types, through serde.

mod access;
#[cfg(feature = "alloy")]
mod alloy;
mod de;
mod dynamic;
mod ser;
mod special;

use alloc::vec::Vec;
use core::fmt::Display;

use serde::{Deserialize, Serialize};

use crate::{Error, ErrorKind, RawDocument, RawValue, Result};

/// Writes a struct or a map as BSON.
///
/// `i8` to `i32`, `u8` and `u16` become int32, and `i64` and `u32` int64. Wider integers become int64
/// where they fit and a 256-bit type where not, as JavaScript's `bigint` does.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
/// struct Item<'a> {
///     sku: &'a str,
///     price: evm_bson::Decimal128,
/// }
///
/// let item = Item { sku: "SKU-1", price: "760.45".parse()? };
/// let bytes = evm_bson::to_vec(&item)?;
/// assert_eq!(evm_bson::from_slice::<Item>(&bytes)?, item);
/// # Ok::<(), evm_bson::Error>(())
/// ```
pub fn to_vec<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    let mut serializer = ser::Serializer::new();
    match value.serialize(&mut serializer) {
        Ok(()) => serializer.writer.finish(),
        Err(error) if error.path().is_some() => Err(error),
        Err(error) => Err(serializer.writer.locate(error)),
    }
}

/// Reads BSON into a type that may borrow its strings and bytes. An error names the field's path.
///
/// Fields that the type ignores are still checked, so this accepts only what
/// [`RawDocument::validate`] accepts.
pub fn from_slice<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T> {
    T::deserialize(de::Deserializer::new(RawValue::Document(RawDocument::new(bytes)?)))
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        ErrorKind::InvalidValue.because(alloc::format!("{message}"))
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        serde::ser::Error::custom(message)
    }

    fn invalid_type(found: serde::de::Unexpected<'_>, expected: &dyn serde::de::Expected) -> Self {
        ErrorKind::WrongType.because(alloc::format!("expected {expected}, found {found}"))
    }

    fn invalid_value(found: serde::de::Unexpected<'_>, expected: &dyn serde::de::Expected) -> Self {
        use serde::de::Unexpected::{Signed, Unsigned};
        let kind = if matches!(found, Signed(_) | Unsigned(_)) {
            ErrorKind::OutOfRange
        } else {
            ErrorKind::InvalidValue
        };
        kind.because(alloc::format!("expected {expected}, found {found}"))
    }

    fn missing_field(name: &'static str) -> Self {
        Error::from(ErrorKind::MissingField).within(name)
    }

    fn unknown_field(_: &str, _: &'static [&'static str]) -> Self {
        ErrorKind::UnknownField.into()
    }

    fn duplicate_field(name: &'static str) -> Self {
        Error::from(ErrorKind::DuplicateName).within(name)
    }
}
