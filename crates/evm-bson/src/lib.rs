//! BSON for contracts and their clients: all of BSON 1.1 plus uint256, int256 and address, in `no_std`.
//!
//! | To | Use |
//! | --- | --- |
//! | read in place | [`RawDocument`] |
//! | write front to back | [`Writer`] |
//! | hold and change a document | [`Document`], [`doc!`] |
//! | use your own types | `to_vec` and `from_slice` (feature `serde`) |
//! | be generic over the types that `evm-bson generate` writes | [`Payload`], [`Signable`] |
//! | read and write Extended JSON | [`json`] |
//! | do what `BsonUtils.sol` does | [`bson_utils`] |
//!
//! ```
//! use evm_bson::{Decimal128, RawDocument, RawValue, doc};
//!
//! let total: Decimal128 = "1199245.45".parse()?;
//! let bytes = doc! { "id": "INV-417", "total": total }.to_bytes()?;
//! assert_eq!(RawDocument::new(&bytes)?.get("total")?, Some(RawValue::Decimal128(total)));
//! # Ok::<(), evm_bson::Error>(())
//! ```
//!
//! No input causes a panic, and nothing is rounded or wrapped: what does not fit is an [`Error`].

#![no_std]

extern crate alloc;

mod accessors;
mod document;
mod envelope;
mod error;
mod hash;
mod macros;
mod payload;
mod raw;
#[cfg(feature = "serde")]
mod serde;
mod spec;
mod text;
mod types;
mod value;
mod writer;

pub mod bson_utils;
#[doc(hidden)]
pub mod codegen;
pub mod json;

#[cfg(feature = "serde")]
pub use self::serde::{from_slice, to_vec};
pub use document::{Document, DocumentOf, Fields};
pub use envelope::{Block, Envelope};
pub use error::{Error, ErrorKind, Result, Step};
pub use hash::keccak256;
pub use payload::{Payload, Signable};
pub use raw::{Elements, RawDocument, RawElement, RawValue};
pub use spec::{ElementType, MAX_DEPTH, MAX_SIZE, subtype};
pub use text::{OwnedText, Text};
pub use types::{Address, Civil, DateTime, Decimal128, I256, ObjectId, Rounding, Timestamp, U256, Uuid};
pub use value::{Value, ValueOf};
pub use writer::Writer;

#[cfg(all(doctest, feature = "serde"))]
#[doc = include_str!("../../../docs/reference/rust.md")]
struct GuideExamples;
