use core::{fmt, str::FromStr};

use crate::{Error, ErrorKind, Result};

/// A UUID, stored as binary subtype 4. Its text form is 32 hex digits, as 8-4-4-4-12.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Uuid(pub [u8; 16]);

const HYPHENS: [usize; 4] = [8, 13, 18, 23];

impl FromStr for Uuid {
    type Err = Error;

    /// Takes the digits in either case, with all four hyphens or with none.
    fn from_str(text: &str) -> Result<Self> {
        let is_grouped = text.len() == 36 && HYPHENS.iter().all(|&index| text.as_bytes()[index] == b'-');
        let digits: alloc::string::String = text.chars().filter(|&next| !is_grouped || next != '-').collect();
        let bytes = super::parse_hex(&digits);
        bytes.map(Self).ok_or_else(|| ErrorKind::InvalidHex.because("a UUID is 32 hex digits, as 8-4-4-4-12"))
    }
}

impl fmt::Display for Uuid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, byte) in self.0.iter().enumerate() {
            write!(f, "{}{byte:02x}", if matches!(index, 4 | 6 | 8 | 10) { "-" } else { "" })?;
        }
        Ok(())
    }
}
