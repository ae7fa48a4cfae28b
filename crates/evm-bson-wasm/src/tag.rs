//! Tape tags and call flags. `js/src/wasm/tags.ts` holds the same numbers.
//!
//! A BSON value's tag is its type byte. These are the rest.

/// Closes a document, an array or a group, on the tape from JavaScript.
pub const END: u8 = 0x00;
pub const UINT256: u8 = 0x20;
pub const INT256: u8 = 0x21;
pub const ADDRESS: u8 = 0x22;
/// A datetime that a `Date` cannot hold.
pub const FAR_DATETIME: u8 = 0x23;
/// An address that is to be a string, as ABI values are.
pub const ADDRESS_TEXT: u8 = 0x29;
pub const HEX: u8 = 0x25;
pub const FIXED_HEX: u8 = 0x26;
pub const FIXED_ARRAY: u8 = 0x27;
pub const TUPLE: u8 = 0x28;

pub mod flag {
    /// The input is hex text.
    pub const HEX_IN: u32 = 1;
    /// The output is to be hex text.
    pub const HEX_OUT: u32 = 2;
    /// Check what is encoded for duplicate names, or parse JSON strictly.
    pub const STRICT: u32 = 4;
    /// Hand over documents in ABI data as bytes, for JavaScript to decode one by one.
    pub const RAW_DOCUMENTS: u32 = 8;
    /// The JSON is any value. As BSON, it is the one field of a document.
    #[cfg(feature = "full")]
    pub const ANY_VALUE: u32 = 16;
    /// No more text will come.
    #[cfg(feature = "full")]
    pub const LAST: u32 = 32;
}
