//! Reading BSON in place.

mod document;
mod element;
mod unique;
mod value;

pub use document::RawDocument;
pub use element::{Elements, RawElement};
pub(crate) use unique::{NameFilter, first_duplicate};
pub use value::RawValue;
