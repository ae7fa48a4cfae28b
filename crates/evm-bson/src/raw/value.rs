use super::RawDocument;
use crate::{Address, DateTime, Decimal128, ElementType, I256, ObjectId, Timestamp, U256, subtype};

/// A value that borrows its text, bytes and children.
#[derive(Debug, PartialEq)]
#[allow(missing_docs, reason = "named as in the BSON specification")]
pub enum RawValue<'a, T: ?Sized = str> {
    Double(f64),
    String(&'a T),
    Document(RawDocument<'a>),
    Array(RawDocument<'a>),
    /// Any binary that is not one of the three EVM types.
    Binary {
        subtype: u8,
        bytes: &'a [u8],
    },
    Undefined,
    ObjectId(ObjectId),
    Boolean(bool),
    DateTime(DateTime),
    Null,
    Regex {
        pattern: &'a T,
        options: &'a T,
    },
    DbPointer {
        namespace: &'a T,
        id: ObjectId,
    },
    Code(&'a T),
    Symbol(&'a T),
    CodeWithScope {
        code: &'a T,
        scope: RawDocument<'a>,
    },
    Int32(i32),
    Timestamp(Timestamp),
    Int64(i64),
    Decimal128(Decimal128),
    MaxKey,
    MinKey,
    Uint256(U256),
    Int256(I256),
    Address(Address),
}

impl<T: ?Sized> Clone for RawValue<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for RawValue<'_, T> {}

impl<'a, T: ?Sized> RawValue<'a, T> {
    /// A binary, or the EVM type that its subtype and length stand for.
    #[inline]
    pub fn binary(subtype: u8, bytes: &'a [u8]) -> Self {
        let evm_value = match subtype {
            subtype::UINT256 => bytes.try_into().ok().map(|word| Self::Uint256(U256(word))),
            subtype::INT256 => bytes.try_into().ok().map(|word| Self::Int256(I256(word))),
            subtype::ADDRESS => bytes.try_into().ok().map(|bytes| Self::Address(Address(bytes))),
            _ => None,
        };
        evm_value.unwrap_or(Self::Binary { subtype, bytes })
    }

    /// The subtype and bytes of a binary or an EVM type.
    #[inline]
    pub fn as_binary(&self) -> Option<(u8, &[u8])> {
        match self {
            Self::Binary { subtype, bytes } => Some((*subtype, bytes)),
            Self::Uint256(value) => Some((subtype::UINT256, &value.0)),
            Self::Int256(value) => Some((subtype::INT256, &value.0)),
            Self::Address(value) => Some((subtype::ADDRESS, &value.0)),
            _ => None,
        }
    }

    /// The document, array or scope that this value holds.
    #[inline]
    pub fn child(&self) -> Option<RawDocument<'a>> {
        match *self {
            Self::Document(child) | Self::Array(child) | Self::CodeWithScope { scope: child, .. } => {
                Some(child)
            }
            _ => None,
        }
    }

    /// The type byte that this value is stored under.
    #[inline]
    pub fn element_type(&self) -> ElementType {
        match self {
            Self::Double(_) => ElementType::Double,
            Self::String(_) => ElementType::String,
            Self::Document(_) => ElementType::Document,
            Self::Array(_) => ElementType::Array,
            Self::Binary { .. } | Self::Uint256(_) | Self::Int256(_) | Self::Address(_) => {
                ElementType::Binary
            }
            Self::Undefined => ElementType::Undefined,
            Self::ObjectId(_) => ElementType::ObjectId,
            Self::Boolean(_) => ElementType::Boolean,
            Self::DateTime(_) => ElementType::DateTime,
            Self::Null => ElementType::Null,
            Self::Regex { .. } => ElementType::Regex,
            Self::DbPointer { .. } => ElementType::DbPointer,
            Self::Code(_) => ElementType::Code,
            Self::Symbol(_) => ElementType::Symbol,
            Self::CodeWithScope { .. } => ElementType::CodeWithScope,
            Self::Int32(_) => ElementType::Int32,
            Self::Timestamp(_) => ElementType::Timestamp,
            Self::Int64(_) => ElementType::Int64,
            Self::Decimal128(_) => ElementType::Decimal128,
            Self::MaxKey => ElementType::MaxKey,
            Self::MinKey => ElementType::MinKey,
        }
    }
}
