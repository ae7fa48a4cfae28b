//! The numbers that the format fixes.

/// The largest document, in bytes.
pub const MAX_SIZE: usize = 16 * 1024 * 1024;

/// The deepest nesting, counting the top document as 1.
pub const MAX_DEPTH: usize = 100;

/// A length prefix and a terminator.
pub(crate) const EMPTY_DOCUMENT_SIZE: usize = 5;

/// Binary subtypes with a meaning in this crate.
pub mod subtype {
    /// Plain bytes.
    pub const GENERIC: u8 = 0x00;
    /// Deprecated: the bytes carry a second length prefix, which readers strip and writers add.
    pub const OLD_BINARY: u8 = 0x02;
    /// A UUID, 16 bytes in written order.
    pub const UUID: u8 = 0x04;
    /// A uint256, 32 bytes, big-endian.
    pub const UINT256: u8 = 0xE0;
    /// An int256, 32 bytes, big-endian two's complement.
    pub const INT256: u8 = 0xE1;
    /// An address, 20 bytes.
    pub const ADDRESS: u8 = 0xE2;
}

/// The type byte of a BSON 1.1 element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
#[allow(missing_docs, reason = "named as in the BSON specification")]
pub enum ElementType {
    Double = 0x01,
    String = 0x02,
    Document = 0x03,
    Array = 0x04,
    Binary = 0x05,
    Undefined = 0x06,
    ObjectId = 0x07,
    Boolean = 0x08,
    DateTime = 0x09,
    Null = 0x0A,
    Regex = 0x0B,
    DbPointer = 0x0C,
    Code = 0x0D,
    Symbol = 0x0E,
    CodeWithScope = 0x0F,
    Int32 = 0x10,
    Timestamp = 0x11,
    Int64 = 0x12,
    Decimal128 = 0x13,
    MaxKey = 0x7F,
    MinKey = 0xFF,
}

impl ElementType {
    /// The type that `byte` stands for, if any.
    #[inline(always)]
    pub const fn from_byte(byte: u8) -> Option<Self> {
        Some(match byte {
            0x01 => Self::Double,
            0x02 => Self::String,
            0x03 => Self::Document,
            0x04 => Self::Array,
            0x05 => Self::Binary,
            0x06 => Self::Undefined,
            0x07 => Self::ObjectId,
            0x08 => Self::Boolean,
            0x09 => Self::DateTime,
            0x0A => Self::Null,
            0x0B => Self::Regex,
            0x0C => Self::DbPointer,
            0x0D => Self::Code,
            0x0E => Self::Symbol,
            0x0F => Self::CodeWithScope,
            0x10 => Self::Int32,
            0x11 => Self::Timestamp,
            0x12 => Self::Int64,
            0x13 => Self::Decimal128,
            0x7F => Self::MaxKey,
            0xFF => Self::MinKey,
            _ => return None,
        })
    }
}
