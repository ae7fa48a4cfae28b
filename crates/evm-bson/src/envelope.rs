use alloc::vec::Vec;

use crate::{Error, ErrorKind, RawDocument, RawValue, Result, Writer, keccak256, subtype};

/// The block in which an [`Envelope`] was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Block {
    /// Solidity's `block.number`.
    pub number: u64,
    /// Solidity's `block.timestamp`, in seconds.
    pub timestamp: u64,
}

/// What `wrapForTransmit` sends: a document with its hash and its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Envelope<'a> {
    /// The wrapped document's bytes.
    pub payload: &'a [u8],
    /// Where it was wrapped.
    pub block: Block,
    /// The sender's own version number. Zero is not written.
    pub version: u32,
}

impl<'a> Envelope<'a> {
    /// Writes the envelope. The block must fit int64 and the version int32.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let out_of_range = |name| move |_| Error::from(ErrorKind::OutOfRange).within(name);
        let number = self.block.number.try_into().map_err(out_of_range("blockNum"))?;
        let timestamp = self.block.timestamp.try_into().map_err(out_of_range("blockTimestamp"))?;
        let version = self.version.try_into().map_err(out_of_range("version"))?;

        let mut writer = Writer::new();
        writer.name("payload")?.value(RawValue::binary(subtype::GENERIC, self.payload))?;
        writer.name("keccak256")?.value(RawValue::binary(subtype::GENERIC, &keccak256(self.payload)))?;
        writer.name("blockNum")?.value(RawValue::Int64(number))?;
        writer.name("blockTimestamp")?.value(RawValue::Int64(timestamp))?;
        if version > 0 {
            writer.name("version")?.value(RawValue::Int32(version))?;
        }
        writer.finish()
    }

    /// Reads an envelope and verifies its hash, which shows damage but not who sent it.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        let document = RawDocument::new(bytes)?;
        document.validate()?;
        let field =
            |name| document.get(name)?.ok_or_else(|| Error::from(ErrorKind::MissingField).within(name));
        let binary = |name| match field(name)? {
            RawValue::Binary { bytes, .. } => Ok(bytes),
            _ => Err(ErrorKind::WrongType.because("expected a binary").within(name)),
        };

        let payload = binary("payload")?;
        if binary("keccak256")? != keccak256(payload) {
            return Err(ErrorKind::HashMismatch.into());
        }
        let block = Block {
            number: unsigned(field("blockNum")?, "blockNum")?,
            timestamp: unsigned(field("blockTimestamp")?, "blockTimestamp")?,
        };
        let version = document.get("version")?.map_or(Ok(0), |version| unsigned(version, "version"))?;
        Ok(Self { payload, block, version })
    }
}

fn unsigned<T: TryFrom<i64>>(value: RawValue<'_>, name: &str) -> Result<T> {
    let value = match value {
        RawValue::Int32(value) => value.into(),
        RawValue::Int64(value) => value,
        _ => return Err(ErrorKind::WrongType.because("expected an integer").within(name)),
    };
    value.try_into().map_err(|_| Error::from(ErrorKind::OutOfRange).within(name))
}
