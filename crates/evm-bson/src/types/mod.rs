//! The scalar types that Rust lacks.

mod address;
mod arithmetic;
pub(crate) mod datetime;
pub(crate) mod decimal128;
mod int256;
mod mongo;
mod uuid;

pub use address::Address;
pub use arithmetic::Rounding;
pub use datetime::{Civil, DateTime};
pub use decimal128::Decimal128;
pub use int256::{I256, U256};
pub use mongo::{ObjectId, Timestamp};
pub use uuid::Uuid;

/// A value's `Display` form says more than its bytes would.
macro_rules! debug_as_display {
    ($($name:ident),*) => {$(
        impl core::fmt::Debug for $name {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }
    )*};
}

debug_as_display!(Address, DateTime, Decimal128, I256, U256, ObjectId, Uuid);

/// Exactly `2 * N` hex digits, with no prefix.
pub(crate) fn parse_hex<const N: usize>(digits: &str) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    (digits.len() == 2 * N && const_hex::decode_to_slice(digits, &mut bytes).is_ok()).then_some(bytes)
}

/// Whether `text` starts with a minus, and the text after either sign.
pub(crate) fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}
