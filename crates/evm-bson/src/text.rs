//! Names and strings come checked (`str`) or unchecked (`[u8]`, as BsonUtils has them).

use alloc::{borrow::ToOwned, string::String, vec::Vec};
use core::{borrow::Borrow, fmt::Debug};

mod sealed {
    pub trait Sealed {}
    impl Sealed for str {}
    impl Sealed for [u8] {}
}

/// Borrowed text: `str`, or `[u8]` where UTF-8 is left unchecked.
pub trait Text: sealed::Sealed + AsRef<[u8]> + ToOwned + PartialEq + Debug {
    /// Views bytes as text, or says how many of them were valid.
    #[doc(hidden)]
    fn from_bytes(bytes: &[u8]) -> Result<&Self, usize>;
}

impl Text for str {
    #[inline(always)]
    #[allow(unsafe_code, reason = "on short names `from_utf8` costs more than the rest of an element")]
    fn from_bytes(bytes: &[u8]) -> Result<&Self, usize> {
        if is_ascii(bytes) {
            // SAFETY: every byte is below 0x80 (just checked), and ASCII is valid UTF-8.
            return Ok(unsafe { core::str::from_utf8_unchecked(bytes) });
        }
        simdutf8::compat::from_utf8(bytes).map_err(|error| error.valid_up_to())
    }
}

impl Text for [u8] {
    #[inline]
    fn from_bytes(bytes: &[u8]) -> Result<&Self, usize> {
        Ok(bytes)
    }
}

/// Owned text: `String`, or `Vec<u8>` where UTF-8 is left unchecked.
pub trait OwnedText: AsRef<[u8]> + Borrow<Self::Borrowed> {
    /// The borrowed form.
    type Borrowed: Text<Owned = Self> + ?Sized;
}

impl OwnedText for String {
    type Borrowed = str;
}

impl OwnedText for Vec<u8> {
    type Borrowed = [u8];
}

const LOW_BITS: u64 = 0x0101_0101_0101_0101;
const HIGH_BITS: u64 = 0x8080_8080_8080_8080;

/// Most text is short, so overlapping loads of its two ends beat a loop.
#[inline(always)]
fn is_ascii(bytes: &[u8]) -> bool {
    let merged = if let Some(last) = bytes.last_chunk() {
        let (words, _) = bytes.as_chunks();
        words.iter().fold(u64::from_le_bytes(*last), |merged, word| merged | u64::from_le_bytes(*word))
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u64::from(u32::from_le_bytes(*first) | u32::from_le_bytes(*last))
    } else if let (Some(first), Some(last)) = (bytes.first(), bytes.last()) {
        u64::from(first | bytes[bytes.len() / 2] | last)
    } else {
        0
    };
    merged & HIGH_BITS == 0
}

/// Flags the bytes of a little-endian `word` that are below `limit`. Only the lowest flag is exact.
#[inline(always)]
pub(crate) const fn bytes_below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(LOW_BITS * limit as u64) & !word & HIGH_BITS
}

/// Flags the bytes of a little-endian `word` that equal `byte`. Only the lowest flag is exact.
#[inline(always)]
pub(crate) const fn bytes_equal(word: u64, byte: u8) -> u64 {
    bytes_below(word ^ (LOW_BITS * byte as u64), 1)
}

/// The first byte that `flag` marks, looking at eight bytes a step.
#[inline(always)]
pub(crate) fn find_flagged(bytes: &[u8], flag: impl Fn(u64) -> u64) -> Option<usize> {
    let (words, tail) = bytes.as_chunks();
    for (index, word) in words.iter().enumerate() {
        let flags = flag(u64::from_le_bytes(*word));
        if flags != 0 {
            return Some(index * 8 + flags.trailing_zeros() as usize / 8);
        }
    }
    let in_tail = tail.iter().position(|&byte| flag(u64::from(byte)) & 0x80 != 0)?;
    Some(words.len() * 8 + in_tail)
}

#[inline(always)]
pub(crate) fn find_nul(bytes: &[u8]) -> Option<usize> {
    find_flagged(bytes, |word| bytes_below(word, 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_tricks_agree_with_plain_loops_at_every_position() {
        for length in 0..40 {
            let clean = alloc::vec![b'a'; length];
            assert!(is_ascii(&clean));
            assert_eq!(find_nul(&clean), None);
            for position in 0..length {
                let mut bytes = clean.clone();
                bytes[position] = 0x80;
                assert!(!is_ascii(&bytes));
                assert_eq!(find_nul(&bytes), None);
                bytes[position..].fill(1);
                bytes[position] = 0;
                assert_eq!(find_nul(&bytes), Some(position));
            }
        }
    }
}
