//! `BsonUtils.sol` in snake case: the same answers and the same errors.
//!
//! As in Solidity, text is unchecked bytes and duplicate names are kept. An unset value is `None`.
//! Overloads take a suffix that names their arguments.
//!
//! ```
//! use evm_bson::bson_utils::*;
//!
//! let mut document = BsonDocument::new();
//! append_bson_map(&mut document, b"balance", create_bson_decimal128_pair(10778, -2)?);
//! let read = from_bytes(&to_bytes(&document)?)?;
//! assert_eq!(get_decimal128(get_bson_map_value(&read, b"balance"))?, (107, 78, 2));
//! # Ok::<(), evm_bson::Error>(())
//! ```

mod calendar;
mod documents;
mod numbers;
mod scalars;

pub use calendar::*;
pub use documents::*;
pub use numbers::*;
pub use scalars::*;

use alloc::vec::Vec;

/// A value whose text is unchecked bytes.
pub type BsonValue = crate::ValueOf<Vec<u8>>;

/// A document whose names and text are unchecked bytes.
pub type BsonDocument = crate::DocumentOf<Vec<u8>>;

/// A name and its value, which may be unset.
pub type BsonMap = (Vec<u8>, Option<BsonValue>);

fn narrow<T: TryFrom<U>, U>(value: U) -> crate::Result<T> {
    T::try_from(value).map_err(|_| crate::ErrorKind::OutOfRange.into())
}
