//! Taking a value as the type that it should be. Nothing is converted unless every value would survive.

use core::ops::Index;

use crate::{
    Address, DateTime, Decimal128, Document, I256, ObjectId, RawDocument, RawValue, Timestamp, U256, Value,
};

/// The accessors that owned and borrowed values have in common.
macro_rules! copied {
    ($($method:ident -> $type:ty: $what:literal, $($variant:ident)|+;)*) => {$(
        #[doc = concat!("The value, if it is ", $what, ".")]
        pub fn $method(&self) -> Option<$type> {
            match self {
                $(Self::$variant(value) => Some((*value).into()),)+
                _ => None,
            }
        }
    )*};
}

macro_rules! scalar_accessors {
    () => {
        copied! {
            as_bool -> bool: "a boolean", Boolean;
            as_i32 -> i32: "an int32", Int32;
            as_i64 -> i64: "an int64 or an int32", Int64 | Int32;
            as_f64 -> f64: "a double or an int32", Double | Int32;
            as_u256 -> U256: "a uint256", Uint256;
            as_i256 -> I256: "an int256", Int256;
            as_decimal128 -> Decimal128: "a decimal128", Decimal128;
            as_datetime -> DateTime: "a datetime", DateTime;
            as_timestamp -> Timestamp: "a timestamp", Timestamp;
            as_address -> Address: "an address", Address;
            as_object_id -> ObjectId: "an ObjectId", ObjectId;
        }

        /// Whether it is null.
        pub fn is_null(&self) -> bool {
            matches!(self, Self::Null)
        }
    };
}

impl Value {
    scalar_accessors!();

    /// The text, if it is a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// The bytes, if it is a binary other than the three EVM types.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Self::Binary { bytes, .. } = self { Some(bytes) } else { None }
    }

    /// The fields, if it is a document.
    pub fn as_document(&self) -> Option<&Document> {
        if let Self::Document(document) = self { Some(document) } else { None }
    }

    /// The items, if it is an array.
    pub fn as_array(&self) -> Option<&[Self]> {
        if let Self::Array(items) = self { Some(items) } else { None }
    }
}

impl<'a> RawValue<'a> {
    scalar_accessors!();

    /// The text, if it is a string.
    pub fn as_str(&self) -> Option<&'a str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// The bytes, if it is a binary other than the three EVM types.
    pub fn as_bytes(&self) -> Option<&'a [u8]> {
        if let Self::Binary { bytes, .. } = self { Some(bytes) } else { None }
    }

    /// The fields, if it is a document.
    pub fn as_document(&self) -> Option<RawDocument<'a>> {
        if let Self::Document(document) = self { Some(*document) } else { None }
    }

    /// The items, if it is an array.
    pub fn as_array(&self) -> Option<RawDocument<'a>> {
        if let Self::Array(items) = self { Some(*items) } else { None }
    }
}

/// What indexing gives where there is nothing. Documents come from strangers, so it must not panic.
static MISSING: Value = Value::Undefined;

/// A missing field is [`Value::Undefined`], for which every accessor gives `None`.
impl Index<&str> for Document {
    type Output = Value;

    fn index(&self, name: &str) -> &Value {
        self.get(name).unwrap_or(&MISSING)
    }
}

/// A field of a document, or else [`Value::Undefined`].
impl Index<&str> for Value {
    type Output = Self;

    fn index(&self, name: &str) -> &Self {
        self.as_document().map_or(&MISSING, |document| &document[name])
    }
}

/// An item of an array, or else [`Value::Undefined`].
impl Index<usize> for Value {
    type Output = Self;

    fn index(&self, index: usize) -> &Self {
        self.as_array().and_then(|items| items.get(index)).unwrap_or(&MISSING)
    }
}
