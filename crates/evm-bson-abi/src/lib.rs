//! The contract ABI around BSON payloads, in `no_std`: calldata, results, logs, and the BsonUtils [`Engine`].
//!
//! `ethabi` encodes values once they are checked. Its decoder accepts malformed input, so decoding is ours: it
//! refuses dirty padding, bad offsets, invalid UTF-8, and offsets that multiply the work.
//!
//! ```
//! use evm_bson::doc;
//! use evm_bson_abi::{Function, Token};
//!
//! let submit = Function::parse("submit(bytes)")?;
//! let arguments = [Token::Bytes(doc! { "id": "INV-417" }.to_bytes()?)];
//! let calldata = submit.encode_call(&arguments)?;
//! assert_eq!(submit.decode_call(&calldata)?, arguments);
//! # Ok::<(), evm_bson::Error>(())
//! ```

#![no_std]

extern crate alloc;

mod declaration;
mod decode;
mod encode;
mod engine;
mod items;
mod parameters;
mod tokens;

pub use decode::{Group, Visitor};
pub use engine::Engine;
pub use ethabi::{self, Token};
pub use items::{Event, Function};
pub use parameters::{Parameters, Scalar};

/// The most ABI data that is read or written in one call: room for the largest document and as much again.
pub const MAX_DATA: usize = 2 * evm_bson::MAX_SIZE;

/// One ABI word.
pub type Word = [u8; 32];
