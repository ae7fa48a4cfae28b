use core::{fmt, str::FromStr};

use crate::{Error, ErrorKind, Result};

/// MongoDB's 12-byte identifier. Its text form is 24 hex digits.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(pub [u8; 12]);

impl FromStr for ObjectId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bytes = super::parse_hex(text);
        bytes.map(Self).ok_or_else(|| ErrorKind::InvalidHex.because("an ObjectId is 24 hex digits"))
    }
}

impl fmt::Display for ObjectId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(const_hex::Buffer::<12>::new().format(&self.0))
    }
}

/// MongoDB's replication timestamp. For a point in time, use [`DateTime`](crate::DateTime).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp {
    /// Seconds since 1970.
    pub seconds: u32,
    /// The order within that second.
    pub increment: u32,
}

impl Timestamp {
    pub(crate) const fn from_bits(bits: u64) -> Self {
        Self { seconds: (bits >> 32) as u32, increment: bits as u32 }
    }

    pub(crate) const fn to_bits(self) -> u64 {
        (self.seconds as u64) << 32 | self.increment as u64
    }
}
