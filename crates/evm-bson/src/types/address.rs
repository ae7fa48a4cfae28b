use core::{fmt, str::FromStr};

use crate::{Error, ErrorKind, Result, keccak256};

/// An EVM address, stored as binary subtype `0xE2`. It prints with its EIP-55 checksum.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub [u8; 20]);

impl Address {
    /// The EIP-55 form as ASCII, `0x` included.
    pub fn to_checksummed(&self) -> [u8; 42] {
        let mut text = [0; 42];
        text.copy_from_slice(const_hex::Buffer::<20, true>::new().format(&self.0).as_bytes());
        let hash = keccak256(&text[2..]);
        for (index, digit) in text[2..].iter_mut().enumerate() {
            // A letter has bit 6 set, and is lower case by bit 5. A branch on the hash could not be predicted.
            let nibble = hash[index / 2] << (4 * (index % 2));
            *digit ^= (nibble >> 2) & (*digit >> 1) & 0x20;
        }
        text
    }
}

impl FromStr for Address {
    type Err = Error;

    /// Reads `0x` and 40 hex digits. Mixed case must be a right checksum.
    fn from_str(text: &str) -> Result<Self> {
        let digits = text.strip_prefix("0x").unwrap_or_default();
        let Some(address) = super::parse_hex(digits).map(Self) else {
            return Err(ErrorKind::InvalidHex.because("an address is 0x and 40 hex digits"));
        };
        let has =
            |case: fn(&u8) -> bool| digits.as_bytes().iter().fold(false, |found, digit| found | case(digit));
        let is_mixed_case = has(u8::is_ascii_lowercase) && has(u8::is_ascii_uppercase);
        if is_mixed_case && address.to_checksummed() != text.as_bytes() {
            return Err(ErrorKind::InvalidValue.because("the address fails its EIP-55 checksum"));
        }
        Ok(address)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(str::from_utf8(&self.to_checksummed()).map_err(|_| fmt::Error)?)
    }
}

#[cfg(feature = "alloy")]
impl From<alloy_primitives::Address> for Address {
    fn from(address: alloy_primitives::Address) -> Self {
        Self(address.into_array())
    }
}

#[cfg(feature = "alloy")]
impl From<Address> for alloy_primitives::Address {
    fn from(address: Address) -> Self {
        Self::new(address.0)
    }
}
