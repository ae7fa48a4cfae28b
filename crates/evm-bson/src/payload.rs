//! The traits that generated types implement.

use alloc::vec::Vec;

use crate::codegen::{read, write};
use crate::{RawValue, Result, Writer, keccak256};

/// A type that `evm-bson generate` wrote from a schema. It accepts the same payloads as that schema does in JavaScript
/// and Solidity, and writes the same bytes.
///
/// ```
/// use evm_bson::{Payload, Result};
///
/// fn decode_all<T: Payload>(payloads: &[Vec<u8>]) -> Result<Vec<T>> {
///     payloads.iter().map(|payload| T::from_bytes(payload)).collect()
/// }
/// ```
pub trait Payload: Sized {
    /// The type's name in its schema.
    const NAME: &'static str;

    /// Checks the shape of a value from a document that is already validated.
    fn read(value: RawValue<'_>) -> Result<Self>;

    /// Writes its fields into the open document.
    fn write(&self, out: &mut Writer) -> Result<()>;

    /// Checks `bytes` as `validate` does, checks their shape, and gives their values.
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::read(read::top(bytes)?)
    }

    /// The payload. It fails on a value that the schema refuses.
    fn to_bytes(&self) -> Result<Vec<u8>> {
        write::top(|out| self.write(out))
    }
}

/// A [`Payload`] whose schema can be signed with EIP-712.
pub trait Signable: Payload {
    /// The type and those that it uses, as EIP-712 spells them.
    const ENCODED_TYPE: &'static str;

    /// The keccak-256 of [`ENCODED_TYPE`](Self::ENCODED_TYPE).
    const TYPE_HASH: [u8; 32];

    /// The word of each member, in the type's order.
    fn words(&self) -> Result<Vec<[u8; 32]>>;

    /// The EIP-712 hash of the values, as `toTypedData` gives them to a wallet.
    fn hash_struct(&self) -> Result<[u8; 32]> {
        Ok(keccak256(&[&Self::TYPE_HASH, self.words()?.as_flattened()].concat()))
    }
}
