//! What the code from `evm-bson generate` calls. Its rule is that of a schema's `decode` in JavaScript.

pub mod read;
pub mod sign;
pub mod write;

mod number;

pub use number::{Integer, amount_text, amount_units};

use crate::{ErrorKind, Result};

/// A JavaScript `Date`, and so a schema's date, reaches this many milliseconds to either side of 1970.
const MAX_DATE_MILLIS: u64 = 8_640_000_000_000_000;

/// The `max` of a string, a binary or an array that has none.
pub const NO_LIMIT: usize = usize::MAX;

fn check_length(length: usize, least: usize, most: usize, unit: &str) -> Result<()> {
    if (least..=most).contains(&length) {
        return Ok(());
    }
    let bound = if least == most { "" } else { "at most " };
    Err(ErrorKind::OutOfRange.because(alloc::format!("expected {bound}{most} {unit}, got {length}")))
}

/// The error for a value that is none of the choices.
pub fn not_a_choice(choices: &'static str) -> crate::Error {
    ErrorKind::InvalidValue.because(alloc::format!("expected {choices}"))
}
